// Builds C and C++, and runs the modules in Node. test/examples/c-library.test.ts runs such kernels on the drivers.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, describe, expect, test, vi } from "vitest";
import { exportedFunctions, findEntry } from "../../../src/compiler/kernel/entry.ts";
import { decodeModule } from "../../../src/compiler/wasm/decode.ts";
import { buildKernel } from "../../../src/main/toolchain/build.ts";
import { findBundle, unpack } from "../../../src/main/toolchain/clang/bundled.ts";
import { listTools } from "../../../src/main/toolchain/list-tools.ts";
import { Folder } from "../../support/folder.ts";

const folder = new Folder();
afterAll(() => folder.remove());
afterEach(() => vi.unstubAllEnvs());

const build = (name, text, options = {}) =>
  buildKernel({ path: folder.path(name), text, fresh: true, ...options });
const refusal = (building) =>
  building.then(
    () => expect.unreachable(),
    (error) => error.diagnostics ?? Promise.reject(error),
  );
const namesOf = ({ bytes }) => exportedFunctions(decodeModule(bytes)).map(({ name }) => name);

/** A call of any import fails the test. */
function instantiate({ bytes }) {
  const anything = (value) => new Proxy({}, { get: () => value });
  const imports = anything(anything(() => expect.unreachable()));
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), imports).exports;
}

// prettier-ignore
const C_HEADERS = [
  "assert", "complex", "ctype", "errno", "fenv", "float", "inttypes", "iso646", "limits", "locale", "math", "setjmp",
  "signal", "stdalign", "stdarg", "stdatomic", "stdbool", "stddef", "stdint", "stdio", "stdlib", "stdnoreturn", "string",
  "tgmath", "threads", "time", "uchar", "wchar", "wctype",
];

