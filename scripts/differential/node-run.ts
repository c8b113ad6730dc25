import { callInNode, type NodeOutcome } from "../conformance/node-call.ts";
import { INPUT_ADDRESS, OUTPUT_ADDRESS } from "./generator/scope.ts";
import type { Trial } from "./trial.ts";

export interface NodeRun {
  readonly outcomes: readonly NodeOutcome[];
  readonly output: Uint8Array;
}

/** Runs each invocation as a fresh instance of the unchanged module. */
export function runInNode(bytes: Uint8Array<ArrayBuffer>, trial: Trial): NodeRun {
  const { features, signature } = trial.program;
  const module = new WebAssembly.Module(bytes);
  const output = trial.output.slice();
  const wide = features.imports === "i64";

  const outcomes = trial.rows.map((row, invocation) => {
    // Pointers need the buffers inside the instance's memory, which moves when it grows.
    const currentOutput = (): Uint8Array =>
      memory ? new Uint8Array(memory.buffer, OUTPUT_ADDRESS, output.length) : output;
    const viewAt = (buffer: Uint8Array, offset: number): DataView => {
      if (offset < 0 || offset + (wide ? 8 : 4) > buffer.length)
        throw new WebAssembly.RuntimeError("outside a buffer");
      return new DataView(buffer.buffer, buffer.byteOffset + offset);
    };
    const spv = {
      id: () => invocation,
      "buffer:0:0:load": (offset: number) =>
        viewAt(trial.input, offset)[wide ? "getBigInt64" : "getInt32"](0, true),
      "buffer:0:1:store": (offset: number, value: number | bigint) => {
        const view = viewAt(currentOutput(), offset);
        if (typeof value === "bigint") view.setBigInt64(0, value, true);
        else view.setInt32(0, value, true);
      },
    };
    const { exports } = new WebAssembly.Instance(module, { spv });
    const memory = features.pointers ? (exports.memory as WebAssembly.Memory) : undefined;
    if (!memory) return callInNode(exports.main!, signature, row);

    new Uint8Array(memory.buffer).set(trial.input, INPUT_ADDRESS);
    currentOutput().set(output);
    const type = { ...signature, params: [...signature.params, "i32", "i32"] as const };
    const outcome = callInNode(exports.main!, type, [...row, BigInt(INPUT_ADDRESS), BigInt(OUTPUT_ADDRESS)]);
    output.set(currentOutput());
    return outcome;
  });
  return { outcomes, output };
}
