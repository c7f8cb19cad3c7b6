/** JSON as Python's `json` module understands it: with NaN, Infinity and integers of any size. */
export { asFloat } from "./data.ts";
export { parseJson, type ParseJsonOptions } from "./json_reader.ts";
export { formatJson, type FormatJsonOptions } from "./json_writer.ts";
