// Headless Chromium, kept to loopback.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import type { BrowserContextOptions, Page } from "npm:playwright-core@1.66.1";
import type { Need } from "../support/needs.ts";

export type { Page };

const executablePath = (Deno.env.get("PATH") ?? "").split(":")
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => `${folder}/${name}`))
  .find((path) => existsSync(path));

export const CHROMIUM: Need = { name: "chromium on the PATH", met: executablePath !== undefined };

const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

/** Waits until the page shows its address, and nothing on it is loading. */
export async function settled(page: Page) {
  await page.evaluate(`new Promise((resolve, reject) => {
    const isDone = () => document.querySelector("h1, .failure") && !document.querySelector("[aria-busy]");
    const check = () => setTimeout(() => requestAnimationFrame(() => isDone() ? resolve() : check()), 10);
    setTimeout(() => reject(new Error("The page is still loading")), 120_000);
    check();
  })`);
}

/** A browser, for `await using`. */
export async function startBrowser() {
  const { chromium } = await import("npm:playwright-core@1.66.1");
  const browser = await chromium.launch({
    executablePath,
    args: FLAGS,
    handleSIGINT: false,
    handleSIGTERM: false,
    handleSIGHUP: false,
  });
  return {
    /** A tab on one server. Closing it fails if a script threw, broke the page's policy or asked another server. */
    async tab(base: string, options: BrowserContextOptions = {}) {
      const page = await browser.newPage({ viewport: { width: 1360, height: 800 }, ...options });
      const faults: string[] = [];
      page.setDefaultTimeout(60_000);
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("console", (line) => /Policy|Trusted/.test(line.text()) && faults.push(line.text()));
      page.on("request", (request) => {
        if (!/^(data|blob):/.test(request.url()) && !request.url().startsWith(base)) faults.push(request.url());
      });
      return {
        page,
        faults,
        async go(address: string) {
          await page.goto(base + address);
          await settled(page);
        },
        async press(...keys: string[]) {
          for (const key of keys) {
            await page.keyboard.press(key);
            await settled(page);
          }
        },
        async click(selector: string) {
          await page.locator(selector).first().click();
          await settled(page);
        },
        texts: (selector: string) => page.locator(selector).allTextContents(),
        async [Symbol.asyncDispose]() {
          await page.close();
          assert.deepEqual(faults, []);
        },
      };
    },
    [Symbol.asyncDispose]: () => browser.close(),
  };
}
