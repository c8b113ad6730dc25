import { afterAll, expect, it } from "vitest";
import { compile } from "../../src/compiler/compile.ts";
import { parseExperiment } from "../../src/experiment/parse.ts";
import { Engine } from "../../src/main/engine/engine.ts";
import { openFile } from "../../src/main/engine/queries/open-file.ts";
import { Cpu } from "../../src/main/reference/cpu.ts";
import { buildKernel } from "../../src/main/toolchain/build.ts";
import { findBundle } from "../../src/main/toolchain/clang/bundled.ts";
import { splitDeclarations } from "../../src/main/toolchain/cuda/declarations.ts";
import { Program } from "../../src/main/toolchain/cuda/tokens.ts";
import { folder } from "./support.ts";

const engine = new Engine();
afterAll(() => engine.dispose());

const build = (text: string, call = {}, options = {}) =>
  buildKernel({ path: folder.path("k.cu"), text, ...call, ...options });
const errorsOf = (text: string, call = {}) =>
  build(text, call).then(
    () => [],
    ({ diagnostics }) => diagnostics.map(({ line, message, help }) => `${line}: ${message} (${help})`),
  );

it("finds declarations by their shape", () => {
  const declarations = {
    "template <class T, int N = (1 > 2)> __device__ static T *f(T a = {}) noexcept(N) { g<<<1, 1>>>(); }":
      "function f",
    "A::A() : x{1}, y(2) { }": "function A A",
    "__device__ bool operator()(int) const { return '}'; }": "function operator",
    'const char *a = R"(;})", b[] = {1, 2};': "variable a b",
    "__constant__ struct P { int x; } one, (*two)[3];": "variable P one two",
    "const int n(5);": "variable n",
    "typedef struct { float x; } Point;": "type Point",
    "typedef float (*Curve)(float);": "type Curve",
    "template <> struct __attribute__((packed)) Box<Box<int>> final : Base { };": "type Box",
    "enum class Kind : char { ONE = 1, TWO };": "type Kind ONE TWO",
    "namespace cg = cooperative_groups;": "type cg",
  };
  const text = `# 1 "<stdin>"\nnamespace a { extern "C" {\n${Object.keys(declarations).join("\n")}\n} }`;
  const found = splitDeclarations(new Program(text, "/k.cu", () => false).tokens);
  expect(found.map(({ kind, names }) => [kind, ...names].join(" "))).toEqual(Object.values(declarations));
  expect(found.map(({ scope, tokens }) => scope + tokens[0].place.line)).toEqual(
    found.map((_, index) => `a::${index + 2}`),
  );
});

it("refuses pointers that a buffer would have to hold", async () => {
  const text = `__device__ float *__restrict__ table;
    struct Node { int key; Node *next; };
    __global__ void variable(float *out) { *out = *table; }
    __global__ void rows(float *out, float **all) { *out = all[0][0]; }
    __global__ void nodes(Node *list) { list->key = 1; }`;
  expect(await errorsOf(text, { entry: "variable", bound: ["table"] })).toEqual([
    expect.stringContaining('1: "table" is a pointer that all threads share'),
  ]);
  expect(await errorsOf(text, { entry: "rows" })).toEqual([
    expect.stringContaining('4: "all" points to pointers'),
  ]);
  expect((await build(text, { entry: "nodes" })).warnings).toMatchObject([
    { line: 5, message: expect.stringContaining('"list" points to data with pointers') },
  ]);
});

it("refuses what it lacks by name, on its line", async () => {
  const errors = await errorsOf(`texture<float, 2> picture;
    __global__ void k(float *out) {
      out[0] = tex2D(picture, 0, 0);
      nvcuda::wmma::fill_fragment(out, 0);
      k<<<1, 1>>>(out);
      cub::Sum sum;
      out = new float[2];
      static int calls;
    }`);
  const causes = [
    "3: textures",
    "4: tensor cores",
    "5: dynamic parallelism",
    "6: NVIDIA's libraries",
    "7: the device's heap",
    "8: a static variable",
  ];
  expect(errors).toEqual(causes.map((cause) => expect.stringContaining(cause)));
});