const USES_EVERYTHING = `${C_HEADERS.map((name) => `#include <${name}.h>`).join("\n")}
  static int compare(const void *a, const void *b) { return *(const char *)a - *(const char *)b; }
  int text(double x) {
    char *line = malloc(32);
    qsort(line, snprintf(line, 32, "%.3f", exp(x)), 1, compare);
    return strcmp(line, ".1278") == 0 && !fopen("file", "r") && !getenv("HOME") && strtol("1e99", 0, 99) == 0 && errno == EINVAL;
  }
  int wide(int n) {
    char line[40];
    snprintf(line, sizeof line, "%.20Lf", 1 / (long double)n);
    double complex z = (n + I) * (n - I) / (2 * I);
    return !strcmp(line, "0.33333333333333333333") && cimag(z) == -5 && ((__int128)n << 100) / n >> 100 == 1;
  }`;

describe("C", () => {
  test("has every standard header, and the functions that clang calls", async () => {
    const built = await build("all.c", USES_EVERYTHING);
    const { text, wide } = instantiate(built);
    expect([built.warnings, namesOf(built), text(1), wide(3)]).toEqual([[], ["text", "wide"], 1, 1]);
  });

  test("that needs no library may use its names, and gets none of its code", async () => {
    const text = `#include <math.h>\n#include <stdlib.h>\n#include <string.h>
      static int index = 2, y1 = 3;
      static double exp(double x) { return 1 + x; }
      static char *malloc(int size) { static char pool[64]; return pool + size; }
      int f(int n) { return exp(abs(n)) + index + y1 + *malloc(n & 7); }`;
    const built = await build("own.c", text);
    expect([instantiate(built).f(-4), decodeModule(built.bytes).functions.length]).toEqual([10, 1]);
    expect(await refusal(build("own.c", `${text}\nint g(void) { return nope; }`))).toMatchObject([
      { line: 8 },
    ]);
  });

  test("finds a header in angle brackets beside the kernel, but the library's first", async () => {
    folder.write("project/part.h", "#define PART 7");
    folder.write("project/stdlib.h", "#error not the library's");
    const text = "#include <part.h>\n#include <stdlib.h>\nint f(int n) { return abs(n) * PART; }";
    const built = await build("project/k.c", text);
    expect([instantiate(built).f(-2), built.inputs.at(-1)]).toEqual([14, folder.path("project/part.h")]);
  });

  test("may replace a part of the library", async () => {
    const text = `#include <stdio.h>\n#include <string.h>
      static char pool[64];
      void *malloc(size_t size) { return pool; }
      int f(void) { char *volatile copy = strdup("abc"); return copy == pool && pool[2] == 'c'; }
      double sqrt(double x) { return x + 1; }
      int printf(const char *format, ...) { return pool[9] = *format; }
      int g(double x) { printf("A\\n"); return sqrt(x) + pool[9]; }`;
    const { f, g } = instantiate(await build("replace.c", text));
    expect([f(), g(16)]).toEqual([1, 17 + 65]);
  });

  test.each([
    ["m.c", "int main(void) { result = atoi(text); }", [], 0],
    ["m.c", "int main(int argc, char *argv[]) { return argc + atoi(text) + !argv[1]; }", [], 9],
    ["m.c", "float main(float x) { return x + atoi(text); }", [0.5], 7.5],
    ["m.cpp", "int main() { return atoi(text); }", [], 7],
    ["m.cpp", "float main(float x) { return x + atoi(text); }", [0.5], 7.5],
  ])("%s can have %s", async (name, main, args, result) => {
    const built = await build(name, `#include <stdlib.h>\nchar text[] = "7"; int result;\n${main}`);
    expect([namesOf(built), instantiate(built).main(...args)]).toEqual([["main"], result]);
  });

  test("converts every half float, and rounds to the nearest", async () => {
    const text = `typedef union { _Float16 value; unsigned short bits; } Half;
      float widen(int bits) { return (Half){.bits = bits}.value; }
      int narrow(float x) { return (Half){.value = x}.bits; }`;
    const { widen, narrow } = instantiate(await build("half.c", text));
    const valueOf = (bits) =>
      bits < 1024 ? bits * 2 ** -24 : (1024 + (bits % 1024)) * 2 ** ((bits >> 10) - 25);
    const wrong = Array.from({ length: 0x7c00 }, (_, bits) => bits).filter((bits) => {
      const [value, middle] = [valueOf(bits), (valueOf(bits) + valueOf(bits + 1)) / 2];
      const rounded = [value, middle * (1 - 2 ** -23), middle, middle * (1 + 2 ** -23), -value].map(narrow);
      const nearest = [bits, bits, bits + (bits & 1), bits + 1, bits | 0x8000];
      return (
        widen(bits) !== value || !Object.is(widen(bits | 0x8000), -value) || `${rounded}` !== `${nearest}`
      );
    });
    expect(wrong).toEqual([]);
    expect([widen(0xfc00), widen(0x7c01), ...[1e30, -Infinity, 1e-40].map(narrow)]).toEqual([
      -Infinity,
      NaN,
      0x7c00,
      0xfc00,
      0,
    ]);
    expect(widen(narrow(NaN))).toBeNaN();
  });

  test("has a heap that keeps blocks apart, and reuses them", async () => {
    const text = `#include <stdlib.h>
      void *get(int kind, void *old, size_t size, size_t alignment) {
        return kind == 0 ? malloc(size) : kind == 1 ? calloc(size, 1) : kind == 2 ? aligned_alloc(alignment, size) : realloc(old, size);
      }
      void put(void *block) { free(block); }`;
    const { get, put, memory } = instantiate(await build("heap.c", text));
    let seed = 1;
    const random = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
    const holds = (at, size, byte) => new Uint8Array(memory.buffer, at, size).every((each) => each === byte);
    const slots = Array.from({ length: 100 }, () => ({ at: 0, size: 0 }));
    const first = get(0, 0, 1);
    let [highest, faults] = [0, 0];
    for (let turn = 0; turn < 20_000; turn++) {
      const [slot, kind, size, alignment] = [random(100), random(4), random(2 ** random(13)), 2 ** random(9)];
      const old = slots[slot];
      if (!holds(old.at, old.size, slot)) faults++;
      if (kind !== 3) put(old.at);
      const at = get(kind, old.at, size, alignment);
      if (at === 0 || at % Math.max(16, kind === 2 ? alignment : 0) !== 0) faults++;
      if (kind === 1 && !holds(at, size, 0)) faults++;
      if (kind === 3 && !holds(at, Math.min(size, old.size), slot)) faults++;
      new Uint8Array(memory.buffer, at, size).fill(slot);
      slots[slot] = { at, size };
      highest = Math.max(highest, at + size);
      if (turn === 19_000) expect(highest - first).toBeLessThan(120_000);
    }
    // The program may take pages for itself.
    const taken = memory.grow(1) * 65536;
    expect(get(0, 0, 500_000)).toBeGreaterThan(taken + 65536);
    expect([faults, get(0, 0, -1), get(1, 0, -8), get(3, first, -1)]).toEqual([0, 0, 0, 0]);
  });
});

