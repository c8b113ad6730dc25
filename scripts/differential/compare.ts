import type { TrapReport } from "../../src/compiler/host/report.ts";
import { formatBits } from "../conformance/bits.ts";
import {
  compileMapping,
  type Device,
  incompleteness,
  type MappedRun,
  type Mapping,
  runMapping,
} from "../conformance/mapped-kernel.ts";
import type { NodeOutcome } from "../conformance/node-call.ts";
import { assemble } from "../conformance/wat.ts";
import { print } from "./code.ts";
import { runInNode } from "./node-run.ts";
import type { Trial } from "./trial.ts";
import { validateSpirv } from "./validator.ts";

/** How the device's run differs from Node's. The shrinker keeps to one `kind`. */
export interface Difference {
  readonly kind: "error" | "invalid SPIR-V" | "incomplete" | "result" | "trap" | "buffer";
  readonly detail: string;
}

function compareResults(outcomes: readonly NodeOutcome[], run: MappedRun): Difference | undefined {
  for (const [invocation, outcome] of outcomes.entries()) {
    const actual = run.results[invocation]!;
    const expected = "results" in outcome ? outcome.results : actual.map(() => 0n);
    if (actual.every((bits, index) => bits === expected[index])) continue;
    const wanted = "results" in outcome ? formatBits(expected) : outcome.traps.join(" or ");
    const traps = run.report.traps
      .map(({ site, invocation: lowest }) => `; ${site.kind} from ${lowest}`)
      .join("");
    return {
      kind: "result",
      detail: `invocation ${invocation} gave ${formatBits(actual)}, not ${wanted}${traps}`,
    };
  }
  return undefined;
}

function compareTraps(
  outcomes: readonly NodeOutcome[],
  reports: readonly TrapReport[],
): Difference | undefined {
  const allowed = outcomes.map((outcome) => ("traps" in outcome ? outcome.traps : []));
  const first = allowed.findIndex(({ length }) => length > 0);
  const count = (some: readonly TrapReport[]): number => some.reduce((sum, report) => sum + report.count, 0);
  const agrees =
    (reports[0]?.invocation ?? -1) === first &&
    count(reports) === allowed.filter(({ length }) => length > 0).length &&
    reports.every(({ site, invocation }) => allowed[invocation]?.includes(site.kind)) &&
    reports.every(
      ({ site: { kind } }) =>
        count(reports.filter(({ site }) => site.kind === kind)) <=
        allowed.filter((kinds) => kinds.includes(kind)).length,
    );
  const reported = reports.map(
    ({ site, invocation, count: times }) => `${site.kind} ×${times} from ${invocation}`,
  );
  return agrees
    ? undefined
    : { kind: "trap", detail: `reported [${reported.join(", ")}], not ${JSON.stringify(allowed)}` };
}

async function compareOnDevice(
  device: Device,
  trial: Trial,
  bytes: Uint8Array<ArrayBuffer>,
): Promise<Difference | undefined> {
  const { program, rows, input, output } = trial;
  const { pointers, imports } = program.features;
  const mapping: Mapping = {
    bytes,
    type: program.signature,
    threads: rows.length,
    promised: trial.promised,
    otherArgs: pointers ? ["input", "output"].map((buffer) => ({ kind: "pointer", buffer })) : [],
    otherBuffers: pointers || imports ? { input, output } : {},
  };
  const expected = runInNode(bytes, trial);
  const kernel = compileMapping(mapping, {
    ...trial.options,
    // With no checks, only a module that does not trap has a right answer.
    checks: trial.options.checks || expected.outcomes.some((outcome) => "traps" in outcome),
    target: { ...(await device.target()), ...trial.withheld },
  });
  const complaint = await validateSpirv(kernel.spirv);
  if (complaint) return { kind: "invalid SPIR-V", detail: complaint };

  const run = await runMapping(device, mapping, kernel, rows);
  const refusal = incompleteness(run.report);
  if (refusal) return { kind: "incomplete", detail: refusal };
  const difference =
    compareResults(expected.outcomes, run) ?? compareTraps(expected.outcomes, run.report.traps);
  if (difference || !(pointers || imports)) return difference;
  const written = await device.readBuffer("output");
  const offset = expected.output.findIndex((byte, index) => byte !== written[index]);
  return offset < 0
    ? undefined
    : { kind: "buffer", detail: `byte ${offset} is ${written[offset]}, not ${expected.output[offset]}` };
}

/** Runs the trial on the device and in Node. A refusal counts as a difference: every trial is within the limits. */
export async function findDifference(device: Device, trial: Trial): Promise<Difference | undefined> {
  const bytes = assemble(print(trial.program.code));
  try {
    return await compareOnDevice(device, trial, bytes);
  } catch (error) {
    return { kind: "error", detail: String((error as Error).stack) };
  }
}
