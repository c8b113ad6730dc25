import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { FloatMode } from "../../src/compiler/base/options.ts";
import type { Race } from "../../src/main/profile/measure/sampling.ts";
import { geometricMean } from "../../src/main/profile/measure/statistics.ts";
import type { KernelDispatch } from "../../src/protocol/device-api.ts";
import type { Bench, BenchOptions } from "../harness/bench.ts";
import { buildModule, ourDispatch, twinDispatch } from "../harness/contenders.ts";
import { Arena } from "../harness/duel.ts";
import { formatRatio } from "../harness/format.ts";
import { knobsFor, type Settings, tune } from "../harness/tuning.ts";
import { MISSING_GLSL_TOOLS } from "../harness/twin.ts";
import { chooseKernels } from "../kernels/catalog.ts";

interface Mode {
  readonly name: string;
  readonly floats: FloatMode;
  readonly checks: boolean;
  readonly isTuned?: boolean;
  readonly meanAtMost?: number;
}

interface Result extends Race {
  /** The settings that tuning chose. */
  readonly winner?: string;
}

const TUNED: Mode = { name: "tuned", floats: "fast", checks: false, isTuned: true, meanAtMost: 0.75 };
const UNTUNED: Mode = { name: "untuned", floats: "fast", checks: false, meanAtMost: 0.95 };
const DEFAULTS: Mode = { name: "defaults", floats: "device", checks: true, meanAtMost: 1.05 };
const WORST_AT_MOST = 1.25;

/** Each kernel's time against its hand-written GLSL twin's. */
export default async function run(bench: Bench): Promise<void> {
  if (MISSING_GLSL_TOOLS) return bench.skip(MISSING_GLSL_TOOLS);
  const { kernel: filters, seconds, dump, coarsen } = bench.options;
  const kernels = chooseKernels(filters);
  const modes = chooseModes(bench.options);
  const modules = new Map<string, Uint8Array>();

  await bench.eachDevice(async ({ api }, device) => {
    const target = await api.target();
    const results = new Map<string, Result>();
    for (const kernel of kernels) {
      await bench.attempt(async () => {
        const module = modules.get(kernel.name) ?? (await buildModule(kernel));
        modules.set(kernel.name, module);
        const buffers = kernel.buffers();
        const twin = twinDispatch(kernel, buffers);
        const compile = ({ floats, checks }: Mode, settings: Settings = { coarsen }): KernelDispatch =>
          ourDispatch(kernel, module, buffers, { floats, checks, target, ...settings });
        if (dump) {
          const stem = join(dump, device.name.split(" ")[0]!.toLowerCase(), kernel.name);
          writeShader(`${stem}.twin`, twin.spirv);
          for (const mode of modes) writeShader(`${stem}.${fileTag(mode)}`, compile(mode).kernel.spirv);
          return writeFileSync(`${stem}.wasm`, module);
        }
        await Arena.use(api, kernel, buffers, twin, async (arena) => {
          const winner = modes.includes(TUNED)
            ? await tune(arena, knobsFor(kernel, module, device), (each) => compile(TUNED, each), seconds)
            : undefined;
          // The search's samples are thrown away, since the lowest of many is partly luck.
          const ours = modes.map((mode) => (mode.isTuned ? winner!.dispatch : compile(mode)));
          results.set(kernel.name, { ...(await arena.duel(ours, seconds)), winner: winner?.label });
        });
      }, kernel.name);
    }
    if (results.size > 0) report(bench, modes, results);
  });
}

function chooseModes({ floats, checks, tune, dump, coarsen }: BenchOptions): readonly Mode[] {
  if (floats === undefined && checks)
    return tune && !dump && !coarsen ? [TUNED, UNTUNED, DEFAULTS] : [UNTUNED, DEFAULTS];
  const wanted = { floats: floats ?? "device", checks };
  const standard = [UNTUNED, DEFAULTS].find((mode) => describe(mode) === describe(wanted));
  return [standard ?? { ...wanted, name: "ours" }];
}

/** Beside each median ratio and its 99% interval is the ratio of the fastest samples, which a busy machine moves less. */
function report(bench: Bench, modes: readonly Mode[], results: ReadonlyMap<string, Result>): void {
  const rows = [...results].map(([name, { measurements, comparisons, winner }]) => [
    name,
    `${(measurements[0]!.medianNs / 1e6).toFixed(2)} ms`,
    ...comparisons.flatMap((comparison, index) => [
      formatRatio(comparison),
      `${(measurements[index + 1]!.minNs / measurements[0]!.minNs).toFixed(2)}×`,
    ]),
    String(measurements[0]!.samples),
    ...(winner ? [winner] : []),
  ]);
  const headings = modes.flatMap(({ name }) => [name, `min ${name}`]);
  bench.table(["kernel", "GLSL", ...headings, "rounds", ...(modes.includes(TUNED) ? ["winner"] : [])], rows);
  modes.forEach((mode, index) => {
    const ratios = [...results.values()].map(({ comparisons }) => comparisons[index]!.ratio);
    const worst = Math.max(...ratios);
    bench.figure({
      name: `Geometric mean against GLSL, ${mode.name}`,
      value: geometricMean(ratios),
      unit: "×",
      atMost: mode.meanAtMost,
      detail: `${ratios.length} kernels, ${describe(mode)}`,
    });
    bench.figure({
      name: `Worst against GLSL, ${mode.name}`,
      value: worst,
      unit: "×",
      atMost: mode.meanAtMost && WORST_AT_MOST,
      detail: [...results.keys()][ratios.indexOf(worst)],
    });
  });
}

function describe({ floats, checks }: Pick<Mode, "floats" | "checks">): string {
  return `${floats} floats, ${checks ? "checks" : "no checks"}`;
}

function fileTag({ floats, checks }: Mode): string {
  return checks ? floats : `${floats}-unchecked`;
}

function writeShader(stem: string, spirv: Uint32Array): void {
  mkdirSync(join(stem, ".."), { recursive: true });
  writeFileSync(`${stem}.spv`, spirv);
  execFileSync("spirv-dis", [`${stem}.spv`, "-o", `${stem}.spvasm`]);
}
