import { collectBytes, generateContents } from "../../../experiment/data/contents.ts";
import { compareBuffers, describeDifferences } from "../../../experiment/tolerance.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import type { Comparison } from "../../../protocol/reference.ts";
import type { ExpectationReport } from "../../../protocol/run.ts";
import { aboutBuffer } from "./buffer-plan.ts";
import type { PreparedExperiment } from "./prepared-experiment.ts";

/** Comparing so little on this thread is quicker than starting the helper, and too brief to hold up Stop. */
const MOST_BYTES_HERE = 2 ** 16;

/** Compares each buffer that has an `expect` with it. */
export async function checkExpectations(prepared: PreparedExperiment): Promise<ExpectationReport[]> {
  const { job, open, device, buffers, held } = prepared;
  const reports: ExpectationReport[] = [];
  for (const { name, spec, expected } of buffers.values()) {
    if (!expected) continue;
    const actual = await device.readBuffer(held(name));
    const tolerance = spec.expect?.tolerance;
    const compare = async (): Promise<Comparison> =>
      expected.file === undefined && actual.length <= MOST_BYTES_HERE
        ? compareBuffers(actual, collectBytes(generateContents(expected)), expected.type, { tolerance })
        : job.helper.call(job, "compare", actual, expected, tolerance);
    reports.push({ buffer: name, ...(await aboutBuffer(open, name, compare, "expect")) });
  }
  return reports;
}

export function describeFailedExpectation(
  { open }: PreparedExperiment,
  report: ExpectationReport,
): Diagnostic {
  const { buffer, differing, elements, first } = report;
  return {
    ...open.placeOf(["buffers", buffer, "expect"]),
    message: `buffer "${buffer}" is not as expected in ${differing} of ${elements} elements`,
    details: describeDifferences(buffer, report, "the expectation"),
    debug: first.slice(0, 1).map(({ index }) => ({ kind: "element", buffer, index })),
  };
}
