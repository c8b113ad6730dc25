import { isShared, isVariable } from "../../../experiment/sweep-scope.ts";
import { kernelSteps } from "../../../experiment/steps.ts";
import type { DefineAxis } from "../../../experiment/sweep.ts";
import type { Job } from "../../engine/engine.ts";
import type { PreparedStep } from "../../engine/run/prepared-step.ts";
import { type Outputs, readOutputs } from "../measure/outputs.ts";
import { type Contender, Trial } from "../measure/trial.ts";
import { type Knob, knobsOf, type Latitude } from "./knobs.ts";
import { isPerThread, suspectedDefines } from "./per-thread.ts";

export interface FoundKnobs {
  readonly knobs: readonly Knob[];
  /** What is left as it is, and why. */
  readonly notes: readonly string[];
}

/** What Tune can change in each step of an experiment. */
export function findKnobs(job: Job, original: Contender): Promise<FoundKnobs> {
  return Trial.use(job, original, async (trial) => {
    await trial.check();
    const outputs = await readOutputs(trial);
    const { steps, description } = trial.prepared;
    const given = kernelSteps(original.open.experiment);
    const [knobs, notes]: [Knob[], string[]] = [[], []];
    for (const prepared of steps) {
      const { step, threads, wasm, index, label } = prepared;
      const scope = steps.length > 1 ? { step: index + 1 } : {};
      const subject = steps.length > 1 ? `Step ${index + 1}, ${label},` : "The kernel";
      const workgroup = await workgroupLatitude(job, prepared, outputs);
      const isCompiled = wasm !== undefined && trial.shaderOf(prepared).strategy === "compile";
      if (typeof workgroup === "string") notes.push(`${subject} keeps its workgroup: ${workgroup}.`);
      if (!isCompiled)
        notes.push(
          `${subject} is ${wasm ? "interpreted" : "a shader"}, so it gets no coarsening or constants.`,
        );

      for (const [name, now] of await suspectedDefines(original.open, prepared)) {
        const values = [...new Set([1, now, 2 * now, 4 * now, 8 * now])];
        const axis: DefineAxis = { vary: "define", name, values, perThread: true, ...scope };
        if (!(await isPerThread(job, original, outputs, axis))) continue;
        knobs.push({ axis, start: values.indexOf(now), isOrdered: true });
      }
      const latitude: Latitude = {
        threads,
        hasVariables: isCompiled && (given[index]!.step.args ?? []).some(isVariable),
        coarsen: isCompiled ? (step.coarsen ?? 1) : undefined,
        workgroup: typeof workgroup === "string" ? undefined : workgroup,
      };
      knobs.push(...knobsOf(latitude, description, scope));
    }
    return { knobs, notes };
  });
}

/** Text says why the workgroup must stay. */
async function workgroupLatitude(
  job: Job,
  { step, built, threads, workgroup: shape, wasm }: PreparedStep,
  outputs: Outputs,
): Promise<Latitude["workgroup"] | string> {
  if (step.args?.some(isShared)) return "it has workgroup memory";
  const use = await job.engine.kernels.ask(job, "workgroupUse", built, {
    format: built.format,
    entry: step.entry,
  });
  if ("fixedBecause" in use) return use.fixedBecause;
  if (use.seesGroups && ![...outputs.values()].some(({ bytes }) => bytes.some(Boolean)))
    return "it reads the workgroup's size, and an output of zeros cannot show whether that matters";
  // A shader runs whole groups, so it is known to check its own index only if its last group is too large already.
  const isWhole = threads.every((side, axis) => side % shape[axis]! === 0);
  return { shape, isFree: use.isFree, mustDivide: use.seesGroups || (!wasm && isWhole) };
}
