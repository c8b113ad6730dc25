// The paths that other drivers need, run on the CPU drivers with the validation layer on.
import { expect, it, vi } from "vitest";
import { disassemble } from "../../../src/compiler/spirv/reader/disassemble.ts";
import { createInspector } from "../../../src/main/inspect/inspector.ts";
import { storeOf } from "../../../src/main/device/service.ts";
import { DispatchCost } from "../../../src/native/dispatch-cost.ts";
import { VK } from "../../../src/native/vulkan.generated.ts";
import { ID, range, run } from "../../compiler/build.ts";
import { DEVICES } from "../../support/described-devices.ts";
import { assertValid, bytesOf, openDriver, withBuffers } from "../../support/drivers.ts";
import { describeEachDriver } from "../../support/each-driver.ts";
import { glsl } from "../../support/glsl.ts";
import { increment } from "./shaders.ts";

const SLOT = "(i32.shl (global.get $id) (i32.const 2))";

function onWords(source, workgroup, groups) {
  return {
    spirv: glsl(source),
    workgroup,
    groups,
    bindings: [{ set: 0, binding: 0, type: "storage", buffer: "words" }],
  };
}

/** Runs `action` on a session with forced paths, which must leave no leak and no message. */
async function withForced(driver, force, action, options = {}) {
  const session = openDriver(driver, { force, ...options });
  try {
    await action(session);
  } finally {
    vi.restoreAllMocks();
    expect(session.close()).toEqual([]);
    assertValid(session);
  }
}

/** The names of the commands that are recorded while `action` runs. */
function recorded({ context }, action) {
  const { vk } = context.device;
  const spies = Object.keys(vk).flatMap((name) =>
    /^vkCmd(?!Bind|Pipeline|Reset)/.test(name) ? vi.spyOn(vk, name) : [],
  );
  const names = Object.keys(vk).filter((name) => spies.includes(vk[name]));
  action();
  const calls = spies.flatMap((spy, at) =>
    spy.mock.invocationCallOrder.map((order) => [order, names[at].slice(5)]),
  );
  return calls.sort(([a], [b]) => a - b).map(([, name]) => name);
}

describeEachDriver("a dispatch in slices", (session) => {
  /** Runs `action` as if five workgroups took a whole submission, and returns how many slices there were. */
  async function inSlices(action) {
    session().target();
    vi.spyOn(DispatchCost.prototype, "nextSlice").mockImplementation(function (left) {
      return this.basis.canBeSliced ? Math.min(left, 5) : left;
    });
    vi.spyOn(DispatchCost.prototype, "learn").mockImplementation(() => {});
    const slices = vi.spyOn(session().context.device.vk, "vkCmdDispatchBase");
    try {
      await action();
      return slices.mock.calls.length;
    } finally {
      vi.restoreAllMocks();
    }
  }

  it("gives a shader its ids, and leaves whole one that reads the count of workgroups", async () => {
    const shader = (
      extra,
    ) => `layout(local_size_x = 2) in; layout(binding = 0) buffer Words { uint words[]; };
      void main() { uvec3 id = gl_GlobalInvocationID, group = gl_WorkGroupID; uint at = id.x + 14 * (id.y + 3 * id.z);
        for (uint turn = words[at]; turn < 1; turn++) words[at] = 1 + group.x + 7 * (group.y + 3 * group.z) + ${extra}; }`;
    for (const [extra, added, isSliced] of [
      ["0", 0, true],
      ["gl_NumWorkGroups.x", 7, false],
    ]) {
      const words = new Uint32Array(84);
      const slices = await inSlices(() =>
        withBuffers(session(), { words }, () => session().run(onWords(shader(extra), [2, 1, 1], [7, 3, 2]))),
      );
      expect([[...words], slices > 8]).toEqual([range(84, (at) => 1 + (at >> 1) + added), isSliced]);
    }
  });

  it.each([{}, { strategy: "interpret" }])(
    "keeps each invocation's scratch memory, and its trap: %j",
    async (options) => {
      // It counts in a word of fresh memory that no analysis can bound, so a page that was used before would show.
      const fields = `${ID} (memory 16) (func (export "main") (param $out i32) (local $at i32) (local $turn i32)
      (local.set $at (i32.load (i32.add (local.get $out) ${SLOT})))
      (loop $again (i32.store (local.get $at) (i32.add (i32.load (local.get $at)) (global.get $id)))
        (br_if $again (i32.le_u (local.tee $turn (i32.add (local.get $turn) (i32.const 1))) (i32.and (global.get $id) (i32.const 3)))))
      (if (i32.eq (global.get $id) (i32.const 150)) (then unreachable))
      (i32.store (i32.add (local.get $out) ${SLOT}) (i32.load (local.get $at))))`;
      const out = new Uint32Array(192).fill(70_000);
      let traps;
      const slices = await inSlices(async () => {
        const step = {
          threads: [16, 4, 3],
          workgroup: [4, 2, 1],
          buffers: { out },
          args: ["out"],
          guidance: { bets: "none" },
          ...options,
        };
        ({ traps } = await run(session(), fields, step));
      });
      expect([...out]).toEqual(range(192, (id) => (id === 150 ? 70_000 : id * (1 + (id & 3)))));
      expect([traps.map(({ invocation, count }) => [invocation, count]), slices > 4]).toEqual([
        [[150, 1]],
        true,
      ]);
    },
  );
});

