// Kernels that run and may even match the CPU, but cannot be doing what their authors meant.
import { afterAll, expect, it } from "vitest";
import { formatRun } from "../../src/main/cli/run-text.ts";
import { formatDiagnostic } from "../../src/protocol/diagnostic.ts";
import { describeEachEngine, expectClean } from "../examples/runner.ts";
import { Folder } from "../support/folder.ts";

const folder = new Folder();
afterAll(() => folder.remove());

const PRELUDES = {
  c: '#include "scoria.h"\n#include <stdatomic.h>\n#define ME spv_local_index()',
  rs: "#![allow(unused_imports)] use scoria::*; use std::sync::atomic::{AtomicU32, Ordering::*};",
  ts: 'import { barrier, id, localIndex, Pointer } from "scoria";',
  wat: '(module (import "spv" "local_index" (global $me i32)) (import "spv" "barrier" (func $barrier)) (memory 1)',
};

/** An experiment that runs `source` on 64 numbers. Its warning is due on the line that holds the word HERE. */
function experiment(language, source, step = {}) {
  const text = `${PRELUDES[language]}\n${source}${language === "wat" ? "\n)" : ""}`;
  const file = folder.write(`k.${language}`, text);
  const path = folder.write("k.scoria.json", {
    version: 1,
    buffers: { x: { type: "i32", length: 64, init: { range: [1, 1] } } },
    steps: [{ kernel: `k.${language}`, threads: [64], args: ["x"], ...step }],
  });
  const line = text.split("\n").findIndex((each) => each.includes("HERE")) + 1;
  const warning = (message) => ({
    severity: "warning",
    file,
    line,
    step: 0,
    message: expect.stringMatching(message),
  });
  return { path, warning };
}

const told = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity !== "note");

// prettier-ignore
const MISTAKEN_SHARING = [
  ["a tile", "c", `void k(int *x) { static int tile[64]; tile[ME] = x[spv_id()]; spv_barrier();
    x[spv_id()] = tile[63 - ME]; } // HERE`],
  ["a broadcast", "c", `int first; void k(int *x) { if (ME == 0) first = x[0]; spv_barrier();
    x[ME] += first; } // HERE`],
  ["a reduction", "c", `static int sums[64]; void k(int *x) { sums[ME] = x[ME];
    for (unsigned half = 32; half; half /= 2) { spv_barrier(); if (ME < half) sums[ME] += sums[ME + half]; } // HERE
    if (ME == 0) x[0] = sums[0]; }`],
  ["a counter", "c", `static atomic_int next; void k(int *x) {
    x[ME] = atomic_fetch_add(&next, 1); } // HERE`],
  ["a histogram", "c", `static atomic_int bins[4]; void k(int *x) { if (ME < 4) ((int *)bins)[ME] = 0; spv_barrier();
    atomic_fetch_add(&bins[x[ME] & 3], 1); // HERE
    spv_barrier(); if (ME < 4) x[ME] = bins[ME]; }`],
  ["a tile", "rs", `static mut TILE: [u32; 64] = [0; 64];
    #[no_mangle] pub unsafe fn k(x: &mut [u32; 64]) { TILE[local_index()] = x[id()]; barrier();
    x[id()] = TILE[63 - local_index()]; } // HERE`],
  ["a counter", "rs", `static NEXT: AtomicU32 = AtomicU32::new(0); #[no_mangle] pub fn k(x: &mut [u32; 64]) {
    x[id()] = NEXT.fetch_add(1, Relaxed); } // HERE`],
  ["a tile", "ts", `const tile = new StaticArray<i32>(64);
    export function k(x: Pointer<i32>): void { tile[localIndex()] = x[id()]; barrier();
    x[id()] = tile[63 - localIndex()]; } // HERE`],
  ["a histogram", "ts", `const bins = new StaticArray<i32>(64); export function k(x: Pointer<i32>): void {
    x[id()] = atomic.add<i32>(changetype<usize>(bins) + (x[id()] & 63) * 4, 1); } // HERE`],
  ["a broadcast", "ts", `let first = 0; export function k(x: Pointer<i32>): void { if (id() == 0) first = x[0]; barrier();
    x[id()] = first; } // HERE`],
  ["a tile", "wat", `(func (export "k") (param $x i32) (i32.store8 (global.get $me) (i32.const 7)) (call $barrier)
    (i32.store8 (i32.add (local.get $x) (global.get $me)) (i32.load8_u (i32.xor (global.get $me) (i32.const 1))))) ;; HERE`],
];

// prettier-ignore
const HONEST = [
  ["a constant table", "c", `static const int squares[] = {0, 1, 4, 9, 16, 25, 36, 49};
    void k(int *x) { int a = squares[x[ME] & 7]; spv_barrier(); x[ME] = a + squares[ME & 7]; }`],
  ["a value kept over a barrier", "c", `static int kept[64];
    void k(int *x) { kept[ME] = x[63 - ME]; spv_barrier(); x[ME] = kept[ME]; }`],
  ["a private histogram and counter", "c", `static int bins[8], odd;
    void k(int *x) { bins[x[ME] & 7]++; if (x[ME] == 5) odd++; spv_barrier(); x[ME] = bins[ME & 7] + odd; }`],
  ["a private set", "c", `static char seen[8];
    void k(int *x) { seen[x[ME] & 7] = 1; spv_barrier(); x[ME] = seen[ME & 7]; }`],
  ["a heap with reference counts", "rs", `#[no_mangle] pub fn k(x: &mut [u32; 64]) {
    let value = std::sync::Arc::new(x[id()]); barrier(); let copy = value.clone(); barrier(); x[id()] = *copy + *value; }`],
  ["an allocation that only some make", "ts", `export function k(x: Pointer<i32>): void {
    if (id() == 0) { const a = new StaticArray<i32>(4); a[x[0]] = 1; x[0] = a[1]; }
    barrier(); const b = new StaticArray<i32>(4); b[id() & 3] = 2; x[id()] = b[1]; }`],
];

