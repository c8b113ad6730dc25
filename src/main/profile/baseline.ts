import * as z from "zod";
import { decodeText } from "../../experiment/data/text.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import type { Comparison, Profile, RunRecord } from "../../protocol/profile.ts";
import { readLimited } from "../base/disk.ts";
import { within } from "../base/errors.ts";
import { deviceSchema, RECORD_VERSION } from "./history/record.ts";
import { compareRuns, type Spread } from "./measure/comparison.ts";

const LARGEST_BYTES = 64 * 2 ** 20;

const time = z.number().positive();
const spread = { medianNs: time, lowNs: time.optional(), highNs: time.optional(), minNs: time.optional() };

/** Accepts the output of `bench --json`, and also a hand-written list of medians that serves as a budget. */
const baselineSchema = z.object({
  version: z.number().optional(),
  device: deviceSchema.optional(),
  spilled: z.array(z.string()).optional(),
  steps: z.array(z.object({ label: z.string().optional(), ...spread })).min(1),
  total: z.object({ ...spread, clock: z.string().optional() }).optional(),
});

export type Baseline = z.infer<typeof baselineSchema> & { readonly file: string };

export interface Change extends Comparison {
  readonly label: string;
  readonly baselineNs: number;
  readonly medianNs: number;
}

export function readBaseline(file: string): Promise<Baseline> {
  const refuse = (
    message: string,
    help = "make one with `scoria bench FILE --json > baseline.json`",
  ): never => {
    throw new ScoriaError({ message, help });
  };
  return within({ file }, async () => {
    const text = decodeText(await readLimited(file, LARGEST_BYTES));
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      refuse("this baseline is not JSON");
    }
    const { version } = Object(value) as { version?: unknown };
    if (typeof version === "number" && version > RECORD_VERSION) {
      refuse(
        `this baseline is version ${version}, and this Scoria reads up to version ${RECORD_VERSION}`,
        "update Scoria",
      );
    }
    const { data, error } = baselineSchema.safeParse(value);
    if (data) return { ...data, file };
    const { path, message } = error.issues[0]!;
    return refuse(`this is not a baseline: ${path.join(".") || "the file"}: ${message}`);
  });
}

/** Steps are paired by position or, if their number has changed, by label. */
export function compareWithBaseline(
  baseline: Baseline,
  run: RunRecord & Pick<Profile, "spilled">,
  tolerance?: number,
): Change[] {
  const refuse = (message: string, help = "record a new baseline with --json"): never => {
    throw new ScoriaError({ file: baseline.file, message, help });
  };
  if (baseline.device && baseline.device.name !== run.device.name) {
    refuse(`the baseline is from ${baseline.device.name}, but this is ${run.device.name}`);
  }
  if (baseline.total?.clock !== undefined && baseline.total.clock !== run.total.clock) {
    refuse(`the baseline has ${baseline.total.clock} time, but this run has ${run.total.clock} time`);
  }
  // A budget that was written by hand holds wherever the buffers are.
  const [then = [], now = []] = baseline.device ? [baseline.spilled, run.spilled] : [];
  const moved = [...now, ...then].find((name) => now.includes(name) !== then.includes(name));
  if (moved !== undefined) {
    refuse(
      `the device's memory was full, so "${moved}" was in the host's for ${now.includes(moved) ? "this run" : "the baseline"} alone`,
      "close other programs that use the device, or record a new baseline with --json",
    );
  }
  const change = (
    label: string,
    before: Partial<Spread> & Pick<Spread, "medianNs">,
    after: Spread,
  ): Change => ({
    label,
    baselineNs: before.medianNs,
    medianNs: after.medianNs,
    ...compareRuns(spreadOf(before), after, tolerance),
  });
  const unpaired = [...baseline.steps];
  const changes = run.steps.flatMap((step) => {
    const index =
      baseline.steps.length === run.steps.length
        ? 0
        : unpaired.findIndex(({ label }) => label === step.label);
    return index < 0 ? [] : [change(step.label, unpaired.splice(index, 1)[0]!, step)];
  });
  const single = run.steps.length === 1 && baseline.steps.length === 1 && run.steps[0]!.runs === 1;
  if (baseline.total && !single) changes.push(change("all steps", baseline.total, run.total));
  return changes.length > 0 ? changes : refuse("the baseline has none of this experiment's steps");
}

/** Ignores the recorded spread of a median that was written or edited by hand. */
function spreadOf({
  medianNs,
  lowNs = NaN,
  highNs = NaN,
  minNs = lowNs,
}: Partial<Spread> & Pick<Spread, "medianNs">): Spread {
  const consistent = minNs <= lowNs && lowNs <= medianNs && medianNs <= highNs;
  return consistent
    ? { medianNs, lowNs, highNs, minNs }
    : { medianNs, lowNs: medianNs, highNs: medianNs, minNs: medianNs };
}
