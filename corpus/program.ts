import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { NUMBER_FORMATS, type NumberType } from "../src/experiment/data/number-types.ts";
import type { KernelStep } from "../src/experiment/schema.ts";

/** A step that reads the buffer "input" and fills the buffer "output", and a way to know what it should give. */
export interface Program {
  readonly name: string;
  readonly step: KernelStep;
  readonly inputType: NumberType;
  readonly outputType: NumberType;
  readonly outputBytes: number;
  /** The error allowed in each element, relative or absolute. With none, the output must be equal. */
  readonly tolerance?: number;
  /** The largest that the shader which runs may be, on any device. */
  readonly budgetKiB: number;
  input(): Uint8Array;
  /** Works out the output with no GPU and no shader. It may write in `folder`. */
  expected(input: Uint8Array, folder: string): Promise<Uint8Array>;
}

/** Writes an experiment that fails unless the program gives its expected output. Returns the path. */
export async function writeExperiment(program: Program, folder: string): Promise<string> {
  const { name, step, inputType, outputType, outputBytes, tolerance } = program;
  const input = program.input();
  const expected = await program.expected(input, folder);
  if (expected.length !== outputBytes || !expected.some(Boolean))
    throw new Error(`the reference gave no complete answer for ${name}`);
  const write = (extension: string, contents: string | Uint8Array): string => {
    const path = join(folder, `${name}.${extension}`);
    writeFileSync(path, contents);
    return path;
  };
  const expect = {
    file: write("expected.bin", expected),
    tolerance: tolerance && { relative: tolerance, absolute: tolerance },
  };
  const buffers = {
    input: { type: inputType, file: write("input.bin", input) },
    output: { type: outputType, length: outputBytes / NUMBER_FORMATS[outputType].bytes, expect },
  };
  return write("scoria.json", JSON.stringify({ version: 1, buffers, steps: [step] }, undefined, 2));
}
