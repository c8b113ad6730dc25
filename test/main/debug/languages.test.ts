import { readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { withoutDebugSections } from "../../../src/main/toolchain/base/module-sections.ts";
import { buildWithDwarf } from "../toolchain/debug-samples.ts";
import { besideLine, DebugRig, IN_AND_OUT, shown } from "./rig.ts";

const rig = new DebugRig();
const { api } = rig;
afterAll(() => rig.dispose());

const start = (kernel: string, invocation: number, step: object = {}, buffers: object = IN_AND_OUT) =>
  api.debugStart(rig.document(buffers, { kernel, args: ["in", "out"], ...step }), {
    kind: "invocation",
    step: 0,
    invocation,
  });
const linesOf = (stops) => stops.map(({ line }) => line);
const back = (kind) => ({ kind, reverse: true });

const inC = rig.kernel(
  "kernel.c",
  `#include <scoria.h>
#include <stdio.h>
typedef struct { float x, y; unsigned low : 3; int high : 5; } Item;
enum Kind { SMALL, LARGE };
SPV_SHARED float tile[8];
static int calls = 5;
static inline __attribute__((always_inline)) float twice(float v) {
  float t = v * 2; // @inlined
  return t;
}
static int factorial(int n) {
  calls++; // @count
  if (n < 2)
    return 1; // @deepest
  return n * factorial(n - 1); // @recurse
}
void kernel(const float *in, float *out) {
  uint32_t i = spv_id(), l = spv_local_index(); // @first
  tile[l] = in[i]; // @fill
  spv_barrier(); // @barrier
  float sum = 0;
  for (int j = 0; j < 3; j++) { // @for
    float v = tile[(l + j) % 8]; // @load
    sum += twice(v); // @add
  }
  Item item = {sum, 1, 5, -3};
  enum Kind kind = LARGE;
  short grid[2][2];
  grid[1][0] = -4;
  const float *next = in + i + 1, *past = in + 16;
  const char *word = "hi";
  float *member = &item.y;
  int64_t big = 9007199254740993;
  int product = factorial(3); // @call
  printf("%d\\n", product); // @print
  out[i] = sum + spv_subgroup_shuffle_xor(sum, 1); // @store
}`,
);

test("C: variables by name and type, and the values beside their lines", async () => {
  const session = await start("kernel.c", 9);
  expect(session).toMatchObject({
    build: "debug",
    notes: [],
    stop: { line: inC("first"), isFirst: true, group: [1, 0, 0] },
  });
  expect(shown(session.stop)).toMatchObject({ in: "in[0]", i: "not yet set", sum: "not yet set" });

  const [, , waiting, released] = [session.stop, ...(await rig.moves("over", "over", "over"))];
  expect(shown(waiting, "Workgroup memory")).toEqual({ tile: "[8, 9, 0, 0, 0, 0, 0, 0]" });
  expect(shown(released, "Workgroup memory")).toEqual({ tile: "[8, 9, 10, 11, 12, 13, 14, 15]" });

  const stop = await rig.runTo(inC("call"));
  expect(shown(stop)).toEqual({
    ...{
      in: "in[0]",
      out: "out[0]",
      i: "9",
      l: "1",
      sum: "60",
      item: "{x: 60, y: 1, low: 5, high: -3}",
      kind: "LARGE",
    },
    ...{ grid: "[?, [-4, ?]]", next: "in[10]", past: "in[16] (out of bounds)" },
    ...{ word: '"hi"', member: "&item.y", big: "9007199254740993", product: "not yet set" },
  });
  expect([inC("fill"), inC("load"), inC("add")].map((line) => besideLine(stop, line))).toEqual([
    "tile[1] = 9",
    "v = 11",
    "sum = 60",
  ]);
  const next = stop.scopes[0].values.find(({ name }) => name === "next");
  expect(next).toMatchObject({ type: "const float *", element: { buffer: "in", index: 10 }, children: 6 });
  expect(await api.debugExpand(0, next.path, 4)).toMatchObject([
    { name: "[4]", number: 14 },
    { name: "[5]", number: 15 },
  ]);
  expect(
    await rig.evaluate(
      "item.x / 7",
      "7 / 2",
      "l - 2",
      "next[-1] + *member",
      "next - in",
      "tile[l] > 8 && !isnan(sum)",
      "calls",
      "local_id.x",
    ),
  ).toEqual(["8.571428", "3", "4294967295", "10", "10", "true", "5", "1"]);
  for (const [expression, problem] of [
    ["product + 1", "not yet set"],
    ["nothing", 'no "nothing"'],
    ["i = 3", "=="],
    ["i +", "ends"],
    ["tile[8]", "outside"],
  ])
    await expect(api.debugEvaluate(0, expression)).rejects.toThrow(problem);

  const [end] = await rig.moves("continue");
  expect(end).toMatchObject({ reason: "finished", isLast: true });
  expect(besideLine(end, inC("store"))).toBe("out[9] = 114");
  expect(await api.debugCompare()).toMatchObject({ differs: false });
});

test("C: moves in both directions, through loops, inlined calls and recursion", async () => {
  await start("kernel.c", 9);
  const second = await api.debugMove({
    kind: "continue",
    breakpoints: [{ line: inC("load"), condition: "j == 1" }],
  });
  // It holds the last iteration's value, which is not this one's.
  expect([second.reason, shown(second).j, shown(second).v]).toEqual(["breakpoint", "1", "not yet set"]);
  const [, inlined, out] = await rig.moves("into", "into", "out");
  expect(inlined.frames).toMatchObject([
    { name: "twice", isInlined: true, line: inC("inlined") },
    { name: "kernel", line: inC("add") },
  ]);
  expect([shown(inlined), out.line]).toEqual([{ v: "10", t: "not yet set" }, inC("add")]);
  expect(linesOf(await rig.moves("over", "over", "over", "over", back("over"), back("over")))).toEqual(
    ["for", "load", "add", "for", "add", "load"].map(inC),
  );

  const neighbour = await api.debugSwitch(15);
  expect([neighbour.line, shown(neighbour).j, shown(neighbour).sum]).toEqual([inC("load"), "2", "46"]);

  const deepest = await rig.runTo(inC("deepest"));
  expect(linesOf(deepest.frames)).toEqual(["deepest", "recurse", "recurse", "call"].map(inC));
  expect([shown(deepest).n, shown(await api.debugFrame(2)).n, shown(deepest, "Globals").calls]).toEqual([
    "1",
    "3",
    "8",
  ]);
  const [caller, earlier] = await rig.moves(back("out"), {
    ...back("continue"),
    breakpoints: [{ line: inC("count"), condition: "n == 3" }],
  });
  expect([caller.line, shown(caller).n, shown(earlier, "Globals").calls]).toEqual([inC("recurse"), "2", "5"]);
  const [, printing, after, failed, first] = await rig.moves(
    "out",
    "over",
    "into",
    { ...back("continue"), breakpoints: [{ line: inC("for"), condition: "q" }] },
    back("continue"),
  );
  expect(linesOf([printing, after])).toEqual([inC("print"), inC("store")]);
  expect(failed.message).toContain('the condition "q" cannot be evaluated');
  expect(first).toMatchObject({ reason: "start", line: inC("first"), isFirst: true });
});

test("C++: members, references, base classes and a heap", async () => {
  const at = rig.kernel(
    "kernel.cpp",
    `#include <scoria.h>
struct Base { int tag = 7; };
template <class T> struct Counter : Base {
  T total = 0;
  void add(const T &value) {
    total += value; // @add
  }
};
void kernel(const float *in, float *out) {
  Counter<float> counter;
  float *copy = new float[2]{in[spv_id()], 0.5f};
  for (int k = 0; k < 2; k++) counter.add(copy[k]);
  bool isLarge = counter.total > 3;
  out[spv_id()] = counter.total; // @store
}`,
  );
  await start("kernel.cpp", 3);
  const inside = await api.debugMove({
    kind: "continue",
    breakpoints: [{ line: at("add"), condition: "value < 1" }],
  });
  expect(shown(inside)).toEqual({ this: "&counter", value: "0.5" });
  expect(await rig.evaluate("total + value", "this->tag")).toEqual(["3.5", "7"]);
  expect(shown(await rig.runTo(at("store")))).toMatchObject({
    counter: "{Base: {tag: 7}, total: 3.5}",
    isLarge: "true",
  });
  expect(await rig.evaluate("copy[0]")).toEqual(["3"]);
});

test("CUDA: both kinds of shared memory, warps and atomics", async () => {
  const at = rig.kernel(
    "kernel.cu",
    `__global__ void sum(const float *in, float *out) {
  __shared__ int count;
  extern __shared__ float partial[];
  int t = threadIdx.x; // @first
  float2 pair = make_float2(in[blockIdx.x * blockDim.x + t], 1);
  partial[t] = pair.x;
  atomicAdd(&count, 1);
  __syncthreads();
  float other = __shfl_down_sync(0xff, partial[t], 2); // @shuffle
  atomicAdd(out, other); // @add
}`,
  );
  expect((await start("kernel.cu", 10, { shared: 32 })).stop).toMatchObject({
    line: at("first"),
    frames: [{ name: "sum" }],
  });
  // The loop inside the shuffle is not the user's.
  await rig.runTo(at("shuffle"));
  const [stop] = await rig.moves("over");
  expect(stop.line).toBe(at("add"));
  expect(shown(stop)).toEqual({ in: "in[0]", out: "out[0]", t: "2", pair: "{x: 10, y: 1}", other: "12" });
  expect(shown(stop, "Workgroup memory")).toEqual({ count: "8", partial: "[8, 9, 10, 11, 12, 13, 14, 15]" });
  expect(await rig.evaluate("partial[threadIdx.x + blockIdx.x]")).toEqual(["11"]);
  expect(besideLine((await rig.moves("over"))[0], at("add"))).toContain("out[0] = ");
});

test("Rust: slices, tuples, enums and shadowed names", async () => {
  const at = rig.kernel(
    "kernel.rs",
    `#![no_std]
struct Point { x: f32, tag: u8 }
fn scaled(mut items: [i32; 3]) -> [i32; 3] {
    for k in 0..3 { items[k] *= 2; }
    items // @items
}
#[no_mangle]
pub unsafe extern "C" fn kernel(input: *const f32, out: *mut f32) {
    let i = scoria::id() as usize; // @first
    let window = core::slice::from_raw_parts(input.add(i), 3);
    let mut sum = 0.0;
    for value in window { // @for
        sum += value; // @add
    }
    let sum = sum * 2.0; // @double
    let point = Point { x: sum, tag: 3 };
    let pair = (i as i32 - 9, true);
    let found = window.iter().position(|&v| v > 2.5);
    let word = "hi";
    scaled([1, 2, 3]);
    *out.add(i) = point.x; // @store
}`,
  );
  expect((await start("kernel.rs", 2)).stop.line).toBe(at("first"));
  const second = await api.debugMove({
    kind: "continue",
    breakpoints: [{ line: at("add"), condition: "value == 3" }],
  });
  expect(shown(second)).toMatchObject({ value: "in[3]", sum: "2" });
  expect(linesOf(await rig.moves("into", "into", "into", "into"))).toEqual(
    ["for", "add", "for", "double"].map(at),
  );
  expect(shown(await rig.runTo(at("items")))).toEqual({ items: "[2, 4, 6]" });
  expect(shown(await rig.runTo(at("store")))).toEqual({
    ...{ input: "in[0]", out: "out[0]", i: "2", window: "in[2], length 3", sum: "18" },
    ...{ point: "{x: 18, tag: 3}", pair: "(-7, true)", found: "Some(1)", word: '"hi"' },
  });
  expect(await rig.evaluate("window[2] + pair.0")).toEqual(["-3"]);
});

test("AssemblyScript: stepping, with its locals by name", async () => {
  const at = rig.kernel(
    "kernel.ts",
    `@inline function square(x: f32): f32 {
  return x * x; // @square
}
export function kernel(value: f32): f32 {
  let total: f32 = 0; // @first
  for (let k = 0; k < 2; k++) { // @for
    total += square(value); // @add
  }
  return total; // @return
}`,
  );
  const { stop } = await start("kernel.ts", 3, { args: [{ each: "in" }], result: "out" });
  expect([stop.line, shown(stop)]).toEqual([
    at("first"),
    { value: "3", total: "not yet set", k: "not yet set" },
  ]);
  const stops = await rig.moves(
    "over",
    "over",
    "into",
    "into",
    "over",
    "over",
    "over",
    back("into"),
    back("into"),
  );
  expect(linesOf(stops)).toEqual(
    ["for", "add", "square", "for", "add", "for", "return", "for", "square"].map(at),
  );
  expect([shown(stops[6]), besideLine(stops[6], at("add"))]).toEqual([
    { value: "3", total: "18", k: "2" },
    "total = 18",
  ]);
});

test("AssemblyScript: locals have their own types, and a library's are left out", async () => {
  const at = rig.kernel(
    "typed.ts",
    `class Pair { constructor(public low: u8, public high: f32) {} }
export function kernel(input: StaticArray<f32>, out: StaticArray<f32>): void {
  let index: u32 = 0xffffffff;
  var isLast = index > 5;
  const pair = new Pair(200, unchecked(input[4]));
  unchecked(out[0] = pair.high); // @store
}`,
  );
  await start("typed.ts", 0);
  const { pair: _, ...others } = shown(await rig.runTo(at("store")));
  expect(others).toEqual({ input: "in[0]", out: "out[0]", index: "4294967295", isLast: "true" });
  expect(await rig.evaluate("*pair", "input[3]")).toEqual(["{low: 200, high: 4}", "3"]);
});

test("WAT: stepping, with locals and the operand stack", async () => {
  const at = rig.kernel(
    "kernel.wat",
    `(module (func (export "main") (param $x f32) (result f32) (local $twice f32)
  f32.const 100 ;; @first
  block (result f32)
    local.get $x
    f32.const 2
    f32.mul ;; @multiply
    local.tee $twice ;; @set
  end
  f32.add ;; @add
))`,
  );
  await start("kernel.wat", 5, { args: [{ each: "in" }], result: "out" });
  const [, , multiply, , add, again] = await rig.moves("into", "into", "into", "into", "into", back("over"));
  expect([multiply.line, shown(multiply, "Operand stack")]).toEqual([
    at("multiply"),
    { "[0]": "2", "[1]": "5", "[2]": "100" },
  ]);
  expect([shown(add, "Locals"), besideLine(add, at("set"))]).toEqual([
    { $x: "5", $twice: "10" },
    "$twice = 10",
  ]);
  expect([again.line, shown(again, "Locals").$twice]).toEqual([at("set"), "0"]);
});

test("a module that was built elsewhere is debugged by its own DWARF, or else as text", async () => {
  const buffers = {
    values: { type: "i32", length: 3, init: { range: [2, -1] } },
    out: { type: "f32", length: 2 },
  };
  const step = { entry: "kernel", threads: [1], args: [3, "values", "out"] };
  const trapIn = (kernel: string) =>
    api.debugStart(rig.document(buffers, { kernel, ...step }), { kind: "trap", step: 0 });
  for (const version of [4, 5]) {
    const { build, stop } = await trapIn(await buildWithDwarf(rig.folder, version));
    expect([build, stop.message]).toEqual(["same", "integer divide by zero"]);
    expect(stop.frames).toMatchObject([
      { name: "divide", isInlined: true, line: 2 },
      { name: "kernel", line: 6 },
    ]);
    // The optimiser may drop any of these, but may not change them.
    const values = { ...shown(await api.debugFrame(1)), ...shown(stop) };
    for (const [name, text] of Object.entries({ a: "1000", b: "0", i: "2", out: "out[0]" }))
      expect([text, "optimised out"], name).toContain(values[name]);
    expect(values.a).toBe("1000");
  }
  rig.folder.write("bare.wasm", withoutDebugSections(readFileSync(rig.folder.path("dwarf4.wasm"))));
  const { wat, stop } = await trapIn("bare.wasm");
  expect([stop.file, wat.split("\n")[stop.line - 1].trim()]).toEqual(["module.wat", "i32.div_s"]);
  expect(shown(stop, "Operand stack")).toMatchObject({ "[0]": "0", "[1]": "1000" });
});
