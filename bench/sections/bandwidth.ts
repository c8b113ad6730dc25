import type { Bench } from "../harness/bench.ts";
import { buildModule, ourDispatch, twinDispatch } from "../harness/contenders.ts";
import { duel } from "../harness/duel.ts";
import { randomFloats } from "../harness/inputs.ts";
import type { BenchKernel } from "../harness/kernel.ts";
import { MISSING_GLSL_TOOLS } from "../harness/twin.ts";

/** Larger than caches, yet within 65,535 groups. */
const LENGTH = 15 * 2 ** 20;

const COPY: BenchKernel = {
  name: "copy",
  source: "copy.c",
  threads: [LENGTH, 1, 1],
  workgroup: [256, 1, 1],
  buffers: () => ({ from: randomFloats(LENGTH, 1), to: new Float32Array(LENGTH) }),
  args: ["from", "to"],
};

/** A streaming kernel with the default settings, against a copy in GLSL. */
export default async function run(bench: Bench): Promise<void> {
  if (MISSING_GLSL_TOOLS) return bench.skip(MISSING_GLSL_TOOLS);
  const module = await buildModule(COPY);
  const buffers = COPY.buffers();
  const twin = twinDispatch(COPY, buffers);
  await bench.eachDevice(async ({ api }) => {
    const ours = ourDispatch(COPY, module, buffers, { target: await api.target() });
    const { measurements, comparisons } = await duel(api, COPY, buffers, [twin, ours], bench.options.seconds);
    const [theirRate, ourRate] = measurements.map(({ medianNs }) => ((8 * LENGTH) / medianNs).toFixed(2));
    bench.figure({
      name: "Streaming bandwidth against the GLSL copy",
      value: 100 / comparisons[0]!.ratio,
      unit: "%",
      atLeast: 95,
      detail: `${ourRate} and ${theirRate} GB/s`,
    });
  });
}
