// Sweeps every function of the C <math.h> against Node's Math, within the bounds that docs/toolchains.md gives.
import { afterAll, expect, it } from "vitest";
import { compile } from "../../src/compiler/compile.ts";
import { disassemble } from "../../src/compiler/spirv/reader/disassemble.ts";
import { decodeModule } from "../../src/compiler/wasm/decode.ts";
import { MATH_ARITY } from "../../src/compiler/ir/device-operations.ts";
import { MATHS } from "../../src/main/reference/runtime/maths.ts";
import { buildKernel } from "../../src/main/toolchain/build.ts";
import { Folder } from "../support/folder.ts";
import { describeEachEngine, expectClean } from "./runner.ts";

const folder = new Folder();
afterAll(() => folder.remove());

const { fround, abs, PI } = Math;
const [LARGEST, SMALLEST, SMALLEST_NORMAL] = [fround(3.4028234e38), 2 ** -149, 2 ** -126];
const fromBits = (bits) => new Float32Array(Uint32Array.of(bits).buffer)[0];
const toBits = (value) => new Uint32Array(Float32Array.of(value).buffer)[0];
let seed = 1;
const randomBits = () => ((seed ^= seed << 13), (seed ^= seed >>> 17), (seed ^= seed << 5), seed >>> 0);
const between = (low, high) => low + ((high - low) * randomBits()) / 2 ** 32;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const signed = (values) => values.flatMap((value) => [value, -value]);
const around = (value) => [-300, -2, -1, 0, 1, 2, 300].map((step) => fromBits(toBits(value) + step));

const SPECIAL = signed([
  0,
  SMALLEST,
  1e-40,
  1e-30,
  0.5,
  1,
  2,
  2.5,
  3,
  2 ** 24 - 1,
  1e30,
  LARGEST,
  Infinity,
  NaN,
]);
// The edges of each function's branches, the limits of its range, and floats that are very near a multiple of pi/2.
// prettier-ignore
const EDGES = [
  2 ** -25, 2 ** -12, 0.25, 0.5, Math.SQRT1_2, 0.875, 0.9375, 1, 1.0625, 1.5, 9.1, 80, 87.33652, 87.33655, 88.72284, 89.41599,
  95, 103.97208, 125, 126, 127.5, 128, 149, 150, 160, 256, 2 ** 23, 2 ** 25, 1e10, 16367173 * 2 ** 72, SMALLEST_NORMAL,
  ...times(90, (index) => ((index + 1) * PI) / 2),
];
// Every power of two that a float can hold.
const EXPONENTS = times(277, (index) => index - 149);
const SINGLES = [
  ...EXPONENTS.flatMap((exponent) => [exponent, 2 ** exponent]),
  // Where the logarithms use a polynomial, and where expf's results are subnormal.
  ...times(300, () => between(0.92, 1.08)),
  ...times(300, () => between(-105, -87)),
  ...signed(EDGES.flatMap(around)),
  ...times(3000, () => fromBits(randomBits())),
  ...[1, 4, 160].flatMap((limit) => times(700, () => between(-limit, limit))),
];
const ROWS = [
  ...SPECIAL.flatMap((x) => SPECIAL.flatMap((y) => [0, -0, -LARGEST, Infinity, NaN].map((z) => [x, y, z]))),
  ...SINGLES.map((x) => [x, fromBits(randomBits()), fromBits(randomBits())]),
  ...times(1500, (index) => [
    between(-9, 9),
    index % 2 ? between(-40, 40) : (index % 82) / 2 - 20,
    between(-99, 99),
  ]),
  // Powers that span the whole range from a base near 1, and products that cancel.
  ...times(1000, () => fround(1 + between(-1, 1) * 2 ** between(-22, 0))).map((x) => [
    x,
    between(-152, 130) / Math.log2(x),
    1,
  ]),
  ...times(1000, () => times(2, () => fround(2 ** between(-70, 63)))).map(([x, y]) => [x, y, -x * y]),
].map((row) => row.map(fround));

const fma = MATHS[Object.keys(MATH_ARITY).indexOf("fma")];
const pow = (x, y) => (x === 1 || (x === -1 && abs(y) === Infinity) ? 1 : x ** y);
const round = (x) => Math.sign(x) * Math.round(abs(x));
const rint = (x) => (abs(x % 1) === 0.5 ? 2 * round(x / 2) : round(x));
const ignoringNaN = (choose) => (x, y) => (Number.isNaN(x) ? y : Number.isNaN(y) ? x : choose(x, y));
const negative = (x) => x < 0 || Object.is(x, -0);

