// A repository with a little of everything, and stand-ins for servers that misbehave.
import { Butler, Collections, Dimensions, Formats, Provenance, run, unwrap } from "../../mod.ts";
import { DEFAULT_UNIVERSE } from "../../lib/config/defaults/universe.ts";
import { makeTimespan } from "../../lib/time/mod.ts";
import { square } from "../query/survey.ts";
import { detector, instrument, night, sampleRecords, sampleRepository } from "../support/repository.ts";
import { serve } from "../support/servers.ts";

export const TOKEN = "gt-s3cret.Token";
/** Keeps the tokens of whoever runs the tests out of them. */
export const NO_TOKEN = { BUTLER_RUBIN_ACCESS_TOKEN: "", ACCESS_TOKEN: "", DAF_BUTLER_CACHE_DIRECTORY: "" };
export const WITH_TOKEN = { ...NO_TOKEN, BUTLER_RUBIN_ACCESS_TOKEN: TOKEN };
export const ODD_RUN = "u/é a&b+c";

export const storageClasses: Record<string, Butler.StorageClassDefinition> = {
  Pair: { components: { left: "StructuredDataDict", right: "StructuredDataDict" } },
};

/**
 * - `stats`: run `a` has detectors 0 to 3, run `z` has 0 and 1, and `ODD_RUN` has 2; `ch` is `z`, `a`.
 * - `seeing`: `a` has visits 1 to 4, of which `best` tags 2 and 3, and 4 has no file. `zipped` has 1 and 2 in one archive.
 * - `flat`: `calib` has `a`'s for nights 1 and 3 onwards, and `z`'s for night 2.
 * - `sources`: a table in `a`, made from two `stats`. `camera` has no dimensions.
 * - `pair`: a composite in `parts`, with a file for each component.
 */
export async function fullRepository(env: Record<string, string> = {}, datastoreRoot?: string) {
  const config = {
    datastore: { composites: { disassembled: { Pair: true } }, ...(datastoreRoot && { root: datastoreRoot }) },
  };
  const repository = await sampleRepository({ config, open: { env, run: "a", storageClasses } });
  const { butler } = repository;
  const into = (name: string) => run(Butler.derive(butler, { run: name }));
  const visit = (id: number) => ({ instrument, visit: id });
  const visits = sampleRecords().visit.map((record, index) => ({ ...record, region: square(index), azimuth: 30 }));
  await run(Dimensions.insertRecords(butler, "visit", visits, { replace: true }));
  await run(Dimensions.insertRecords(butler, "skymap", [{ name: "Map", hash: new Uint8Array([1, 254]) }]));
  await run(Dimensions.insertRecords(butler, "tract", [{ skymap: "Map", id: 2n ** 60n + 1n }]));
  await run(Butler.registerDatasetType(butler, { name: "sources", dimensions: ["visit"], storageClass: "ArrowTable" }));
  await run(Butler.registerDatasetType(butler, { name: "camera", dimensions: [], storageClass: "StructuredDataDict" }));

  const put = async (name: string, type: string, dataIds: Dimensions.DataId[]) =>
    await run(
      Butler.putMany(await into(name), dataIds.map((dataId) => ({ type, dataId, value: { name, ...dataId } }))),
    );
  const stats = await put("a", "stats", [0, 1, 2, 3].map(detector));
  await put("z", "stats", [0, 1].map(detector));
  await put(ODD_RUN, "stats", [detector(2)]);
  await put("a", "camera", [{}]);
  const seeing = await put("a", "seeing", [1, 2, 3, 4].map(visit));
  await run(Butler.pruneDatasets(butler, [seeing[3]], { unstore: true, disassociate: false }));
  const packed = await put("zipped", "seeing", [1, 2].map(visit));
  const zip = await run(Butler.retrieveZip(butler, packed, `${repository.scratch}/zip`));
  await run(Butler.pruneDatasets(butler, packed, { purge: true, unstore: true }));
  await run(Butler.ingestZip(butler, zip, { transfer: "copy" }));
  const flatId = { ...detector(0), physical_filter: "Cam-g" };
  const flats = [...await put("a", "flat", [flatId]), ...await put("z", "flat", [flatId])];
  const producer = await run(Provenance.addQuantum(butler, { task: "measure", inputs: stats.slice(0, 2) }));
  const table = unwrap(Formats.table({ id: new Int32Array([1, 2, 3]), flux: new Float64Array([0.5, 1.5, 2.5]) }));
  const sources = await run(Butler.put(butler, "sources", visit(1), table, { producer }));
  await run(Butler.registerDatasetType(butler, { name: "pair", dimensions: ["detector"], storageClass: "Pair" }));
  const pair = await run(Butler.put(await into("parts"), "pair", detector(0), { left: { n: 1 }, right: { n: 2 } }));

  await run(Butler.derive(butler, { tags: ["best"], chains: { ch: ["z", "a"], all: ["best", "ch"], none: [] } }));
  await run(Collections.setDoc(butler, "ch", "Newest first"));
  await run(Collections.associate(butler, "best", seeing.slice(1, 3)));
  await run(Collections.register(butler, "calib", "CALIBRATION"));
  await run(Collections.certify(butler, "calib", flats[0], makeTimespan(night(1), night(2))));
  await run(Collections.certify(butler, "calib", flats[1], makeTimespan(night(2), night(3))));
  await run(Collections.certify(butler, "calib", flats[0], makeTimespan(night(3))));
  return { ...repository, stats, seeing, packed, flats, sources, pair };
}

export type FullRepository = Awaited<ReturnType<typeof fullRepository>>;

type Routes = Record<string, (request: Request) => Response | Promise<Response>>;

/** A stand-in server with a repository at `/repo/`. Routes are paths below that. It notes each request's token. */
export function fakeServer(routes: Routes) {
  const seen: [path: string, authorization: string | null][] = [];
  const all: Routes = {
    "butler.yaml": () =>
      Response.json({ cls: "lsst.daf.butler.remote_butler.RemoteButler", remote_butler: { url: "<butlerRoot>" } }),
    "v1/universe": () => Response.json({ universe: DEFAULT_UNIVERSE }),
    ...routes,
  };
  const server = serve((request) => {
    const path = new URL(request.url).pathname.replace("/repo/", "");
    seen.push([path, request.headers.get("authorization")]);
    return all[path]?.(request) ?? new Response(null, { status: 404 });
  });
  return { ...server, origin: server.url, url: `${server.url}/repo/`, seen };
}
