import { geometricMean } from "../../src/main/profile/measure/statistics.ts";
import type { Bench } from "../harness/bench.ts";
import { buildModule, ourDispatch } from "../harness/contenders.ts";
import { duel } from "../harness/duel.ts";
import { formatRatio } from "../harness/format.ts";
import type { BenchKernel } from "../harness/kernel.ts";
import { KERNELS } from "../kernels/catalog.ts";

const IN_BOTH_LANGUAGES = ["saxpy", "stencil", "matmul-tiled", "reduction"];

/** The time of each kernel in CUDA against the same kernel in C, with the default floats and checks. */
export default async function run(bench: Bench): Promise<void> {
  await bench.eachDevice(async ({ api }) => {
    const target = await api.target();
    const [rows, ratios]: [string[][], number[]] = [[], []];
    for (const kernel of KERNELS.filter(({ name }) => IN_BOTH_LANGUAGES.includes(name))) {
      await bench.attempt(async () => {
        const [buffers, twin] = [kernel.buffers(), inCuda(kernel)];
        const c = ourDispatch(kernel, await buildModule(kernel), buffers, { target });
        const cuda = ourDispatch(twin, await buildModule(twin), buffers, { target });
        const { measurements, comparisons } = await duel(
          api,
          kernel,
          buffers,
          [c, cuda],
          bench.options.seconds,
        );
        ratios.push(comparisons[0]!.ratio);
        rows.push([
          kernel.name,
          `${(measurements[0]!.medianNs / 1e6).toFixed(2)} ms`,
          formatRatio(comparisons[0]!),
          ...[c, cuda].map((dispatch) => String(dispatch.kernel.spirv.byteLength)),
        ]);
      }, kernel.name);
    }
    if (rows.length === 0) return;
    bench.table(["kernel", "C", "CUDA", "C's shader, bytes", "CUDA's"], rows);
    bench.figure({
      name: "Geometric mean of CUDA against C",
      value: geometricMean(ratios),
      unit: "×",
      atMost: 1.05,
      detail: `${ratios.length} kernels`,
    });
  });
}

/** CUDA declares its workgroup memory, where the C kernels take it as arguments. */
function inCuda(kernel: BenchKernel): BenchKernel {
  const args = kernel.args?.filter((argument) => typeof argument === "string" || !("shared" in argument));
  return { ...kernel, source: `${kernel.name}.cu`, args };
}
