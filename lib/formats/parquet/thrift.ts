// Thrift's compact protocol without a schema: enough to read a Parquet footer and to write a smaller one.
import { fail } from "../../result/mod.ts";

/** The protocol's type codes. */
export const WIRE = {
  true: 1,
  false: 2,
  byte: 3,
  i16: 4,
  i32: 5,
  i64: 6,
  double: 7,
  binary: 8,
  list: 9,
  set: 10,
  struct: 12,
};

/** Integers are numbers; `true` and `false` are wholly in their type code; doubles stay eight bytes. */
export type Value = number | Uint8Array | List | Struct | undefined;

/** A list, and the type of its items. */
export interface List {
  readonly wire: number;
  readonly items: readonly Value[];
}

/** Fields, at the index of their ID. */
export type Struct = readonly (readonly [wire: number, value: Value] | undefined)[];

const MAX_DEPTH = 16;
const MAX_FIELD_ID = 1000;

/** Refuses a file. */
export function damaged(what: string): never {
  fail("CorruptData", `the Parquet file is damaged: ${what}`);
}

function corrupt(): never {
  damaged("its metadata cannot be read");
}

/** Reads one struct, and tells where it ends. */
export function readStruct(bytes: Uint8Array, start = 0): { struct: Struct; end: number } {
  let at = start;
  const byte = (): number => at < bytes.length ? bytes[at++] : corrupt();
  const take = (count: number): Uint8Array => at + count <= bytes.length ? bytes.subarray(at, at += count) : corrupt();
  function unsigned(): number {
    for (let sum = 0, weight = 1; weight <= 2 ** 63; weight *= 128) {
      const part = byte();
      sum += (part & 127) * weight;
      if (part < 128) return sum;
    }
    corrupt();
  }
  function signed(): number {
    const zigzag = unsigned();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }
  function list(depth: number): List {
    const head = byte();
    const [wire, length] = [head & 15, head >> 4 === 15 ? unsigned() : head >> 4];
    if (length > bytes.length - at) corrupt();
    const items: Value[] = [];
    for (let i = 0; i < length; i++) items.push(wire <= WIRE.false ? byte() : value(wire, depth));
    return { wire, items };
  }
  function struct(depth: number): Struct {
    const fields: [number, Value][] = [];
    for (let id = 0, head = byte(); head !== 0; head = byte()) {
      id = head >> 4 === 0 ? signed() : id + (head >> 4);
      if (id < 0 || id > MAX_FIELD_ID) corrupt();
      fields[id] = [head & 15, value(head & 15, depth)];
    }
    return fields;
  }
  function value(wire: number, depth: number): Value {
    if (wire >= WIRE.i16 && wire <= WIRE.i64) return signed();
    if (wire === WIRE.true || wire === WIRE.false) return undefined;
    if (wire === WIRE.byte) return byte();
    if (wire === WIRE.double || wire === WIRE.binary) return take(wire === WIRE.double ? 8 : unsigned());
    if (depth > MAX_DEPTH) corrupt();
    if (wire === WIRE.list || wire === WIRE.set) return list(depth + 1);
    return wire === WIRE.struct ? struct(depth + 1) : corrupt();
  }
  return { struct: struct(0), end: at };
}

/** Encodes a struct. */
export function writeStruct(root: Struct): Uint8Array {
  const out: number[] = [];
  function unsigned(number: number): void {
    for (; number >= 128; number = Math.floor(number / 128)) out.push(number % 128 + 128);
    out.push(number);
  }
  function write(wire: number, value: Value): void {
    if (value === undefined) return;
    if (typeof value === "number") {
      if (wire <= WIRE.byte) out.push(value);
      else unsigned(value < 0 ? -2 * value - 1 : 2 * value);
    } else if (value instanceof Uint8Array) {
      if (wire === WIRE.binary) unsigned(value.length);
      for (const byte of value) out.push(byte);
    } else if ("items" in value) {
      out.push(Math.min(value.items.length, 15) << 4 | value.wire);
      if (value.items.length >= 15) unsigned(value.items.length);
      for (const item of value.items) write(value.wire, item);
    } else {
      value.forEach((field, id) => {
        if (!field) return;
        out.push(field[0]);
        write(WIRE.i16, id);
        write(...field);
      });
      out.push(0);
    }
  }
  write(WIRE.struct, root);
  return new Uint8Array(out);
}

/** A count or an offset. Without a fallback, it is required. */
export function countAt(struct: Struct, id: number, fallback?: number): number {
  const value = struct[id]?.[1] ?? fallback;
  return Number.isSafeInteger(value) && (value as number) >= 0 ? value as number : corrupt();
}

/** A text field; empty if it is absent. */
export function textAt(struct: Struct, id: number): string {
  const value = struct[id]?.[1];
  return value instanceof Uint8Array ? new TextDecoder("utf-8", { ignoreBOM: true }).decode(value) : "";
}

/** A required struct field. */
export function structAt(struct: Struct, id: number): Struct {
  return struct[id]?.[0] === WIRE.struct ? struct[id][1] as Struct : corrupt();
}

/** A field that lists structs; empty if it is absent. */
export function structsAt(struct: Struct, id: number): readonly Struct[] {
  if (struct[id]?.[0] !== WIRE.list) return [];
  const { wire, items } = struct[id][1] as List;
  return wire === WIRE.struct || items.length === 0 ? items as Struct[] : corrupt();
}

/** A copy with some fields replaced, or removed where the change is undefined. */
export function withFields(struct: Struct, changes: Record<number, Struct[number]>): Struct {
  return Object.assign(struct.slice(), changes);
}

/** A list of structs, as a field. */
export function listField(items: readonly Struct[]): Struct[number] {
  return [WIRE.list, { wire: WIRE.struct, items }];
}
