import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { buildModule, ourDispatch, twinDispatch } from "../../bench/harness/contenders.ts";
import { KERNELS } from "../../bench/kernels/catalog.ts";
import type { Target } from "../../src/compiler/base/target.ts";
import { EXPERIMENT_SUFFIX } from "../../src/experiment/schema.ts";
import { kernelSteps } from "../../src/experiment/steps.ts";
import type { Engine } from "../../src/main/engine/engine.ts";
import { openExperiment } from "../../src/main/engine/open-experiment.ts";
import { buildStep, createStepContext, prepareStep } from "../../src/main/engine/run/prepared-experiment.ts";
import type { Dispatch } from "../../src/protocol/device-api.ts";
import type { DeviceDescription } from "../../src/protocol/device.ts";
import { exampleFiles } from "../example-sources.ts";

export interface NamedShader {
  readonly name: string;
  readonly dispatch: Dispatch;
  /** Builds the hand-written GLSL that does the same job. */
  readonly twin?: () => Dispatch;
}

const modules = new Map<string, Uint8Array>();

/** The shaders that a run would give a device, of the examples and benchmarks whose names hold one of `wanted`, or of all. */
export async function* shadersFor(
  engine: Engine,
  description: DeviceDescription,
  target: Target,
  wanted: readonly string[],
): AsyncGenerator<NamedShader> {
  const isWanted = (name: string): boolean =>
    wanted.length === 0 || wanted.some((part) => name.includes(part));
  for (const path of await exampleFiles()) {
    const name = `example ${basename(path, EXPERIMENT_SUFFIX)}`;
    if (!isWanted(name)) continue;
    const dispatches = await prepareSteps(engine, path, description, target);
    yield* dispatches.map((dispatch, index) => ({ name: `${name}, step ${index + 1}`, dispatch }));
  }
  for (const kernel of KERNELS) {
    const name = `benchmark ${kernel.name}`;
    if (!isWanted(name)) continue;
    if (!modules.has(name)) modules.set(name, await buildModule(kernel));
    const buffers = kernel.buffers();
    const dispatch = ourDispatch(kernel, modules.get(name)!, buffers, { target });
    yield { name, dispatch, twin: () => twinDispatch(kernel, buffers) };
  }
}

/** Each step's first dispatch. No device is opened. */
export function prepareSteps(
  engine: Engine,
  path: string,
  description: DeviceDescription,
  target: Target,
): Promise<Dispatch[]> {
  return engine.perform(async (job) => {
    const open = openExperiment({ path, text: await readFile(path, "utf8") });
    const context = await createStepContext(job, open, () => ({ description, target }));
    const dispatches: Dispatch[] = [];
    for (const located of kernelSteps(open.experiment))
      dispatches.push((await prepareStep(context, await buildStep(job, open, located))).dispatch(0));
    return dispatches;
  });
}