const NAMED = `#include "scoria.h"
  namespace image { int blur(int radius, int (*weigh)(int, int)) { return radius; } }
  extern "C" int plain(int n) { return n; }
  int scale(int n) { return 2 * n; }
  float scale(float x) { return 3 * x; }
  template <class T> T twice(T x) { return x + x; }
  template unsigned twice<unsigned>(unsigned);
  template <class T> __attribute__((noinline)) T helper(T x) { return x * x; }
  struct Point { Point(); ~Point(); bool operator<(const Point &) const; int x; };
  Point::Point() : x(helper(GAIN)) {}
  Point::~Point() {}
  bool Point::operator<(const Point &other) const { return x < other.x; }
  static Point point;
  int constructed() { return point.x; }`;

describe("C++", () => {
  test("exports functions by the names that they are written with", async () => {
    const built = await build("names.cc", NAMED, { defines: { GAIN: 5 } });
    const module = decodeModule(built.bytes);
    const names = [
      "image::blur",
      "plain",
      "scale(int)",
      "scale(float)",
      "twice<unsigned int>",
      "constructed",
    ];
    expect([namesOf(built).sort(), instantiate(built).constructed()]).toEqual([names.toSorted(), 25]);
    expect(built.signatures).toMatchObject({
      "image::blur": [{ name: "radius" }, { name: "weigh" }],
      "scale(float)": [{ name: "x" }],
    });
    const written = ["blur", "plain", "scale( int )", "scale(float)", "twice", "constructed"];
    expect(written.map((name) => findEntry(module, name).exportName)).toEqual(names);
    expect(() => findEntry(module, "scale")).toThrow('several functions are called "scale"');
    expect(() => findEntry(module, "lur")).toThrow("exports no function");
  });

  test("gives the float functions of <cmath> to the device, as C does", async () => {
    const importsOf = async (name, text) =>
      WebAssembly.Module.imports(new WebAssembly.Module((await build(name, text)).bytes)).map(
        (each) => each.name,
      );
    expect(await importsOf("a.cpp", "#include <cmath>\nfloat f(float x) { return std::exp(x); }")).toEqual([
      "exp",
    ]);
    expect(await importsOf("a.c", "#include <math.h>\nfloat f(float x) { return expf(cbrtf(x)); }")).toEqual([
      "exp",
    ]);
    expect(await importsOf("a.c", "#include <math.h>\nfloat f(float x) { return erfcf(x); }")).toEqual([]);
  });

  test("may have throw and try, and traps when it throws", async () => {
    const text = `#include <stdexcept>
      #if defined(__cpp_exceptions) || defined(__EXCEPTIONS)
      #error a library would choose to throw
      #endif
      static int half(int n) { if (n & 1) throw std::runtime_error("odd"); return n / 2; }
      int f(int n) { try { return half(n); } catch (const std::exception &) { return -1; } catch (...) { throw; } }`;
    const { f } = instantiate(await build("throws.cpp", text));
    expect(f(8)).toBe(4);
    expect(() => f(7)).toThrow("unreachable");
  });

  test("may be C++17 or C++20", async () => {
    const old =
      "#include <type_traits>\nstd::result_of<int (*())()>::type f() { int requires = 17; return requires; }";
    const recent = "template <class T> concept Small = sizeof(T) < 8;\nint f() { return Small<int> * 20; }";
    expect([
      instantiate(await build("a.cxx", old)).f(),
      instantiate(await build("a.cxx", recent)).f(),
    ]).toEqual([17, 20]);
  });

  test.each([
    [
      "namespace n {\nint g(int); }\nint f() { return n::g(1); }",
      /"n::g\(int\)" is used but never/,
      /one file/,
    ],
    [
      "#include <utility>\nstruct A {}; bool f(std::pair<A, A> a) { return a == a; }",
      /invalid operands/,
      /^$/,
    ],
  ])("refuses %j at the user's line", async (text, message, help) => {
    const [error] = await refusal(build("e.cpp", text));
    expect([error.file, error.line, error.message, error.help ?? ""]).toEqual([
      folder.path("e.cpp"),
      2,
      expect.stringMatching(message),
      expect.stringMatching(help),
    ]);
  });
});

