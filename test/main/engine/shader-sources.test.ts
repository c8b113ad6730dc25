import { mkdirSync } from "node:fs";
import { afterAll, describe, expect, it } from "vitest";
import { reflect } from "../../../src/compiler/spirv/reader/reflect.ts";
import { readExperimentFile } from "../../../src/main/engine/files/experiment-file.ts";
import { FileAccess } from "../../../src/main/engine/files/access.ts";
import { openFile } from "../../../src/main/engine/queries/open-file.ts";
import { describeStep, listStep } from "../../../src/main/engine/queries/queries.ts";
import { prepareExperiment, prepareStep } from "../../../src/main/engine/run/prepared-experiment.ts";
import { buildKernel } from "../../../src/main/toolchain/build.ts";
import { DRIVERS } from "../../support/drivers.ts";
import { Folder } from "../../support/folder.ts";
import { assertValidSpirv } from "../../support/spirv.ts";
import { refusalOf, ShaderBench, X } from "./shader-bench.ts";

const TRIPLE = `${X} layout(local_size_x = 2) in; void main() { x[gl_GlobalInvocationID.x] = triple(x[gl_GlobalInvocationID.x]); }`;
const REGISTERS = `cbuffer Settings : register(b0) { uint gain; };
StructuredBuffer<uint> a : register(t0);
RWStructuredBuffer<uint> x : register(u0);
[[vk::constant_id(0)]] const uint BIAS = 0;
[numthreads(2, 1, 1)] void Scale(uint3 id : SV_DispatchThreadID) { x[id.x] = a[id.x] * gain + BIAS + EXTRA; }
#if 0
[numthreads(1, 1, 1)] void Gone() {}
#endif
[numthreads(2, 1, 1)]
void Clear(uint id : SV_DispatchThreadID) { x[id] = 7; }`;

