import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { shapeOf } from "../../src/main/device/programs.ts";
import { geometricMean } from "../../src/main/profile/measure/statistics.ts";
import { findRadv, NullDevice } from "../../src/native/null-device.ts";
import type { Dispatch } from "../../src/protocol/device-api.ts";
import { type Cost, costOf, hasLoop } from "../harness/assembly.ts";
import type { Bench } from "../harness/bench.ts";
import { buildModule, ourDispatch, twinDispatch } from "../harness/contenders.ts";
import type { BenchKernel } from "../harness/kernel.ts";
import { MISSING_GLSL_TOOLS } from "../harness/twin.ts";
import { chooseKernels } from "../kernels/catalog.ts";

const FAMILY = "navi21";
const MOST_INSTRUCTIONS = 1.15;

interface Machine extends Cost {
  readonly assembly: string;
  readonly occupancy: number;
  readonly registers: number;
}

interface Pair {
  readonly name: string;
  readonly ours: Machine;
  readonly twin: Machine;
}

/** Each untuned kernel against its twin, as RADV builds them for an AMD card. Nothing runs, so no card is needed. */
export default async function run(bench: Bench): Promise<void> {
  if (MISSING_GLSL_TOOLS) return bench.skip(MISSING_GLSL_TOOLS);
  if (!findRadv()) return bench.skip("AMD's compiler is part of Mesa's RADV, which was not found");
  const { kernel: filters, floats, checks, coarsen, dump } = bench.options;
  const mode = floats === undefined ? ({ floats: "fast", checks: false } as const) : { floats, checks };
  const amd = new NullDevice(FAMILY);
  const pairs: Pair[] = [];
  try {
    for (const kernel of chooseKernels(filters)) {
      await bench.attempt(async () => {
        const buffers = kernel.buffers();
        const ours = ourDispatch(kernel, await buildModule(kernel), buffers, {
          ...mode,
          coarsen,
          target: amd.target,
        });
        const twin = build(amd, kernel, twinDispatch(kernel, buffers));
        if (!kernel.turn && hasLoop(twin.assembly)) throw new Error("it has a loop, so give it a `turn`");
        pairs.push({ name: kernel.name, ours: build(amd, kernel, ours), twin });
      }, kernel.name);
    }
  } finally {
    amd.close();
  }
  if (dump) pairs.forEach((pair) => writeAssembly(join(dump, FAMILY), pair));
  if (pairs.length > 0) report(bench, pairs);
}

function build(amd: NullDevice, { turn }: BenchKernel, dispatch: Dispatch): Machine {
  const { statistics = {}, listings = {} } = amd.compile(shapeOf(dispatch))[0] ?? {};
  const [assembly, occupancy] = [listings["Assembly"], statistics["Subgroups per SIMD"]];
  if (!assembly || !occupancy) throw new Error("this RADV gives no assembly, or no occupancy");
  return { assembly, occupancy, registers: statistics["VGPRs"]!, ...costOf(assembly, turn) };
}

function report(bench: Bench, pairs: readonly Pair[]): void {
  const each = ({ instructions, turns = 1 }: Machine): number => instructions / turns;
  const ratioOf = ({ ours, twin }: Pair): number => each(ours) / each(twin);
  const describe = ({ instructions, turns }: Machine): string =>
    turns === undefined ? `${instructions} in all` : `${instructions} / ${Number(turns.toFixed(2))}`;
  bench.table(
    ["kernel", "occupancy", "GLSL's", "VGPRs", "of GLSL", "instructions / turns", "in GLSL", "for each turn"],
    pairs.map((pair) => [
      pair.name,
      ...[pair.ours, pair.twin].map(({ occupancy }) => String(occupancy)),
      ...[pair.ours, pair.twin].map(({ registers }) => String(registers)),
      ...[pair.ours, pair.twin].map(describe),
      `${ratioOf(pair).toFixed(2)}×`,
    ]),
  );
  const namesOf = (some: readonly Pair[]): string => some.map(({ name }) => name).join(", ");
  const crowded = pairs.filter(({ ours, twin }) => ours.occupancy < twin.occupancy);
  const longest = pairs.toSorted((a, b) => ratioOf(b) - ratioOf(a));
  bench.figure({
    name: `Kernels with lower occupancy than GLSL on ${FAMILY}`,
    value: crowded.length,
    unit: "",
    atMost: 0,
    detail: namesOf(crowded) || `of ${pairs.length}`,
  });
  bench.figure({
    name: "Geometric mean of instructions for each turn, against GLSL",
    value: geometricMean(pairs.map(ratioOf)),
    unit: "×",
  });
  bench.figure({
    name: "Most instructions for each turn, against GLSL",
    value: ratioOf(longest[0]!),
    unit: "×",
    atMost: MOST_INSTRUCTIONS,
    detail: namesOf(longest.filter((pair, place) => place === 0 || ratioOf(pair) > MOST_INSTRUCTIONS)),
  });
}

function writeAssembly(folder: string, { name, ours, twin }: Pair): void {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, `${name}.ours.s`), ours.assembly);
  writeFileSync(join(folder, `${name}.twin.s`), twin.assembly);
}
