// Chooses among the arrays of a file that holds several: NumPy's .npz, or safetensors.
// Each reader in this folder gives a NumberArray, which stays on disk where the format allows.
import { countElements, layoutOf, type Field } from "../../element-type.ts";
import { ArrayChoiceError, DataError, locate, quote, quoteAll } from "../../errors.ts";
import { DATA_LIMITS } from "../../limits.ts";
import type { ContentsSpec } from "../../schema.ts";
import { readRange, type ByteSource } from "../binary/byte-source.ts";
import type { NumberArray } from "../binary/number-array.ts";
import { countNamedFields, findNames } from "../names/match.ts";

export interface NamedArray {
  readonly name: string;
  readonly byteLength: number;
  open(): Promise<NumberArray>;
}

/** The array that `array` names, or the only one, or else those that are named as the struct's members are. */
export async function chooseArray(arrays: readonly NamedArray[], spec: ContentsSpec): Promise<NumberArray> {
  const names = arrays.map(({ name }) => name);
  if (names.length === 0) throw new DataError("the file holds no arrays");
  if (spec.array !== undefined) {
    const chosen = arrays[names.indexOf(spec.array)];
    if (chosen) return open(chosen);
    const similar = names.filter((name) => name.toLowerCase().includes(spec.array!.toLowerCase()));
    throw new ArrayChoiceError(
      `there is no array ${quote(spec.array)}, but there are`,
      similar.length > 0 ? similar : names,
    );
  }
  if (names.length === 1) return open(arrays[0]!);
  const joined = await joinMembers(arrays, layoutOf(spec.type).fields);
  if (joined) return joined;
  throw new ArrayChoiceError("the file holds several arrays", names);
}

async function open(array: NamedArray): Promise<NumberArray> {
  try {
    return await array.open();
  } catch (error) {
    throw locate(error, `array ${quote(array.name)}`);
  }
}

/** Reads `savez(position=…, mass=…)` as records, with row `i` of each array in record `i`. */
async function joinMembers(
  arrays: readonly NamedArray[],
  fields: readonly Field[],
): Promise<NumberArray | undefined> {
  const members = [...new Set(fields.map(({ name }) => name.replace(/[.[].*/, "")))];
  const positions = findNames(
    arrays.map(({ name }) => name),
    members,
  );
  if (positions.includes(-1)) return undefined;
  const chosen = positions.map((position) => arrays[position]!);
  if (chosen.reduce((sum, { byteLength }) => sum + byteLength, 0) > DATA_LIMITS.wholeFileBytes) {
    throw new DataError(
      `the arrays exceed the limit of ${DATA_LIMITS.wholeFileBytes / 2 ** 20} MiB for joining them into records`,
      "save one array of records instead",
    );
  }
  const opened: NumberArray[] = [];
  for (const array of chosen) opened.push(await open(array));

  const shape = opened.map((array) => array.shape).reduce((a, b) => (b.length < a.length ? b : a));
  const allVectors = fields.every(({ name }) => /[.[]/.test(name));
  const outer = allVectors ? shape.slice(0, -1) : shape;
  if (opened.some((array) => outer.some((side, axis) => array.shape[axis] !== side))) {
    const shapes = opened.map((array) => array.shape.join("×")).join(", ");
    throw new DataError(
      `the arrays ${quoteAll(members)} differ in length: their shapes are ${shapes}`,
      "save one row of each for every element",
    );
  }
  let stride = 0;
  const parts = opened.map((array, index) => {
    const count = countElements(array.shape.slice(outer.length));
    const part = { array, count, name: members[index]!, offset: stride, bytes: count * array.stride };
    stride += part.bytes;
    return part;
  });
  if (parts.some(({ array, count }) => count * array.fields.length > DATA_LIMITS.structValues))
    return undefined;
  const stored = parts.flatMap(({ array, count, name, offset }) =>
    Array.from({ length: count }, (_, index) =>
      array.fields.map((field) => ({
        ...field,
        name: name + (count > 1 ? `[${index}]` : "") + (field.name && `.${field.name}`),
        offset: offset + index * array.stride + field.offset,
      })),
    ).flat(),
  );
  if (
    countNamedFields(
      stored.map(({ name }) => name),
      fields,
    ) < fields.length
  )
    return undefined;

  // `convertArray` reads whole records.
  const read: ByteSource["read"] = (start, target) => {
    const [first, records] = [start / stride, target.length / stride];
    for (const { array, offset, bytes } of parts) {
      const input = readRange(array.source, first * bytes, records * bytes);
      for (let record = 0, from = 0; record < records; record++)
        for (let byte = 0; byte < bytes; byte++) target[record * stride + offset + byte] = input[from++]!;
    }
  };
  return {
    shape: outer,
    stride,
    fields: stored,
    source: { byteLength: countElements(outer) * stride, read },
  };
}
