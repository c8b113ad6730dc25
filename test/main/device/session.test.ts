import { execFileSync } from "node:child_process";
import { expect, it, vi } from "vitest";
import {
  FIRST_TRAP_SITE,
  layOutReport,
  SCRATCH_EXHAUSTED_SITE,
  TALLY_WORDS,
} from "../../../src/compiler/host/report-layout.ts";
import { assembleLoopProbe } from "../../../src/main/device/loop-probe.ts";
import type { Command, ShaderDispatch } from "../../../src/protocol/device-api.ts";
import { DeviceError } from "../../../src/protocol/device.ts";
import { bytesOf, openDriver, runKernel, withBuffers } from "../../support/drivers.ts";
import { describeEachDriver } from "../../support/each-driver.ts";
import { glsl } from "../../support/glsl.ts";
import { handMadeKernel, increment, onWords, wordsOf } from "./shaders.ts";

const REPORT = { kind: "report", byteLength: layOutReport(0, []).words * 4 } as const;
const DATA = { kind: "buffer", name: "data", reads: true, writes: true } as const;

/** Adds 1 to its element, and then needs as many words of scratch as its argument says. */
const scratchKernel = () =>
  handMadeKernel(
    `layout(local_size_x = 1) in;
    layout(binding = 0) buffer Data { uint data[]; };
    layout(binding = 1) buffer Report { uint report[]; };
    layout(binding = 2) buffer Scratch { uint scratch[]; };
    layout(push_constant) uniform Push { uint needed; uint quota; uint first; };
    void main() {
      uint slot = 64 + gl_WorkGroupID.x * quota;
      data[first + gl_WorkGroupID.x] += 1 + scratch[slot];
      scratch[slot] = 1000;
      if (needed > quota) atomicAdd(report[${SCRATCH_EXHAUSTED_SITE * TALLY_WORDS}], 1);
    }`,
    {
      threads: [40, 1, 1],
      bindings: [DATA, REPORT, { kind: "scratch" } as const].map((source, binding) => ({
        set: 0,
        binding,
        ...source,
      })),
      pushConstants: [
        { offset: 0, kind: "argument", parameter: 0, type: "i32" },
        { offset: 4, kind: "scratch-words-per-invocation" },
        { offset: 8, kind: "first-group", axis: 0 },
      ],
      pushConstantBytes: 12,
    },
  );

it("assembles a valid loop probe", () => {
  const output = execFileSync("spirv-val", ["--target-env", "vulkan1.1", "-"], {
    input: bytesOf(assembleLoopProbe()),
    encoding: "utf8",
  });
  expect(output).toBe("");
});

