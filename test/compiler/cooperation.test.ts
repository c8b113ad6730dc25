import { expect, it } from "vitest";
import { describeEachDriver } from "../support/each-driver.ts";
import { ID, range, run } from "./build.ts";

const builtin = (name: string) => `(import "spv" "${name}" (global $${name} i32))`;
const WORD = (pointer: number, index: string) =>
  `(i32.add (local.get ${pointer}) (i32.shl ${index} (i32.const 2)))`;

describeEachDriver("cooperating invocations", (session) => {
  it("runs exactly the invocations of a 3D grid that its groups overhang", async () => {
    const out = new Int32Array(5 * 3 * 7 + 4).fill(-1);
    const names = ["global_id.x", "global_id.y", "global_id.z", "group_id.z", "local_index", "group_count.x"];
    await run(
      session(),
      `${names.map(builtin).join("")} (func (export "main") (result i32) (i32.const 0)
      ${names.map((name) => `(i32.mul (i32.const 16)) (i32.add (global.get $${name}))`).join("")})`,
      { threads: [5, 3, 7], workgroup: [2, 2, 3], buffers: { out }, results: ["out"] },
    );
    const expected = range(105, (id) => {
      const [x, y, z] = [id % 5, Math.floor(id / 5) % 3, Math.floor(id / 15)];
      return [x, y, z, Math.floor(z / 3), (x % 2) + 2 * (y % 2) + 4 * (z % 3), 3].reduce(
        (all, digit) => all * 16 + digit,
      );
    });
    expect([...out]).toEqual([...expected, -1, -1, -1, -1]);
  });

  it("runs more groups than one dispatch can have", async () => {
    const out = new Int32Array(70001);
    await run(
      session(),
      `${ID} ${builtin("group_id.x")} (func (export "main") (result i32) (i32.add (global.get $id) (global.get $group_id.x)))`,
      { threads: out.length, workgroup: [1, 1, 1], buffers: { out }, results: ["out"] },
    );
    expect(out).toEqual(Int32Array.from(range(out.length, (id) => 2 * id)));
  });

  it("zeroes workgroup memory for each group, and orders it with barriers", async () => {
    const out = new Int32Array(256);
    await run(
      session(),
      `${ID} ${builtin("local_index")} (import "spv" "barrier" (func $barrier)) (memory 1)
      (func (export "main") (param i32) (result i32)
        (drop (i32.atomic.rmw.add ${WORD(0, "(i32.mul (i32.and (global.get $local_index) (i32.const 3)) (i32.const 200))")} (global.get $id)))
        (call $barrier)
        (i32.load offset=2400 (local.get 0)))`,
      { threads: 256, buffers: { out }, args: [{ kind: "shared", bytes: 2404 }], results: ["out"] },
    );
    expect([...out]).toEqual(range(256, (id) => 16 * 64 * (id >> 6) + 528));
  });

  it("does narrow atomics without losing an update", async () => {
    const counts = new Uint8Array(6);
    await run(
      session(),
      `${ID} (memory 1) (func (export "main") (param i32)
      (drop (i32.atomic.rmw8.add_u (i32.add (local.get 0) (i32.rem_u (global.get $id) (i32.const 5))) (i32.const 3))))`,
      { threads: 500, buffers: { counts }, args: ["counts"] },
    );
    expect([...counts]).toEqual([44, 44, 44, 44, 44, 0]);
  });

  it("lets exactly one invocation win a compare-and-swap", async () => {
    const [lock, seen] = [new Int32Array(1), new Int32Array(300)];
    await run(
      session(),
      `${ID} (memory 1) (func (export "main") (param i32) (result i32)
      (i32.atomic.rmw.cmpxchg (local.get 0) (i32.const 0) (i32.add (global.get $id) (i32.const 1))))`,
      { threads: 300, buffers: { lock, seen }, args: ["lock"], results: ["seen"] },
    );
    expect(seen.filter((old) => old === 0)).toHaveLength(1);
    expect([...seen]).toEqual(range(300, (id) => (id + 1 === lock[0] ? 0 : lock[0])));
  });

  it("scans, shuffles and votes within subgroups", async () => {
    const buffers = {
      size: new Int32Array(64),
      scan: new Float32Array(64),
      shuffled: new Int32Array(64),
      ballot: new Int32Array(64),
    };
    await run(
      session(),
      `${ID} ${builtin("subgroup.size")}
      (import "spv" "subgroup.scan.add" (func $scan (param f32) (result f32)))
      (import "spv" "subgroup.shuffle_xor" (func $shuffle (param i32 i32) (result i32)))
      (import "spv" "subgroup.ballot" (func $ballot (param i32) (result i32)))
      (func (export "main") (result i32 f32 i32 i32) (global.get $subgroup.size) (call $scan (f32.const 0.5))
        (call $shuffle (global.get $id) (i32.const 1)) (call $ballot (i32.and (global.get $id) (i32.const 1))))`,
      { threads: 64, buffers, results: Object.keys(buffers) },
    );
    const [size] = buffers.size;
    expect([...buffers.scan]).toEqual(range(64, (id) => ((id % size) + 1) / 2));
    expect([...buffers.shuffled]).toEqual(range(64, (id) => id ^ 1));
    expect(buffers.ballot[0]).toBe(0xaaaaaaaa % 2 ** size);
  });

  it("prints in invocation order, and counts what does not fit", async () => {
    const fields = `${ID} (import "spv" "print" (func $print (param i32 f64 i64)))
      (func (export "main") (call $print (global.get $id) (f64.const 0.1) (i64.const -1)) (call $print (i32.const -7) (f64.const 2) (i64.const 5)))`;
    const { prints } = await run(session(), fields, { threads: 200, buffers: {} });
    expect(prints.map(({ values }) => values)).toEqual(
      range(200).flatMap((id) => [
        [id, 0.1, -1n],
        [-7, 2, 5n],
      ]),
    );
    const many = await run(session(), fields, { threads: 40000, buffers: {} });
    expect([many.prints.length, many.droppedPrints]).toEqual([65536, 14464]);
  });
});
