import { describe, expect, it } from "vitest";
import { knobsOf } from "../../../src/main/profile/sweep/knobs.ts";
import { search, settingsAt } from "../../../src/main/profile/sweep/search.ts";
import { describeSettings } from "../../../src/main/profile/variants/settings.ts";

const DEVICE = { limits: { maxComputeWorkGroupInvocations: 512, maxComputeWorkGroupSize: [512, 512, 64] } };
const FREE = [true, true, true];

function knobs(threads, workgroup = {}, scope = {}) {
  const own = { shape: [64, 1, 1], isFree: FREE, mustDivide: false, ...workgroup };
  return knobsOf({ threads, hasVariables: true, coarsen: 1, workgroup: own }, DEVICE, scope);
}

describe("the workgroups to try", () => {
  it.each([
    ["stay within the device's limit", [9000, 1, 1], {}, "32 64 128 256 512"],
    ["are not much wider than the threads", [100, 1, 1], {}, "32 64 128"],
    ["include the present one", [300, 1, 1], { shape: [48, 1, 1] }, "32 48 64 128 256 512"],
    ["leave no group partly filled, if they must", [384, 1, 1], { mustDivide: true }, "32 64 128"],
    ["have rows where the threads do", [500, 500, 1], {}, "8×8 64×1 8×32 16×16 32×8 64×4"],
    ["give a narrow grid's spare width to its height", [2, 999, 1], {}, "2×32 64×1 2×128"],
    ["keep an axis that is fixed", [99, 99, 1], { shape: [64, 2, 1], isFree: [true] }, "32×2 64×2 128×2"],
    ["have layers where the threads do", [16, 16, 16], {}, "4×4×4 64×1×1 8×8×4 16×4×4 16×8×2"],
  ])("%s", (_, threads, workgroup, shapes) => {
    const { axis, start } = knobs(threads, workgroup).at(-1);
    expect(axis.values.map((shape) => shape.join("×")).join(" ")).toBe(shapes);
    expect(axis.values[start][0]).toBe(workgroup.shape?.[0] ?? 64);
  });
});

describe("a search", () => {
  /** `cost` gets the settings of the last step that has knobs. */
  async function run(all, cost) {
    const timeOf = (at) =>
      cost(Object.fromEntries(all.map(({ axis }, i) => [axis.vary, axis.values[at[i]]])));
    const tried = [];
    const best = await search(all, async (candidate, leader) => {
      tried.push(candidate.join());
      return timeOf(candidate) < timeOf(leader);
    });
    expect(new Set(tried).size).toBe(tried.length);
    return { winner: describeSettings(settingsAt(all, best)), count: tried.length };
  }
  const distance = (a, b) => Math.abs(Math.log2(a / b));

  it("finds every optimum of a smooth landscape, in under a third of its variants", async () => {
    for (const factor of [2, 4, 8, 16]) {
      for (const size of [32, 128, 256, 512]) {
        const { winner, count } = await run(
          knobs([9000, 1, 1]),
          ({ constants, coarsen, workgroup }) =>
            distance(coarsen, factor) + distance(workgroup[0], size) - constants,
        );
        expect(winner).toBe(`constants on, coarsen ${factor}, workgroup ${size}`);
        expect(count).toBeLessThan(50 / 3);
      }
    }
  });

  it("changes nothing where nothing helps", async () => {
    expect(await run(knobs([9000, 1, 1]), () => 1)).toEqual({ winner: "", count: 7 });
  });

  it("finds coarsening that pays only with constants", async () => {
    const cost = ({ constants, coarsen }) => (constants && coarsen > 1 ? distance(coarsen, 8) - 9 : coarsen);
    expect((await run(knobs([9000, 1, 1]), cost)).winner).toBe("constants on, coarsen 8");
  });

  it("turns an earlier knob again once a later one has moved", async () => {
    const cost = ({ coarsen, workgroup: [x, y] }) =>
      x === 8 && y === 32 ? -9 + distance(coarsen, 4) : coarsen;
    expect((await run(knobs([500, 500, 1]), cost)).winner).toBe("coarsen 4, workgroup 8×32");
  });

  it("changes one step at a time", async () => {
    const all = [1, 2].flatMap((step) => knobs([9000, 1, 1], {}, { step }));
    const { winner } = await run(all, ({ coarsen }) => distance(coarsen, 2));
    expect(winner).toBe("coarsen (step 2) 2");
  });
});
