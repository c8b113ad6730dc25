import type { ElementType } from "../../../experiment/data/element-type.ts";
import { compareBuffers, describeDifferences } from "../../../experiment/tolerance.ts";
import { formatCount } from "../../../protocol/format.ts";
import type { RaceResult } from "../../../protocol/profile.ts";
import type { Tolerance } from "../../../protocol/reference.ts";
import { defaultTolerance } from "../../reference/default-tolerance.ts";
import type { Trial } from "./trial.ts";

interface Output {
  readonly type: ElementType;
  readonly bytes: Uint8Array;
  readonly tolerance?: Tolerance;
  readonly deviceName: string;
}

export type Outputs = ReadonlyMap<string, Output>;

/**
 * What a trial has just produced. A buffer that only carries values to a later step, such as each workgroup's
 * partial sum, is not an output: it may rightly differ between variants.
 */
export function readOutputs(trial: Trial): Promise<Outputs> {
  return readWritten(trial, false);
}

/** The other buffers that it has written: those that a later step reads. */
export function readPassedOn(trial: Trial): Promise<Outputs> {
  return readWritten(trial, true);
}

async function readWritten({ prepared }: Trial, isPassedOn: boolean): Promise<Outputs> {
  const { steps, buffers, device, held, open, description } = prepared;
  const outputs = new Map<string, Output>();
  for (const { name, spec } of buffers.values()) {
    const writer = steps.findLastIndex(({ writes }) => writes.includes(name));
    if (writer < 0 || steps.slice(writer + 1).some(({ reads }) => reads.includes(name)) !== isPassedOn)
      continue;
    const bytes = await device.readBuffer(held(name));
    const tolerance = spec.tolerance ?? open.experiment.tolerance;
    outputs.set(name, { type: spec.type, bytes, tolerance, deviceName: description.name });
  }
  return outputs;
}

/** Compares a trial's buffers with the outputs that have the same name, type and size. */
export async function compareOutputs(
  { prepared: { buffers, device, held, description } }: Trial,
  expected: Outputs,
): Promise<Pick<RaceResult, "outputs" | "difference">> {
  let compared = false;
  for (const [name, { type, bytes, tolerance: own, deviceName }] of expected) {
    const buffer = buffers.get(name);
    if (buffer?.byteLength !== bytes.length || JSON.stringify(buffer.spec.type) !== JSON.stringify(type))
      continue;
    compared = true;
    // Variants may add in another order, and another device has other maths functions too.
    const tolerance =
      own ?? defaultTolerance(deviceName === description.name ? "rounding" : "maths", type, bytes);
    const comparison = compareBuffers(await device.readBuffer(held(name)), bytes, type, { tolerance });
    if (comparison.ok) continue;
    const [worst] = describeDifferences(name, comparison, "the original");
    const count = `${formatCount(comparison.differing)} of ${formatCount(comparison.elements)} elements`;
    return { outputs: "different", difference: `"${name}" differs in ${count}; ${worst}` };
  }
  return { outputs: compared ? "same" : "incomparable" };
}