/** Each call, its true value, and its bound on the relative error. */
const DEVICE_FUNCTIONS = [
  ["sinf(x)", Math.sin, 2 ** -8.9],
  ["cosf(x)", Math.cos, 2 ** -8.9],
  ["tanf(x)", Math.tan, 2 ** -8],
  ["asinf(x)", Math.asin, 2 ** -10],
  ["acosf(x)", Math.acos, 2 ** -10],
  ["atanf(x)", Math.atan, 2 ** -11],
  ["atan2f(x, y)", Math.atan2, 2 ** -11],
  ["sinhf(x)", Math.sinh, 2 ** -15],
  ["coshf(x)", Math.cosh, 2 ** -15],
  ["tanhf(x)", Math.tanh, 2 ** -15],
  ["expf(x)", Math.exp, 2 ** -15],
  ["exp2f(x)", (x) => 2 ** x, 2 ** -20],
  ["logf(x)", Math.log, 2 ** -17],
  ["log2f(x)", Math.log2, 2 ** -17],
  ["log10f(x)", Math.log10, 2 ** -17],
  ["powf(x, y)", pow, 2 ** -10],
  ["fmaf(x, y, z)", fma, 2 ** -19],
  ["fmodf(x, y)", (x, y) => x % y, 0],
  ["roundf(x)", round, 0],
  ["isnan(x) + 2 * isinf(x) + 4 * isfinite(x)", (x) => (Number.isNaN(x) ? 1 : Number.isFinite(x) ? 4 : 2), 0],
];
/** These are float instructions, so they may flush subnormals unless the mode is exact. */
const INSTRUCTIONS = [
  ["sqrtf(x)", Math.sqrt, 2 ** -21],
  ["fabsf(x)", abs, 0],
  ["floorf(x)", Math.floor, 0],
  ["ceilf(x)", Math.ceil, 0],
  ["truncf(x)", Math.trunc, 0],
  ["rintf(x)", rint, 0],
  ["copysignf(x, y)", (x, y) => (Number.isNaN(y) ? undefined : negative(y) ? -abs(x) : abs(x)), 0],
  // C lets these give either zero for two zeros.
  ["fminf(x, y)", (x, y) => (x === 0 && y === 0 ? undefined : ignoringNaN(Math.min)(x, y)), 0],
  ["fmaxf(x, y)", (x, y) => (x === 0 && y === 0 ? undefined : ignoringNaN(Math.max)(x, y)), 0],
];
const FUNCTIONS = [...DEVICE_FUNCTIONS, ...INSTRUCTIONS];

const kernel = folder.write(
  "sweep.c",
  `#include <math.h>
  void floats(const float (*rows)[3], float (*results)[${FUNCTIONS.length}]) {
    float x = rows[spv_id()][0], y = rows[spv_id()][1], z = rows[spv_id()][2], *result = results[spv_id()];
    ${FUNCTIONS.map(([call], index) => `result[${index}] = ${call};`).join("\n")}
  }
  void doubles(const double (*rows)[2], double (*results)[3]) {
    double x = rows[spv_id()][0], y = rows[spv_id()][1], *result = results[spv_id()];
    result[0] = fmod(x, y); result[1] = round(x); result[2] = fmax(x, NAN);
  }`,
);

function isRight(actual, truth, bound) {
  if (Object.is(actual, fround(truth))) return true;
  if (bound === 0 || truth === 0 || !Number.isFinite(truth) || negative(actual) !== negative(truth))
    return false;
  // A result that is within the bound of overflowing may be infinite.
  const finite = abs(actual) === Infinity ? Math.sign(actual) * 2 ** 128 : actual;
  return abs(finite - truth) <= bound * abs(truth) + SMALLEST;
}

