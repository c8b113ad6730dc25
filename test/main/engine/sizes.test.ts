import { encode } from "fast-png";
import { afterAll, describe, expect, it } from "vitest";
import { parseExperiment } from "../../../src/experiment/parse.ts";
import { refusalOf, ShaderBench } from "./shader-bench.ts";

const bench = new ShaderBench();
afterAll(() => bench.dispose());

/** Writes its three arguments into `x`, and counts its invocations in the fourth element. */
const MEASURE = bench.folder.write(
  "measure.wat",
  `(module (memory 1 1 shared) (func (export "main") (param $x i32) (param $a i32) (param $b i32) (param $c f32)
    (i32.atomic.store (local.get $x) (local.get $a))
    (i32.atomic.store offset=4 (local.get $x) (local.get $b))
    (i32.atomic.store offset=8 (local.get $x) (i32.trunc_f32_u (local.get $c)))
    (drop (i32.atomic.rmw.add offset=12 (local.get $x) (i32.const 1)))))`,
);
const sizesOf = (name: string) => [{ width: name }, { height: name }, { length: name }];
const measuring = (name: string) => ({
  kernel: MEASURE,
  threads: { of: name },
  args: ["x", ...sizesOf(name)],
  bindings: undefined,
});
const x = { type: "u32", length: 4 };

function writePhoto(width: number, height: number, channels: number = 4): void {
  const data = new Uint8Array(width * height * channels).map((_, at) => at);
  bench.folder.write("photo.png", encode({ width, height, channels, data }));
}

describe.each(["llvmpipe", "swiftshader"])("on %s", (device) => {
  it("follows a picture that is swapped for a larger one, as the CPU does", async () => {
    const buffers = {
      x,
      last: { like: "floats" },
      floats: { like: "photo", type: "f32" },
      photo: { type: "rgba8", file: "photo.png" },
    };
    for (const [width, height] of [
      [5, 3],
      [33, 21],
    ]) {
      writePhoto(width, height);
      const report = await bench.run(measuring("last"), { buffers, device, verify: true });
      expect([report.ok, ...report.x]).toEqual([true, width, height, width * height, width * height]);
      expect(report.buffers.slice(1).map(({ name, type, shape }) => [name, type, shape])).toEqual([
        ["last", "f32", [height, width]],
        ["floats", "f32", [height, width]],
        ["photo", "rgba8", [height, width]],
      ]);
    }
  });

  it("gives a shader its push constants and its groups", async () => {
    const kernel = bench.glsl(`layout(push_constant) uniform P { uint w; int h; float n; };
      void main() { x[0] = w; x[1] = h; x[2] = uint(n); x[3] = gl_NumWorkGroups.z; }`);
    const buffers = { volume: { type: "u8", shape: [2, 3, 5, 7] } };
    const step = { kernel, threads: { of: "volume" }, args: sizesOf("volume") };
    expect((await bench.run(step, { buffers, device })).x).toEqual([7, 5, 210, 6]);
  });
});

it("takes a flat buffer for one row", async () => {
  const buffers = { x, list: { type: "f32", init: { values: [1, 2, 3] } } };
  expect((await bench.run(measuring("list"), { buffers })).x).toEqual([3, 1, 3, 3]);
});

it("warns where a picture's channels stand in the place of its width", async () => {
  writePhoto(8, 6, 3);
  const buffers = { x, photo: { type: "f32", file: "photo.png" } };
  expect((await bench.run(measuring("photo"), { buffers })).warnings).toEqual([
    'buffer "photo" has an element for each channel of the picture, so its width is 3 and its height 8',
  ]);
});

it("warns where the threads have rows that the kernel cannot tell apart", async () => {
  const buffers = { rows: { type: "f32", shape: [3, 4] } };
  const warningsOf = async (kernel: string, step = {}) =>
    (await bench.run({ kernel, threads: { of: "rows" }, ...step }, { buffers })).warnings;
  const told = [expect.stringContaining('the threads of "rows" are 4×3, but the kernel reads only x')];
  const reading = (index: string) =>
    bench.glsl(
      `uint at(uvec3 id) { return ${index}; } void main() { x[at(gl_GlobalInvocationID) % 4] = 1; }`,
    );
  expect(await warningsOf(reading("id.x"))).toEqual(told);
  expect(await warningsOf(reading("id.x"), { threads: [4, 3] })).toEqual([]);
  expect(await warningsOf(reading("id.x + id.y"))).toEqual([]);
  expect(await warningsOf(reading("uint(length(vec3(id)))"))).toEqual([]);

  const asking = (name: string) =>
    bench.folder.write(
      "asks.wat",
      `(module (import "spv" "${name}" (func $at (result i32))) (memory 1) (func (export "main") (param $x i32)
        (i32.store (local.get $x) (call $at))))`,
    );
  const step = { args: ["x"], bindings: undefined };
  expect(await warningsOf(asking("global_id.x"), step)).toEqual(told);
  expect(await warningsOf(asking("id"), step)).toEqual([]);
});

it("refuses data that does not fill the shape that it is to have", async () => {
  const buffers = { y: { like: "x", init: { values: [1, 2] } } };
  expect(await refusalOf(bench.run(measuring("y"), { buffers }))).toMatch(
    /buffer "y": there are 2 values, but the buffer has 4 elements\n.*leave out "like"/,
  );
});

it.each([
  [{ a: { like: "a" } }, {}, 'buffer "a" is like itself, so the ring has no size'],
  [
    { c: { like: "a" }, a: { like: "b" }, b: { like: "a" } },
    {},
    'buffer "a" is like "b", which is like "a", so the ring has no size',
  ],
  [{ a: { like: "constructor" } }, {}, 'there is no buffer "constructor"'],
  [{ a: { like: "x", length: 4 } }, {}, 'buffer "a" has both "like" and "length"; keep one'],
  [{}, { threads: { of: "y" } }, 'there is no buffer "y"'],
  [{}, { args: [{ height: "y" }] }, 'there is no buffer "y"'],
  [{}, { threads: "x" }, "steps[0].threads must be a list in [ ], or an object in { }"],
  [{}, { args: [{ width: 3 }] }, "steps[0].args[0].width must be text in quotes"],
])("refuses %j with %j", (buffers, step, message) => {
  const { text } = bench.document([{ kernel: "k.wat", ...step }], buffers);
  expect(parseExperiment(text).problems.map((problem) => problem.message)).toEqual([message]);
});
