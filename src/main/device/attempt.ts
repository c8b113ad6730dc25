import type { KernelLayout } from "../../compiler/base/compiled-kernel.ts";
import { inRound, LAST_PAUSE_WORD } from "../../compiler/host/dispatch-plan.ts";
import { PRINT_COUNT_WORD, reportLayoutOf } from "../../compiler/host/report-layout.ts";
import {
  gaveUp,
  mergeReports,
  NOTHING_REPORTED,
  readReport,
  readSetbacks,
  type KernelReport,
} from "../../compiler/host/report.ts";
import type { BufferRange } from "../../native/buffer.ts";
import type { Context } from "../../native/context.ts";
import type { SingleOperation } from "../../native/operations.ts";
import { addSpans, type Timing } from "../../native/timestamps.ts";
import type { Command, Dispatch } from "../../protocol/device-api.ts";
import { lowerParts, type Resources } from "./bindings.ts";
import type { PlannedLaunch } from "./launches.ts";
import { ListRun } from "./list-run.ts";
import { readShaderReport } from "./shader-report.ts";

/** One try at running something. */
export interface Attempt extends Timing {
  /** For each launch. */
  readonly reports: readonly (KernelReport | undefined)[];
}

/** The rounds of a pausing kernel go to the device in batches, which grow until one takes about this long. */
const BATCH_NANOSECONDS = 25e6;
const LARGEST_BATCH = 256;

/** Runs a list of commands, none of whose kernels pauses, in as few submissions as it can. */
export function attemptList(
  context: Context,
  commands: readonly Command[],
  launches: readonly PlannedLaunch[],
  resources: Resources,
  onProgress: (fraction: number) => void,
): Attempt {
  const { buffers, reports } = resources;
  const lowered = new Map<Dispatch, SingleOperation[]>();
  for (const launch of launches)
    lowered.set(
      launch.requested,
      lowerParts(launch, resources).flatMap(({ fills, dispatch }) => [...fills, dispatch]),
    );
  const clearing: SingleOperation[] = reports ? [{ kind: "fill", range: reports, word: 0 }] : [];
  const { spansNs, wallNs } = new ListRun(context, buffers, lowered, onProgress).run(clearing, commands);

  const all = reports && readWords(context, reports, reports.size / 4);
  const decoded = launches.map(({ dispatch, report }) => {
    if (!all || !report?.isOwn) return undefined;
    const words = all.subarray(report.offset / 4, (report.offset + report.size) / 4);
    return "kernel" in dispatch
      ? readReport(dispatch.kernel.layout, words)
      : readShaderReport(dispatch, words);
  });
  return { spansNs, wallNs, reports: decoded };
}

/** Runs a kernel whose invocations pause, until all have finished or one has given up. Its time is one span. */
export function attemptInRounds(
  context: Context,
  launch: PlannedLaunch,
  layout: KernelLayout,
  resources: Resources,
  onProgress: (fraction: number) => void,
): Attempt {
  const { reports, state } = resources;
  const header = reports && { ...reports, size: 4 * reportLayoutOf(layout).traps };
  let [report, wallNs] = [NOTHING_REPORTED, 0];
  let deviceNs: number | undefined = 0;
  for (const [index, { fills, dispatch }] of lowerParts(launch, resources).entries()) {
    let preparation: SingleOperation[] = header
      ? [...fills, { kind: "fill", range: header, word: 0 }]
      : fills;
    let { cost } = launch;
    for (let [done, count] = [0, 1]; ; preparation = []) {
      const rounds = Array.from({ length: count }, () => ({
        ...dispatch,
        cost,
        pushConstants: inRound(layout, launch.plan.dispatches[index]!, ++done),
      }));
      const timing = context.executor.execute([
        { kind: "timestamp", query: 0 },
        ...preparation,
        ...rounds,
        { kind: "timestamp", query: 1 },
      ]);
      // Rounds get shorter as invocations finish, which says nothing of the next part's first round.
      if (done === 1) cost = cost.fork();
      wallNs += timing.wallNs;
      deviceNs = addSpans(deviceNs, timing.spansNs[0]);
      const isPaused = readWords(context, state!.whole, LAST_PAUSE_WORD + 1)[LAST_PAUSE_WORD] === done;
      if (!isPaused || (header && gaveUp(readSetbacks(readWords(context, header, header.size / 4))))) break;
      if (timing.wallNs < BATCH_NANOSECONDS) count = Math.min(LARGEST_BATCH, 2 * count);
    }
    if (reports) report = mergeReports(report, readReport(layout, readUsedPart(context, reports, layout)));
    if (gaveUp(report)) break;
    onProgress((index + 1) / launch.plan.dispatches.length);
  }
  const prints = report.prints.toSorted((a, b) => a.invocation - b.invocation);
  return { spansNs: [deviceNs], wallNs, reports: [{ ...report, prints }] };
}

/** The records take megabytes, and there are usually none. */
function readUsedPart(context: Context, range: BufferRange, layout: KernelLayout): Uint32Array {
  const { traps, trapCount, words } = reportLayoutOf(layout);
  const header = readWords(context, range, traps);
  return header[PRINT_COUNT_WORD] || header[trapCount] ? readWords(context, range, words) : header;
}

function readWords(context: Context, { buffer, offset }: BufferRange, count: number): Uint32Array {
  const words = new Uint32Array(count);
  context.transfers.read(buffer, offset, new Uint8Array(words.buffer));
  return words;
}
