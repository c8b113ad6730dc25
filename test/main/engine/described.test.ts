import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { layoutOf } from "../../../src/experiment/data/element-type.ts";
import { setValue } from "../../../src/experiment/json-edit.ts";
import { openExperiment } from "../../../src/main/engine/open-experiment.ts";
import { describeStep, fitStep, suggestFor } from "../../../src/main/engine/queries/queries.ts";
import { DRIVERS } from "../../support/drivers.ts";
import { documentIn } from "./kernels.ts";
import { counting, inOrder, shaderRig } from "./shader-rig.ts";

const { engine, folder, shader, propose, runOpen } = shaderRig(DRIVERS[0].manifest);

const suggest = (kernel: string, entry?: string) =>
  engine.perform((job) => suggestFor(job, { path: folder.path("e.scoria.json") }, [], kernel, entry));
const warningsOf = async (document) =>
  (await engine.perform((job) => describeStep(job, document, 0))).warnings;
const fixed = (document, { fix }) => ({
  ...document,
  text: fix.edits.reduce((text, { path, value }) => setValue(text, path, value), document.text),
});
const places = (type) => {
  const { fields, stride } = layoutOf(type);
  return `${fields.map(({ name, type, offset }) => `${name}:${type}@${offset}`).join(" ")} /${stride}`;
};

