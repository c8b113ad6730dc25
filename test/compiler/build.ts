import { expect } from "vitest";
import { compile } from "../../src/compiler/compile.ts";
import { printFunction } from "../../src/compiler/ir/print.ts";
import { verifyFunction } from "../../src/compiler/ir/verify.ts";
import type { Argument, CompileOptions, MappedElement } from "../../src/compiler/base/options.ts";
import type { DeviceSession } from "../../src/main/device/session.ts";
import { assembleWat } from "../../src/main/toolchain/wat/assemble.ts";
import { runKernel } from "../support/drivers.ts";
import { assertValidSpirv } from "../support/spirv.ts";

export const ID = `(import "spv" "id" (global $id i32))`;

type Buffers = Record<string, ArrayBufferView>;

interface Step extends Omit<CompileOptions, "args" | "launch"> {
  threads: number | [number, number, number];
  buffers: Buffers;
  /** A name is a pointer, and a number a scalar. */
  args?: (Argument | string | number | bigint)[];
  elements?: Record<string, MappedElement>;
}

/** Compiles the fields of a module, checking the IR after each stage and the SPIR-V at the end. */
export async function build(fields: string, options: CompileOptions = {}) {
  const { bytes } = await assembleWat(`(module ${fields})`);
  const stages: Record<string, string> = {};
  const kernel = compile(bytes, options, (stage, code) => {
    expect(verifyFunction(code), stage).toEqual([]);
    stages[stage] = printFunction(code);
  });
  assertValidSpirv(kernel.spirv);
  return { ...kernel, bytes, stages, bindingKinds: kernel.layout.bindings.map(({ kind }) => kind) };
}

export function buildStep(fields: string, { threads, buffers, args = [], elements, ...options }: Step) {
  const described = Object.entries(buffers).map(([name, { byteLength }]) => [
    name,
    { byteLength, element: elements?.[name] ?? "raw" },
  ]);
  return build(fields, {
    ...options,
    args: args.map((each): Argument =>
      typeof each === "string"
        ? { kind: "pointer", buffer: each }
        : typeof each === "object"
          ? each
          : { kind: "scalar" },
    ),
    launch: {
      threads: typeof threads === "number" ? [threads, 1, 1] : threads,
      buffers: Object.fromEntries(described),
    },
  });
}

/** Runs a step, changing its buffers in place. */
export async function run(session: DeviceSession, fields: string, step: Step) {
  const kernel = await buildStep(fields, { target: session.target(), ...step });
  const scalars = step.args?.map((each) =>
    typeof each === "number" || typeof each === "bigint" ? each : undefined,
  );
  return { kernel, ...runKernel(session, kernel, step.buffers, scalars) };
}

/** Maps `main`, an `(i32) -> i32`, over the inputs, and expects what fresh instances give in Node. */
export async function expectSameAsNode(session: DeviceSession, fields: string, inputs: number[]) {
  const buffers = { inputs: Int32Array.from(inputs), outputs: new Int32Array(inputs.length) };
  const { kernel, traps, revision } = await run(session, fields, {
    threads: inputs.length,
    buffers,
    args: [{ kind: "each", buffer: "inputs" }],
    results: ["outputs"],
  });
  const module = new WebAssembly.Module(kernel.bytes);
  expect(traps).toEqual([]);
  expect([...buffers.outputs]).toEqual(
    inputs.map((input) => new WebAssembly.Instance(module).exports.main(input)),
  );
  return { ...kernel, revision };
}

export function range(count: number, each = (index: number) => index) {
  return Array.from({ length: count }, (_, index) => each(index));
}
