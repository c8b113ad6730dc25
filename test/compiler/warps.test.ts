import { expect, it } from "vitest";
import { FORCED } from "../../scripts/conformance/forcing.ts";
import { Random } from "../../scripts/differential/random.ts";
import { Cpu } from "../../src/main/reference/cpu.ts";
import { describeEachDriver } from "../support/each-driver.ts";
import { build, ID, run } from "./build.ts";

const IMPORTS = `${ID}
  (import "spv" "warp.shuffle" (func $shuffle (param i32 i32) (result i32)))
  (import "spv" "warp.ballot" (func $ballot (param i32) (result i32)))
  (import "spv" "barrier.remaining" (func $barrier))
  (memory 1)`;
const SEEDS = Number(process.env.SCORIA_WARP_SEEDS ?? 4);
const THREADS = 80;
const DEEPEST = 3;

/** Branches, loops, early exits and returns, some uniform and some not, around shuffles and ballots. */
function randomKernel(random: Random): string {
  const variable = () => `$v${random.below(3)}`;
  const get = () => `(local.get ${variable()})`;
  const bits = (mask) => {
    const source = random.pick([get(), get(), "(global.get $id)", "(local.get $n)"]);
    return `(i32.and (i32.shr_u ${source} (i32.const ${random.below(5)})) (i32.const ${mask}))`;
  };
  const store = `(i32.store (i32.add (local.get $out) (i32.shl (global.get $id) (i32.const 2)))
    (i32.xor (local.get $v0) (i32.add (local.get $v1) (i32.mul (local.get $v2) (i32.const 3)))))`;
  const mix = (value) => `(local.set ${variable()} (i32.add (i32.mul ${get()} (i32.const 31)) ${value}))`;
  const statements = (depth, exits) =>
    random.list(random.between(1, 3), () => statement(depth, exits)).join("\n");
  const loop = (depth, exits) => `(local.set $turns${depth} ${bits(3)})
    (block $after${depth} (loop $again${depth} ${statements(depth + 1, [...exits, `$after${depth}`])}
      (br_if $again${depth} (i32.ge_s (local.tee $turns${depth} (i32.sub (local.get $turns${depth}) (i32.const 1))) (i32.const 0)))))`;
  const statement = (depth, exits) =>
    random.weighted([
      [1, () => mix(get())],
      [2, () => mix(`(call $shuffle ${get()} ${bits(63)})`)],
      [1, () => `(local.set ${variable()} (call $shuffle ${get()} ${bits(31)}))`],
      [2, () => mix(`(call $ballot ${bits(1)})`)],
      [depth > 0 ? 2 : 0.3, () => `(br_if ${random.pick(exits)} (i32.eqz ${bits(3)}))`],
      [
        3 * Number(depth < DEEPEST),
        () => `(if ${bits(1)} (then ${statements(depth + 1, exits)}) (else ${statements(depth + 1, exits)}))`,
      ],
      [3 * Number(depth < DEEPEST), () => loop(depth, exits)],
    ]);
  const locals = ["v0", "v1", "v2", "turns0", "turns1", "turns2"].map((name) => `(local $${name} i32)`);
  return `${IMPORTS} (func (export "main") (param $out i32) (param $n i32) ${locals.join(" ")}
    (local.set $v0 (i32.mul (global.get $id) (i32.const 0x9e3779b1))) (local.set $v1 (global.get $id))
    (block $done ${statements(0, ["$done"])} (call $barrier) ${statements(0, ["$done"])}) ${store})`;
}

describeEachDriver("warps", (session) => {
  it.each(Array.from({ length: SEEDS }, (_, seed) => seed))(
    "agree with the CPU in random kernel %i",
    async (seed) => {
      const out = new Int32Array(THREADS);
      const shape = { threads: THREADS, workgroup: [40, 1, 1], buffers: { out }, args: ["out", 27] };
      const forced = seed % 4 === 3 ? FORCED.pauses : {};
      const { kernel, traps } = await run(session(), randomKernel(new Random(seed)), { ...shape, ...forced });
      const options = {
        workgroup: shape.workgroup,
        args: [{ kind: "pointer", buffer: "out" }, { kind: "scalar" }],
        launch: {
          threads: [THREADS, 1, 1],
          buffers: { out: { byteLength: out.byteLength, element: "raw" } },
        },
      };
      const reference = { bytes: kernel.bytes, options, args: [undefined, 27], subgroupSize: 4 };
      const { buffers } = new Cpu().run({
        kernel: reference,
        buffers: { out: new Uint8Array(out.byteLength) },
        mode: "verify",
      });
      expect(traps).toEqual([]);
      expect(out).toEqual(new Int32Array(buffers.out.buffer));
    },
  );

  it("go on when some lanes trap in a long loop", async () => {
    const out = new Int32Array(32);
    const fields = `${IMPORTS} (func (export "main") (param $out i32) (local $left i32) (local $sum i32)
      (local.set $left (i32.add (global.get $id) (i32.load (local.get $out))))
      (loop $again
        (if (i32.ge_u (global.get $id) (i32.const 4)) (then unreachable))
        (local.set $sum (i32.add (local.get $sum) (i32.popcnt (call $ballot (i32.const 1)))))
        (br_if $again (i32.ge_s (local.tee $left (i32.sub (local.get $left) (i32.const 1))) (i32.const 0))))
      (i32.store offset=4 (i32.add (local.get $out) (i32.shl (global.get $id) (i32.const 2))) (local.get $sum)))`;
    const { traps } = await run(session(), fields, {
      threads: 32,
      workgroup: [32, 1, 1],
      buffers: { out },
      args: ["out"],
    });
    expect(traps).toMatchObject([{ site: { kind: "unreachable" }, invocation: 4, count: 28 }]);
    expect([...out.subarray(0, 6)]).toEqual([0, 4, 7, 9, 10, 0]);
  });
});

it("barriers in both arms of a branch get a warning, unless the workgroup takes the same arm", async () => {
  const notesFor = async (condition: string) => {
    const arms = "(then (call $barrier)) (else (call $barrier))";
    return (await build(`${IMPORTS} (func (export "main") (param $n i32) (if ${condition} ${arms}))`)).notes;
  };
  expect(await notesFor("(global.get $id)")).toMatchObject([
    { kind: "warning", message: expect.stringContaining("a barrier") },
  ]);
  expect(await notesFor("(local.get $n)")).toEqual([]);
});

it("a barrier that the whole workgroup reaches costs no more for allowing returns", async () => {
  const fields = (name: string, condition: string) => `${ID} (import "spv" "${name}" (func $barrier))
    (func (export "main") (param $n i32)
      (loop $again (call $barrier) (br_if $again (i32.gt_s (local.tee $n (i32.sub (local.get $n) (i32.const 1))) ${condition}))))`;
  const plain = await build(fields("barrier", "(i32.const 0)"));
  expect((await build(fields("barrier.remaining", "(i32.const 0)"))).spirv).toEqual(plain.spirv);
  expect((await build(fields("barrier.remaining", "(global.get $id)"))).stages).toHaveProperty("converge");
  expect((await build(fields("barrier", "(global.get $id)"))).stages).not.toHaveProperty("converge");
});
