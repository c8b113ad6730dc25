import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { afterAll, expect, it } from "vitest";
import xxhash from "xxhash-wasm";
import { Folder } from "../support/folder.ts";
import { describeEachEngine, expectClean } from "./runner.ts";

const folder = new Folder();
afterAll(() => folder.remove());

const experiment = (buffers, ...steps) => folder.write("test.scoria.json", { version: 1, buffers, steps });

// Each language writes the same row for an invocation, through every kind of import in its header.
folder.write(
  "imports.c",
  `#include "scoria.h"
  SPV_BUFFER(extra, int32_t, 0, 3)
  void imports(int32_t (*rows)[8]) {
    int32_t *row = rows[spv_id()], lane = spv_subgroup_lane();
    row[0] = spv_global_id_y() * 100 + spv_local_id_x() * 10 + spv_group_id_x();
    row[1] = spv_subgroup_reduce_min(lane - 1) * 10 + spv_subgroup_reduce_min((uint32_t)lane - 1);
    row[2] = spv_subgroup_scan_add(1.0f) - spv_subgroup_exclusive_scan_add(1);
    row[3] = spv_subgroup_shuffle_xor(lane, 1) ^ lane;
    row[4] = spv_subgroup_ballot(lane == 1) + spv_subgroup_any(lane == 1) + spv_subgroup_all(lane == 1);
    row[5] = spv_pow(2, 3) + spv_max(spv_sqrt(16), 1) + 0.5f;
    row[6] = extra_load(1) * extra_length();
    row[7] = spv_subgroup_reduce_or(1u << (lane & 1));
    if (spv_id() == 3) { spv_print(-7); spv_print(0.5f); spv_print((int64_t)1 << 40); }
  }`,
);
folder.write(
  "imports.rs",
  `#![no_std]
  use scoria::{subgroup::*, *};
  buffer!(extra: i32 = 0, 3);
  #[no_mangle] pub fn imports(rows: &mut [[i32; 8]; 128]) {
    let lane = lane() as i32;
    rows[id()] = [
      (global_id::y() * 100 + local_id::x() * 10 + group_id::x()) as i32,
      reduce_min(lane - 1) * 10 + reduce_min((lane - 1) as u32) as i32,
      scan_add(1.0f32) as i32 - exclusive_scan_add(1i32),
      shuffle_xor(lane, 1) ^ lane,
      ballot(lane == 1) as i32 + any(lane == 1) as i32 + all(lane == 1) as i32,
      (pow(2.0, 3.0) + max(sqrt(16.0), 1.0) + 0.5) as i32,
      extra::load(1) * extra::len() as i32,
      reduce_or(1 << (lane & 1)) as i32,
    ];
    if id() == 3 { print(-7i32); print(0.5f32); print(1i64 << 40); }
  }`,
);
folder.write(
  "imports.ts",
  `import { device, globalId, groupId, id, localId, Pointer, print, subgroup } from "scoria";
  @external("spv", "buffer:0:3:load") declare function extra(offset: u32): i32;
  const factors = [2, 3].map<i32>((n) => n + 1); // Made by top-level code, on the heap.
  export function imports(rows: Pointer<i32>): void {
    const row = id() * 8, lane = <i32>subgroup.lane();
    rows[row] = globalId.y() * 100 + localId.x() * 10 + groupId.x();
    rows[row + 1] = subgroup.reduceMinS(lane - 1) * 10 + subgroup.reduceMin(lane - 1);
    rows[row + 2] = <i32>subgroup.scanAddF(1) - subgroup.exclusiveScanAdd(1);
    rows[row + 3] = subgroup.shuffleXor(lane, 1) ^ lane;
    rows[row + 4] = subgroup.ballot(lane == 1) + u32(subgroup.any(lane == 1)) + u32(subgroup.all(lane == 1));
    rows[row + 5] = <i32>(device.pow(2, 3) + device.max(device.sqrt(16), 1) + 0.5);
    rows[row + 6] = extra(4) * factors[0];
    rows[row + 7] = subgroup.reduceOr(1 << (lane & 1));
    if (id() == 3) { print<i32>(-7); print<f32>(0.5); print<i64>(1 << 40); }
  }`,
);