describe("without an installed toolchain", () => {
  const lack = (variable, value) => {
    vi.stubEnv("SCORIA_CACHE", folder.path("cache"));
    vi.stubEnv(variable, value);
  };

  test("the user's clang takes the bundled C library", async () => {
    lack("SCORIA_SYSROOT", "bundled");
    const { text, wide } = instantiate(await build("all.c", USES_EVERYTHING));
    const [clang] = await listTools();
    expect([text(1), wide(3), clang.details[0]]).toEqual([1, 1, "C: this clang, with the bundled library"]);
  });

  test("the bundled library is unpacked again if it is damaged, or elsewhere if it must be", async () => {
    lack("SCORIA_SYSROOT", "bundled");
    const digit = async () =>
      instantiate(await build("d.c", "#include <ctype.h>\nint f(int c) { return isxdigit(c); }")).f(103);
    await unpack(findBundle());
    rmSync(join(findBundle().root, "include", "wasm32-wasip1", "ctype.h"));
    expect(await digit()).toBe(0);
    vi.stubEnv("SCORIA_CACHE", join(folder.write("a-file", ""), "cache"));
    expect(await digit()).toBe(0);
    rmSync(findBundle().root, { recursive: true });
  });

  test("C still builds with no library, and says what is missing", async () => {
    lack("SCORIA_SYSROOT", folder.path("none"));
    expect(
      instantiate(await build("k.c", "#include <stdlib.h>\nint f(int n) { return abs(n); }")).f(-2),
    ).toBe(2);
    expect(await refusal(build("k.c", "#include <ctype.h>"))).toMatchObject([
      { line: 1, help: expect.stringContaining("install wasi-libc") },
    ]);
    await expect(build("k.cpp", "")).rejects.toThrow(/need libc\+\+/);
  });

  test("the bundled clang builds C++, with its includes and lines", async () => {
    lack("PATH", folder.path("none"));
    lack("SCORIA_CLANG", "bundled");
    const header = folder.write("a $folder/part.h", "inline int part(int n) { return 100 / n; }");
    const text =
      '#include <cstdlib>\n#include "../part.h"\nint f(int n) { return *new int(part(std::abs(n))); }';
    folder.write("a $folder/inner/.keep", "");
    const built = await build("a $folder/inner/k.cpp", text, { mayRead: () => true });
    const files = [folder.path("a $folder/inner/k.cpp"), header];
    expect([instantiate(built).f(-5), built.inputs, built.lines.files]).toEqual([20, files, files]);
    expect(built.warnings).toEqual([]);
  });

  test("the bundled clang neither reads for a kernel what it may not, nor outlives a stop", async () => {
    lack("SCORIA_CLANG", "bundled");
    folder.write("served/.keep", "");
    folder.write("outside.h", "int x = private_words private_words;");
    const mayRead = (path) => path.startsWith(folder.path("served"));
    const told = JSON.stringify(await refusal(build("served/k.cpp", '#include "../outside.h"', { mayRead })));
    expect([told.includes("outside the served folder"), told.includes("private_words")]).toEqual([
      true,
      false,
    ]);

    const slow = "#include <regex>";
    await expect(build("k.cpp", slow, { signal: AbortSignal.timeout(300) })).rejects.toThrow(/aborted/);
  });
});
