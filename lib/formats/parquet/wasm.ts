// The Parquet codec: 5 MB of WebAssembly. Import this module only dynamically, so that a bundle can leave it out.
export {
  Compression,
  readParquet,
  Table,
  wasmMemory,
  writeParquet,
  WriterPropertiesBuilder,
} from "npm:parquet-wasm@0.8.0/bundler";
