// The checks that run a kernel of resources/doctor, and compare it with the CPU.
import type { KernelStep } from "../../experiment/schema.ts";
import type { CheckArea } from "../../protocol/doctor.ts";
import { widthOf } from "../device/device-width.ts";
import { errorsOf, failIfAny, randomWords, verifySample, type Check, type Sample } from "./check.ts";

type StepSettings = Partial<KernelStep> & { readonly threads?: number[] };

const THREADS = 1024;
/** The largest workgroup that every device allows. */
export const WORKGROUP = 128;
const EACH = { each: "in" };
const TILE = { shared: 4 * WORKGROUP };

/** By default the kernel maps each word of `in` to a word of `out`. */
export function sample(file: string, entry: string, step: StepSettings = {}): Sample {
  const { threads = [THREADS] } = step;
  const length = threads.reduce((product, size) => product * size);
  return {
    buffers: { in: randomWords(length), out: { type: "u32", length } },
    step: {
      kernel: `${file}.wat`,
      entry,
      threads,
      workgroup: [WORKGROUP],
      args: [EACH],
      ...(!step.args?.includes("out") && { result: "out" }),
      ...step,
    },
  };
}

function verified(area: CheckArea, name: string, ...kernel: Parameters<typeof sample>): Check {
  return { area, name, run: async (job) => failIfAny(errorsOf(await verifySample(job, sample(...kernel)))) };
}

const traps: Check = {
  area: "control",
  name: "traps",
  async run(job) {
    const outcome = await verifySample(job, sample("control", "traps", { args: ["in"] }));
    // The step's traps are errors too, but here they are wanted. Verify has compared them with the CPU's.
    const diagnostics = outcome.diagnostics.filter(({ step }) => step === undefined || !outcome.verify!.ok);
    return failIfAny(errorsOf({ diagnostics }));
  },
};

export const CONTROL_CHECKS: readonly Check[] = [
  verified("control", "branches and indirect calls", "control", "branches"),
  verified("control", "recursion", "control", "recursion"),
  verified("control", "a loop of 100,000 turns", "control", "churn", {
    threads: [16],
    args: [EACH, 100_000],
  }),
  verified("control", "a grid that its workgroups do not fit", "control", "grid", {
    threads: [13, 11, 7],
    workgroup: [8, 4, 2],
  }),
  verified("control", "70,000 workgroups", "control", "grid", { threads: [70_000], workgroup: [1] }),
  traps,
  verified("control", "the interpreter", "control", "branches", {
    strategy: "interpret",
    threads: [WORKGROUP],
  }),
];

export const SLICE_CHECK: Check = {
  area: "slices",
  name: "each starts at its own workgroup",
  async run(job) {
    const description = await job.device(job.engine.devices.homeChoice).describe();
    const width = widthOf(description);
    // A row is longer than the first slice, so later ones start along each axis.
    const wide = sample("control", "slices", { threads: [width + 200, 2, 2] });
    return failIfAny(errorsOf(await verifySample(job, wide)));
  },
};

export const COOPERATION_CHECKS: readonly Check[] = [
  verified("barriers", "in workgroup memory", "cooperation", "shared_barriers", { args: [EACH, TILE] }),
  verified("barriers", "in a buffer", "cooperation", "buffer_barriers", { args: ["in", "out"] }),
  verified("atomics", "in a buffer", "cooperation", "buffer_atomics", { args: [EACH, "out"] }),
  verified("atomics", "the values that they return", "cooperation", "tickets", { args: [EACH, "out"] }),
  verified("atomics", "compare and exchange", "cooperation", "exchanges", { args: [EACH, "out"] }),
  verified("atomics", "in workgroup memory", "cooperation", "shared_atomics", { args: [EACH, TILE] }),
  {
    ...verified("atomics", "the order that they give to stores", "cooperation", "handover", {
      args: [EACH, "out"],
      threads: [256 * WORKGROUP],
    }),
    obstacle: ({ target }) =>
      target.atomicOrder === "none" ? "this driver is known to give none" : undefined,
  },
  {
    ...verified("atomics", "of 64 bits", "cooperation", "wide_atomics", { args: [EACH, "out"] }),
    obstacle: ({ target }) => (target.int64Atomics ? undefined : "the device has none"),
  },
];

export const ACCESS_CHECKS: readonly Check[] = [
  verified("memory", "narrow and unaligned accesses", "memory", "narrow", { args: ["in", "out"] }),
  verified("memory", "tables and local arrays", "memory", "arrays"),
  verified("memory", "a heap for each invocation", "memory", "heap"),
];
