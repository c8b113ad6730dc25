import { findEntry } from "../../../compiler/kernel/entry.ts";
import { decodeModule } from "../../../compiler/wasm/decode.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import { placeInSource } from "../kernels/positions.ts";
import type { PreparedStep } from "./prepared-step.ts";

/** The warning for a WebAssembly step that wrote no buffer. A step that can print gets none. */
export function describeNoOutput({ index, step, built, writes, wasm }: PreparedStep): Diagnostic[] {
  if (!wasm || wasm.kernel.layout.printSites.length > 0) return [];
  const module = decodeModule(built.bytes);
  const { type, body } = module.functions[findEntry(module, step.entry).index]!;
  let help =
    'what a kernel stores in its own memory is discarded: name a buffer in "args" and store through that pointer';
  if (type.results.length > 0) help = 'to keep the value that the kernel returns, name a buffer in "result"';
  if (writes.length > 0) help = 'no invocation reached a store to a buffer: check "args" and "threads"';
  return [
    {
      severity: "warning",
      ...placeInSource(built, ...(body?.instructions.map(({ offset }) => ({ offset })).slice(0, 100) ?? [])),
      step: index,
      message: `step ${index + 1} writes no buffer, so it changes nothing`,
      help,
    },
  ];
}
