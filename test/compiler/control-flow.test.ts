import { expect, it } from "vitest";
import { describeEachDriver } from "../support/each-driver.ts";
import { expectSameAsNode, range, run } from "./build.ts";

const main = (body: string) =>
  `(func $main (export "main") (param $x i32) (result i32) (local $a i32) (local $b i32) (local $c i32) ${body})`;

const CASES = {
  "a value left on the stack across local.set, and zeroed locals": main(`
    local.get $x (local.set $x (i32.const 5)) local.get $x i32.sub local.get $a i32.add`),
  "exits from three loops at once, with values": main(`
    (block $out (result i32)
      (loop $i (local.set $b (i32.const 0))
        (block $next (loop $j (local.set $c (i32.const 0))
          (loop $k
            (drop (br_if $out (i32.add (local.get $b) (i32.const 100))
              (i32.eq (local.get $x) (i32.mul (local.get $a) (i32.add (local.get $b) (local.get $c))))))
            (br_if $next (i32.gt_u (i32.mul (local.get $c) (local.get $b)) (local.get $x)))
            (br_if $k (i32.lt_u (local.tee $c (i32.add (local.get $c) (i32.const 1))) (i32.const 4))))
          (br_if $j (i32.lt_u (local.tee $b (i32.add (local.get $b) (i32.const 1))) (i32.const 5)))))
        (br_if $i (i32.lt_u (local.tee $a (i32.add (local.get $a) (i32.const 1))) (i32.const 6))))
      (local.get $c))`),
  "an unrolled loop that leaves by repeating the loop around it": main(`
    (block $done (loop $outer
      (br_if $done (i32.gt_u (local.tee $a (i32.add (local.get $a) (i32.const 1))) (local.get $x)))
      (local.set $b (i32.const 0))
      (loop $inner
        (if (i32.and (local.get $c) (i32.const 1)) (then (local.set $c (i32.mul (local.get $c) (i32.const 3)))))
        (local.set $c (i32.add (local.get $c) (local.get $a)))
        (br_if $outer (i32.eq (local.tee $b (i32.add (local.get $b) (i32.const 1))) (i32.const 3)))
        (br $inner))))
    (local.get $c)`),
  "br_table with fall-through, inside a loop": main(`
    (loop $again
      (block $done (block $two (block $one (block $zero
        (local.set $b (i32.add (local.get $b) (i32.const 1)))
        (br_table $zero $one $two $done $again (i32.rem_u (i32.add (local.get $x) (local.get $b)) (i32.const 6))))
        (local.set $a (i32.add (local.get $a) (i32.const 3))))
        (local.set $a (i32.mul (local.get $a) (i32.const 5))))
        (br_if $again (i32.lt_u (local.get $b) (i32.const 9)))))
    (i32.add (local.get $a) (local.get $b))`),
  "a value loaded in the turn in which its invocation leaves": `
    (memory 1) (data (i32.const 0) "${"a-long-walk-over-some-bytes".repeat(2)}")
    ${main(`(loop $next (local.set $b (i32.load8_u (local.get $a))) (local.set $c (i32.mul (local.get $a) (i32.const 3)))
      (br_if $next (i32.le_u (local.tee $a (i32.add (local.get $a) (i32.const 1))) (local.get $x))))
      (i32.add (local.get $b) (local.get $c))`)}`,
  "signed operations that only the driver can fold": main(`
    (local.set $a (i32.trunc_f32_s (f32.mul (f32.const -2.5) (f32.const 2))))
    (i32.add (i32.reinterpret_f32 (f32.convert_i32_s (local.get $a)))
      (select (local.get $a) (i32.const 3) (i32.lt_s (local.get $a) (i32.const 3))))`),
  "loop parameters that swap": main(`
    (i32.const 1) (i32.const 2)
    (loop $swap (param i32 i32) (result i32 i32)
      (local.set $a) (local.set $b) (local.get $a) (i32.add (local.get $b) (local.get $a))
      (br_if $swap (i32.gt_s (local.tee $x (i32.sub (local.get $x) (i32.const 1))) (i32.const 0))))
    i32.xor`),
  "a chain of 90 early exits": main(`
    ${range(90, (step) => step)
      .map(
        (step) =>
          `(if (i32.eq (i32.mul (local.get $x) (i32.const 7)) (i32.const ${step})) (then (return (i32.mul (local.get $x) (i32.const ${step})))))`,
      )
      .join("")}
    (i32.const -1)`),
  "indirect calls and globals": `
    (global $sum (mut i32) (i32.const 10)) (table funcref (elem $twice $bump))
    (func $twice (param i32) (result i32) (i32.shl (local.get 0) (i32.const 1)))
    (func $bump (param i32) (result i32) (global.set $sum (i32.add (global.get $sum) (local.get 0))) (global.get $sum))
    ${main(`(i32.add (call_indirect (param i32) (result i32) (local.get $x) (i32.and (local.get $x) (i32.const 1))) (call $bump (i32.const 1)))`)}`,
  "a table filled for an odd number of entries": `
    (table 8 funcref) (elem (i32.const 0) $one $one $one $one $one $one $one $one) (elem declare func $two)
    (func $one (result i32) (i32.const 1)) (func $two (result i32) (i32.const 2))
    ${main(`(table.fill (i32.const 1) (ref.func $two) (i32.rem_u (local.get $x) (i32.const 6)))
      (call_indirect (result i32) (i32.shr_u (local.get $x) (i32.const 3)))`)}`,
  "recursion from inside a loop, under a waiting operand": main(`
    (i32.mul (local.get $x) (i32.const 3))
    (block $done (loop $each
      (br_if $done (i32.ge_s (local.get $a) (i32.rem_s (local.get $x) (i32.const 7))))
      (if (i32.ne (local.get $a) (i32.const 2)) (then (local.set $b (i32.add (local.get $b) (call $main (local.get $a))))))
      (local.set $a (i32.add (local.get $a) (i32.const 1)))
      (br $each)))
    (i32.add (local.get $b))`),
  "mutual recursion through a table, over 1,000 frames deep": `
    (table funcref (elem $main $other))
    (func $other (param i32) (result i32) (i32.xor (local.get 0) (call $main (local.get 0))))
    ${main(`(if (result i32) (i32.gt_s (local.get $x) (i32.const 1200)) (then (i32.const 1)) (else
      (i32.add (local.get $x) (call_indirect (param i32) (result i32) (i32.add (local.get $x) (i32.const 1)) (i32.and (local.get $x) (i32.const 1))))))`)}`,
};

