// Each check of `npm run test:gpus` must be able to fail.
import { afterAll, describe, expect, it } from "vitest";
import which from "which";
import { findSpills, statisticsOf } from "../../scripts/gpu-compilers/amd.ts";
import { findMetalFaults, METAL_TARGET, translateToMetal } from "../../scripts/gpu-compilers/metal.ts";
import { shapeOf } from "../../src/main/device/programs.ts";
import { findRadv, NullDevice } from "../../src/native/null-device.ts";
import { buildStep } from "../compiler/build.ts";
import { onWords } from "../main/device/shaders.ts";

describe.skipIf(!findRadv())("AMD's compiler (skipped without RADV)", () => {
  let opened;
  const amd = () => (opened ??= new NullDevice("navi21"));
  afterAll(() => opened?.close());
  const plain = () => onWords("x", "words[id] *= 3;");

  it("gives a shader's statistics and assembly", () => {
    const [{ statistics, listings, subgroupSize }] = amd().compile(shapeOf(plain()));
    expect([statistics.VGPRs > 0, statistics.Instructions > 0, subgroupSize]).toEqual([true, true, 64]);
    expect(listings.Assembly).toContain("s_endpgm");
    expect(amd().device.identity).toMatchObject({ vendorId: 0x1002, subgroupSize: "can-be-pinned" });
  });

  it("finds a spill, unless the twin has it too", () => {
    const spilling = onWords("x", "uint kept[512]; kept[words[id]] = id; words[id] = kept[words[0]];");
    expect(findSpills(amd(), spilling, plain())).toEqual([
      expect.stringMatching(/^Scratch size: \d+, and none in GLSL$/),
    ]);
    expect([
      findSpills(amd(), spilling).length,
      findSpills(amd(), spilling, spilling),
      findSpills(amd(), plain()),
    ]).toEqual([1, [], []]);
  });

  it("needs few instructions for a long array of which little is used", async () => {
    const slot = (index) => `(i32.and ${index} (i32.const 4092))`;
    const fields = `(memory 1) (func (export "main") (param $x i32) (result i32)
      (i32.store ${slot("(local.get $x)")} (local.get $x)) (i32.load ${slot("(i32.shr_u (local.get $x) (i32.const 1))")}))`;
    const step = {
      threads: 64,
      buffers: { out: new Int32Array(64) },
      args: [0],
      results: ["out"],
      target: amd().target,
    };
    expect(statisticsOf(amd(), { kernel: await buildStep(fields, step) }).Instructions).toBeLessThan(100);
  });
});

describe.skipIf(!which.sync("spirv-cross", { nothrow: true }))("Metal (skipped without spirv-cross)", () => {
  async function faultsOf(buffer, target) {
    const fields = `(func (export "main") (param f32) (result f32) (f32.add (f32.mul (local.get 0) (local.get 0)) (f32.const 1)))`;
    const step = {
      threads: 64,
      buffers: { [buffer]: new Float32Array(64) },
      args: [{ kind: "each", buffer }],
      results: [buffer],
      target,
    };
    return findMetalFaults(translateToMetal({ kernel: await buildStep(fields, step) }));
  }

  it("finds the calls that NoContraction becomes", async () => {
    expect(await faultsOf("x", METAL_TARGET)).toEqual([]);
    expect((await faultsOf("x", { ...METAL_TARGET, avoidsNoContraction: false })).sort()).toEqual([
      "calls of spvFAdd, which is not optimised: 1",
      "calls of spvFMul, which is not optimised: 1",
    ]);
  });

  it("finds reserved names, which neither a buffer nor a shader's variable leaves", async () => {
    for (const name of ["new", "char", "float4"]) expect(await faultsOf(name, METAL_TARGET)).toEqual([]);
    const shader = onWords(
      "x",
      "uint new = words[0], char = words[1]; words[2] = new++ * char++; words[3] = new * char;",
    );
    expect(findMetalFaults(translateToMetal(shader))).toEqual([]);
    expect(findMetalFaults(translateToMetal({ kernel: shader }))).toEqual([
      '"new" is a reserved name',
      '"char" is a reserved name',
    ]);
    expect(findMetalFaults("kernel void main0(device _7& new [[buffer(0)]])")).toEqual([
      '"new" is a reserved name',
    ]);
  });
});