describeEachEngine("warnings", (run, driver) => {
  // Only the CPU run looks at own memory, so one driver is enough for these.
  if (driver === "lavapipe") {
    it.each(MISTAKEN_SHARING)("%s in %s is not shared", async (_, language, source) => {
      const { path, warning } = experiment(language, source);
      const outcome = await run(path, { verify: true, races: language === "wat" });
      expect(told(outcome)).toMatchObject([warning(/each invocation has its own copy/)]);
      expect(formatRun(outcome)).toContain("! matches the CPU exactly, but both may be wrong");
      expect(outcome.ok).toBe(true);
    });

    it.each(HONEST)("%s in %s raises no alarm", async (_, language, source) => {
      expectClean(await run(experiment(language, source).path, { verify: true }));
    });

    it("a race is reported once for each pair of lines, with a count", async () => {
      const source = `void k(int *x, int *sums) { sums[ME] = x[ME]; spv_barrier();
        _Pragma("unroll") for (unsigned half = 32; half; half /= 2)
          if (ME < half) { int other = ((volatile int *)sums)[ME + half];
            ((volatile int *)sums)[ME] += other; }
        if (ME == 0) x[0] = sums[0]; }`;
      const outcome = await run(experiment("c", source, { args: ["x", { shared: 256 }] }).path, {
        races: true,
      });
      const races = outcome.diagnostics.filter(({ message }) => message.startsWith("data race"));
      expect(races).toMatchObject([{ line: 7, count: expect.any(Number) }]);
      expect(races[0].count).toBeGreaterThan(30);
      expect(formatDiagnostic(races[0])).toContain(`seen ${races[0].count} times`);
      expect(outcome.verify.races).toBe(1);
    });
  }

  // prettier-ignore
  it.each([
    ["past the subgroup's size", { verify: true }, `void k(int *x) { int v = x[ME];
      for (unsigned mask = 128; mask; mask /= 2) v += spv_subgroup_shuffle_xor(v, mask); // HERE
      x[ME] = v; }`],
    ["past the subgroup's size", { races: true }, `void k(int *x) {
      x[ME] = spv_subgroup_shuffle(x[ME], spv_subgroup_lane() - 1); } // HERE`],
    ["an inactive lane", { verify: true }, `void k(int *x) { if (ME & 1)
      x[ME] = spv_subgroup_shuffle_xor(x[ME], 1); } // HERE`],
  ])("a shuffle that reads %s is named, with %o", async (message, options, source) => {
    const { path, warning } = experiment("c", source, { repeat: 2 });
    const outcome = await run(path, options);
    const [first, ...mismatches] = told(outcome);
    expect(outcome.verify.doubts).toBe(1);
    expect(first).toMatchObject(warning(message));
    for (const { help } of mismatches) expect(help).toMatch(/^a shuffle reads[^;]*$/);
  });

  it("a shuffle within the subgroup raises no alarm", async () => {
    const source = `void k(int *x) { int v = x[ME];
      for (unsigned mask = spv_subgroup_size() / 2; mask; mask /= 2) v += spv_subgroup_shuffle_xor(v, mask);
      x[ME] = v; }`;
    expectClean(await run(experiment("c", source).path, { verify: true }));
  });

  it.each([
    [
      "wat",
      '(func (export "k") (param i32) (i32.store (i32.const 1024) (local.get 0))) ;; HERE',
      /own memory/,
    ],
    ["c", "int k(int x) { return x * x; } // HERE", /"result"/],
  ])("a %s step that writes no buffer is warned of, and is no match", async (language, source, help) => {
    const { path, warning } = experiment(language, source, { args: [{ each: "x" }], repeat: 3 });
    for (const verify of [false, true]) {
      const outcome = await run(path, { verify });
      expect(told(outcome)).toMatchObject([
        { ...warning(/writes no buffer/), help: expect.stringMatching(help) },
      ]);
      expect(outcome.ok).toBe(true);
      expect(outcome.verify?.identical).toBe(verify ? false : undefined);
      expect(formatRun(outcome)).not.toContain("matches");
    }
  });

  it("Verify tells a step whose stores never run from one that stores the same values", async () => {
    const source = "void k(int *x, unsigned count) { if (ME < count) x[ME] = ME + 1; } // HERE";
    const idle = experiment("c", source, { args: ["x", 0] });
    expect(told(await run(idle.path, { verify: true }))).toMatchObject([idle.warning(/writes no buffer/)]);
    expectClean(await run(experiment("c", source, { args: ["x", 64] }).path, { verify: true }));
    expectClean(await run(experiment("c", "void k(int *x) { spv_print(x[0]); }").path, { verify: true }));
  });
});
