import type { Argument, CompileOptions, MappedElement } from "../../../src/compiler/base/options.ts";
import { toTriple } from "../../../src/experiment/steps.ts";
import { Cpu } from "../../../src/main/reference/cpu.ts";
import type { CpuMode, ReferenceStep } from "../../../src/main/reference/model/types.ts";
import { assembleWat } from "../../../src/main/toolchain/wat/assemble.ts";

type Contents = ArrayBufferView & Iterable<number | bigint>;

export interface Setup extends Pick<CompileOptions, "results" | "bindings" | "floats" | "checks"> {
  threads: number[];
  workgroup?: number[];
  buffers: Record<string, Contents>;
  elements?: Record<string, MappedElement>;
  /** A buffer's name is a pointer to it. */
  args?: (string | number | Argument)[];
  mode?: CpuMode;
  budgetMs?: number;
}

export const IMPORTS = `
  (import "spv" "id" (func $id (result i32)))
  (import "spv" "local_index" (func $local (result i32)))
  (import "spv" "barrier" (func $barrier))`;

/** The address of word `index` after a pointer. */
export const at = (pointer: string, index = "(call $id)") =>
  `(i32.add (local.get ${pointer}) (i32.shl ${index} (i32.const 2)))`;

export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView) =>
  new Uint8Array(buffer, byteOffset, byteLength);

export async function stepOf(text: string, setup: Setup): Promise<ReferenceStep> {
  const { threads, workgroup = [4], buffers, elements, args = [], results, bindings, floats, checks } = setup;
  const sizes = Object.entries(buffers).map(([name, { byteLength }]) => [
    name,
    { byteLength, element: elements?.[name] ?? "raw" },
  ]);
  return {
    bytes: (await assembleWat(`(module ${text})`)).bytes,
    options: {
      ...{ entry: "main", results, bindings, floats, checks, workgroup: toTriple(workgroup) },
      args: args.map((each) =>
        typeof each === "object"
          ? each
          : typeof each === "number"
            ? { kind: "scalar" }
            : { kind: "pointer", buffer: each },
      ),
      launch: { threads: toTriple(threads), buffers: Object.fromEntries(sizes) },
    },
    args: args.map((each) => (typeof each === "number" ? each : undefined)),
    subgroupSize: 4,
  };
}

// One for all tests, which also shows that a run leaves nothing behind for the next.
const cpu = new Cpu();

/** Runs the module's `main`, and returns each buffer's values with the run. */
export async function runOnCpu(text: string, setup: Setup) {
  const entries = Object.entries(setup.buffers);
  const buffers = Object.fromEntries(entries.map(([name, contents]) => [name, bytesOf(contents)]));
  const { mode = "plain", budgetMs } = setup;
  const run = cpu.run({ kernel: await stepOf(text, setup), buffers, mode, budgetMs });
  for (const [name, bytes] of Object.entries(run.buffers)) buffers[name].set(bytes);
  return { ...run, values: Object.fromEntries(entries.map(([name, contents]) => [name, [...contents]])) };
}
