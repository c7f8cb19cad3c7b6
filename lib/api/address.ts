/** The functions of `Butler` that take a dataset's address. */
import * as addresses from "../butler/address.ts";
import type { DatasetAddress, OpenDataset } from "../butler/address.ts";
import type { OpenOptions } from "../butler/open.ts";
import { attempt, type Effect, effect, type Result } from "../result/mod.ts";
import { checked } from "./arguments.ts";
import * as Shapes from "./shapes.ts";

export type { DatasetAddress, OpenDataset };

/** Takes apart `butler://ALIAS/UUID`, or `ivo://AUTHORITY/PATH?repo=ALIAS&id=UUID`. */
export function parseAddress(address: string): Result<DatasetAddress> {
  return attempt(() => addresses.parseAddress(address));
}

/** Opens the repository whose alias an address has, and finds the dataset in it. */
export function openDataset(address: string, options?: OpenOptions): Effect<OpenDataset> {
  return effect(() => addresses.openDataset(address, checked(options, Shapes.OPEN)));
}