describe.each(DRIVERS)("a shader's source on $name", (driver) => {
  const bench = new ShaderBench({ VK_ICD_FILENAMES: driver.manifest });
  const { folder, engine } = bench;
  afterAll(() => bench.dispose());
  const describeDevice = () => engine.takeTurn((job) => job.device().describe());

  it("includes files from each file's own folder, in any encoding, and follows their changes", async () => {
    mkdirSync(folder.path("lib"));
    folder.write("factor.glsl", "#error the one beside the including file comes first");
    folder.write("lib/factor.glsl", "\uFEFF#pragma once\r\nconst uint FACTOR = 3;");
    const header =
      '#include "factor.glsl"\n#include "factor.glsl"\nuint triple(ELEMENT v) { return v * FACTOR; }';
    folder.write("lib/maths.glsl", Buffer.from(`\uFEFF${header}`, "utf16le"));
    const kernel = folder.write(
      "k.comp.glsl",
      `#[compute]\n/* #version 100 */\n#version 450 // core\n#include "lib\\maths.glsl"\n#if 0\n#include "absent.glsl"\n#endif\n${TRIPLE}`,
    );
    const step = { kernel, threads: [4], defines: { ELEMENT: "uint" } };
    expect(await bench.run(step)).toMatchObject({ x: [3, 6, 9, 12], warnings: [] });
    folder.write("lib/factor.glsl", "#pragma once\nconst uint FACTOR = 5;");
    expect((await bench.run(step)).x).toEqual([5, 10, 15, 20]);
  });

  it("runs each entry of HLSL, whose register classes share a number", async () => {
    const step = {
      kernel: folder.write("k.hlsl", REGISTERS),
      threads: [4],
      bindings: { "0:0": "gain", "0:100": "a", "0:200": "x" },
      defines: { BIAS: 1, EXTRA: 100 },
    };
    const buffers = {
      gain: { type: "u32", init: { values: [2] } },
      a: { type: "u32", init: { values: [5, 6, 7, 8] } },
    };
    expect((await bench.run({ ...step, entry: "Scale" }, { buffers })).x).toEqual([111, 113, 115, 117]);
    expect((await bench.run({ ...step, entry: "Clear" }, { buffers })).x).toEqual([7, 7, 7, 7]);
    expect(await refusalOf(bench.run(step, { buffers }))).toMatch(/"main"[^]*one of: Scale, Clear$/);
    const document = bench.document([{ ...step, entry: "Gone" }], buffers);
    expect(await refusalOf(engine.perform((job) => describeStep(job, document, 0)))).toMatch(/Scale, Clear$/);
  });

  it("is built for the device's version of Vulkan, and names a feature that the device lacks", async () => {
    // Before SPIR-V 1.5, the lane of a broadcast had to be a constant.
    const kernel = bench.glsl(
      "layout(local_size_x = 4) in; void main() { x[gl_LocalInvocationID.x] = subgroupBroadcast(gl_LocalInvocationID.x + 20, gl_NumWorkGroups.x); }",
      "GL_KHR_shader_subgroup_ballot",
    );
    expect((await bench.run({ kernel, threads: [4] })).x).toEqual([21, 21, 21, 21]);
    const onOlderDevice = engine.takeTurn(async (job) => {
      const prepared = await prepareExperiment(job, bench.open([{ kernel }]));
      const description = { ...prepared.description, shaderTarget: "1.1" } as const;
      return prepareStep({ ...prepared, description }, prepared.steps[0]);
    });
    expect(await refusalOf(onOlderDevice)).toMatch(/k\.comp:4: .*compile-time constant/);

    const block = bench.glsl(
      "shared Tile { uint t[2]; }; void main() { t[1] = x[3]; barrier(); x[0] = t[1]; }",
      "GL_EXT_shared_memory_block",
    );
    const { features } = await describeDevice();
    if (features.workgroupMemoryExplicitLayout) expect((await bench.run({ kernel: block })).x[0]).toBe(4);
    else expect(await refusalOf(bench.run({ kernel: block }))).toMatch(/needs workgroupMemoryExplicitLayout/);
  });

  it.each([
    ["shaderBufferFloat32AtomicMinMax", "GL_EXT_shader_atomic_float2", "atomicMax(f[0], 0.0);"],
    ["shaderSubgroupClock", "GL_ARB_shader_clock", "x[1] = clock2x32ARB().x;"],
    ["VK_EXT_shader_subgroup_vote", "GL_ARB_shader_group_vote", "x[1] = uint(anyInvocationARB(x[1] > 0));"],
  ])("has %s, or is told that the device lacks it", async (need, extension, code) => {
    const kernel = bench.glsl(
      `layout(binding = 0) buffer F { float f[]; }; void main() { ${code} x[3] = 9; }`,
      extension,
    );
    const { features, extensions } = await describeDevice();
    if (features[need] || extensions.includes(need)) expect((await bench.run({ kernel })).x[3]).toBe(9);
    else expect(await refusalOf(bench.run({ kernel }))).toContain(`needs ${need}`);
  });

  it("takes OpenGL's loose uniforms as arguments", async () => {
    const kernel = bench.glsl(
      "uniform uint gain; uniform uvec2 bias; void main() { x[0] = x[3] * gain + bias.y; }",
    );
    expect((await bench.run({ kernel, args: [10, 0, 2] })).x[0]).toBe(42);
  });

  it("sets a specialization constant that has another name too", async () => {
    const kernel = bench.glsl(
      "layout(constant_id = 0) const uint K = 1; const uint stride = K; void main() { x[0] = stride; }",
    );
    expect((await bench.run({ kernel, defines: { K: 32 } })).x[0]).toBe(32);
  });

  it("links its lines to the SPIR-V", async () => {
    const kernel = bench.glsl("void main() {\nx[0] = x[1] / x[2];\nx[1] ^= x[3];\n}");
    const { spirv } = await engine.perform((job) => listStep(job, bench.document([{ kernel }]), 0));
    const lineOf = (opcode: string) =>
      spirv.sourceLines[spirv.text.split("\n").findIndex((line) => line.includes(opcode))];
    expect(["OpUDiv", "OpBitwiseXor", "OpTypeInt"].map(lineOf)).toEqual([4, 5, 0]);
    expect(spirv.text).not.toMatch(/OpLine|OpString/);
  });

  it.runIf(driver === DRIVERS[0])("is proposed an experiment, with HLSL under any name", async () => {
    const unity = `#pragma kernel Add\nRWStructuredBuffer<float> sum;\nStructuredBuffer<float> term;
      [numthreads(8,1,1)] void Add(uint3 id : SV_DispatchThreadID) { float t = term[id.x]; sum[id.x] += t; }`;
    for (const name of ["add.compute", "add.comp", "add.comp.hlsl"]) {
      const { path, text } = await engine.perform((job) => openFile(job, folder.write(name, unity)));
      expect(path).toBe(folder.path("add.scoria.json"));
      expect(JSON.parse(text).steps[0].bindings).toEqual({ "0:0": "sum", "0:1": "term" });
    }
  });
});

