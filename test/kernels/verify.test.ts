import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import type { Experiment, KernelStep } from "../../src/experiment/schema.ts";
import { Engine } from "../../src/main/engine/engine.ts";
import { openExperiment } from "../../src/main/engine/open-experiment.ts";
import { runOpenExperiment } from "../../src/main/engine/run/run-experiment.ts";
import { formatDiagnostic } from "../../src/protocol/diagnostic.ts";
import { describeEachDriver } from "../support/each-driver.ts";

const SOURCES = join(import.meta.dirname, "sources");
const kernel = "launches.c";
const SOURCE = readFileSync(join(SOURCES, kernel), "utf8");
const MAPPED = [...SOURCE.matchAll(/(?<!define )MAPPED\((\w+)/g)].map(([, name]) => `mapped_${name}`);
const lineOf = (code: string) =>
  `${kernel}:${SOURCE.split("\n").findIndex((line) => line.includes(code)) + 1}`;

describeEachDriver("Verify", (_, { manifest }) => {
  const engine = new Engine({ validation: true, env: { ...process.env, VK_ICD_FILENAMES: manifest } });
  afterAll(() => engine.dispose());

  async function verify(experiment: Omit<Experiment, "version">, signal: AbortSignal, races = true) {
    const text = JSON.stringify({ version: 1, ...experiment });
    const open = openExperiment({ path: join(SOURCES, "test.scoria.json"), text });
    const report = await engine.takeTurn((job) => runOpenExperiment(job, open, { verify: true, races }), {
      signal,
    });
    const errors = report.diagnostics.filter(({ severity = "error" }) => severity === "error");
    return { ...report, errors: errors.map(formatDiagnostic).join("\n").replaceAll(join(SOURCES, "/"), "") };
  }

  const onWords = (length: number, step: Partial<KernelStep>, signal: AbortSignal, races: boolean) =>
    verify(
      {
        buffers: { out: { type: "u32", length } },
        steps: [{ kernel, threads: [64], args: ["out"], ...step }],
      },
      signal,
      races,
    );

  test("allows the device's own maths and division by default", async ({ signal }) => {
    const floats = { type: "f32", length: 20_000 } as const;
    const results = Object.fromEntries(MAPPED.map((name) => [name, floats]));
    const { errors, verify: report } = await verify(
      {
        buffers: { x: { ...floats, init: { random: [-1, 1], seed: 1 } }, ...results },
        steps: MAPPED.map((entry) => ({
          kernel,
          entry,
          threads: [floats.length],
          args: [{ each: "x" }],
          result: entry,
        })),
      },
      signal,
      false,
    );
    expect(report, errors).toMatchObject({ ok: true, identical: false, executions: 19 });
  });

  test("agrees on odd sizes, partial workgroups, a buffer bound twice and repeats", async ({ signal }) => {
    const { errors, verify: report } = await verify(
      {
        buffers: {
          bytes: { type: "u8", length: 101, init: { range: [0, 1] } },
          places: { type: "u16", length: 7 * 5 * 3 },
          counts: { type: "u32", length: 2 },
        },
        steps: [
          { kernel, entry: "twice_bound", threads: [101], args: ["bytes", "bytes"], repeat: 3 },
          { kernel, entry: "places", threads: [7, 5, 3], workgroup: [3, 4, 2], args: ["places", "counts"] },
        ],
      },
      signal,
    );
    expect(report, errors).toMatchObject({ ok: true, identical: true, executions: 4, races: 0 });
  });

  test("fails on a wrong result", async ({ signal }) => {
    const { ok, errors } = await onWords(65, { entry: "running_sum" }, signal, false);
    expect(ok).toBe(false);
    expect(errors).toMatch(
      /"out" differs from the CPU in \d+ of 65 elements, after step 1\n {2}worst: out\[64\] is \d+, and the CPU has 64 /,
    );
  });

  test("finds a trap that unchecked code hides", async ({ signal }) => {
    const { errors } = await onWords(60, { entry: "running_sum", checks: false }, signal, false);
    expect(errors).toContain('on the CPU: 5 invocations, from 59 on (writing byte 240 of "out")');
  });

  test("names the lines on each side of a missing barrier", async ({ signal }) => {
    const { errors } = await onWords(
      64,
      { entry: "missing_barrier", args: ["out", { shared: 256 }] },
      signal,
      true,
    );
    expect(errors).toContain(
      `data race on byte 4 of workgroup memory
  invocation 0 reads it at ${lineOf("^ 1]")}
  invocation 1 writes it at ${lineOf("] = spv_id()")}
  this race was seen 64 times
  help: put a barrier between the two`,
    );
  });

  test("names a barrier after an early return", async ({ signal }) => {
    const { errors } = await onWords(64, { entry: "early_return" }, signal, true);
    expect(errors).toMatch(
      new RegExp(`^${lineOf("spv_barrier")}:\\d+: only 60 of a workgroup's 64 invocations reach`),
    );
  });
});