function npy(type: string, values: ArrayBufferView & { length: number }) {
  const header =
    `{'descr': '${type}', 'fortran_order': False, 'shape': (${values.length},), }`.padEnd(117) + "\n";
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\0\x76\0${header}`, "latin1"), Buffer.from(values.buffer)]);
}

const C = folder.write(
  "many.c",
  `#include "scoria.h"
  typedef float Three __attribute__((ext_vector_type(3)));
  typedef struct Odd {
    _Bool alive; enum { A, B } kind; short grid[2]; unsigned low : 3, high : 9; Three at; struct { double w; } in;
    union { float real; int whole; }; struct Odd *next; __fp16 half;
  } Odd;
  void odd(Odd *items) { items[spv_id()].in.w += items[spv_id()].at.z; }
  typedef struct { float dt; int count; } Settings;
  void step(const Settings *settings, float *x, float (*rows)[64], int *total, int offset, _Bool twice) {
    if (spv_id() < settings->count) x[spv_id() + offset] += settings->dt + twice * rows[spv_id()][63];
    __atomic_fetch_add(total, 1, __ATOMIC_RELAXED);
  }
  void grey(const uint32_t *photo, int *level, int width, int height) {
    if (spv_id() / width < height) level[spv_id()] = photo[spv_id()] & 255;
  }
  typedef struct { float x, y; int id; } Point;
  void draw(int pointCount, const Point *points, uint32_t *picture, int width) {
    for (int i = 0; i < pointCount; i++) if (points[i].x > 0) picture[spv_global_id_y() * width + spv_global_id_x()] = i;
  }
  typedef struct { _Bool enabled; enum { FOUR = 4, FIVE } kind; } Options;
  void choose(const Options *options, int *out) { if (options->enabled) out[spv_id()] = options->kind; }
  void take(float *real, int *whole, uint32_t *words, char *bytes, void *any, Point *points) {}`,
);

describe("a proposal", () => {
  it("has a C kernel's structs, parameters and totals", async () => {
    expect(places((await suggest(C, "odd")).buffers.items.type)).toBe(
      "alive:u8@0 kind:u32@4 grid[0]:i16@8 grid[1]:i16@10 low:u16@12 at.x:f32@16 at.y:f32@20 at.z:f32@24 " +
        "in.w:f64@32 field6:u32@40 next:u32@44 half:f16@48 /64",
    );
    const { step, buffers } = await suggest(C, "step");
    expect(step).toMatchObject({ threads: { of: "x" }, args: ["settings", "x", "rows", "total", 0, 1] });
    expect(buffers).toMatchObject({
      settings: { length: 1, edits: { "0.dt": 0.01, "0.count": { length: "x" } } },
      rows: { type: "f32", length: 64 * 1024 },
      total: { type: "i32", length: 1 },
    });
    const { values, told } = await runOpen(openExperiment(documentIn(folder, { buffers, steps: [step] })));
    expect([values.total, values.settings[1], told]).toEqual([[1024], 1024, []]);
  });

  it("starts a parameter struct's truth values and enums as it does arguments", async () => {
    expect((await suggest(C, "choose")).buffers.options.edits).toEqual({ "0.enabled": 1, "0.kind": 4 });
  });

  it("has rows for a shader that reads its y, and warns of floats for its named integers", async () => {
    const kernel = shader(`layout(binding = 0) buffer Out { float cells[]; };
      layout(binding = 1) uniform Size { uint width, height; };
      void main() { uvec2 at = gl_GlobalInvocationID.xy; if (at.y < height) cells[at.y * width + at.x] = 1; }`);
    const { step, buffers } = await suggest(kernel);
    expect([step.threads, buffers.cells.shape]).toEqual([{ of: "cells" }, [256, 256]]);
    const Size = { type: "f32", init: { values: [256, 256] } };
    const [warning] = await warningsOf(documentIn(folder, { buffers: { ...buffers, Size }, steps: [step] }));
    expect([warning.message, warning.fix.label]).toEqual([
      expect.stringContaining('buffer "Size" holds f32'),
      "Use the kernel's struct",
    ]);
  });

  it("follows a picture, even for a kernel that knows only its id", async () => {
    expect(await suggest(C, "grey")).toMatchObject({
      step: { threads: { of: "photo" }, args: ["photo", "level", { width: "photo" }, { height: "photo" }] },
      buffers: { photo: { type: "rgba8", shape: [256, 256] }, level: { type: "i32", like: "photo" } },
    });
  });

  it("gives a kernel that draws a short list to go through", async () => {
    expect(await suggest(C, "draw")).toMatchObject({
      step: {
        threads: { of: "picture" },
        args: [{ length: "points" }, "points", "picture", { width: "picture" }],
      },
      buffers: { points: { length: 16 } },
    });
  });

  it("has Rust's own order of fields, its slices' lengths and its fixed arrays", async () => {
    const kernel = folder.write(
      "items.rs",
      `#![no_std]
      use core::cell::Cell;
      pub struct Item { tag: u8, mass: f64, kind: u8, count: i32 }
      #[no_mangle] pub fn get(items: &[Item], out: &[Cell<f64>], shift: (f32, f32)) {
        let item = &items[scoria::id()];
        out[scoria::id()].set(item.mass + (item.count + (item.tag + item.kind) as i32) as f64 + (shift.0 + shift.1) as f64);
      }
      #[no_mangle] pub fn few(from: &[[f32; 2]; 8], to: &mut [f32; 4]) { to[scoria::id()] = from[scoria::id()][1]; }`,
    );
    expect(await suggest(kernel, "few")).toMatchObject({
      step: { threads: [4] },
      buffers: { from: { length: 8 }, to: { type: "f32", length: 4 } },
    });
    const { step, buffers } = await suggest(kernel, "get");
    expect([step.args, buffers.out.type]).toEqual([
      ["items", { length: "items" }, "out", { length: "out" }, 1, 1],
      "f64",
    ]);

    const struct = "pub struct Item { tag: u8, mass: f64, kind: u8, count: i32 }";
    const items = {
      type: { struct },
      init: {
        values: [
          [1, 0.5, 2, 40],
          [3, 0.25, 4, 80],
        ],
      },
    };
    const pasted = documentIn(folder, { buffers: { ...buffers, items }, steps: [step] });
    const [warning] = await warningsOf(pasted);
    expect(warning.details).toEqual([expect.stringContaining("#[repr(C)]")]);
    const { values, told } = await runOpen(openExperiment(fixed(pasted, warning)));
    expect([values.out, told]).toEqual([[45.5, 89.25], []]);
  });

  it("puts each number of a shader's struct where the shader reads it", async () => {
    const types = ["float", "vec2", "vec3", "ivec4", "mat2", "mat3x2", "layout(row_major) mat2x3", "Inner"];
    const member = fc.tuple(
      fc.constantFrom(...types),
      fc.constantFrom("", "", "[2]"),
      fc.constantFrom("", "", "", "layout(align = 32)"),
    );
    const lastOf = (type: string) =>
      ({ float: "", vec2: ".y", vec3: ".z", ivec4: ".w", Inner: ".b.x" })[type] ?? "[1].x";
    const blocks = fc.sample(fc.array(member, { minLength: 2, maxLength: 4 }), { seed: 3, numRuns: 12 });
    const read = blocks.flatMap((members, n) =>
      members.map(([type, array], m) => `b${n}.m${m}${array && "[1]"}${lastOf(type)}`),
    );
    const declarations = blocks.map(
      (members, n) =>
        `layout(binding = ${n + 1}, ${["std140) uniform", "std430) readonly buffer", "scalar) readonly buffer"][n % 3]} B${n}
        { ${members.map(([type, array, align], m) => `${align} ${type} m${m}${array};`).join(" ")} } b${n};`,
    );
    const kernel = shader(
      `struct Inner { float a; vec3 b; }; ${declarations.join("\n")}
      layout(binding = 0) writeonly buffer Out { float seen[${read.length}]; };
      void main() { ${read.map((each, at) => `seen[${at}] = float(${each});`).join(" ")} }`,
      "scalar_block_layout",
    );
    const { step, buffers } = await suggest(kernel);
    for (const name of blocks.keys()) buffers[`b${name}`].edits = {};
    read.forEach((each, at) => (buffers[each.split(".")[0]].edits[each.replace(/^\w+/, "0")] = at + 1));
    const { values, told } = await runOpen(openExperiment(documentIn(folder, { buffers, steps: [step] })));
    expect([values.seen, told]).toEqual([counting(read.length, 1), []]);
  });

  it("sets a header's fields as their own types, and keeps the elements' struct where it can", async () => {
    const rain = (header, drop) =>
      shader(`struct Drop { ${drop} }; layout(binding = 0) readonly buffer Rain { ${header} Drop drops[]; };
        layout(binding = 1) buffer Out { float y[]; };
        void main() { if (id.x < count) y[id.x] = gain + drops[id.x].at.y; }`);
    const whole = rain("uint count; float gain;", "vec3 at; int kind;");
    expect((await suggest(whole)).buffers.Rain).toMatchObject({
      type: { struct: expect.stringContaining("vec3 at; int kind;") },
      length: 1025,
      edits: { "u32@0": 1024, "f32@4": 2 },
    });
    for (const kernel of [whole, rain("uint count; float gain;", "vec4 at, speed;")]) {
      const { values, told } = await propose(kernel);
      expect([values.y.every((y) => y >= 2 && y <= 3), new Set(values.y).size > 500, told]).toEqual([
        true,
        true,
        [],
      ]);
    }
  });

  it("starts a range as 0 to 1", async () => {
    const kernel =
      shader(`layout(binding = 0) uniform Look { vec2 range; vec2 minMax; float minLevel, maxLevel; };
      layout(binding = 1) buffer Out { vec2 y[]; }; void main() { y[id.x] = range + minMax + minLevel + maxLevel; }`);
    expect((await suggest(kernel)).buffers.Look.edits).toEqual({
      "0.range.y": 1,
      "0.minMax.y": 1,
      "0.maxLevel": 1,
    });
  });

  it("fills in a header before an array, and HLSL's packed constants", async () => {
    const { values } = await propose(
      shader(`layout(binding = 0) readonly buffer In { uint count; float x[]; }; layout(binding = 1) buffer Out { float y[]; };
        void main() { y[id.x] = count + x[id.x]; }`),
    );
    expect(values.y.every((y) => y >= 1024 && y <= 1025) && new Set(values.y).size > 500).toBe(true);
    const packed = await propose(
      folder.write(
        "packed.hlsl",
        `cbuffer P { float dt; float3 wind; float4x4 turn; uint count; }; RWStructuredBuffer<float4> at;
        [numthreads(64, 1, 1)] void main(uint3 id : SV_DispatchThreadID) { at[id.x] = mul(turn, float4(wind.xy, dt, count)); }`,
      ),
    );
    expect([packed.values.at.slice(-4), packed.told]).toEqual([[1, 1, Math.fround(0.01), 1024], []]);
  });
});

