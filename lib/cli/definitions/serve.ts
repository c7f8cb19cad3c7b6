/** The command that serves a repository. */
import { flag, integer, text } from "../definition.ts";
import { repo } from "./common.ts";

export const SERVE = {
  name: "serve",
  summary: "Serve a repository over HTTP, read-only, with a page to browse it.",
  details: [
    "It prints its address, which this command and Python's Butler open as a repository, and runs until Ctrl-C. " +
    "With a token, from --token-file or BUTLER_SERVER_TOKEN, clients must send that token.",
  ],
  examples: ["repo --port 8080", "repo --host 0.0.0.0 --token-file token.txt"],
  parameters: {
    repo,
    port: integer(8080, "The port to listen on; 0 for any free one."),
    host: text("ADDRESS", "The address to listen on, in place of 127.0.0.1. Beyond loopback it needs a token."),
    tokenFile: text("URI", "A file that holds the token."),
    allowAnonymous: flag("Listen beyond loopback without a token, so that anyone who gets there can read everything."),
    publicUrl: text("URL", "The address by which clients reach the server through a proxy."),
    workers: integer(2, "How many worker processes to keep running."),
    maxQueries: integer(8, "How many queries may run at once."),
    timeout: integer(600, "The seconds after which a query is stopped."),
  },
};
