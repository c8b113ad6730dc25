// Runs kernels that use the C and C++ libraries on both drivers, and checks them against known values and the CPU.
import { afterAll, expect, it } from "vitest";
import { Folder } from "../support/folder.ts";
import { describeEachEngine, expectClean } from "./runner.ts";

const folder = new Folder();
afterAll(() => folder.remove());

/** An experiment that maps `values` through the kernel, or gives it their buffer. */
function experiment(kernel, type, values, expected, step = {}) {
  const x = { type, init: { values }, expect: expected };
  const mapping = step.args ? {} : { args: [{ each: "x" }], result: "x" };
  return JSON.stringify({
    version: 1,
    buffers: { x },
    steps: [{ kernel, threads: [values.length], ...mapping, ...step }],
  });
}

const near = (values, relative) => ({ values, tolerance: { relative } });
const doubling = (type) =>
  `#include "scoria.h"\nvoid twice(${type} *h) { h[spv_id()] = h[spv_id()] * 2.0f; }`;
const HALVES = [[0.5, -1.25, 1000, 2 ** -24], { values: [1, -2.5, 2000, 2 ** -23] }, { args: ["x"] }];
const DOUBLES = [1e-6, 0.5, Math.E, 30];
const { exp, log, sin, expm1, log1p, hypot, cbrt } = Math;

const PROGRAMS = [
  ["half.c", doubling("_Float16"), "f16", ...HALVES],
  ["fp16.cpp", doubling("__fp16"), "f16", ...HALVES],
  [
    "doubles.c",
    "#include <math.h>\ndouble kernel(double x) { return exp(-x * x) + log(1 + x) + pow(x, 1.5) + sin(x); }",
    "f64",
    DOUBLES,
    near(
      DOUBLES.map((x) => exp(-x * x) + log(1 + x) + x ** 1.5 + sin(x)),
      1e-14,
    ),
  ],
  [
    "floats.c",
    "#include <math.h>\nfloat f(float x) { return erff(x) + expm1f(x) + log1pf(x) + hypotf(x, 1) + cbrtf(x); }",
    "f32",
    [0.5],
    near([0.5204998778130465 + expm1(0.5) + log1p(0.5) + hypot(0.5, 1) + cbrt(0.5)], 1e-6),
  ],
  [
    "malloc.c",
    `#include <stdlib.h>
    int kernel(int n) {
      int *p = malloc((n + 1) * sizeof *p), sum = 0;
      for (int i = 0; i <= n; i++) p[i] = i * i;
      for (int i = 0; i <= n; i++) sum += p[i * 7 % (n + 1)];
      free(p);
      return sum;
    }`,
    "i32",
    [0, 2, 100],
    { values: [0, 5, 338350] },
  ],
  [
    "unused.c",
    "#include <inttypes.h>\n#include <stdio.h>\n#include <ctype.h>\nint kernel(int n) { return n + 1; }",
    "i32",
    [0, 1],
    { values: [1, 2] },
  ],
  [
    // The text ends with its buffer, in the middle of a word.
    "text.c",
    "#include <string.h>\nvoid f(char *text) { char copy[8]; *strchr(text, 'e') = strlen(strcpy(copy, text)); }",
    "u8",
    [97, 98, 99, 100, 101, 0],
    { values: [97, 98, 99, 100, 5, 0] },
    { args: ["x"], threads: [1] },
  ],
  [
    "stack.c",
    "int f(int n) { volatile int large[100000]; large[n] = n; large[99999 - n] = 1; return large[n] + large[99999 - n]; }",
    "i32",
    [0, 7],
    { values: [1, 8] },
  ],
  [
    "template.cpp",
    'template <class T> T twice(T x) { return x + x; }\nextern "C" int kernel(int n) { return twice(n); }',
    "i32",
    [0, 1, 21],
    { values: [0, 2, 42] },
    { entry: "kernel" },
  ],
  [
    "containers.cpp",
    `#include <numeric>
    #include <vector>
    static const std::vector<int> primes{2, 3, 5};
    namespace sums { int kernel(int n) {
      std::vector<int> all(primes);
      all.push_back(n);
      return std::accumulate(all.begin(), all.end(), 0);
    } }`,
    "i32",
    [0, 4],
    { values: [10, 14] },
    { entry: "kernel" },
  ],
];

folder.write(
  "traps.cpp",
  `#include <cstdlib>
  #include <vector>
  int at(int n) { return std::vector<int>(3).at(n); }
  int twice(int n) { char *volatile p = (char *)malloc(n); free(p); if (n > 2) free(p); return 0; }
  int large(int n) { if (n > 2) { volatile char *p = (char *)alloca(n << 20); return *p = 1; } return 0; }
  int huge(int n) { char *volatile p = new char[n > 2 ? 2000000000 : 1]; return *p; }
  int throws(int n) { if (n > 2) throw n; return 0; }`,
);

describeEachEngine("the C and C++ libraries", (run) => {
  it.each(PROGRAMS)("run %s", async (name, text, ...data) => {
    folder.write(name, text);
    expectClean(await run(folder.path("e.scoria.json"), { verify: true }, experiment(name, ...data)));
  });

  it.each([
    ["at", 3, { message: "the library threw std::out_of_range" }],
    ["twice", 4, { message: expect.stringContaining("already free") }],
    ["huge", 6, { message: "out of memory in new" }],
    ["throws", 7, { message: "an exception was thrown" }],
    ["large", 5, { help: expect.stringContaining("the stack may have overflowed") }],
  ])("explain the trap in %s", async (entry, line, explanation) => {
    const text = experiment("traps.cpp", "i32", [1, 3], undefined, { entry });
    const { diagnostics } = await run(folder.path("e.scoria.json"), { verify: true }, text);
    const errors = diagnostics.filter(({ severity = "error" }) => severity === "error");
    expect(errors).toMatchObject([{ file: folder.path("traps.cpp"), line, ...explanation }]);
  });
});
