import { CompileError } from "../../src/compiler/base/errors.ts";
import type { CompileOptions } from "../../src/compiler/base/options.ts";
import { DeviceError } from "../../src/protocol/device.ts";
import type { Batch, Case } from "./batches.ts";
import { formatBits } from "./bits.ts";
import { matches, type Expectation } from "./expectation.ts";
import { compileMapping, incompleteness, runMapping, type Device, type MappedRun } from "./mapped-kernel.ts";

/** A failure is "refused" if Scoria reported it with its cause, and otherwise "wrong". */
export interface Verdict {
  readonly outcome: "passed" | "refused" | "wrong";
  readonly line: number;
  readonly detail?: string;
}

function endingOf(expected: Expectation): string {
  return "trap" in expected ? expected.trap : "return";
}

/** The report only counts traps, so all invocations of one run must expect the same outcome. */
function endedAsExpected({ report, results }: MappedRun, expected: Expectation): boolean {
  if (incompleteness(report)) return false;
  if (!("trap" in expected)) return report.traps.length === 0;
  const fitting = report.traps.filter(({ site }) => site.kind === expected.trap);
  return (
    fitting.reduce((sum, { count }) => sum + count, 0) === results.length &&
    fitting.length === report.traps.length
  );
}

function judgeCase({ line, args, expected, linked }: Case, run: MappedRun, invocation: number): Verdict {
  const refusal = linked
    ? "another module shares this one's state, and a kernel is one module"
    : incompleteness(run.report);
  if (refusal) return { outcome: "refused", line, detail: refusal };
  const results = run.results[invocation]!;
  if (endedAsExpected(run, expected) && ("trap" in expected || matches(expected.results, results))) {
    return { outcome: "passed", line };
  }
  const actual = run.report.traps.map(({ site }) => site.kind).join(", ") || formatBits(results);
  const wanted = "trap" in expected ? expected.trap : formatBits(expected.results.map(({ bits }) => bits));
  return { outcome: "wrong", line, detail: `${formatBits(args)} gave ${actual}, not ${wanted}` };
}

async function runBatch(device: Device, batch: Batch, options: CompileOptions): Promise<Verdict[]> {
  const endings = [...new Set(batch.cases.map(({ expected }) => endingOf(expected)))];
  const groups = endings.map((ending) => batch.cases.filter(({ expected }) => endingOf(expected) === ending));
  const mapping = { ...batch, threads: Math.max(...groups.map(({ length }) => length)) };
  const kernel = compileMapping(mapping, { ...options, entry: batch.entry });
  // One shader serves every group: a small one is repeated to fill the dispatch.
  const run = (cases: readonly Case[]): Promise<MappedRun> =>
    runMapping(
      device,
      mapping,
      kernel,
      Array.from({ length: mapping.threads }, (_, index) => cases[index % cases.length]!.args),
    );

  const verdicts: Verdict[] = [];
  for (const group of groups) {
    const together = await run(group);
    if (endedAsExpected(together, group[0]!.expected)) {
      verdicts.push(...group.map((each, invocation) => judgeCase(each, together, invocation)));
      continue;
    }
    const alone: Verdict[] = [];
    for (const each of group) alone.push(judgeCase(each, await run([each]), 0));
    const onlyTogether = alone.every(({ outcome }) => outcome === "passed");
    const detail = "passes alone, but its batch does not end as it should";
    verdicts.push(
      ...(onlyTogether ? alone.map(({ line }): Verdict => ({ outcome: "wrong", line, detail })) : alone),
    );
  }
  return verdicts;
}

/** A verdict for each of the batch's cases. */
export async function judgeBatch(device: Device, batch: Batch, options: CompileOptions): Promise<Verdict[]> {
  try {
    return await runBatch(device, batch, options);
  } catch (error) {
    const refused = error instanceof CompileError || (error instanceof DeviceError && error.kind === "limit");
    const detail = refused ? error.message : String((error as Error).stack);
    return batch.cases.map(({ line }) => ({ outcome: refused ? "refused" : "wrong", line, detail }));
  }
}