it("refuses inline PTX only where the kernel reaches it, and explains names that it does not know", async () => {
  const text = `#include "../nowhere/helper.h"
    #include <cooperative_groups.h>
    template <bool PTX> __global__ void k(int *out) {
      if (PTX) asm volatile("mov.u32 %0, %%laneid;" : "=r"(*out));
    }
    int twice(int x) { return 2 * x; }
    __global__ void wrong(int *out) {
      out[0] = twice(1);
      out[1] = TILE;
      cooperative_groups::this_grid().sync();
    }`;
  expect(await errorsOf(text, { entry: "k<true>" })).toEqual([
    expect.stringContaining("4: inline PTX is not supported"),
  ]);
  const { warnings } = await build(text, { entry: "k<false>" });
  expect(warnings).toMatchObject([{ line: 1, message: expect.stringMatching(/built without .*helper\.h/) }]);
  expect(await errorsOf(text, { entry: "wrong" })).toEqual([
    expect.stringMatching(/^8: .*only the host has "twice"/),
    expect.stringMatching(/^9: .*"defines".*helper\.h/),
    expect.stringMatching(/^10: .*a barrier across the grid is not supported/),
  ]);
  expect(await errorsOf(text, { entry: "k" })).toEqual([
    expect.stringMatching(/^3: "k" does not name one kernel.*template's arguments/),
  ]);
  expect(await errorsOf(text, { entry: 'k\n#include "x"' })).toEqual([
    expect.stringContaining("is not a kernel's name"),
  ]);
});

it("asks for a buffer for a variable that changes, and for the size of extern __shared__", async () => {
  const text = `__device__ int count = 1, fixed[] = {1};
    __global__ void k(int *out) { extern __shared__ int part[]; part[count++] = *out; *out = part[1]; }`;
  const args = [{ kind: "pointer", buffer: "x" }];
  const launch = { threads: [1, 1, 1], buffers: { x: { byteLength: 4, element: "i32" } } };
  const { bytes, warnings } = await build(text, { bound: ["count"] });
  expect(warnings).toMatchObject([
    { line: 1, message: expect.stringContaining("starts as its buffer's contents") },
  ]);
  expect(() => compile(bytes, { args, launch, bindings: { count: "x" } })).toThrow(
    /extern __shared__ array, whose size/,
  );
  const unbound = await build(text);
  expect(() => compile(unbound.bytes, { args, launch, shared: 8 })).toThrow(
    /"count" of 4 bytes, so it needs a buffer/,
  );
  expect(compile(unbound.bytes, { shared: 8 }).layout.bindings.map(({ name }) => name)).toContain("count");
  expect(await errorsOf(text, { bound: ["cuont"] })).toEqual([
    expect.stringMatching(/"cuont".*this file has count, fixed/),
  ]);
});

it("takes a __device__ variable for a constant only if no other kernel may change it", async () => {
  const { bytes } = await build(
    `__device__ int steps = 0;
    __device__ int table[] = {1, 2};
    __global__ void advance() { steps += 2 * table[1]; }
    __global__ void report(int *out) { *out = steps + table[*out]; }`,
    { entry: "report" },
  );
  const names = compile(bytes, { entry: "report" }).layout.bindings.map(({ name }) => name);
  expect(["steps", "table"].filter((name) => names.includes(name))).toEqual(["steps"]);
});

it("includes no file that it may not read, and still shows its errors", async () => {
  folder.write("private.h", "secret");
  const confined = (text) => build(text, {}, { mayRead: (file) => !file.endsWith("private.h") });
  const refusal = /private.h, which is outside the served folder/;
  await expect(confined('#include "absent.h"\n#include "private.h"')).rejects.toThrow(refusal);
  const late = `#define HASH #\n__global__ void k() {\nHASH include "${folder.path("private.h")}"\n}`;
  await expect(confined(late)).rejects.toThrow(refusal);
  await expect(confined("__global__ void k() { mistake; }")).rejects.toThrow(
    /undeclared identifier 'mistake'/,
  );
});

it("keeps CUDA's fields out of other steps", () => {
  const steps = [{ kernel: "k.c", threads: [1], shared: 4, bindings: { taps: "x" } }];
  const { problems } = parseExperiment(
    JSON.stringify({ version: 1, buffers: { x: { type: "f32", length: 1 } }, steps }),
  );
  expect(problems.map(({ message }) => message).sort()).toEqual([
    expect.stringContaining("SET:BINDING"),
    'only a CUDA step has "shared"',
  ]);
});

it("proposes the launch that the file shows", async () => {
  const path = folder.write(
    "bare.cu",
    `__constant__ float gains[2000];
    template <class T> __global__ void scale(const float4 *in, T *out, int numElements) {
      extern __shared__ T part[];
      int i = blockIdx.x * blockDim.x + threadIdx.x;
      part[threadIdx.x] = in[i].w * gains[i];
      if (i < numElements) atomicAdd(out, part[0]);
    }
    void launch() { const int threads = 128; dim3 block(threads); scale<float><<<8, block>>>(0, 0, 0); }`,
  );
  const { text } = await engine.takeTurn((job) => openFile(job, path));
  expect(JSON.parse(text)).toMatchObject({
    buffers: {
      in: { type: { struct: "float x, y, z, w;" }, length: 1024 },
      out: { type: "f32", length: 1 },
      gains: { type: "f32", length: 2000 },
    },
    steps: [
      {
        entry: "scale<float>",
        workgroup: [128],
        shared: 1024,
        args: ["in", "out", { length: "in" }],
        bindings: { gains: "gains" },
      },
    ],
  });
});

it.skipIf(!findBundle())(
  "builds with the bundled clang",
  async () => {
    const text = `#include <cuda_fp16.h>
    __global__ void k(float *out) {
      extern __shared__ volatile float part[];
      part[threadIdx.x] = half(threadIdx.x + 0.5f);
      out[threadIdx.x] = part[threadIdx.x ^ 1];
    }`;
    const { bytes } = await build(text, {}, { tools: { clang: "bundled" } });
    const launch = { threads: [2, 1, 1], buffers: { out: { byteLength: 8, element: "f32" } } };
    const options = { args: [{ kind: "pointer", buffer: "out" }], workgroup: [2, 1, 1], shared: 8, launch };
    const kernel = { bytes, options, args: [], subgroupSize: 4 };
    const { buffers } = new Cpu().run({ kernel, buffers: { out: new Uint8Array(8) }, mode: "verify" });
    expect([...new Float32Array(buffers.out.buffer)]).toEqual([1.5, 0.5]);
  },
  180_000,
);
