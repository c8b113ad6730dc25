// `SPV_SHARED` puts a variable in a data segment of its own, and the compiler needs to know exactly which constants are
// its address (see compiler/wasm/shared-variables.ts). The object file's relocations say so, but wasm-ld 14 crashes when
// asked to keep them. So the object is linked again with a different amount added to each, and the two modules are compared.
import { ByteReader } from "../../../compiler/wasm/byte-reader.ts";
import { decodeModule } from "../../../compiler/wasm/decode.ts";
import { signedLeb128, unsignedLeb128 } from "../../../compiler/wasm/leb128.ts";
import type { SharedAddress, WasmModule } from "../../../compiler/wasm/module.ts";
import { SECTION_IDS } from "../../../compiler/wasm/sections.ts";
import { SHARED_SECTION } from "../../../compiler/wasm/shared-variables.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { languageOf } from "../../../protocol/source.ts";
import { encodeName, sectionsOf } from "../base/module-sections.ts";
import type { Source } from "../base/types.ts";
import { readSegmentNames, readSymbols } from "./symbols.ts";

/**
 * As in scoria.h and scoria-cuda.h. The step gives the size of a `dynamic` variable, and a buffer for one whose segment
 * is `buffer` followed by a name.
 */
export const SEGMENTS = { shared: ".spv_shared", dynamic: ".spv_dynamic", buffer: ".spv_buffer." } as const;

/** The kinds of relocation that have an addend. */
const WITH_ADDEND: readonly number[] = [3, 4, 5, 8, 9, 11, 14, 15, 16, 17, 21, 22, 23, 25];

/** The custom section for `linked`, which `link` made from `object`. It is empty if there are no such variables. */
export async function sharedSection(
  object: Buffer,
  linked: Uint8Array,
  link: (object: Uint8Array) => Promise<Uint8Array>,
  source: Source,
): Promise<Uint8Array> {
  if (!Object.values(SEGMENTS).some((name) => object.includes(name))) return new Uint8Array();
  const variables = findVariables(object, source);
  const targets: SharedAddress[] = [];
  // Each amount is odd, so that a word's first byte changes.
  const marked = addToRelocations(object, (symbol, addend) => {
    const variable = variables.findIndex((each) => each.symbol === symbol);
    return variable < 0 ? 0 : 2 * targets.push({ variable, addend }) - 1;
  });
  if (targets.length === 0) return new Uint8Array();
  const [module, other] = [decodeModule(linked), decodeModule(await link(marked))];
  const describe = ([place, amount]: Change): number[] => {
    const { variable, addend } = targets[(amount - 1) / 2]!;
    return [place, variable, addend >>> 0];
  };
  const uses = [changesInCode(module, other).map(describe), changesInData(module, other).map(describe)];
  // A variable that nothing uses asks nothing of the step.
  const used = new Set(uses.flat().map(([, variable]) => variable));
  const sizes = variables.map(({ segment, size }, variable) => {
    if (segment !== SEGMENTS.shared && !used.has(variable)) return [1];
    return [segment === SEGMENTS.dynamic ? 0 : size];
  });
  const names = variables.flatMap(({ segment }, variable) =>
    segment.startsWith(SEGMENTS.buffer) && used.has(variable)
      ? [[...unsignedLeb128(variable), ...encodeName(segment.slice(SEGMENTS.buffer.length))]]
      : [],
  );
  const lists = [sizes, ...uses];
  const numbers = lists.flatMap((list) => [list.length, ...list.flat()]);
  return customSection(SHARED_SECTION, [
    ...numbers.flatMap((each) => unsignedLeb128(each)),
    ...(names.length > 0 ? [...unsignedLeb128(names.length), ...names.flat()] : []),
  ]);
}

function customSection(name: string, contents: readonly number[]): Uint8Array {
  const payload = [...encodeName(name), ...contents];
  return Uint8Array.from([0, ...unsignedLeb128(payload.length), ...payload]);
}

