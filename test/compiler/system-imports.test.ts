import { expect, it } from "vitest";
import { FORCED } from "../../scripts/conformance/forcing.ts";
import { describeKernel } from "../../src/compiler/describe/describe.ts";
import { assembleWat } from "../../src/main/toolchain/wat/assemble.ts";
import { describeEachDriver } from "../support/each-driver.ts";
import { build, ID, range, run } from "./build.ts";

const wasi = (name: string, type: string) =>
  `(import "wasi_snapshot_preview1" "${name}" (func $${name} ${type}))`;
const WRITE = wasi("fd_write", "(param i32 i32 i32 i32) (result i32)");
const EXIT = wasi("proc_exit", "(param i32)");
const when = (id: number, code: string) => `(if (i32.eq (global.get $id) (i32.const ${id})) (then ${code}))`;

/** Prints a list of two strings, which cut a character in two, and then a line with no end. */
const PROGRAM = `${ID} ${WRITE} ${EXIT}
  ${wasi("fd_fdstat_get", "(param i32 i32) (result i32)")} ${wasi("args_sizes_get", "(param i32 i32) (result i32)")}
  ${wasi("fd_seek", "(param i32 i64 i32 i32) (result i32)")} ${wasi("random_get", "(param i32 i32) (result i32)")}
  (import "env" "scale" (global $scale f64)) (import "env" "unused" (func)) (import "spv" "no such" (func))
  (import "env" "memory" (memory 1)) (import "env" "table" (table 1 funcref))
  (data (i32.const 0) "\\40\\00\\00\\00\\02\\00\\00\\00\\42\\00\\00\\00\\22\\00\\00\\00\\64\\00\\00\\00\\04\\00\\00\\00")
  (data (i32.const 64) "h\\c3\\a9llo, a line of many bytes \\e2\\9c\\93\\n\\nx\\nlast")
  (global $base (mut i32) (i32.const 0))
  (func $first (global.set $base (i32.const 10))) (start $first)
  (func (export "_initialize") (global.set $base (i32.mul (global.get $base) (i32.const 100))))
  (func (export "kernel") (result i32)
    ${when(1, "(call $proc_exit (i32.const 0))")}
    ${when(2, "(call $proc_exit (i32.sub (i32.const 0) (global.get $id)))")}
    ${when(3, "(drop (call $random_get (i32.const 0) (i32.const 4)))")}
    ${when(4, "(return (i32.trunc_sat_f64_s (global.get $scale)))")}
    ${when(5, "(return (call $fd_write (i32.const 3) (i32.const 0) (i32.const 1) (i32.const 200)))")}
    ${when(6, "(return (call $fd_seek (i32.const 1) (i64.const 0) (i32.const 0) (i32.const 200)))")}
    ${when(7, "(return (i32.add (call $fd_fdstat_get (i32.const 1) (i32.const 200)) (i32.load8_u (i32.const 200))))")}
    ${when(8, "(return (i32.add (call $args_sizes_get (i32.const 0) (i32.const 4)) (i32.load (i32.const 4))))")}
    (drop (call $fd_write (i32.const 1) (i32.const 0) (i32.const 2) (i32.const 200)))
    (drop (call $fd_write (i32.const 2) (i32.const 16) (i32.const 1) (i32.const 204)))
    (i32.add (global.get $base) (i32.load (i32.const 200))))`;

it.each([
  [`(func (export "_initialize")) (func (export "k"))`, "k"],
  [`(func $s) (start $s) (func (export "_initialize")) (func (export "k"))`, "k"],
  [`(func (export "_initialize"))`, undefined],
  [`(func (export "_start")) (func (export "malloc"))`, "_start"],
  [`${EXIT} (func (export "_start")) (func (export "main") (param i32 i32))`, "_start"],
  [`(func (export "_start")) (func (export "main") (param i32 i32))`, "main"],
])("chooses the entry of %s", async (fields, entry) => {
  const description = describeKernel((await assembleWat(`(module ${fields})`)).bytes);
  expect(description.entry?.exportName).toBe(entry);
  expect(description.entries).not.toContain("_initialize");
});

it("gives a standalone shader that writes no report", async () => {
  expect((await build(PROGRAM)).bindingKinds).not.toContain("report");
});

describeEachDriver("system imports", (session) => {
  it.each([...Object.entries(FORCED), ["no checks", { checks: false }]])(
    "work with %s forced",
    async (_, options) => {
      const out = new Int32Array(10).fill(-1);
      const { traps, prints } = await run(session(), PROGRAM, {
        threads: 10,
        buffers: { out },
        results: ["out"],
        ...options,
      });
      expect([...out]).toEqual([1036, -1, -1, -1, -1, 8, 70, 2, 0, 1036]);
      expect(
        traps.map(({ site, invocation, exitCode }) => [invocation, site.kind, site.importName ?? exitCode]),
      ).toEqual([
        [2, "exit", -2],
        [3, "missing-import", '"wasi_snapshot_preview1" "random_get"'],
        [4, "missing-import", '"env" "scale"'],
      ]);
      expect(prints.map(({ invocation, text }) => [invocation, text])).toEqual(
        [0, 9].flatMap((id) => ["héllo, a line of many bytes ✓", "", "x", "last"].map((text) => [id, text])),
      );
    },
  );

  it("counts the lines that do not fit, and marks those that may be cut", async () => {
    const fields = `(import "spv" "print_text" (func $print (param i32 i32))) (memory 1)
      (data (i32.const 0) "a\\nb\\nlonger than one piece of text\\n")
      (func (export "main") (call $print (i32.const 0) (i32.const 34)))`;
    const { prints, droppedPrints } = await run(session(), fields, { threads: 30_000, buffers: {} });
    expect(droppedPrints).toBeGreaterThan(0);
    expect(prints.length + droppedPrints).toBe(90_000);
    expect(
      prints.filter(({ text }) => !/^(a|b|longer than one piece of text|longer.*…)$/.test(text)),
    ).toEqual([]);
    expect(prints.slice(0, 2).map(({ text }) => text)).toEqual(range(2).map((index) => "ab"[index]));
  });
});
