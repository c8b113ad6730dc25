// The programs of corpus/, as far as they can be checked cheaply. `npm run corpus` runs them all.
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { PROGRAMS } from "../../corpus/catalog.ts";
import { runCold } from "../../corpus/cold-run.ts";
import { mapOnEveryCore } from "../../corpus/every-core.ts";
import { findFailures } from "../../corpus/judge.ts";
import { type Program, writeExperiment } from "../../corpus/program.ts";
import { formatRow } from "../../corpus/table.ts";
import { PORTABLE_TARGET, type Target } from "../../src/compiler/base/target.ts";
import { compile, recompile } from "../../src/compiler/compile.ts";
import { DEFAULT_WORKGROUP, resultNames, toTriple } from "../../src/experiment/steps.ts";
import { PACKAGE_ROOT } from "../../src/main/base/locations.ts";
import { compilerArgument } from "../../src/main/engine/run/wasm-step.ts";
import { Cpu } from "../../src/main/reference/cpu.ts";
import { buildKernel } from "../../src/main/toolchain/build.ts";
import { runKernel } from "../support/drivers.ts";
import { describeEachDriver } from "../support/each-driver.ts";
import { Folder } from "../support/folder.ts";

/** One from each language. Between them they have recursion, heaps and indirect calls. */
const SAMPLE = ["regex.c", "dijkstra.cpp", "a-star.rs", "checksums.as.ts"];

const folder = new Folder();
afterAll(() => folder.remove());

const named = (name: string) => PROGRAMS.find((program) => program.name === name)!;

const builds = new Map<string, Promise<Uint8Array>>();

function moduleOf({ step: { kernel: path } }: Program) {
  if (!builds.has(path))
    builds.set(
      path,
      buildKernel({ path }).then(({ bytes }) => bytes),
    );
  return builds.get(path)!;
}

/** As the engine compiles the program's experiment. */
async function compileFor(program: Program, target: Target) {
  const { step, inputType, outputType, outputBytes } = program;
  const buffers = { input: program.input(), output: new Uint8Array(outputBytes) };
  const options = {
    entry: step.entry,
    floats: step.floats,
    workgroup: toTriple(step.workgroup ?? DEFAULT_WORKGROUP),
    target,
    args: step.args!.map((argument) => compilerArgument(argument, undefined)),
    results: resultNames(step),
    launch: {
      threads: toTriple(step.threads),
      buffers: {
        input: { byteLength: buffers.input.length, element: inputType },
        output: { byteLength: outputBytes, element: outputType },
      },
    },
  };
  const bytes = await moduleOf(program);
  return { kernel: compile(bytes, options), bytes, options, buffers };
}

test("the catalog lists every program's file", () => {
  const files = readdirSync(join(PACKAGE_ROOT, "corpus", "programs"), { recursive: true, encoding: "utf8" })
    .map((path) => basename(path))
    .filter((name) => name.includes(".") && !name.startsWith("entry."));
  expect(files.length).toBeGreaterThanOrEqual(40);
  expect(PROGRAMS.map(({ name }) => name)).toEqual(expect.arrayContaining(files));
});

// The portable target has no 64-bit arithmetic, which is what makes shaders grow most.
describe("the shader that runs is within its budget:", () => {
  const cpu = new Cpu();
  // The toolchains are other processes, so they work ahead while this one compiles. A test reports its own build's error.
  beforeAll(() => void mapOnEveryCore(PROGRAMS, (program) => moduleOf(program).catch(() => {})));

  test.each(PROGRAMS.map(({ name }) => name))("%s", async (name) => {
    const program = named(name);
    const { kernel, bytes, options, buffers } = await compileFor(program, PORTABLE_TARGET);
    let shader = kernel;
    if (kernel.wantsProfile) {
      // A profile of every invocation is the same on any machine, and gives a shader that loses no bet.
      const step = { bytes, options, args: [], subgroupSize: 4 };
      const { profile, traps } = cpu.run({ kernel: step, buffers, mode: "profile" });
      expect(traps).toEqual([]);
      shader = recompile(kernel, { profile }, true);
    }
    expect(shader.spirv.byteLength / 1024).toBeLessThanOrEqual(program.budgetKiB);
  });
});

const answers = new Map<string, Uint8Array>();

describeEachDriver("a sample gives its reference's answer", (session) => {
  test.each(SAMPLE)("%s", async (name) => {
    const program = named(name);
    const { kernel, buffers } = await compileFor(program, session().target());
    if (!answers.has(name)) answers.set(name, await program.expected(buffers.input, folder.root));
    const { traps, revision } = runKernel(session(), kernel, buffers);
    expect(traps).toEqual([]);
    expect(Buffer.compare(buffers.output, answers.get(name)!)).toBe(0);
    expect((revision ?? kernel.spirv).byteLength / 1024).toBeLessThanOrEqual(program.budgetKiB);
  });
});

describe("the runner", () => {
  test("fails an answer that is off by one bit", async () => {
    const program = named("xxhash.wasm");
    const expected = async (input: Uint8Array) =>
      (await program.expected(input, folder.root)).map((byte, at) => (at === 800 ? byte ^ 1 : byte));
    const run = runCold(await writeExperiment({ ...program, expected }, folder.root), 0);
    expect(run.report).toMatchObject({ ok: false, expectations: [{ differing: 1 }] });
    expect(formatRow(program.name, 3072, run)).toMatch(
      /^xxhash.wasm +3.0 KiB +compile +[\d.]+ KiB( +[\d.]+ s){5} +FAILED$/,
    );
  });

  test("names each target that is missed", () => {
    const passing = { name: "a", seconds: 5, shaderBytes: 2048, budgetKiB: 2 };
    expect(findFailures([passing, passing, { ...passing, seconds: 20 }])).toEqual([]);
    expect(
      findFailures([
        { ...passing, error: "it is wrong" },
        { ...passing, name: "b", seconds: 20.5 },
        { ...passing, name: "c", seconds: 6, shaderBytes: 2049 },
        { ...passing, seconds: 1 },
      ]),
    ).toEqual([
      "a: it is wrong",
      "b took 20.5 s, over 20 s",
      "c has a shader of 3 KiB, over 2 KiB",
      "the median is 5.5 s, over 5 s",
    ]);
  });
});