describe("building a shader", () => {
  const folder = new Folder();
  afterAll(() => folder.remove());
  const build = (name: string, text: string, options = {}) =>
    buildKernel({ path: folder.write(name, text), ...options });

  it("keeps the numbers of HLSL's registers where they do not collide", async () => {
    const { bytes } = await build(
      "spaces.hlsl",
      `AppendStructuredBuffer<uint> list : register(u0); cbuffer C : register(b1) { uint c; };
      ByteAddressBuffer raw : register(t3, space1); RWByteAddressBuffer to : register(u3, space1);
      [[vk::binding(7, 2)]] RWStructuredBuffer<uint> fixed : register(u1);
      [numthreads(1, 1, 1)] void main() { list.Append(c); to.Store(0, raw.Load(0)); fixed[0] = 1; }`,
    );
    const words = new Uint32Array(bytes.buffer);
    assertValidSpirv(words);
    expect(reflect(words).bindings.map(({ set, binding, name }) => `${set}:${binding} ${name}`)).toEqual([
      "0:0 list",
      "0:1 c",
      "0:2 list@count",
      "1:103 raw",
      "1:203 to",
      "2:7 fixed",
    ]);
  });

  it.each([
    "struct P { uint n; float gain; };\n[[vk::push_constant]]\nP p;",
    "[[vk::push_constant]] struct { uint n; float gain; } p;",
    "struct P { uint n; float gain; }; [[vk::push_constant]] ConstantBuffer<P> p;",
  ])("finds HLSL's push constants in %j", async (declaration) => {
    const code = "RWStructuredBuffer<float> x; [numthreads(1, 1, 1)] void main() { x[p.n] = p.gain; }";
    const { bytes } = await build("pushed.hlsl", `${declaration}\n${code}`);
    expect(reflect(new Uint32Array(bytes.buffer)).pushConstants).toMatchObject([
      { name: "n", type: "u32" },
      { name: "gain", type: "f32" },
    ]);
  });

  it("finds an entry in a file that the last line includes", async () => {
    folder.write("body.hlsli", "[numthreads(1, 1, 1)] void Go() {}");
    expect((await build("top.compute", '#include "body.hlsli"')).entries).toEqual(["Go"]);
  });

  it("marks an error at its own file and line", async () => {
    folder.write("bad.h", "#pragma once\n#define A \\\n 1\nvoid f() { nope = 1; }");
    const refusal = (name: string, text: string) => refusalOf(build(name, text));
    expect(await refusal("a.glsl", '#version 450\n#include "bad.h"')).toMatch(/^\S*bad\.h:4: .*nope/);
    expect(await refusal("b.hlsl", "\n#include <bad.h>")).toMatch(/^\S*bad\.h:4: .*nope/);
    expect(await refusal("c.glsl", '#version 450\n\n#include "no/such.h"')).toMatch(
      /c\.glsl:3: .*name: no\/such\.h\n.*help/,
    );
    expect(await refusal("d.glsl", "float f() { return 1.0; }")).toMatch(/no #version line/);
    expect(await refusal("e.hlsl", "float f() { return 1.0; }")).toMatch(/no entry point "main"/);
  });

  it("finds an include however it is spelt, so that the access rules hold", async () => {
    folder.write("private.h", "void main() {}");
    const mayRead = (path: string) => !path.endsWith("private.h");
    for (const directive of ['#inc\\\nlude "private.h"', "# /*\n*/ include/**/<private.h>"])
      expect(await refusalOf(build("k.glsl", `#version 450\n${directive}`, { mayRead }))).toMatch(
        /outside the served folder/,
      );
  });

  it("does not take a file of another kind for an experiment", async () => {
    const read = (name: string, text: string) =>
      readExperimentFile(new FileAccess(), folder.write(name, text));
    expect(await refusalOf(read("k.wgsl", "@compute fn main() {}"))).toMatch(/\.wgsl files\n.*to a \.spv/);
    expect(await refusalOf(read("k", "// a\n{ int a; }"))).toMatch(/neither an experiment nor a kernel/);
    expect(await refusalOf(read("k.glsl", "#version 450"))).toMatch(/a kernel, not an experiment/);
    expect((await read("old.txt", '// mine\n{ "version": 1 }')).text).toContain("version");
  });
});