describeEachDriver("control flow", (session) => {
  it.each(Object.entries(CASES))("matches Node: %s", async (_, fields) => {
    await expectSameAsNode(session(), fields, range(48));
  });

  it("keeps one copy of each function where inlining would explode", async () => {
    const level = (depth: number) => `(func $f${depth} (param i32) (result i32)
      (i32.mul (local.get 0) (i32.const 3))
      (if (result i32) (i32.and (local.get 0) (i32.const ${1 << (depth % 5)}))
        (then (call $f${depth + 1} (i32.add (local.get 0) (i32.const ${depth})))) (else (i32.xor (call $f${depth + 1} (local.get 0)) (local.get 0))))
      i32.add)`;
    const fields = `${range(12).map(level).join("")} (func $f12 (param i32) (result i32) (local.get 0)) (export "main" (func $f0))`;
    const { spirv, notes } = await expectSameAsNode(session(), fields, range(48));
    expect(spirv.length).toBeLessThan(30_000);
    expect(notes[0].message).toContain("would make the shader too large");
  });

  it("runs tail calls in constant stack", async () => {
    const out = new Int32Array(1);
    const count = `(func $count (export "main") (param i32 i32) (result i32)
      (if (i32.eqz (local.get 0)) (then (return (local.get 1))))
      (return_call $count (i32.sub (local.get 0) (i32.const 1)) (i32.add (local.get 1) (i32.const 2))))`;
    const { traps } = await run(session(), count, {
      threads: 1,
      buffers: { out },
      args: [20000, 0],
      results: ["out"],
    });
    expect([traps, out[0]]).toEqual([[], 40000]);
  });

  it("runs the start function before an export", async () => {
    const out = new Int32Array(1);
    const fields = `(global $g (mut i32) (i32.const 1)) (func $init (global.set $g (i32.const 7))) (start $init)
      (func (export "get") (result i32) (global.get $g))`;
    await run(session(), fields, { entry: "get", threads: 1, buffers: { out }, results: ["out"] });
    expect(out[0]).toBe(7);
  });
});
