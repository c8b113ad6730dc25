import { compile } from "../../../compiler/compile.ts";
import type { Command } from "../../../protocol/device-api.ts";
import type { Peaks } from "../../../protocol/profile.ts";
import type { PreparedExperiment } from "../../engine/run/prepared-experiment.ts";
import { buildKernel } from "../../toolchain/build.ts";
import { Sampler } from "../measure/sampler.ts";
import { measure } from "../measure/sampling.ts";

const BUDGET = { minSamples: 5, minSeconds: 0.1, maxSeconds: 0.3, precision: 0.05 };
const [SOURCE, TARGET] = ["peaks/source", "peaks/target"];
const PRELUDE = `(import "spv" "id" (global $id i32)) (memory 1)`;

/** Enough independent chains to hide the latency of one operation, and few enough to stay in registers. */
const CHAINS = 8;
const LINKS = 8;
const TURNS = 64;

/** Runs kernels that do nothing but copy, or nothing but multiply and add, and takes the best rate of each. */
export async function measurePeaks({
  job,
  choice,
  device: api,
  description,
  target,
}: PreparedExperiment): Promise<Peaks> {
  job.progress({ stage: "profile", label: "measuring the device's peaks" });
  const onCpu = description.type === "cpu";
  // Enough to fill a GPU and overflow its caches. A CPU driver is held back by its instructions long before that.
  const byteLength = onCpu ? 2 ** 22 : 2 ** 27;
  const arithmeticThreads = onCpu ? 2 ** 13 : 2 ** 20;
  const buffer = { byteLength, element: "u32" } as const;

  async function perSecond(text: string, threads: number, amountEach: number): Promise<number> {
    const kernel = compile((await buildKernel({ path: "peak.wat", text })).bytes, {
      target,
      floats: "fast",
      checks: false,
      workgroup: [128, 1, 1],
      args: [{ kind: "pointer", buffer: SOURCE }, { kind: "pointer", buffer: TARGET }, { kind: "scalar" }],
      launch: { threads: [threads, 1, 1], buffers: { [SOURCE]: buffer, [TARGET]: buffer } },
    });
    const commands: Command[] = [
      { kind: "dispatch", dispatch: { kernel, args: [undefined, undefined, TURNS] } },
    ];
    const workload = {
      submit: api.submit,
      restore: [],
      repeatable: [true],
      stretches: [{ step: 0, commands }],
    };
    const { total } = await measure(new Sampler(workload), { budget: BUDGET, signal: job.signal });
    return ((threads * amountEach) / total.minNs) * 1e9;
  }

  try {
    for (const name of [SOURCE, TARGET]) await api.createBuffer({ name, byteLength });
    // Some devices compress or never fetch memory that holds only zeros.
    await api.submit([{ kind: "fill", buffer: SOURCE, word: 0x3f012345 }]);
    const copy = (words: number): Promise<number> =>
      perSecond(copyKernel(words), byteLength / 4 / words, 8 * words);
    const arithmetic = (type: "f32" | "i32"): Promise<number> =>
      perSecond(arithmeticKernel(type), arithmeticThreads, 2 * CHAINS * LINKS * TURNS);
    return {
      bytesPerSecond: Math.max(await copy(1), await copy(4)),
      flopsPerSecond: await arithmetic("f32"),
      integerOperationsPerSecond: await arithmetic("i32"),
    };
  } finally {
    await job.engine.devices.destroyBuffers(choice, [SOURCE, TARGET]);
  }
}

function copyKernel(words: number): string {
  const at = (base: string): string =>
    `(i32.add (local.get ${base}) (i32.mul (global.get $id) (i32.const ${4 * words})))`;
  return `(module ${PRELUDE}
    (func (export "main") (param $source i32) (param $target i32) (param i32)
      ${times(words, (word) => `(i32.store offset=${4 * word} ${at("$target")} (i32.load offset=${4 * word} ${at("$source")}))`)}))`;
}

/** Each link is two operations whose operands are known only at run time, so no compiler can fold a chain. */
function arithmeticKernel(type: "f32" | "i32"): string {
  const [first, second] = type === "f32" ? ["f32.mul", "f32.add"] : ["i32.xor", "i32.add"];
  const link = (chain: number): string =>
    `(local.set $x${chain} (${second} (${first} (local.get $x${chain}) (local.get $a)) (local.get $b)))`;
  const own = (base: string): string =>
    `(i32.add (local.get ${base}) (i32.shl (global.get $id) (i32.const 2)))`;
  return `(module ${PRELUDE}
    (func (export "main") (param $source i32) (param $target i32) (param $turns i32)
      (local $a ${type}) (local $b ${type}) ${times(CHAINS, (chain) => `(local $x${chain} ${type})`)}
      ${["$a", "$b", ...Array.from({ length: CHAINS }, (_, chain) => `$x${chain}`)]
        .map((name, word) => `(local.set ${name} (${type}.load offset=${4 * word} ${own("$source")}))`)
        .join("\n")}
      (loop $again
        ${times(LINKS, () => times(CHAINS, link))}
        (br_if $again (local.tee $turns (i32.sub (local.get $turns) (i32.const 1)))))
      ${own("$target")}
      ${times(CHAINS, (chain) => `(local.get $x${chain})`)} ${times(CHAINS - 1, () => second)}
      ${type}.store))`;
}

function times(count: number, make: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => make(index)).join("\n");
}
