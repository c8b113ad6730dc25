import { describe, expect, it } from "vitest";
import { TEXEL_FORMATS } from "../../../src/experiment/data/texel-formats.ts";
import { Trial } from "../../../src/main/profile/measure/trial.ts";
import { DRIVERS } from "../../support/drivers.ts";
import { ADD } from "./kernels.ts";
import { counting, inOrder, shaderRig } from "./shader-rig.ts";

const OUT = "layout(binding = 0) writeonly buffer Out { vec4 o[]; };";
const given = (type: unknown, shape: number[], values: number[]) => ({ type, shape, init: { values } });
const ramp = (type: unknown, shape: number[]) => ({ type, shape, init: { range: [0, 1] } });
const near = (values: number[], digits = 2) => values.map((value) => expect.closeTo(value, digits));

describe.each(DRIVERS)("images on $name", ({ manifest }) => {
  const { engine, folder, open, run, runOpen, shader, refusal, propose } = shaderRig(manifest);
  const inPlace = (format: string, expression: string, prefix = "") =>
    shader(`layout(binding = 0, ${format}) uniform ${prefix}image2D p;
      void main() { ${prefix}vec4 v = imageLoad(p, id.xy); imageStore(p, id.xy, ${expression}); }`);
  const on = (kernel: string, threads: number[], ...bindings: unknown[]) => ({
    kernel,
    threads,
    bindings: inOrder(...bindings),
  });

  it.each([0, 1, 2])("hold every format, as a storage image and as a texture (part %i)", async (part) => {
    const formats = TEXEL_FORMATS.filter((_, index) => index % 3 === part);
    const prefixOf = ({ kind }) => ({ uint: "u", sint: "i" })[kind] ?? "";
    const valuesOf = ({ kind, bits }) =>
      ({
        unorm: [1, 1 / 3, 0, 2 / 3],
        snorm: [-1, 0.5, 0.25, 1],
        uint: [200, 7, 9, 3],
        sint: [-100, 7, 9, 3],
        float: [1.5, 96, 0.25, -2],
      })[kind].slice(0, bits.length);
    const declare = (text) =>
      formats.map((format, index) => text(format, prefixOf(format), index)).join("\n");
    const write =
      shader(`${declare((format, p, n) => `layout(binding = ${n}, ${format.name}) writeonly uniform ${p}image2D p${n};`)}
      void main() { ${declare((format, p, n) => `imageStore(p${n}, ivec2(1, 0), ${p}vec4(${[...valuesOf(format), 0, 0, 0].slice(0, 4)}));`)} }`);
    const read =
      shader(`${OUT} ${declare((_, p, n) => `layout(binding = ${n + 1}) uniform ${p}sampler2D p${n};`)}
      void main() { ${declare((_, __, n) => `o[${n}] = texelFetch(p${n}, ivec2(1, 0), 0);`)} }`);
    const names = formats.map(({ name }) => name);
    const buffers = formats.map(({ name, kind, bits, channelType }) => [
      name,
      { type: channelType ?? (kind === "uint" ? "u16" : "f32"), shape: [1, 2, bits.length] },
    ]);
    const { values } = await run(
      { o: { type: "f32", length: 4 * formats.length }, ...Object.fromEntries(buffers) },
      on(write, [1], ...names),
      on(read, [1], "o", ...names),
    );
    for (const [index, format] of formats.entries()) {
      const wanted = valuesOf(format);
      expect(values.o.slice(4 * index, 4 * index + wanted.length), format.name).toEqual(near(wanted));
      expect(values[format.name].slice(0, wanted.length), format.name).toEqual(wanted.map(() => 0));
    }
  });

  it("have one, two or three dimensions, layers or faces, and texel buffers have none", async () => {
    const kernel = shader(`${OUT}
      layout(binding = 1) uniform sampler1D a; layout(binding = 2) uniform sampler2D b; layout(binding = 3) uniform sampler3D c;
      layout(binding = 4) uniform sampler1DArray d; layout(binding = 5) uniform sampler2DArray e;
      layout(binding = 6) uniform samplerCube f; layout(binding = 7) uniform samplerCubeArray g;
      layout(binding = 8) uniform samplerBuffer h; layout(binding = 9, rg32f) uniform imageBuffer i;
      layout(binding = 10, r32f) uniform image3D j; layout(binding = 11, r32ui) uniform uimage1D k;
      layout(binding = 12, rgba32f) uniform imageBuffer l;
      void main() {
        o[0] = vec4(texelFetch(a, 3, 0).r, texelFetch(b, ivec2(4, 1), 0).r, texelFetch(c, ivec3(4, 2, 1), 0).r, texelFetch(d, ivec2(1, 2), 0).r);
        o[1] = vec4(texelFetch(e, ivec3(1, 2, 1), 0).r, textureLod(f, vec3(0, -1, 0), 0).r, textureLod(g, vec4(0, 1, 0, 1), 0).r, texelFetch(h, 14).r);
        o[2] = vec4(textureSize(c, 0), imageSize(i));
        imageStore(i, 1, imageLoad(i, 2) * 10); imageStore(j, ivec3(0, 1, 1), vec4(-1)); imageAtomicAdd(k, 1, 5);
        imageStore(l, 1, imageLoad(l, 0).abgr);
      }`);
    const buffers = {
      o: { type: "f32", length: 12 },
      line: ramp("f32", [5]),
      plane: ramp("f32", [3, 5]),
      volume: ramp("f32", [2, 3, 5]),
      cube: ramp("f32", [6, 1, 1]),
      cubes: ramp("f32", [12, 1, 1]),
      pairs: ramp("f32", [6]),
      block: ramp("f32", [2, 2, 1]),
      counts: ramp("u32", [2]),
      triples: ramp("f32", [2, 3]),
    };
    const names = "o line plane volume plane volume cube cubes plane pairs block counts triples".split(" ");
    expect((await run(buffers, on(kernel, [1], ...names))).values).toMatchObject({
      o: [3, 9, 29, 11, 26, 3, 8, 14, 5, 3, 2, 3],
      pairs: [0, 1, 40, 50, 4, 5],
      block: [0, 1, 2, -1],
      counts: [0, 6],
      triples: [0, 1, 2, 1, 2, 1],
    });
  });

  describe("are sampled", () => {
    const body = (
      texture: string,
    ) => `vec4 look(${texture === "t" ? "sampler2D" : "texture2D"} t, float u) { return textureLod(${texture}, vec2(u, 0.5), 0); }
      void main() { o[0] = vec4(look(p, 0.375).r, look(p, 1.25).r, look(p, -0.75).r, look(p, -0.25).r); }`;
    const combined = shader(`${OUT} layout(binding = 1) uniform sampler2D p; ${body("t")}`);
    const separate = shader(
      `${OUT} layout(binding = 1) uniform texture2D p; layout(binding = 2) uniform sampler s; ${body("sampler2D(t, s)")}`,
    );
    const buffers = { o: { type: "f32", length: 4 }, p: given("f16", [1, 2], [10, 20]) };

    it.each([
      [{}, [10, 20, 10, 10]],
      [{ filter: "linear", address: "repeat" }, [12.5, 10, 10, 20]],
      [{ address: "mirror" }, [10, 20, 20, 10]],
      [{ address: "border" }, [10, 0, 0, 0]],
    ])("with %o, by a combined or a separate sampler", async (settings, wanted) => {
      const sampled = { buffer: "p", ...settings };
      for (const step of [
        on(combined, [1], "o", sampled),
        on(separate, [1], "o", sampled),
        on(separate, [1], "o", "p", settings),
      ])
        expect(await run(buffers, step)).toMatchObject({ values: { o: near(wanted, 1) }, told: [] });
    });

    it("with a warning for settings that no sampler takes", async () => {
      const step = on(separate, [1], "o", { buffer: "p", filter: "linear" }, { filter: "nearest" });
      expect((await run(buffers, step)).told).toEqual([expect.stringMatching(/do nothing for binding 0:1/)]);
    });
  });

  it("convert a buffer of another type, or of three channels", async () => {
    const halve = inPlace("rgba32f", "v * v.a / 2");
    const rgb = await run({ p: given("u8", [1, 2, 3], [255, 100, 0, 2, 4, 6]) }, on(halve, [2, 1], "p"));
    expect(rgb).toMatchObject({
      values: { p: [128, 50, 0, 1, 2, 3] },
      told: [expect.stringMatching(/\(u8\) is converted to rgba32f.*255 is 1/)],
    });
    const padded = given({ struct: "vec3 colour;", layout: "std430" }, [1, 2], [1, 2, 3, 4, 5, 6]);
    expect(await run({ p: padded }, on(halve, [1, 1], "p"))).toMatchObject({
      values: { p: [0.5, 1, 1.5, 4, 5, 6] },
      told: [],
    });
    const invert = inPlace("rgba8", "1 - v");
    const floats = await run({ p: given("f64", [1, 1, 4], [0, 1, 0.2, 0.6]) }, on(invert, [1, 1], "p"));
    expect(floats.values.p).toEqual(near([1, 0, 0.8, 0.4], 9));
    expect((await run({ p: given("u32", [1, 1], [0xff000102]) }, on(invert, [1, 1], "p"))).values.p).toEqual([
      0x00fffefd,
    ]);
    expect(await refusal({ p: given("f32", [1, 1, 4], [0, 255, 0, 0]) }, on(invert, [1, 1], "p"))).toMatch(
      /buffer "p": texel 0 holds 255, which rgba8 cannot hold/,
    );
    const grow = inPlace("r32i", "v * 100", "i");
    expect((await run({ p: given("i16", [1, 2], [-3, 5]) }, on(grow, [2, 1], "p"))).values.p).toEqual([
      -300, 500,
    ]);
    expect(await refusal({ p: given("u8", [1, 2], [1, 5]) }, on(grow, [2, 1], "p"))).toMatch(
      /stored 500 in texel 1, which u8 cannot hold/,
    );

    // Each repeat rounds to the buffer's type, however the repeats are batched.
    const creep = inPlace("r32f", "v + 0.6 / 255");
    expect(
      (await run({ p: given("u8", [1, 1], [0]) }, { ...on(creep, [1, 1], "p"), repeat: 40 })).values.p,
    ).toEqual([40]);
  });

  it("with no declared format take the buffer's", async () => {
    const copy =
      shader(`layout(binding = 0) uniform sampler2D a; layout(binding = 1) writeonly uniform image2D b;
      void main() { imageStore(b, id.xy, texelFetch(a, id.xy, 0)); }`);
    const buffers = {
      a: given("u8", [1, 1, 3], [255, 51, 0]),
      b: { type: "f32", shape: [1, 1, 4] },
      c: { type: "rgba8", shape: [1, 1] },
    };
    const { values } = await run(buffers, on(copy, [1, 1], "a", "b"), on(copy, [1, 1], "b", "c"));
    expect(values).toMatchObject({ b: near([1, 0.2, 0, 1], 5), c: [255, 51, 0, 255] });
    const untyped = shader(
      `layout(binding = 0) uniform image2D p; layout(binding = 1) uniform image2D q; layout(binding = 2, rgba8) uniform image2D r;
      void main() { imageStore(p, id.xy, imageLoad(q, id.xy).gbar); imageStore(r, id.xy, imageLoad(q, id.xy)); }`,
      "shader_image_load_formatted",
    );
    const pixels = { p: given("rgba8", [1, 1], [1, 2, 3, 4]), q: given("f32", [1, 1], [0.2]), r: buffers.c };
    expect((await run(pixels, on(untyped, [1, 1], "p", "p", "r"))).values.p).toEqual([2, 3, 4, 1]);
    expect((await run(pixels, on(untyped, [1, 1], "p", "q", "r"))).values.p).toEqual([0, 0, 255, 51]);
  });

  it("refuse a buffer that does not fit, and say why", async () => {
    const colour = inPlace("rgba8", "v");
    for (const [buffer, reason] of [
      [{ type: "rgba8", length: 4 }, /no shape[^]*"shape": \[rows, columns]/],
      [{ type: "rgba8", shape: [2, 2, 2] }, /shape 2×2×2 is not that of a 2D image/],
      [{ type: "u8", shape: [2, 2] }, /1 channel, and rgba8 has 4[^]*type rgba8/],
      [{ type: "i8", shape: [2, 2, 4] }, /i8, and rgba8 is unsigned/],
      [{ type: "u32", shape: [2, 2, 4] }, /holds u32, and the shader sees floats/],
      [{ type: { struct: "float a; int b;" }, shape: [2, 2] }, /struct is not a texel/],
      [
        { type: "rgba8", shape: [1, 20_000] },
        /longest side of "p": 20000 is over the limit of 16384 \(maxImageDimension2D\)/,
      ],
    ] as const)
      expect(await refusal({ p: buffer }, on(colour, [1, 1], "p"))).toMatch(reason);
    const both =
      shader(`${OUT} layout(binding = 1, rgba32f) uniform image2D p; layout(binding = 2) uniform usampler2D q;
      void main() { o[0] = textureLod(q, vec2(0), 0); imageStore(p, ivec2(0), vec4(2)); }`);
    const buffers = {
      o: { type: "f32", length: 4 },
      p: { type: "f32", shape: [1, 1, 4] },
      q: { type: "u8", shape: [1, 1] },
    };
    expect(await refusal(buffers, on(both, [1], "p", "p", "q"))).toMatch(
      /writes buffer "p" both as an image and/,
    );
    expect(await refusal(buffers, on(both, [1], "o", "p", "p"))).toMatch(
      /holds f32, and the shader sees integers/,
    );
    expect(await refusal(buffers, on(both, [1], "o", "p", { buffer: "q", filter: "linear" }))).toMatch(
      /cannot be interpolated/,
    );
  });

  describe("pass between steps", () => {
    const double = inPlace("r32i", "v * 2", "i");
    const shift = shader(`layout(binding = 0) buffer X { int x[]; }; layout(binding = 1) uniform isampler2D p;
      void main() { x[id.x] = texelFetch(p, ivec2((id.x + 1) % 4, 0), 0).r; }`);
    const add = { kernel: folder.write("add.wat", ADD), threads: [4], args: ["x", 1] };
    const steps = [on(double, [4, 1], "x"), add, { ...on(shift, [4], "x", "x"), repeat: 3 }];
    const frames = (count: number) =>
      counting(count).reduce((x) => counting(4).map((index) => 2 * x[(index + 3) % 4] + 1), [0, 1, 2, 3]);
    const experiment = () => open({ x: ramp("i32", [1, 4]) }, { repeat: 9, steps });

    it("as an image, a buffer and a texture, across a pause and a defragmentation", async () => {
      expect((await runOpen(experiment(), { frames: 2 })).values.x).toEqual(frames(2));
      await engine.takeTurn((job) => job.device().defragment());
      expect((await runOpen(experiment(), { resume: true, verify: true })).values.x).toEqual(frames(9));
    });

    it("in the profiler, which starts each pass from the same data and leaves no image behind", () =>
      engine.takeTurn(async (job) => {
        await Trial.use(job, { open: experiment() }, async (trial) => {
          const sampler = trial.sampler();
          for (let count = 0; count < 2; count++) await sampler.sample();
          expect(sampler.samples.flat().every((time) => time > 0)).toBe(true);
          const bytes = await job.device().readBuffer(trial.prepared.held("x"));
          expect([...new Int32Array(bytes.buffer)]).toEqual(frames(9));
        });
        const { blocks } = await job.device().memorySnapshot();
        expect(
          blocks.flatMap(({ allocations }) => allocations).filter(({ name }) => name.startsWith("trial")),
        ).toEqual([]);
      }));
  });

  it("are proposed for a bare shader, with nothing to convert", async () => {
    const kernel = shader(`layout(local_size_x = 8, local_size_y = 8) in;
      layout(binding = 0) uniform texture2D photo; layout(binding = 1) uniform sampler s;
      layout(binding = 2, rgba16f) writeonly uniform image2D result; layout(binding = 3, rg8i) readonly uniform iimage3D field;
      layout(binding = 4) uniform usamplerBuffer table; layout(binding = 5) uniform samplerCube sky;
      layout(push_constant) uniform P { ivec2 size; };
      void main() { if (any(greaterThanEqual(id.xy, size))) return;
        imageStore(result, id.xy, vec4(texelFetch(sampler2D(photo, s), id.xy, 0).r, imageLoad(field, id).g, texelFetch(table, id.x).r, textureLod(sky, vec3(1), 0).r)); }`);
    const { values, told, experiment } = await propose(kernel);
    expect([told, experiment.buffers.result]).toEqual([
      [],
      { type: { struct: "f16 r, g, b, a;" }, like: "photo" },
    ]);
    expect(values.result.slice(-4, -1)).toEqual(
      near([values.photo.at(-4) / 255, values.field.at(-1), values.table[255]]),
    );
  });
});