describeEachEngine("C's <math.h>", (run) => {
  async function sweep(entry, floats, rows, Type, columns) {
    const type = `f${8 * Type.BYTES_PER_ELEMENT}`;
    folder.write("rows.bin", new Uint8Array(Type.from(rows.flat()).buffer));
    const buffers = {
      rows: { type, file: "rows.bin" },
      results: { type, length: rows.length * columns },
    };
    const step = { kernel: "sweep.c", entry, floats, threads: [rows.length], args: ["rows", "results"] };
    const outcome = await run(folder.write("sweep.scoria.json", { version: 1, buffers, steps: [step] }));
    expectClean(outcome);
    const results = new Type(outcome.contents.results);
    return rows.map((_, index) => [...results.subarray(index * columns, (index + 1) * columns)]);
  }

  it.each(["device", "fast", "exact"])("holds over the whole range with floats %s", async (floats) => {
    const results = await sweep("floats", floats, ROWS, Float32Array, FUNCTIONS.length);
    const flushable = (value) => value !== 0 && abs(value) < SMALLEST_NORMAL;
    const wrong = FUNCTIONS.flatMap(([call, truthOf, bound], column) => {
      const mayFlush = floats !== "exact" && column >= DEVICE_FUNCTIONS.length;
      return ROWS.flatMap((row, index) => {
        const [actual, truth] = [results[index][column], truthOf(...row)];
        if (truth === undefined || (mayFlush && row.slice(0, 2).some(flushable))) return [];
        return isRight(actual, truth, bound) ? [] : `${call} of ${row} is ${actual}, not ${truth}`;
      }).slice(0, 3);
    });
    expect(wrong).toEqual([]);

    const column = (call) => FUNCTIONS.findIndex(([text]) => text === call);
    const at = (call, x, y = 0) =>
      results[ROWS.findIndex((row) => row[0] === x && row[1] === y)][column(call)];
    const exact = [at("cosf(x)", 0), at("coshf(x)", 0), at("expf(x)", 0), at("tanhf(x)", Infinity)];
    expect([...exact, at("exp2f(x)", 3), at("log2f(x)", 0.5), at("powf(x, y)", -2, 3)]).toEqual([
      1, 1, 1, 1, 8, -1, -8,
    ]);
    const only = (call, x) => results[ROWS.findIndex((row) => row[0] === x)][column(call)];
    expect(EXPONENTS.map((exponent) => only("exp2f(x)", exponent))).toEqual(
      EXPONENTS.map((each) => 2 ** each),
    );
    expect(EXPONENTS.map((exponent) => only("log2f(x)", 2 ** exponent))).toEqual(EXPONENTS);
    // The rounding error of a product, which only a fused operation can give.
    expect(results.slice(-1000).map((row) => row[column("fmaf(x, y, z)")])).toEqual(
      ROWS.slice(-1000).map((row) => fround(fma(...row))),
    );
  });

  it("holds for doubles", async () => {
    const values = [...SPECIAL, ...signed([5e-324, 3e-310, 0.49999999999999994, 2 ** 52 - 0.5, PI, 1.7e308])];
    const rows = values.flatMap((x) => values.map((y) => [x, y]));
    expect(await sweep("doubles", "exact", rows, Float64Array, 3)).toEqual(
      rows.map(([x, y]) => [x % y, round(x), x]),
    );
  });
});

it("uses the device's maths, and no data in memory", async () => {
  const { data, functions } = decodeModule((await buildKernel({ path: kernel })).bytes);
  expect(data).toEqual([]);
  expect(functions.map(({ imported }) => imported?.name)).toEqual(
    expect.arrayContaining(["sin", "tan", "asin", "atan2", "tanh", "exp", "exp2", "log2", "fma"]),
  );
});

// A CPU driver runs both sides of every branch, and pays for each block.
it.each(["device", "fast"])("the commonest functions add no branch with floats %s", async (floats) => {
  const path = folder.write(
    "straight.c",
    `#include <math.h>
    void plain(float *values) { values[0] += 1; }
    void common(float *values) {
      float x = values[0];
      values[0] = expf(x) + exp2f(x) + logf(x) + log2f(x) + log10f(x) + fminf(tanhf(x), fmaxf(x, values[1]));
    }`,
  );
  const { bytes } = await buildKernel({ path });
  const blocks = (entry) =>
    disassemble(compile(bytes, { entry, floats, checks: false }).spirv).text.match(/OpLabel/g).length;
  expect(blocks("common")).toBe(blocks("plain"));
});

it("the float functions can stand in front of a C library's declarations", async () => {
  const path = folder.write(
    "library.c",
    `#include <scoria-float-maths.h>
    #define NAN (0.0f / 0.0f)
    float tanhf(float); double tanh(double); float fmodf(float, float);
    float squash(float x) { return tanhf(x); }`,
  );
  const { bytes, warnings } = await buildKernel({ path });
  expect(warnings).toEqual([]);
  expect(decodeModule(bytes).functions.flatMap(({ imported }) => imported?.name ?? [])).toContain("tanh");
});