describe("a buffer that disagrees with its kernel", () => {
  const sized = (type, rest = {}) => ({
    type: /;/.test(type) ? { struct: type } : type,
    length: 12,
    ...rest,
  });
  const POINT = "float x, y; int id;";
  const RANDOM = { init: { random: [0, 9] } };
  folder.write("raw.bin", new Uint8Array(48));

  it.each([
    ["real", sized("f64"), "holds f64, but parameter real takes f32", "Convert to f32"],
    ["real", sized("u32", RANDOM), "holds u32", "Convert to f32"],
    ["real", sized("u8", RANDOM), "holds u8", "Convert to f32"],
    ["real", sized("int a, b;"), "holds no f32", "Convert to f32"],
    ["real", { type: "f64", file: "raw.bin" }, "holds f64", undefined],
    ["whole", sized("i64"), "holds i64, but parameter whole takes i32", "Convert to i32"],
    ["whole", sized("f32", { init: { range: [0, 0.5] } }), "holds f32", "Convert to i32"],
    ["words", sized("i64"), "holds i64", "Convert to u32"],
    ["points", sized("f32", RANDOM), "takes the struct Point, of f32 and i32", "Use the kernel's struct"],
    [
      "points",
      sized("float x, y;"),
      "a stride of 8 bytes, but parameter points has a stride of 12",
      "Use the kernel's struct",
    ],
    [
      "points",
      sized("float x, y, z;"),
      '"z" (f32) at byte 8, but parameter points has "id" (i32)',
      "Use the kernel's struct",
    ],
    ["points", sized("float y, x; int id;"), 'the field "x" at byte 4', "Use the kernel's struct"],
    ["real", sized("float x, y, z;")],
    ["real", sized(POINT)],
    ["real", sized("u8")],
    ["points", sized("u8", RANDOM)],
    ["real", { type: "u8", file: "raw.bin" }],
    ["real", { type: "u32", init: { values: ["0x7fc00001", 1065353216, 0] } }],
    ["whole", sized("u32")],
    ["whole", sized("rgba8")],
    ...["f32", "f64", "f16", "u8", "rgba8", POINT].flatMap((type) =>
      ["words", "bytes", "any"].map((name) => [name, sized(type, RANDOM)]),
    ),
    ["points", sized("vec2 at; uint32_t number;")],
    ["points", { type: "u32", init: { values: [1065353216, 0, 7] } }],
  ])("as %s, %j", async (name, buffer, message?, label?) => {
    const args = ["real", "whole", "words", "bytes", "any", "points"].map((each) =>
      each === name ? "b" : 0,
    );
    const document = documentIn(folder, {
      buffers: { b: buffer },
      steps: [{ kernel: C, entry: "take", threads: [1], args }],
    });
    const warnings = await warningsOf(document);
    expect(warnings.map((each) => [each.message, each.fix?.label])).toEqual(
      message ? [[expect.stringContaining(message), label]] : [],
    );
    if (label) expect(await warningsOf(fixed(document, warnings[0]))).toEqual([]);
  });

  it("is a warning of the run, whose fix gives the right values", async () => {
    const kernel =
      shader(`layout(binding = 0) buffer P { vec3 p[]; }; layout(binding = 1) buffer S { float s[]; };
      void main() { p[id.x].x += s[id.x]; }`);
    folder.write("s.npy", npy("<f8", Float64Array.of(100, 0.5)));
    const rows = {
      values: [
        [1, 2, 3],
        [4, 5, 6],
      ],
    };
    for (const p of [
      { type: { struct: "vec3 p;" }, init: rows },
      { type: "f32", init: rows },
      { type: "f32", init: { values: rows.values.flat() } },
    ]) {
      const steps = [{ kernel, threads: [2], bindings: inOrder("p", "s") }];
      const document = documentIn(folder, { buffers: { p, s: { type: "f64", file: "s.npy" } }, steps });
      const { diagnostics, ok } = await runOpen(openExperiment(document));
      expect([ok, ...diagnostics.map(({ help }) => help)]).toEqual([
        true,
        expect.stringContaining('"layout": "std430"'),
        expect.stringContaining("converts the file's values"),
      ]);
      const { values, told } = await runOpen(openExperiment(diagnostics.reduce(fixed, document)));
      expect([values.p, told]).toEqual([[101, 2, 3, 4.5, 5, 6], []]);
    }
  });
});

