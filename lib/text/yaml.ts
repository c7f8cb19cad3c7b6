/** YAML as PyYAML's safe loader and dumper understand it. */
export { asFloat } from "./data.ts";
export { parseYaml, type ParseYamlOptions, type YamlTags } from "./yaml_reader.ts";
export { formatYaml, type FormatYamlOptions, tagged } from "./yaml_writer.ts";