describeEachDriver("a session", (session, driver) => {
  it("describes its device, and finds whether it cuts loops", () => {
    expect(session().describe()).toMatchObject({
      index: 0,
      type: "cpu",
      features: { robustBufferAccess: true },
    });
    const { loopLimit, int64 } = session().target();
    const turns = new Uint32Array([100_000]);
    withBuffers(session(), { turns }, () =>
      session().run(onWords("turns", "uint n = words[0]; for (uint i = 1; i <= n; i++) words[0] = i;")),
    );
    expect(loopLimit).toBe(turns[0] === 100_000 ? undefined : turns[0]);
    expect(int64).toBe(driver.name === "lavapipe");
  });

  it("hears the validation layer, and its checks of synchronization", () => {
    const { context } = session();
    const buffer = context.createBuffer({ name: "contested", byteLength: 16 });
    const commands = context.executor.commands.begin(context.device.family.index, "primary", "one-time");
    for (const word of [1, 2]) context.device.vk.vkCmdFillBuffer(commands.handle, buffer.handle, 0, 16, word);
    expect(session().takeValidationMessages().join()).toContain("SYNC-HAZARD-WRITE-AFTER-WRITE");
    commands.release();
    context.destroyBuffer(buffer);
  });

  it("runs a shader with its own sets, uniforms, push constants and specialization", () => {
    const spirv = glsl(`
      layout(local_size_x = 4) in;
      layout(constant_id = 7) const uint OFFSET = 0;
      layout(set = 0, binding = 3) uniform Scale { uint scale; };
      layout(set = 2, binding = 1) buffer Data { uint data[]; };
      layout(push_constant) uniform Push { uint shift; };
      void main() { data[gl_GlobalInvocationID.x] = (data[gl_GlobalInvocationID.x] * scale << shift) + OFFSET; }`);
    const data = Uint32Array.of(1, 2, 3, 4, 5, 6, 7, 8);
    const dispatch: ShaderDispatch = {
      spirv,
      workgroup: [4, 1, 1],
      groups: [2, 1, 1],
      bindings: [
        { set: 2, binding: 1, type: "storage", buffer: "data" },
        { set: 0, binding: 3, type: "uniform", buffer: "scale" },
      ],
      pushConstants: Uint8Array.of(1),
      specialization: { 7: 100 },
    };
    withBuffers(session(), { data, scale: Uint32Array.of(5) }, () => session().run(dispatch));
    expect([...data]).toEqual([110, 120, 130, 140, 150, 160, 170, 180]);
  });

  it("keeps a shader that runs off its buffer out of the next one", () => {
    const [small, next] = [new Uint32Array(4), new Uint32Array(1024)];
    withBuffers(session(), { small, next }, () => session().run(onWords("small", "words[id] = 7;", 1024)));
    expect([small[3], Math.max(...next)]).toEqual([7, 0]);
  });

  it("orders copies, fills and repeats, and times each span", () => {
    const [data, start] = [new Uint32Array(2), Uint32Array.of(10, 20)];
    const dispatch = increment("data", 2);
    const span = (repeat: number): Command => ({
      kind: "span",
      commands: [{ kind: "dispatch", dispatch, repeat }],
    });
    const { spansNs, wallNs } = withBuffers(session(), { data, start }, () =>
      session().submit([
        span(3),
        { kind: "copy", from: "start", to: "data" },
        span(1),
        { kind: "fill", buffer: "start", word: 9 },
        span(4),
      ]),
    );
    expect([...data, ...start]).toEqual([15, 25, 9, 9]);
    expect(spansNs).toHaveLength(3);
    for (const ns of spansNs) expect(ns).toBeLessThan(wallNs);
  });

  it("splits a long list over submissions, and adds up the parts of a span", () => {
    const data = new Uint32Array(1);
    const dispatch = increment("data");
    const spans = [4200, 16_500].map((repeat): Command => ({
      kind: "span",
      commands: [{ kind: "dispatch", dispatch, repeat }],
    }));
    const { spansNs } = withBuffers(session(), { data }, () => session().submit(spans));
    expect([data[0], ...spansNs.map((ns) => ns > 0)]).toEqual([20_700, true, true]);
  });

  it("falls back to wall time on a queue without timestamps", () => {
    const other = openDriver(driver);
    Object.assign(other.context.device.family, { timestampValidBits: 0 });
    const writes = vi.spyOn(other.context.device.vk, "vkCmdWriteTimestamp");
    const { deviceNs, wallNs } = withBuffers(other, { data: new Uint32Array(1) }, () =>
      other.run(increment("data")),
    );
    expect([deviceNs, wallNs > 0, writes.mock.calls.length, other.close()]).toEqual([undefined, true, 0, []]);
  });

  it("builds a pipeline once, by its contents", () => {
    const dispatch = onWords("data", "words[0] = 41;");
    expect(session().prepare(dispatch)).toBeGreaterThan(0);
    expect(session().prepare({ ...dispatch, spirv: dispatch.spirv.slice() })).toBe(0);
    expect(session().prepare(dispatch, { fresh: true })).toBeGreaterThan(0);
  });

  it("does not replay a recording for a buffer that was remade", () => {
    for (const length of [1, 2, 1]) {
      const data = new Uint32Array(length);
      withBuffers(session(), { data }, () => session().run(increment("data")));
      expect(data[0]).toBe(1);
    }
  });

  it("binds constants, ranges and aliases", () => {
    const kernel = handMadeKernel(
      `layout(local_size_x = 1) in;
      layout(binding = 0) buffer Part { uint part[]; };
      layout(binding = 1) buffer Table { uint table[]; };
      void main() { part[0] = table[1] + part.length(); }`,
      {
        bindings: [
          { set: 0, binding: 0, ...DATA, range: { offset: 256, length: 12 } },
          { set: 0, binding: 1, kind: "constants", words: Uint32Array.of(1, 500) },
        ],
      },
    );
    const other = new Uint32Array(100);
    withBuffers(session(), { other }, () => session().run({ kernel, aliases: { data: "other" } }));
    expect(other[64]).toBe(503);
    expect(() => runKernel(session(), kernel, { data: new Uint32Array(65) })).toThrow(
      /smaller than the kernel was compiled for/,
    );
  });

  it("zeroes scratch for each dispatch, and undoes a run that needs more", () => {
    const data = new Uint32Array(40).fill(5);
    expect(runKernel(session(), scratchKernel(), { data }, [500_000]).scratchExhausted).toBe(false);
    expect(new Set(data)).toEqual(new Set([6]));
  });

  it("undoes a run without a copy of zeros, and with a copy on the host when the device is full", () => {
    const { context } = session();
    const kernel = scratchKernel();
    const create = context.createBuffer.bind(context);
    let copies = 0;
    const full = vi.spyOn(context, "createBuffer").mockImplementation((options) => {
      if (!options.name.includes("kept")) return create(options);
      copies++;
      throw new DeviceError("out-of-memory", "full");
    });
    session().createBuffer({ name: "data", byteLength: 160 });
    // The kernel needs three attempts to find its quota. The buffer holds zeros only in the first run.
    for (const [expected, attemptsWithCopy] of [
      [1, 0],
      [2, 3],
    ]) {
      session().prepare({ kernel }, { fresh: true });
      session().run({ kernel, args: [1000] });
      expect([new Set(wordsOf(session().readBuffer("data"))), copies]).toEqual([
        new Set([expected]),
        attemptsWithCopy,
      ]);
    }
    full.mockRestore();
  });

  it("reports scratch as exhausted when no quota is enough", () => {
    const kernel = scratchKernel();
    const single = { ...kernel, layout: { ...kernel.layout, threads: [1, 1, 1] as const } };
    expect(runKernel(session(), single, { data: new Uint32Array(1) }, [2 ** 30]).scratchExhausted).toBe(true);
  });

  it("gives each dispatch a report, unless they share a key", () => {
    const kernel = handMadeKernel(
      `layout(local_size_x = 1) in; layout(binding = 0) buffer Report { uint report[]; }; void main() { report[${FIRST_TRAP_SITE * TALLY_WORDS}] += 1; }`,
      {
        bindings: [{ set: 0, binding: 0, ...REPORT }],
        trapSites: [{ kind: "unreachable", position: { offset: 1 }, callers: [] }],
      },
    );
    const commands = [1, undefined, 1, 2, undefined].map((reportKey): Command => ({
      kind: "dispatch",
      dispatch: { kernel, reportKey },
    }));
    for (let turn = 0; turn < 2; turn++)
      expect(
        session()
          .submit(commands)
          .reports.map((report) => report?.traps[0].count),
      ).toEqual([2, 1, undefined, 1, 1]);
  });

  it.each([
    ["maxComputeWorkGroupInvocations", { workgroup: [128, 128, 1] }],
    ["maxComputeWorkGroupCount[1]", { groups: [1, 70_000, 1] }],
    ["maxComputeSharedMemorySize", { workgroupMemoryBytes: 2 ** 20 }],
    ["maxPushConstantsSize", { pushConstants: new Uint8Array(8192) }],
    ["maxBoundDescriptorSets", { bindings: [{ set: 40, binding: 0, type: "storage", buffer: "data" }] }],
    [
      "maxUniformBufferRange",
      {
        bindings: [
          { set: 0, binding: 0, type: "storage", buffer: "data" },
          { set: 0, binding: 1, type: "uniform", buffer: "data" },
        ],
      },
    ],
    [
      "maxPerStageDescriptorStorageBuffers",
      {
        bindings: Array.from({ length: 2000 }, (_, binding) => ({
          set: 0,
          binding,
          type: "storage",
          buffer: "data",
        })),
      },
    ],
  ] as [string, Partial<ShaderDispatch>][])("refuses a dispatch past %s, by name", (limit, change) => {
    const dispatch = { ...increment("data"), ...change };
    withBuffers(session(), { data: new Uint32Array(2 ** 16) }, () => {
      const unmet = session()
        .needs(dispatch)
        .find(({ met }) => !met);
      // Newer drivers allow more bindings than is practical to try.
      if (!unmet && limit.includes("Descriptor"))
        return expect(session().describe().limits[limit]).toBeGreaterThanOrEqual(2000);
      expect(unmet?.name).toBe(limit);
      expect(() => session().run(dispatch)).toThrow(
        expect.objectContaining({ kind: "limit", message: expect.stringContaining(limit) }),
      );
    });
  });

  it("runs 64-bit floats only where the device has them", () => {
    const dispatch = onWords("data", "words[0] = uint(double(words[0]) * 1.5lf);");
    const data = Uint32Array.of(10);
    const run = () => withBuffers(session(), { data }, () => session().run(dispatch));
    if (driver.name === "swiftshader") return expect(run).toThrow(/Float64 needs shaderFloat64/);
    run();
    expect(data[0]).toBe(15);
  });

  it("reaches a buffer by its device address", () => {
    const spirv = glsl(
      `#extension GL_EXT_buffer_reference : require
      layout(local_size_x = 1) in;
      layout(buffer_reference) buffer Words { uint word; };
      layout(push_constant) uniform Push { Words target; };
      void main() { target.word = 77; }`,
      "vulkan1.2",
    );
    const { address } = session().createBuffer({ name: "far", byteLength: 4 });
    session().run({
      spirv,
      workgroup: [1, 1, 1],
      groups: [1, 1, 1],
      bindings: [],
      pushConstants: bytesOf(BigUint64Array.of(address!)),
    });
    expect(wordsOf(session().readBuffer("far"))).toEqual([77]);
  });

  it("refuses requests that make no sense", () => {
    session().createBuffer({ name: "ten", byteLength: 10 });
    expect(() => session().readBuffer("ten", 8, 3)).toThrow(
      'bytes 8 to 11 are not within buffer "ten" (10 bytes)',
    );
    expect(() => session().writeBuffer("ten", -1, new Uint8Array(1))).toThrow(/not within/);
    expect(() => session().readBuffer("missing")).toThrow('the device holds no buffer "missing"');
    expect(() => session().run({ ...increment("ten"), spirv: new Uint32Array(9) })).toThrow("not SPIR-V");
    expect(() => session().createBuffer({ name: "odd", byteLength: 1.5 })).toThrow("cannot have 1.5 bytes");
  });
});