function findVariables(
  object: Uint8Array,
  source: Source,
): { symbol: number; segment: string; size: number }[] {
  const [segments, { data }] = [readSegmentNames(object), decodeModule(object)];
  return readSymbols(object).flatMap(({ name, data: place }, symbol) => {
    const segment = (place && segments[place.segment]) ?? "";
    if (!place || !Object.values(SEGMENTS).some((start) => segment.startsWith(start))) return [];
    const bytes = data[place.segment]!.bytes.subarray(place.offset, place.offset + place.size);
    if (segment === SEGMENTS.shared && bytes.some((byte) => byte !== 0)) throw initialized(name, source);
    return { symbol, segment, size: Math.max(1, place.size) };
  });
}

function addToRelocations(
  object: Uint8Array,
  amountFor: (symbol: number, addend: number) => number,
): Uint8Array {
  const sections = sectionsOf(object);
  const parts = sections.map(({ customName, start, end }, index) => {
    if (customName !== "reloc.CODE" && customName !== "reloc.DATA")
      return object.subarray(sections[index - 1]?.end ?? 0, end);
    const reader = new ByteReader(object, start, end);
    const target = reader.unsigned();
    const relocations = reader.list(() => {
      const [kind, offset, symbol] = [reader.byte(), reader.unsigned(), reader.unsigned()];
      const fields = [kind, ...unsignedLeb128(offset), ...unsignedLeb128(symbol)];
      if (!WITH_ADDEND.includes(kind)) return fields;
      const addend = Number(reader.signed(32));
      return [...fields, ...signedLeb128(BigInt(addend + amountFor(symbol, addend)))];
    });
    return customSection(customName, [
      ...unsignedLeb128(target),
      ...unsignedLeb128(relocations.length),
      ...relocations.flat(),
    ]);
  });
  return Buffer.concat(parts);
}

type Change = readonly [place: number, amount: number];

function changesInCode({ sections, functions }: WasmModule, other: WasmModule): Change[] {
  const code = sections.find(({ id }) => id === SECTION_IDS.code)?.start ?? 0;
  return functions.flatMap(({ body }, number) =>
    (body?.instructions ?? []).flatMap(({ offset, bits, index }, position): Change[] => {
      const changed = other.functions[number]!.body!.instructions[position]!;
      const amount = (Number((changed.bits ?? 0n) - (bits ?? 0n)) + changed.index - index) >>> 0;
      return amount === 0 ? [] : [[offset - code, amount]];
    }),
  );
}

function changesInData({ data }: WasmModule, other: WasmModule): Change[] {
  return data.flatMap(({ bytes, destination }, number) => {
    const [before, after] = [Buffer.from(bytes), Buffer.from(other.data[number]!.bytes)];
    const address = destination?.kind === "bits" ? Number(destination.bits) : 0;
    const changes: Change[] = [];
    for (let start = 0; start < before.length; start++) {
      if (before[start] === after[start]) continue;
      changes.push([address + start, (after.readUInt32LE(start) - before.readUInt32LE(start)) >>> 0]);
      start += 3;
    }
    return changes;
  });
}

/** A variable's symbol ends in its name: `kernel.tile` in C, and `_ZZ6kernelE4tile` in C++. */
function initialized(symbol: string, { path, text }: Source): ScoriaError {
  const index = text
    .split("\n")
    .findIndex((line) =>
      symbol.includes(/(?:SPV_SHARED|__shared__)\b[^=;]*?(\w+)\s*(\[.*\])?\s*[={(]/.exec(line)?.[1] ?? " "),
    );
  const isCuda = languageOf(path) === "cuda";
  return new ScoriaError({
    file: path,
    line: index < 0 ? undefined : index + 1,
    message: `${isCuda ? "a __shared__" : "an SPV_SHARED"} variable cannot have an initial value, since workgroup memory starts as zeros`,
    help: `let one invocation assign it, and then call ${isCuda ? "__syncthreads" : "spv_barrier"}()`,
  });
}
