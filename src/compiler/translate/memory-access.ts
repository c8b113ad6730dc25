import type { Type } from "../ir/operations.ts";
import type { Access, AccessedElement, Origin } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import { fromWords, toWords } from "../ir/words.ts";
import type { Instance } from "./instance.ts";

/** Where an access goes: `offset` bytes past `address`, in `place` or else wherever the address points. */
export interface Location {
  readonly address: Value;
  readonly offset?: number;
  readonly place?: Access["place"];
  readonly origin: Origin;
}

/** Traps unless `length` bytes exist there. */
export function probe(
  instance: Instance,
  { address, offset = 0, place, origin }: Location,
  length: Value | number,
  write: boolean,
  element?: AccessedElement,
): void {
  const { builder } = instance;
  if (!instance.request.checks) return;
  // The interpreter knows the size without an operand.
  const memoryBytes = instance.isSeparate ? builder.i32(0) : instance.memoryBytes.get();
  const access: Access = { place, width: 0, offset, write, element, origin };
  builder.emit(
    "probe",
    "void",
    [address, typeof length === "number" ? builder.i32(length) : length, memoryBytes],
    0,
    access,
  );
}

/** Reads `width` bytes as words, unchecked. Fewer than four are zero-extended. */
export function loadWords(
  { builder }: Instance,
  { address, offset = 0, place, origin }: Location,
  width: number,
): Value[] {
  const access: Access = {
    place,
    width: Math.min(width, 4),
    offset: 0,
    write: false,

    origin,
  };
  return Array.from({ length: Math.ceil(width / 4) }, (_, index) =>
    builder.emit("load", "i32", [builder.op("add", address, offset + 4 * index)], 0, access),
  );
}

/** Writes the first `width` bytes of `words`, unchecked. */
export function storeWords(
  { builder }: Instance,
  { address, offset = 0, place, origin }: Location,
  width: number,
  words: readonly Value[],
): void {
  const access: Access = {
    place,
    width: Math.min(width, 4),
    offset: 0,
    write: true,

    origin,
  };
  for (let index = 0; 4 * index < width; index++) {
    builder.emit("store", "void", [builder.op("add", address, offset + 4 * index), words[index]!], 0, access);
  }
}

export function checkedLoad(
  instance: Instance,
  location: Location,
  width: number,
  element?: AccessedElement,
): Value[] {
  probe(instance, location, width, false, element);
  return loadWords(instance, location, width);
}

export function loadValue(
  instance: Instance,
  location: Location,
  type: Type,
  width: number,
  element?: AccessedElement,
): Value {
  return fromWords(instance.builder, type, checkedLoad(instance, location, width, element));
}

/** Writes the first `width` bytes of `value`. */
export function storeValue(
  instance: Instance,
  location: Location,
  value: Value,
  width: number,
  element?: AccessedElement,
): void {
  probe(instance, location, width, true, element);
  storeWords(instance, location, width, toWords(instance.builder, value));
}
