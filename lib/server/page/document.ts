/**
 * The page as one document. Its script is the source text of the functions in browser/, so it needs no build step and
 * no file beside this module. For that to survive a bundler's renaming, every value at the top of those files is an
 * exported function declaration with a name of its own, and they import only types from outside their folder.
 */
import { createHash } from "node:crypto";
import type { Reply } from "../route.ts";
import * as browser from "./browser/mod.ts";
import { STYLE } from "./style/mod.ts";

const ICON = "data:image/svg+xml," + encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><circle cx="8" cy="8" r="6" fill="none" ' +
    'stroke="#0d9488" stroke-width="4"/></svg>',
);

function hashSource(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

/** The document, under a policy that runs this one script and style, and lets no text become markup. */
export function pageDocument(): Reply {
  const script = `${Object.values(browser).join("\n")}\n${browser.startPage.name}();`;
  const policy = [
    "default-src 'none'",
    `script-src ${hashSource(script)}`,
    `style-src ${hashSource(STYLE)}`,
    "connect-src 'self'",
    "img-src blob: data:",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ];
  const body = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Butler</title>
<link rel="icon" href="${ICON}">
<style>${STYLE}</style>
<body>
<noscript>This page needs JavaScript.</noscript>
<script type="module">${script}</script>
`;
  const headers = {
    "content-type": "text/html; charset=utf-8",
    "content-security-policy": policy.join("; "),
    "referrer-policy": "no-referrer",
  };
  return { headers, body };
}
