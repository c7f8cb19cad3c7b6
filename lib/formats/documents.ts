// JSON, YAML and text. They are the commonest datasets and the smallest, so they are not loaded lazily.
import { fail, messageOf } from "../result/mod.ts";
import { describeType, isPlainObject } from "../text/data.ts";
import { decodeText, encodeText } from "../text/decode.ts";
import { formatJson, parseJson } from "../text/json.ts";
import { formatYaml, parseYaml, tagged, type YamlTags } from "../text/yaml.ts";
import { type Codec, readAll } from "./format.ts";
import { isTable } from "./table/table.ts";

/** The end of every message about a file that we do not decode. */
export const USE_GET_BYTES = "Butler.getBytes gives its bytes";

const PACKAGES_TAG = "lsst.utils.packages.Packages";

/** The pipelines write a header as a list of `[name, type, value, comment]`. */
function readProperties(entries: unknown): unknown {
  return Object.fromEntries((entries as unknown[][]).map(([name, _type, value]) => [name, value]));
}

/** Tags whose content is plain data that means the same without its Python class. */
const PLAIN_TAGS = [
  PACKAGES_TAG,
  "lsst.base.Packages",
  "lsst.afw.image.ExposureSummaryStats",
  "lsst.daf.base.DateTime",
  "lsst.verify.Measurement",
  "lsst.sphgeom.ConvexPolygon",
  "!lsst.daf.butler.Timespan",
  "!butler_time/tai/iso",
  "!uuid",
  "!!python/tuple",
];

const TAGS: YamlTags = {
  ...Object.fromEntries(PLAIN_TAGS.map((tag) => [tag, (value: unknown) => value])),
  "lsst.daf.base.PropertyList": readProperties,
  "lsst.daf.base.PropertySet": readProperties,
};

function readYaml(text: string): unknown {
  try {
    return parseYaml(text, { tags: TAGS, typedKeys: true });
  } catch (thrown) {
    const tag = /the tag "(.+)" is not known/.exec(messageOf(thrown))?.[1];
    if (tag === undefined) throw thrown;
    fail("Unsupported", `only Python can decode the YAML tag "${tag}", and it is never executed; ${USE_GET_BYTES}`);
  }
}

/** A codec for files of text. */
export function textCodec(
  parse: (text: string) => unknown,
  format: (value: unknown) => string,
): Codec {
  return {
    read: async (source) => parse(decodeText(await readAll(source))),
    write: (value) => Promise.try(() => encodeText(format(value))),
  };
}

/** A table is an object too, but its layout in memory would mean nothing to a reader of the file. */
function notTable(value: unknown): unknown {
  if (!isTable(value) || !("rowCount" in value)) return value;
  return fail("InvalidArgument", "a table needs a format for tables, such as that of the storage class ArrowAstropy");
}

/** JSON, with `NaN`, `Infinity` and integers of any size. */
export const JSON_CODEC: Codec = textCodec(
  parseJson,
  (value) => formatJson(notTable(value), { spaced: true }),
);

/** YAML, as PyYAML's safe loader reads it. */
export const YAML_CODEC: Codec = textCodec(readYaml, (value) => formatYaml(notTable(value)));

/** A list of package versions as YAML, which the reference accepts only with its tag. */
export const PACKAGES_CODEC: Codec = textCodec(readYaml, (value) => {
  if (!isPlainObject(value)) fail("InvalidArgument", `versions by name are expected, not ${describeType(value)}`);
  return formatYaml(tagged(`!<${PACKAGES_TAG}>`, value));
});

/** Plain text. */
export const TEXT_CODEC: Codec = textCodec(
  (text) => text,
  (value) =>
    typeof value === "string" ? value : fail("InvalidArgument", `text is expected, not ${describeType(value)}`),
);
