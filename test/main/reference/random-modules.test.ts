import { expect, test } from "vitest";
import { byteSize, packValues, unpackValue } from "../../../scripts/conformance/bits.ts";
import { assemble } from "../../../scripts/conformance/wat.ts";
import { print } from "../../../scripts/differential/code.ts";
import { runInNode } from "../../../scripts/differential/node-run.ts";
import { Random } from "../../../scripts/differential/random.ts";
import { makeTrial } from "../../../scripts/differential/trial.ts";
import { Cpu } from "../../../src/main/reference/cpu.ts";
import type { CpuMode } from "../../../src/main/reference/model/types.ts";

const modules = Number(process.env.SCORIA_RANDOM_MODULES ?? 60);
const MODES: CpuMode[] = ["plain", "count", "races"];
const cpu = new Cpu();

/** These modules share nothing, so barriers anywhere, even among operands, must change nothing. */
function withBarriers(text: string, random: Random) {
  return text
    .replace("(module", '(module (import "spv" "barrier" (func $barrier))')
    .replace(/\(local\.get [^()]+\)/g, (read) => (random.chance(0.1) ? `${read} (call $barrier)` : read));
}

function compareWithFreshInstances(seed: number, edit: (text: string) => string) {
  const trial = makeTrial(seed);
  const { program, rows, input, output } = trial;
  const { params, results } = program.signature;
  const text = print(program.code);
  const expected = runInNode(assemble(text), trial);

  const buffers: Record<string, Uint8Array> = { input, output };
  params.forEach(
    (type, index) =>
      (buffers[`argument${index}`] = packValues(
        type,
        rows.map((row) => row[index]),
      )),
  );
  results.forEach(
    (type, index) => (buffers[`result${index}`] = new Uint8Array(rows.length * byteSize(type))),
  );
  const sizes = Object.entries(buffers).map(([name, { byteLength }]) => [
    name,
    { byteLength, element: "raw" },
  ]);
  const pointers = program.features.pointers ? ["input", "output"] : [];
  const options = {
    ...trial.options,
    args: [
      ...params.map((_, index) => ({ kind: "each", buffer: `argument${index}` }) as const),
      ...pointers.map((buffer) => ({ kind: "pointer", buffer }) as const),
    ],
    results: results.map((_, index) => `result${index}`),
    launch: { threads: [rows.length, 1, 1] as const, buffers: Object.fromEntries(sizes) },
  };
  const kernel = { bytes: assemble(edit(text)), options, args: [], subgroupSize: 4 };
  const run = cpu.run({ kernel, buffers, mode: MODES[seed % MODES.length] });
  const after = { ...buffers, ...run.buffers };

  const seedNote = `seed ${seed}`;
  expect(
    rows.map((_, row) => results.map((type, index) => unpackValue(type, after[`result${index}`], row))),
    seedNote,
  ).toEqual(
    expected.outcomes.map((outcome) => ("results" in outcome ? outcome.results : results.map(() => 0n))),
  );
  expect(after.output, seedNote).toEqual(expected.output);
  for (const { kind, invocation } of run.traps) {
    // The plain instance keeps the buffers behind its pointers in its own memory.
    const plainKind = program.features.pointers
      ? expect.stringMatching(kind.replace("buffer", "(buffer|memory)"))
      : kind;
    expect(expected.outcomes[invocation], seedNote).toEqual({ traps: expect.arrayContaining([plainKind]) });
  }
}

test("instrumenting a random module changes none of its results or traps", () => {
  for (let seed = 0; seed < modules; seed++) compareWithFreshInstances(seed, (text) => text);
});

test("nor does stopping it at random barriers", () => {
  for (let seed = 0; seed < modules; seed++) {
    compareWithFreshInstances(seed, (text) => withBarriers(text, new Random(seed)));
  }
});
