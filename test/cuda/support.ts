import { afterAll } from "vitest";
import { formatDiagnostic } from "../../src/protocol/diagnostic.ts";
import type { Run } from "../examples/runner.ts";
import { Folder } from "../support/folder.ts";

export const folder = new Folder();
afterAll(() => folder.remove());

export const range = (length: number, value = (index: number): number => index) =>
  Array.from({ length }, (_, index) => value(index));
export const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

/** Runs steps with the CPU check and the race check, and gives every error and warning as `said`. */
export async function runSteps(run: Run, buffers: object, ...steps: object[]) {
  const text = JSON.stringify({ version: 1, buffers, steps });
  const outcome = await run(folder.path("e.scoria.json"), { verify: true, races: true }, text);
  const said = outcome.diagnostics.filter(({ severity }) => severity !== "note").map(formatDiagnostic);
  const ints = (name: string) => [...new Int32Array(outcome.contents[name])];
  const floats = (name: string) => [...new Float32Array(outcome.contents[name])];
  return { ...outcome, said, ints, floats };
}
