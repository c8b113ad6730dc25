import { expect, it } from "vitest";
import { PORTABLE_TARGET } from "../../src/compiler/base/target.ts";
import { disassemble } from "../../src/compiler/spirv/reader/disassemble.ts";
import { traitsOf } from "../../src/native/drivers.ts";
import { DEVICES } from "../support/described-devices.ts";
import { ID, buildStep } from "./build.ts";

async function buildFor(device, body, step = {}) {
  const fields = `${ID} (import "spv" "subgroup.size" (global $lanes i32)) (memory 1)
    (func (export "main") (param $data i32) (param $done i32) (param $at i32) ${body})`;
  const kernel = await buildStep(fields, {
    threads: 64,
    buffers: { data: new Uint32Array(64), done: new Uint32Array(1) },
    args: ["data", "done", 0],
    target: { ...PORTABLE_TARGET, ...traitsOf(DEVICES[device]).target },
    ...step,
  });
  const warnings = kernel.notes.filter(({ kind }) => kind === "warning");
  return { ...kernel, warnings, text: disassemble(kernel.spirv).text };
}

const OWN = "(i32.add (local.get $data) (i32.shl (global.get $id) (i32.const 2)))";
const ANY = "(i32.add (local.get $data) (i32.shl (local.get $at) (i32.const 2)))";
const COUNT = "(i32.atomic.rmw.add (local.get $done) (i32.const 1))";
const LAST_ONE_READS = `(i32.store ${OWN} (global.get $id))
  (if (i32.eq ${COUNT} (i32.const 63)) (then (i32.store (local.get $data) (i32.load offset=4 (local.get $data)))))`;

it.each([
  ["appleSilicon", LAST_ONE_READS, "MemoryBarrier AtomicIAdd MemoryBarrier", 0],
  ["oldMacOs", LAST_ONE_READS, "AtomicIAdd", 1],
  ["nvidia", LAST_ONE_READS, "AtomicIAdd", 0],
  ["appleSilicon", `(drop ${COUNT})`, "AtomicIAdd", 0],
  ["oldMacOs", `(i32.store ${OWN} ${COUNT})`, "AtomicIAdd", 0],
  ["appleSilicon", `(atomic.fence) (drop ${COUNT})`, "MemoryBarrier AtomicIAdd", 0],
  ["oldMoltenVk", `(atomic.fence) (drop ${COUNT})`, "AtomicIAdd", 1],
])("orders atomics on %s, or warns that it cannot (%#)", async (device, body, expected, warningCount) => {
  const { text, warnings } = await buildFor(device, body, { checks: false });
  expect(text.match(/(?<=Op)(MemoryBarrier|Atomic\w+)/g).join(" ")).toBe(expected);
  expect(warnings.map(({ position }) => position.functionName)).toEqual(new Array(warningCount).fill("main"));
  if (body === LAST_ONE_READS) expect(text).toContain("Coherent");
});

it("clamps the loads that can fail on Metal, and with checks off the stores too", async () => {
  const clamps = async (device, body, step) =>
    (await buildFor(device, body, step)).stages.structure.match(/min_u \S+ 63/g)?.length ?? 0;
  const [gather, scatter] = [`(i32.store ${OWN} (i32.load ${ANY}))`, `(i32.store ${ANY} (i32.load ${OWN}))`];
  expect([await clamps("appleSilicon", gather), await clamps("nvidia", gather)]).toEqual([1, 0]);
  expect([
    await clamps("appleSilicon", scatter),
    await clamps("appleSilicon", scatter, { checks: false }),
  ]).toEqual([0, 1]);

  const paged = `(i32.store (local.get $at) (i32.const 1)) (i32.store ${OWN} (i32.load (global.get $id)))`;
  const usesLength = async (device) => (await buildFor(device, paged)).text.includes("OpArrayLength");
  expect([await usesLength("appleSilicon"), await usesLength("nvidia")]).toEqual([true, false]);
});

it("warns where a subgroup may be narrower than it says", async () => {
  const warnings = async (device) =>
    (await buildFor(device, `(i32.store ${OWN} (global.get $lanes))`)).warnings;
  expect([await warnings("intelMac"), await warnings("intel")]).toMatchObject([
    [{ message: expect.stringMatching(/fewer lanes/) }],
    [],
  ]);
});
