import type createWabt from "wabt";
import { ByteReader } from "../../../compiler/wasm/byte-reader.ts";
import { unsignedLeb128 } from "../../../compiler/wasm/leb128.ts";
import { MODULE_LIMITS } from "../../../compiler/wasm/limits.ts";
import { EXTERNAL_KINDS, SECTION_IDS } from "../../../compiler/wasm/sections.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { sectionsOf } from "../base/module-sections.ts";

export type Wabt = Awaited<ReturnType<typeof createWabt>>;

export const WABT_FEATURES = { threads: true, tail_call: true, extended_const: true, annotations: true };

const STACK_BYTES = 64 * 2 ** 20;
const STACK_POINTER = "stack_pointer";

let loading: Promise<Wabt> | undefined;

/** Runs `work`, and starts afresh next time if wabt itself broke down. */
export async function withWabt<T>(work: (wabt: Wabt) => T): Promise<T> {
  const wabt = await (loading ??= loadWabt());
  try {
    return work(wabt);
  } catch (error) {
    if (!(error instanceof RangeError || error instanceof WebAssembly.RuntimeError)) throw error;
    loading = undefined;
    throw new ScoriaError({
      message: "the module is too large or too deeply nested to convert between text and binary",
      help: `nest at most ${MODULE_LIMITS.nesting} blocks or expressions inside each other`,
    });
  }
}

/**
 * npm's wabt has a 64 KiB stack with no guard, so about 120 nested blocks (a C `switch` with as many cases)
 * overwrite its data. It has no setting for that, so its stack pointer is exported as it loads, and moved.
 */
async function loadWabt(): Promise<Wabt> {
  const { default: create } = await import("wabt");
  const { instantiate } = WebAssembly;
  let stackPointer: WebAssembly.Global | undefined;
  WebAssembly.instantiate = (async (bytes: Uint8Array, imports: WebAssembly.Imports) => {
    WebAssembly.instantiate = instantiate;
    const loaded = await instantiate(exportStackPointer(bytes), imports);
    stackPointer = loaded.instance.exports[STACK_POINTER] as WebAssembly.Global;
    return loaded;
  }) as typeof instantiate;
  const wabt = (await create()) as Wabt & { _malloc(bytes: number): number };
  if (!stackPointer) throw new Error("wabt did not load through WebAssembly.instantiate");
  stackPointer.value = (wabt._malloc(STACK_BYTES) + STACK_BYTES) & ~15;
  return wabt;
}

/** LLVM makes the stack pointer a module's first global. */
function exportStackPointer(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const sections = sectionsOf(bytes);
  const index = sections.findIndex(({ id }) => id === SECTION_IDS.export);
  const [before, exports] = [sections[index - 1], sections[index]];
  if (!before || !exports) throw new Error("wabt's module has no exports");
  const reader = new ByteReader(bytes, exports.start, exports.end);
  const payload = [
    ...unsignedLeb128(reader.unsigned() + 1),
    ...[STACK_POINTER.length, ...Buffer.from(STACK_POINTER), EXTERNAL_KINDS.indexOf("global"), 0],
    ...reader.take(reader.end - reader.offset),
  ];
  const section = Buffer.from([SECTION_IDS.export, ...unsignedLeb128(payload.length), ...payload]);
  return Buffer.concat([bytes.subarray(0, before.end), section, bytes.subarray(exports.end)]);
}
