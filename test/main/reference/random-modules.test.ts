import { expect, test } from "vitest";
import { unpackValue } from "../../../scripts/conformance/bits.ts";
import { assemble } from "../../../scripts/conformance/wat.ts";
import { print } from "../../../scripts/differential/code.ts";
import { runInNode } from "../../../scripts/differential/node-run.ts";
import { Random } from "../../../scripts/differential/random.ts";
import { makeTrial } from "../../../scripts/differential/trial.ts";
import { Cpu } from "../../../src/main/reference/cpu.ts";
import type { CpuMode } from "../../../src/main/reference/model/types.ts";
import { launchOf, withBarriers } from "./random-kernels.ts";

const modules = Number(process.env.SCORIA_RANDOM_MODULES ?? 60);
const MODES: CpuMode[] = ["plain", "count", "races"];
const cpu = new Cpu();

function compareWithFreshInstances(seed: number, edit: (text: string) => string) {
  const trial = makeTrial(seed);
  const { program, rows } = trial;
  const { results } = program.signature;
  const text = print(program.code);
  const expected = runInNode(assemble(text), trial);

  const { buffers, options } = launchOf(trial);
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
