import { expect, test } from "vitest";
import { at, IMPORTS, runOnCpu } from "./run-on-cpu.ts";

async function check(body: string) {
  const text = `${IMPORTS} (memory 1) (func (export "main") (param $data i32) (param $shared i32) (local $guess i32) ${body})`;
  const args = ["data", { kind: "shared", bytes: 16 } as const];
  return runOnCpu(text, { threads: [8], buffers: { data: new Int32Array(16) }, args, mode: "races" });
}

const only = (id: number, code: string) => `(if (i32.eq (call $id) (i32.const ${id})) (then ${code}))`;
const POST = `(i32.store ${at("$shared", "(call $local)")} (call $id))`;
const TAKE = `(drop (i32.load ${at("$shared", "(i32.xor (call $local) (i32.const 1))")}))`;
const READ = "(drop (i32.load (local.get $data)))";
const WRITE = "(i32.store (local.get $data) (i32.const 1))";
const COUNT = "(drop (i32.atomic.rmw.add (local.get $data) (i32.const 1)))";
const TICKET = "(i32.atomic.rmw.add offset=60 (local.get $data) (i32.const 1))";

test("a missing barrier names two invocations and their byte", async () => {
  const { races } = await check(POST + TAKE);
  const [earlier, later] = [
    { invocation: 0, write: false },
    { invocation: 1, write: true },
  ];
  expect(races).toMatchObject([{ buffer: undefined, byte: 4, sameGroup: true, earlier, later }]);
});

test.each([
  ["a write after other invocations' reads", `${READ} ${only(3, WRITE)}`, 0],
  ["a write and later reads", `${READ} ${only(0, WRITE)}`, 0],
  ["workgroups, which a barrier does not order", `${only(0, WRITE)} (call $barrier) ${only(4, READ)}`, 0],
  ["a plain write and atomics", `${only(0, WRITE)} ${COUNT}`, 0],
  ["atomics and a plain read", `${COUNT} ${only(7, READ)}`, 0],
  [
    "a byte inside a word",
    `${only(0, WRITE)} ${only(1, "(drop (i32.load8_u offset=2 (local.get $data)))")}`,
    2,
  ],
  ["overlapping fills", `(memory.fill ${at("$data")} (i32.const 0) (i32.const 5))`, 4],
])("a race is found between %s", async (_, body, byte) => {
  expect((await check(body)).races[0]).toMatchObject({ buffer: "data", byte });
});

test("a barrier is needed between one turn's reads and the next turn's writes", async () => {
  expect((await check(`${POST} (call $barrier) ${TAKE} ${POST}`)).races).not.toEqual([]);
});

test.each([
  ["exchanges between barriers", `${POST} (call $barrier) ${TAKE} (call $barrier) ${POST}`],
  ["reads alone", READ],
  ["atomics alone", COUNT],
  [
    "the plain load that begins a compare-and-exchange loop",
    `(local.set $guess (i32.load (local.get $data)))
     (loop $retry
       (br_if $retry (i32.ne (local.get $guess) (local.tee $guess
         (i32.atomic.rmw.cmpxchg (local.get $data) (local.get $guess) (i32.add (local.get $guess) (i32.const 2)))))))`,
  ],
  ["neighbouring bytes", "(i32.store8 (i32.add (local.get $data) (call $id)) (i32.const 1))"],
  ["own memory", "(i32.store (i32.const 0) (call $id))"],
  ["a buffer within one workgroup, across a barrier", `${only(0, WRITE)} (call $barrier) ${only(1, READ)}`],
  [
    "the last workgroup to take a ticket reading what the others wrote",
    `${only(1, WRITE)} (call $barrier)
     (if (i32.eqz (call $local)) (then (i32.store (local.get $shared) ${TICKET})))
     (call $barrier) (if (i32.load (local.get $shared)) (then ${READ}))`,
  ],
])("the check is silent on %s", async (_, body) => {
  expect(await check(body)).toMatchObject({ races: [], partialBarriers: [], traps: [] });
});

test("a barrier that part of a workgroup never reaches is found", async () => {
  const { partialBarriers } = await check(`${only(6, "(return)")} (call $barrier)`);
  expect(partialBarriers).toMatchObject([
    { arrived: 3, groupSize: 4, invocation: 4, absent: 6, absentAt: undefined },
  ]);
});

test("so are two halves of a workgroup at different barriers", async () => {
  const { partialBarriers } = await check(
    "(if (i32.and (call $id) (i32.const 1)) (then (call $barrier)) (else (call $barrier)))",
  );
  expect(partialBarriers).toMatchObject([{ arrived: 2, invocation: 0, absent: 1 }]);
  expect(partialBarriers[0].absentAt!.offset).toBeLessThan(partialBarriers[0].position.offset);
});

test("an invocation that trapped is not also blamed for missing a barrier", async () => {
  expect(await check(`${only(6, "(unreachable)")} (call $barrier)`)).toMatchObject({
    partialBarriers: [],
    traps: [{ invocation: 6 }],
  });
});
