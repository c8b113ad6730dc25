import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { FloatMode } from "../../src/compiler/base/options.ts";
import type { Race } from "../../src/main/profile/measure/sampling.ts";
import { geometricMean } from "../../src/main/profile/measure/statistics.ts";
import type { Bench, BenchOptions } from "../harness/bench.ts";
import { buildModule, ourDispatch, twinDispatch } from "../harness/contenders.ts";
import { duel } from "../harness/duel.ts";
import { formatRatio } from "../harness/format.ts";
import { MISSING_GLSL_TOOLS } from "../harness/twin.ts";
import { chooseKernels } from "../kernels/catalog.ts";

interface Mode {
  readonly floats: FloatMode;
  readonly checks: boolean;
  readonly meanAtMost?: number;
  readonly worstAtMost?: number;
}

const STANDARD_MODES: readonly Mode[] = [
  { floats: "fast", checks: false, meanAtMost: 1, worstAtMost: 1.25 },
  { floats: "device", checks: true, meanAtMost: 1.2 },
];

/** Each kernel's time against its hand-written GLSL twin's. */
export default async function run(bench: Bench): Promise<void> {
  if (MISSING_GLSL_TOOLS) return bench.skip(MISSING_GLSL_TOOLS);
  const { kernel: filters, seconds, dump } = bench.options;
  const kernels = chooseKernels(filters);
  const modes = chooseModes(bench.options);
  const modules = new Map<string, Uint8Array>();

  await bench.eachDevice(async ({ api }, device) => {
    const target = await api.target();
    const races = new Map<string, Race>();
    for (const kernel of kernels) {
      await bench.attempt(async () => {
        const module = modules.get(kernel.name) ?? (await buildModule(kernel));
        modules.set(kernel.name, module);
        const buffers = kernel.buffers();
        const twin = twinDispatch(kernel, buffers);
        const ours = modes.map(({ floats, checks }) =>
          ourDispatch(kernel, module, buffers, { floats, checks, target }),
        );
        if (!dump)
          return void races.set(kernel.name, await duel(api, kernel, buffers, [twin, ...ours], seconds));
        const stem = join(dump, device.name.split(" ")[0]!.toLowerCase(), kernel.name);
        writeShader(`${stem}.twin`, twin.spirv);
        ours.forEach(({ kernel }, index) => writeShader(`${stem}.${fileTag(modes[index]!)}`, kernel.spirv));
        writeFileSync(`${stem}.wasm`, module);
      }, kernel.name);
    }
    if (races.size > 0) report(bench, modes, races);
  });
}

function chooseModes({ floats, checks }: BenchOptions): readonly Mode[] {
  if (floats === undefined && checks) return STANDARD_MODES;
  const wanted = { floats: floats ?? "device", checks };
  return [STANDARD_MODES.find((mode) => labelOf(mode) === labelOf(wanted)) ?? wanted];
}

/** Beside each median ratio and its 99% interval is the ratio of the fastest samples, which a busy machine moves less. */
function report(bench: Bench, modes: readonly Mode[], races: ReadonlyMap<string, Race>): void {
  const rows = [...races].map(([name, { measurements, comparisons }]) => [
    name,
    `${(measurements[0]!.medianNs / 1e6).toFixed(2)} ms`,
    ...comparisons.flatMap((comparison, index) => [
      formatRatio(comparison),
      `${(measurements[index + 1]!.minNs / measurements[0]!.minNs).toFixed(2)}×`,
    ]),
    String(measurements[0]!.samples),
  ]);
  bench.table(
    ["kernel", "GLSL", ...modes.flatMap((mode) => [labelOf(mode), `min ${mode.floats}`]), "rounds"],
    rows,
  );
  modes.forEach((mode, index) => {
    const ratios = [...races.values()].map(({ comparisons }) => comparisons[index]!.ratio);
    const worst = Math.max(...ratios);
    bench.figure({
      name: `Geometric mean against GLSL, ${labelOf(mode)}`,
      value: geometricMean(ratios),
      unit: "×",
      atMost: mode.meanAtMost,
      detail: `${ratios.length} kernels`,
    });
    bench.figure({
      name: `Worst against GLSL, ${labelOf(mode)}`,
      value: worst,
      unit: "×",
      atMost: mode.worstAtMost,
      detail: [...races.keys()][ratios.indexOf(worst)],
    });
  });
}

function labelOf({ floats, checks }: Mode): string {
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