describeEachDriver("posing as another driver", (_, driver) => {
  it("ends Metal's encoder on both sides of a timestamp, and gives it no names", () =>
    withForced(driver, { posingAs: DEVICES.appleSilicon }, (session) => {
      const modules = vi.spyOn(session.context.device.vk, "vkCreateShaderModule");
      const data = new Uint32Array(1);
      let [commands, result] = [];
      withBuffers(
        session,
        { data },
        () => (commands = recorded(session, () => (result = session.run(increment("data"))))),
      );
      const stamp = ["CopyBuffer", "WriteTimestamp", "FillBuffer"];
      expect([commands, data[0], result.deviceNs > 0]).toEqual([[...stamp, "Dispatch", ...stamp], 1, true]);
      const hasNames = (spirv) => disassemble(spirv).text.includes("Name");
      expect([hasNames(increment("data").spirv), hasNames(modules.mock.calls[0][1].pCode)]).toEqual([
        true,
        false,
      ]);
    }));

  it("reads an Intel Mac's timestamp period afresh", () =>
    withForced(driver, { posingAs: DEVICES.intelMac }, (session) => {
      const { physical } = session.context.device;
      vi.spyOn(physical, "currentProperties").mockReturnValue({ limits: { timestampPeriod: 1e-6 } });
      const { deviceNs, wallNs } = withBuffers(session, { data: new Uint32Array(1) }, () =>
        session.run(increment("data")),
      );
      expect([deviceNs > 0, deviceNs < wallNs / 1e5]).toEqual([true, true]);
    }));

  it("computes WebAssembly's products for Metal with no NoContraction", () =>
    withForced(driver, { posingAs: DEVICES.appleSilicon }, async (session) => {
      const fields = `(func (export "main") (param f32 f32 f32) (result f32 f32)
        (f32.add (f32.mul (local.get 0) (local.get 1)) (local.get 2))
        (f32x4.extract_lane 1 (f32x4.mul (f32x4.splat (local.get 0)) (f32x4.splat (local.get 1)))))`;
      // The first sum is 0 unless it is fused, and the next two products are zeros of either sign.
      const [a, b, c] = [
        [1 + 2 ** -12, -1, 0, 3],
        [1 + 2 ** -12, 0, 0, 5],
        [-1 - 2 ** -11, 1, 1, 1],
      ].map((each) => Float32Array.from(each));
      const [sums, products] = [new Float32Array(4), new Float32Array(4)];
      const { kernel } = await run(session, fields, {
        threads: 4,
        buffers: { a, b, c, sums, products },
        args: ["a", "b", "c"].map((buffer) => ({ kind: "each", buffer })),
        results: ["sums", "products"],
      });
      expect([[...sums], [...products]]).toEqual([
        [0, 1, 1, 16],
        [1 + 2 ** -11, -0, 0, 15],
      ]);
      expect(disassemble(kernel.spirv).text).not.toMatch(/NoContraction|OpFMul/);
    }));

  it("requires Intel's subgroup size only of a shader that can tell", () =>
    withForced(driver, { posingAs: DEVICES.intel }, async (session) => {
      const { vk, description, subgroupControl } = session.context.device;
      const { size } = description.subgroup;
      const stages = [];
      // Neither CPU driver has a choice of sizes, so the request is noted and not passed on.
      const create = vk.vkCreateComputePipelines;
      vi.spyOn(vk, "vkCreateComputePipelines").mockImplementation((device, cache, count, [info], ...rest) => {
        stages.push([info.stage.pNext !== null, info.stage.flags]);
        return create(device, cache, count, [{ ...info, stage: { ...info.stage, pNext: null } }], ...rest);
      });
      const lanes = (x) => `#extension GL_KHR_shader_subgroup_basic : require
        layout(local_size_x = ${x}) in; layout(binding = 0) buffer Words { uint words[]; };
        void main() { words[0] = gl_SubgroupSize; }`;
      withBuffers(session, { words: new Uint32Array(1) }, () => {
        for (const x of [2 * size, 3]) session.run(onWords(lanes(x), [x, 1, 1], [1, 1, 1]));
        session.run(increment("words"));
      });
      const full = VK.PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT;
      expect([subgroupControl.choice, stages]).toEqual([
        "fixed",
        [
          [true, full],
          [true, 0],
          [false, 0],
        ],
      ]);
    }));

  it("reads a tile of a discrete GPU's buffer in one submission", () =>
    withForced(driver, { staging: true }, async (session) => {
      const [width, height] = [2100, 300];
      const pixels = Float32Array.from({ length: width * height }, (_, at) => at).fill(
        NaN,
        5 * width + 1,
        5 * width + 2,
      );
      session.createBuffer({ name: "pixels", byteLength: pixels.byteLength, bytes: bytesOf(pixels) });
      const inspector = createInspector(storeOf(() => session));
      const submissions = vi.spyOn(session.context.executor.queue, "submit");
      for (const [level, thorough = false] of [[0], [2], [2, true], [5]]) {
        submissions.mockClear();
        const view = { name: "pixels", type: "f32" };
        const tile = await inspector.inspect({
          kind: "tile",
          view,
          start: 0,
          width,
          height,
          level,
          column: 0,
          row: 0,
          fields: [0],
          thorough,
        });
        const step = 2 ** level;
        const expected = Float32Array.from({ length: tile.width * tile.height }, (_, at) =>
          thorough && at === tile.width
            ? NaN
            : pixels[step * (width * Math.floor(at / tile.width) + (at % tile.width))],
        );
        expect(Buffer.compare(bytesOf(tile.planes[0]), bytesOf(expected)), `level ${level}`).toBe(0);
        expect([tile.height, submissions.mock.calls.length]).toEqual([
          Math.min(256, Math.ceil(height / step)),
          thorough ? 2 : 1,
        ]);
      }
    }));
});
