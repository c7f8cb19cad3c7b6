/** The page, and the routes that feed it. Each loads on first use, so that a server nobody browses pays nothing. */
import { type Call, jsonReply, type Route } from "../route.ts";

type Answers = typeof import("./answers/mod.ts");

function route(path: string, answer: Route["answer"]): Route {
  return { method: "GET", path, answer };
}

function json(path: string, name: keyof Answers): Route {
  return route(`/page/${path}`, async (call: Call) => {
    const answers = await import("./answers/mod.ts");
    return jsonReply(JSON.stringify(await answers[name](call)));
  });
}

/** A route for a dataset's one file, and another for the files of a dataset that was taken apart. */
function forFile(name: string, answer: Route["answer"]): Route[] {
  return [route(`/page/dataset/:id/${name}`, answer), route(`/page/dataset/:id/${name}/:component`, answer)];
}

export const PAGE_ROUTES: readonly Route[] = [
  route("/", async () => (await import("./document.ts")).pageDocument()),
  json("overview", "overview"),
  json("totals", "totals"),
  json("tree", "treeEntries"),
  json("collection", "collectionDetails"),
  json("search", "results"),
  json("count", "resultCount"),
  json("sky", "footprints"),
  json("validity", "validityOfResults"),
  json("dataset/:id", "datasetDetails"),
  json("dataset/:id/validity", "validityOfDataset"),
  json("dataset/:id/lineage", "lineageSteps"),
  ...forFile("file", async (call) => (await import("./answers/file.ts")).download(call)),
  ...forFile("image", async (call) => (await import("./answers/preview.ts")).previewImage(call)),
  ...forFile("preview", async (call) => {
    const { previews } = await import("./answers/preview.ts");
    return jsonReply(JSON.stringify(await previews(call)));
  }),
];
