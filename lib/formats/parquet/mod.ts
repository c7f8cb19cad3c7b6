import { fail } from "../../result/mod.ts";
import type { Codec } from "../format.ts";
import { toTable } from "../table/mod.ts";
import { endsAsParquet } from "./footer.ts";
import { readParquet } from "./read.ts";
import { writeParquet } from "./write.ts";

/** Parquet, for every table storage class. */
export const PARQUET_CODEC: Codec = {
  read: readParquet,
  async write(value: unknown): Promise<Uint8Array> {
    if (!(value instanceof Uint8Array)) return await writeParquet(toTable(value));
    return endsAsParquet(value) ? value : fail("InvalidArgument", "the bytes are not a whole Parquet file");
  },
};