folder.write(
  "library.c",
  `#include <math.h>
  #include <string.h>
  void library(const float *in, float *out, char *bytes, unsigned size) {
    float local[4];
    memcpy(local, in, size);
    out[0] = fmodf(local[0], local[1]); out[1] = roundf(local[2]); out[2] = fminf(NAN, local[3]);
    out[3] = roundf(powf(local[3], 3)); out[4] = fmodf(local[2], INFINITY); out[5] = powf(local[0] * 0, 0);
    memset(bytes + 1, 7, size - 3);
    memmove(bytes + 2, bytes, size - 14);
  }`,
);

folder.write(
  "panic.rs",
  `use scoria::*;
  fn checked(values: &[u32], index: usize) -> u32 {
    *values.get(index).expect("in range")
  }
  #[no_mangle] pub fn panics(values: &mut [u32]) {
    match id() {
      0 => values[0] = checked(values, 9),
      1 => values[1] = 100 / values[2],
      2 => assert!(values[3] > 0, "{} is too small", values[3]),
      _ => values[id() + 1] = (id() as f32).sqrt().floor() as u32,
    }
  }`,
);

const [U32, U64] = ["4000000000", "18446744073709551615"];
const PRINTS = {
  "print.c": [
    `#include "scoria.h"
    void k(int n) {
      spv_print((uint8_t)-n); spv_print((uint16_t)-n); spv_print(4000000000u * n); spv_print((uint64_t)-n);
      spv_print((size_t)-n); spv_print(-n); spv_print((int64_t)-n); spv_print((int8_t)-n);
    }`,
    ["255", "65535", U32, U64, "4294967295", "-1", "-1", "-1"],
  ],
  "print.rs": [
    `#![no_std]
    use scoria::*;
    #[no_mangle] pub fn k(n: i32) {
      print(-n as u8); print(-n as u16); print(4000000000 * n as u32); print(-n as u64);
      print(-n as usize); print(-n); print(-n as i64); print(-n as i8); print(n > 0);
    }`,
    ["255", "65535", U32, U64, "4294967295", "-1", "-1", "-1", "1"],
  ],
  "print.ts": [
    `import { print } from "scoria";
    export function k(n: i32): void {
      print(<u8>-n); print(<u16>-n); print(<u32>4000000000 * <u32>n); print(<u64><i64>-n);
      print(<usize>-n); print(-n); print(<i64>-n); print(<i8>-n); print(n > 0);
    }`,
    ["255", "65535", U32, U64, "4294967295", "-1", "-1", "-1", "1"],
  ],
  "print.wat": [
    `(module (import "spv" "print.u32.f32.i32.u64.i64" (func $mixed (param i32 f32 i32 i64 i64)))
      (import "spv" "print.i32" (func $signed (param i32 i64)))
      (func (export "k") (param i32)
        (call $mixed (i32.const 4000000000) (f32.const 0.5) (i32.const -1) (i64.const -1) (i64.const -1))
        (call $signed (i32.const -2) (i64.const -3))))`,
    [`${U32} 0.5 -1 ${U64} -1`, "-2 -3"],
  ],
};