describe("fitting a step", () => {
  const fit = (buffers, step, before?) =>
    engine.perform((job) => fitStep(job, documentIn(folder, { buffers, steps: [step] }), 0, before));
  const before = [
    { name: "input", pointer: true, type: "i32" },
    { name: "output", pointer: true, type: "i32" },
    { name: "gain", pointer: false, type: "f32" },
  ];

  it("to another kernel keeps the user's data, and drops what was only proposed", async () => {
    folder.write("mine.npy", npy("<f8", Float64Array.of(1, 2, 3)));
    const buffers = { input: { type: "f64", file: "mine.npy" }, output: { like: "input" } };
    const step = {
      kernel: C,
      entry: "step",
      threads: { of: "input" },
      args: ["input", "output", 7],
      repeat: 3,
    };
    const fitting = await fit(buffers, step, before);
    expect(fitting.step).toMatchObject({
      threads: { of: "input" },
      args: ["settings", "input", "rows", "total", 0, 1],
      repeat: 3,
    });
    expect(fitting.buffers).toMatchObject({
      input: { type: "f32", file: "mine.npy" },
      output: undefined,
      settings: { edits: { "0.count": { length: "input" } } },
    });
  });

  it("to a changed shader keeps its buffers, and the values of its block's fields", async () => {
    const kernel =
      shader(`layout(binding = 0) buffer X { float x[]; }; layout(binding = 1) uniform U { float dt, gain; } u;
      layout(binding = 2) writeonly buffer Y { float y[]; }; void main() { y[id.x] = x[id.x] * u.gain * u.dt; }`);
    const u = { type: { struct: "float gain;" }, length: 1, edits: { "0.gain": 5 } };
    const x = { type: "f32", length: 7, init: { fill: 3 } };
    const { step, buffers } = await fit({ x, u }, { kernel, threads: [7], bindings: inOrder("x", "u") });
    expect(step).toMatchObject({ threads: [7], bindings: inOrder("x", "u", "y") });
    expect([buffers.x, buffers.y, buffers.u.edits]).toEqual([
      undefined,
      { type: "f32", length: 7 },
      { "0.dt": 0.01, "0.gain": 5 },
    ]);
    expect("x" in buffers).toBe(false);
  });
});
