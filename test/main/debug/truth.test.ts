// Kernels on which a debugger easily shows a wrong value, or a line too often.
import { afterAll, expect, test } from "vitest";
import { DebugRig, IN_AND_OUT, shown } from "./rig.ts";

const rig = new DebugRig();
const { api } = rig;
afterAll(() => rig.dispose());

const documentOf = (kernel: string) => rig.document(IN_AND_OUT, { kernel, args: ["in", "out"] });
const start = (kernel: string, more: object = {}) =>
  api.debugStart(documentOf(kernel), { kind: "invocation", step: 0, invocation: 3, ...more });

/** The variables at each stop on a line, from the invocation's start. */
async function stopsAt(line: number) {
  await rig.moves("restart");
  const stops = [];
  for (;;) {
    const [stop] = await rig.moves({ kind: "continue", breakpoints: [{ line }] });
    if (stop.isLast) return stops;
    stops.push(shown(stop));
  }
}

const at = rig.kernel(
  "loops.c",
  `#include <string.h>
#include <math.h>
#include <scoria.h>
#define ADD_THRICE(sum) for (int turn = 0; turn < 3; turn++) sum += turn
static int count(int n) {
  int sum = 1;
  for (int k = 0; k < n; k++) // @for
    sum += count(n - 1);
  return sum;
}
void kernel(const float *in, float *out) {
  int total = count(2), minus = -1;
  uint64_t big = 0xfedcba9876543211;
  ADD_THRICE(total); // @macro
  for (int j = 0; j < 3; j++)
    total += j; // @body
  float passed = NAN + in[0];
  out[spv_id()] = logf(4.5f - spv_id()) + passed + total; // @log
}`,
);

test("a line stops once for each pass, around a recursive call and through a macro's loop", async () => {
  await start("loops.c");
  const outermost = (await stopsAt(at("for"))).filter(({ n }) => n === "2");
  expect(outermost.map(({ k }) => k)).toEqual(["not yet set", "1", "2"]);
  expect((await stopsAt(at("macro"))).map(({ total }) => total)).toEqual(["5"]);
});

test("a session can start at any pass through a line", async () => {
  const passes = [];
  for (const pass of [undefined, 1, "last", 7])
    passes.push(shown((await start("loops.c", { at: { line: at("body") }, pass })).stop).j);
  expect(passes).toEqual(["0", "1", "2", "2"]);
});

test("an expression's literals and integer functions follow C", async () => {
  await start("loops.c", { at: { line: at("body") } });
  expect(
    await rig.evaluate(
      "minus < 3000000000",
      "minus < 0xb0000000",
      "010",
      "max(big, 1)",
      "min(minus, 2u)",
      "abs(minus)",
    ),
  ).toEqual(["true", "false", "8", "18364758544493064721", "2", "1"]);
});

test("the first NaN is one that is made, and not a constant that is passed on", async () => {
  const { origin } = await api.findNonFinite(documentOf("loops.c"), "nan");
  expect(origin).toMatchObject({ invocation: 5, line: at("log") });
});

test("AssemblyScript: locals of mixed types keep their names, and a block's local hides another only there", async () => {
  const at = rig.kernel(
    "mixed.ts",
    `export function kernel(input: StaticArray<f32>, out: StaticArray<f32>): void {
  let first: i32 = -7;
  let x = unchecked(input[3]);
  let large: u32 = 4000000000;
  let sum: u64 = 0;
  for (let j = 0; j < 2; j++) {
    let x: f64 = j + 100;
    sum += <u64>x; // @inner
  }
  unchecked(out[0] = x); // @outer
}`,
  );
  await start("mixed.ts");
  expect(await stopsAt(at("inner"))).toMatchObject([
    { x: "100", j: "0", sum: "0" },
    { x: "101", j: "1", sum: "100" },
  ]);
  expect(await stopsAt(at("outer"))).toMatchObject([
    { first: "-7", x: "3", large: "4000000000", sum: "201" },
  ]);
});

test("a library's write is on the line that called it, and not in the function that it called back", async () => {
  const at = rig.kernel(
    "callback.cpp",
    `#include <algorithm>
#include <scoria.h>
void kernel(const float *in, float *out) {
  std::transform(in, in + 1, out + spv_id(), [](float value) { // @transform
    return std::max(value, 7.f);
  });
}`,
  );
  const { writes } = await api.whoWrote(documentOf("callback.cpp"), { buffer: "out", index: 1 });
  expect(writes).toMatchObject([{ invocation: 1, line: at("transform"), value: 7 }]);
});