describeEachEngine("each language", (run) => {
  it.each(Object.entries(PRINTS))(
    "%s prints unsigned values as unsigned",
    async (kernel, [source, texts]) => {
      folder.write(kernel, source);
      const outcome = await run(experiment({}, { kernel, threads: [1], args: [1] }), { verify: true });
      expectClean(outcome);
      expect(outcome.prints.map(({ text }) => text)).toEqual(texts);
    },
  );

  it("a print whose name lists other types than it takes is refused", async () => {
    folder.write(
      "misprint.wat",
      `(module (import "spv" "print.u32" (func $print (param i32 i32)))
        (func (export "k") (call $print (i32.const 1) (i32.const 2))))`,
    );
    const path = experiment({}, { kernel: "misprint.wat", threads: [1] });
    await expect(run(path)).rejects.toThrow(/"print.u32" has the type \(i32, i32\)/);
  });

  it.each(["imports.c", "imports.rs", "imports.ts"])(
    "%s reaches the device through its header",
    async (kernel) => {
      const buffers = {
        rows: { type: "i32", shape: [128, 8] },
        extra: { type: "i32", init: { values: [4, 5, 6] } },
      };
      const step = {
        kernel,
        threads: [64, 2],
        workgroup: [32],
        args: ["rows"],
        bindings: { "0:3": "extra" },
      };
      const outcome = await run(experiment(buffers, step), { verify: true });
      expectClean(outcome);
      expect([...new Int32Array(outcome.contents.rows, (64 + 32 + 5) * 32, 8)]).toEqual([
        151, -10, 1, 1, 3, 12, 15, 3,
      ]);
      expect(outcome.prints.map(({ text, file }) => [text, file])).toEqual(
        ["-7", "0.5", "1099511627776"].map((text) => [text, folder.path(kernel)]),
      );
    },
  );

  it("an imported memory and table are fresh ones, and an unused import is ignored", async () => {
    folder.write(
      "imported.wat",
      `(module (import "env" "memory" (memory 1)) (import "env" "table" (table 2 funcref)) (import "env" "log" (func))
        (data (i32.const 0) "\\07")
        (func (export "k") (result i32) (i32.add (table.size 0) (i32.load (i32.const 0)))))`,
    );
    const out = { type: "i32", length: 2, expect: { values: [9, 9] } };
    expectClean(
      await run(experiment({ out }, { kernel: "imported.wat", threads: [2], result: "out" }), {
        verify: true,
      }),
    );
  });

  it("C has its memory and maths functions", async () => {
    const buffers = {
      in: { type: "f32", init: { values: [1e9, 7, -2.5, -2] } },
      out: { type: "f32", length: 6, expect: { values: [1e9 % 7, -3, -2, -8, -2.5, 1] } },
      bytes: { type: "u8", length: 15, expect: { values: [0, 7, 0, ...Array(11).fill(7), 0] } },
    };
    expectClean(
      await run(
        experiment(buffers, { kernel: "library.c", threads: [1], args: ["in", "out", "bytes", 16] }),
        { verify: true },
      ),
    );
  });

  it("Rust's panics, with the standard library, are traps on the user's lines", async () => {
    const path = experiment(
      { values: { type: "u32", length: 5 } },
      { kernel: "panic.rs", threads: [5], args: ["values", 5] },
    );
    const { traps, contents } = await run(path);
    expect(traps.map(({ invocation, line, file }) => [invocation, line, file]).sort()).toEqual(
      [
        [0, 3],
        [1, 8],
        [2, 9],
        [4, 10],
      ].map((trap) => [...trap, folder.path("panic.rs")]),
    );
    expect([...new Uint32Array(contents.values)]).toEqual([0, 0, 0, 0, 1]);
  });

  it("a published module that was never meant for a GPU gives its known answers", async () => {
    const kernel = join(
      dirname(createRequire(import.meta.url).resolve("xxhash-wasm")),
      "../workerd/xxhash.wasm",
    );
    const text = Buffer.from("Nobody inspects the spammish repetition");
    const length = text.length + 1;
    const buffers = {
      text: { type: "u8", init: { values: [...text] } },
      lengths: { type: "u32", length, init: { range: [0, 1] } },
      short: { type: "u32", length },
      long: { type: "u64", length },
    };
    const step = { kernel, threads: [length], args: ["text", { each: "lengths" }, 0] };
    const outcome = await run(
      experiment(
        buffers,
        { ...step, entry: "xxh32", result: "short" },
        { ...step, entry: "xxh64", result: "long" },
      ),
    );
    expectClean(outcome);
    const [short, long] = [
      new Uint32Array(outcome.contents.short),
      new BigUint64Array(outcome.contents.long),
    ];
    // xxHash's answers for no text and for the whole sentence, and then the package's own for each prefix.
    expect([short[0], short.at(-1), long[0], long.at(-1)]).toEqual([
      0x02cc5d05,
      0xe2293b2f,
      0xef46db3751d8e999n,
      0xfbcea83c8a378bf1n,
    ]);
    const { h32Raw, h64Raw } = await xxhash();
    expect([...short]).toEqual([...short].map((_, end) => h32Raw(text.subarray(0, end))));
    expect([...long]).toEqual([...long].map((_, end) => h64Raw(text.subarray(0, end))));
  });
});
