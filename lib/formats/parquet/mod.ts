import { fail } from "../../result/mod.ts";
import type { Codec, WriteRequest } from "../format.ts";
import { emptyTable, toTable } from "../table/mod.ts";
import { endsAsParquet } from "./footer.ts";
import { isSchemaClass, readParquet } from "./read.ts";
import { writeParquet } from "./write.ts";

/** Parquet, for every storage class of tables and of their schemas. The bytes of a whole file are stored as they are. */
export const PARQUET_CODEC: Codec = {
  read: readParquet,
  async write(value: unknown, { storageClass }: WriteRequest): Promise<Uint8Array> {
    if (value instanceof Uint8Array) {
      return endsAsParquet(value) ? value : fail("InvalidArgument", "the bytes are not a whole Parquet file");
    }
    return await writeParquet(isSchemaClass(storageClass) ? emptyTable(value) : toTable(value));
  },
};
