import { expect, it, vi } from "vitest";
import { FORCED } from "../../scripts/conformance/forcing.ts";
import { disassemble } from "../../src/compiler/spirv/reader/disassemble.ts";
import { Cpu } from "../../src/main/reference/cpu.ts";
import { runKernel, withBuffers } from "../support/drivers.ts";
import { describeEachDriver } from "../support/each-driver.ts";
import { build, buildStep, expectSameAsNode, ID, range, run } from "./build.ts";

const AT = (pointer: string, index: string) =>
  `(i32.add (local.get ${pointer}) (i32.shl ${index} (i32.const 2)))`;
const FIBONACCI = `(func $fib (export "main") (param i32) (result i32)
  (if (result i32) (i32.lt_u (local.get 0) (i32.const 2)) (then (local.get 0))
    (else (i32.add (call $fib (i32.sub (local.get 0) (i32.const 1))) (call $fib (i32.sub (local.get 0) (i32.const 2)))))))`;

/** Each of `depth` functions calls the next four times, so inlining would make 4^depth copies of the last. */
const nestedCalls = (depth: number) =>
  range(depth, (level) => {
    const call = (argument) => `(call $f${level + 1} ${argument})`;
    return `(func $f${level} ${level === 0 ? '(export "main")' : ""} (param i32) (result i32)
      (i32.add ${call(call("(local.get 0)"))} ${call(call(`(i32.xor (local.get 0) (i32.const ${level}))`))}))`;
  }).join("") +
  `(func $f${depth} (param i32) (result i32) ${range(8).reduce((inner, k) => `(i32.add (i32.rotl ${inner} (i32.const 5)) (i32.mul (local.get 0) (i32.const ${2 * k + 3})))`, "(local.get 0)")})`;

it("gives each function of a standalone shader one copy, with no scratch memory", async () => {
  const { spirv, bindingKinds } = await build(nestedCalls(5));
  expect(spirv.byteLength).toBeLessThan(8 * 1024);
  expect(bindingKinds).toEqual(["buffer"]);
});

it("refuses to interpret what cannot be, and says why", async () => {
  const barrier = `(import "spv" "barrier" (func $wait)) (func (export "main") (call $wait))`;
  await expect(build(barrier, { strategy: "interpret" })).rejects.toThrow(/because it has barriers/);
});

describeEachDriver("large programs", (session, driver) => {
  const summary = ({ traps, prints }) => ({
    traps: traps.map(({ site: { kind, position, callers, access }, invocation, count, address }) => [
      [kind, access?.buffer, access?.write, position, callers],
      [invocation, count, address],
    ]),
    prints: prints.map(({ site, invocation, values }) => [site.position, site.callers, invocation, values]),
  });

  it("runs calls that would be too many to inline", async () => {
    const { spirv, revision } = await expectSameAsNode(session(), nestedCalls(5), [0, 1, -7]);
    expect((revision ?? spirv).byteLength).toBeLessThan(12 * 1024);
  });

  it("reports an interpreted kernel's traps and prints as a compiled one's, over several dispatches", async () => {
    const fields = `${ID} (import "spv" "print" (func $print (param i32 i64))) (memory 1)
      (func $peek (param i32) (result i32) (i32.load (local.get 0)))
      (func $share (param i32) (result i32) (call $print (local.get 0) (i64.const -5)) (i32.div_u (i32.const 9) (local.get 0)))
      (func $outer (export "main") (param $in i32) (result i32)
        (if (i32.lt_u (global.get $id) (i32.const 3)) (then (drop (call $share (global.get $id)))))
        (if (i32.eq (global.get $id) (i32.const 5)) (then (drop (call $peek (i32.const 65534)))))
        (call $peek ${AT("$in", "(global.get $id)")}))`;
    const outcomes = [];
    for (const strategy of ["compile", "interpret"]) {
      const buffers = { input: Int32Array.from(range(100)), out: new Int32Array(20_000) };
      const report = await run(session(), fields, {
        threads: 20_000,
        buffers,
        args: ["input"],
        results: ["out"],
        strategy,
      });
      expect(report.kernel.layout.bytecode !== undefined).toBe(strategy === "interpret");
      outcomes.push({ ...summary(report), out: buffers.out });
    }
    expect(outcomes[0].traps.map(([, counts]) => counts)).toEqual([
      [0, 1, undefined],
      [5, 1, 65534],
      [100, 19_900, 400],
    ]);
    expect(outcomes[1]).toEqual(outcomes[0]);
  });

  it("interprets deep recursion, and exhausts the stack", async () => {
    const depth = `(func $down (export "main") (param i32) (result i32)
      (if (result i32) (local.get 0) (then (i32.add (call $down (i32.sub (local.get 0) (i32.const 1))) (i32.const 2))) (else (i32.const 0))))`;
    const buffers = { input: Int32Array.of(0, 4000, -1), out: new Int32Array(3) };
    const args = [{ kind: "each", buffer: "input" }];
    const { traps } = await run(session(), depth, {
      threads: 3,
      buffers,
      args,
      results: ["out"],
      strategy: "interpret",
    });
    expect([[...buffers.out], traps.map(({ site, invocation }) => [site.kind, invocation])]).toEqual([
      [0, 8000, 0],
      [["stack-exhausted", 2]],
    ]);
  });

  it("gives recursion a small quota, and does not zero it", async () => {
    const execute = vi.spyOn(session().context.executor, "execute");
    const kernel = await expectSameAsNode(
      session(),
      FIBONACCI,
      range(4096, (index) => index % 6),
    );
    const operations = execute.mock.calls.flatMap(([list]) => list).flatMap((each) => each.operations ?? []);
    execute.mockRestore();
    expect(operations.map(({ kind }) => kind)).toEqual(["dispatch"]);
    expect(kernel.layout.bindings.find(({ kind }) => kind === "scratch").leastQuota).toBeLessThanOrEqual(128);
  });

  it.each([1, 3, 64])(
    "goes on with nested loops and a local array past any limit, in groups of %i",
    async (size) => {
      const fields = `(memory 1) (data (i32.const 8) "\\07") (func (export "main") (param $n i32) (result i32) (local $i i32) (local $j i32) (local $sum i64)
      (loop $outer (local.set $j (i32.const 0))
        (loop $inner
          (local.set $sum (i64.add (i64.mul (local.get $sum) (i64.const 31)) (i64.load8_u (i32.and (local.get $j) (i32.const 15)))))
          (br_if $inner (i32.lt_u (local.tee $j (i32.add (local.get $j) (i32.const 1))) (local.get $n))))
        (i32.store8 (i32.and (local.get $i) (i32.const 15)) (i32.wrap_i64 (local.get $sum)))
        (br_if $outer (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 1))) (local.get $n))))
      (i32.wrap_i64 (i64.shr_u (local.get $sum) (i64.const 20))))`;
      const buffers = { input: Int32Array.of(1, 300, 17, 400, 2), out: new Int32Array(5) };
      const step = {
        threads: 5,
        workgroup: [size, 1, 1],
        buffers,
        args: [{ kind: "each", buffer: "input" }],
        results: ["out"],
      };
      const { kernel, revision, loopCut } = await run(session(), fields, step);
      const module = new WebAssembly.Module(kernel.bytes);
      expect([...buffers.out]).toEqual(
        [...buffers.input].map((n) => new WebAssembly.Instance(module).exports.main(n)),
      );
      expect([loopCut, kernel.bindingKinds.includes("state"), revision?.pauses ?? false]).toEqual([
        false,
        false,
        driver.name === "lavapipe",
      ]);
    },
  );

  it.each(["nothing", "pauses", "interpreter"])(
    "holds a barrier until a long neighbour arrives, forcing %s",
    async (force) => {
      const turns = force === "nothing" ? 70_000 : 9000;
      const fields = `${ID} (import "spv" "barrier" (func $wait)) (import "spv" "local_index" (global $lane i32)) (memory 1)
      (func (export "main") (param $tile i32) (param $turns i32) (result i32) (local $x i32) (local $left i32)
        (local.set $left (select (local.get $turns) (i32.const 1) (i32.eq (global.get $id) (i32.const 17))))
        (loop $spin (local.set $x (i32.add (i32.mul (local.get $x) (i32.const 3)) (i32.const 1)))
          (br_if $spin (local.tee $left (i32.sub (local.get $left) (i32.const 1)))))
        (i32.store ${AT("$tile", "(global.get $lane)")} (local.get $x))
        (call $wait)
        (i32.load ${AT("$tile", "(i32.xor (global.get $lane) (i32.const 1))")}))`;
      const out = new Int32Array(32);
      const args = [{ kind: "shared", bytes: 64 }, turns];
      await run(session(), fields, {
        ...FORCED[force],
        threads: 32,
        workgroup: [16, 1, 1],
        buffers: { out },
        args,
        results: ["out"],
      });
      const long = range(turns).reduce((x) => (Math.imul(x, 3) + 1) | 0, 0);
      expect([...out]).toEqual(range(32, (index) => (index === 16 ? long : 1)));
    },
  );

  it.each([
    [15, 3],
    [0, 1],
  ])("runs two loops that call a shared function when i & %i is 0 as %i loops", async (mask, loops) => {
    const sometimes = (counter) =>
      `(if (i32.eqz (i32.and (local.get ${counter}) (i32.const ${mask}))) (then (local.set $sum (call $mix (local.get $sum)))))`;
    const repeat = (label, counter) =>
      `(br_if ${label} (i32.lt_u (local.tee ${counter} (i32.add (local.get ${counter}) (i32.const 1))) (local.get $n)))`;
    const fields = `(func $mix (param i32) (result i32) (i32.xor (i32.mul (local.get 0) (i32.const 31)) (i32.const 5)))
      (func $work (param $n i32) (result i32) (local $i i32) (local $j i32) (local $sum i32)
        (loop $first ${sometimes("$i")} (local.set $sum (i32.add (local.get $sum) (local.get $i))) ${repeat("$first", "$i")})
        (loop $second ${sometimes("$j")} (br_if 1 (local.get $sum) (i32.eq (local.get $j) (i32.const 40))) (drop) ${repeat("$second", "$j")})
        (local.get $sum))
      (func (export "main") (param $n i32) (result i32) (call $work (local.get $n)))`;
    const buffers = { input: Int32Array.of(1, 17, 33, 90, 64), out: new Int32Array(5) };
    const guidance = { forces: ["profile", "sharing"] };
    const step = {
      guidance,
      threads: 5,
      buffers,
      args: [{ kind: "each", buffer: "input" }],
      results: ["out"],
    };
    const { kernel } = await run(session(), fields, step);
    const { main } = new WebAssembly.Instance(new WebAssembly.Module(kernel.bytes)).exports;
    expect([...buffers.out]).toEqual([...buffers.input].map((n) => main(n)));

    const { options } = kernel.source;
    const contents = { input: new Uint8Array(buffers.input.buffer), out: new Uint8Array(20) };
    const sampled = { bytes: kernel.bytes, options, args: [], subgroupSize: 4 };
    const { profile } = new Cpu().run({
      kernel: sampled,
      buffers: contents,
      mode: "profile",
      budgetMs: Infinity,
    });
    const { spirv } = await buildStep(fields, { ...step, guidance: { ...guidance, profile } });
    expect(disassemble(spirv).text.match(/OpLoopMerge/g)).toHaveLength(loops);
  });

  /** `mode` picks what the kernel does. It first adds 1 to its element, which a run that is undone must take back. */
  const MOODY = `${ID} (memory 2) (data (i32.const 64) "\\2a") (table funcref (elem $same $double))
    (func $same (param i32) (result i32) (local.get 0)) (func $double (param i32) (result i32) (i32.shl (local.get 0) (i32.const 1)))
    (func $rare (result i32) (i32.load (i32.const 64)))
    (func (export "main") (param $count i32) (param $other i32) (param $mode i32) (param $at i32) (result i32) (local $p i32)
      (i32.store ${AT("$count", "(global.get $id)")} (i32.add (i32.load ${AT("$count", "(global.get $id)")}) (i32.const 1)))
      (i32.store (local.get $at) (i32.const 7))
      (local.set $p (select (local.get $other) (local.get $at) (i32.eq (local.get $mode) (i32.const 1))))
      (if (i32.eq (local.get $mode) (i32.const 2)) (then (return (call $rare))))
      (call_indirect (param i32) (result i32) (i32.load (local.get $p)) (i32.eq (local.get $mode) (i32.const 3))))`;

  it.each([
    ["another buffer", 1, 4096, 11],
    ["code that never ran", 2, 4096, 42],
    ["another callee", 3, 4096, 14],
    ["more memory", 0, 100_000, 7],
    ["the data", 0, 64, 7],
    ["a misaligned address", 0, 4097, 7],
    ["an address out of bounds", 0, 131_070, 0],
  ])("is still right when a profiled kernel comes to %s", async (title, mode, at, expected) => {
    // The length makes each case a kernel of its own, with its own profile.
    const buffers = {
      count: new Int32Array(4),
      other: new Int32Array(title.length).fill(11),
      out: new Int32Array(4),
    };
    const step = { ...FORCED.profile, threads: 4, buffers, args: ["count", "other", 0, 0], results: ["out"] };
    const kernel = await buildStep(MOODY, { ...step, target: session().target() });
    const runWith = (...scalars) => runKernel(session(), kernel, buffers, [undefined, undefined, ...scalars]);
    const first = runWith(0, 4096);
    expect([...buffers.out]).toEqual([7, 7, 7, 7]);
    buffers.out.fill(0);
    const second = runWith(mode, at);
    expect([[...buffers.out], [...buffers.count]]).toEqual([range(4, () => expected), [2, 2, 2, 2]]);
    expect(second.traps.map(({ site, count }) => [site.kind, count])).toEqual(
      expected === 0 ? [["memory-out-of-bounds", 4]] : [],
    );
    expect(second.revision).not.toEqual(first.revision);
  });

  it("profiles a step on what the step before it wrote", async () => {
    const target = session().target();
    const buffers = { where: new Int32Array(8), out: new Int32Array(8) };
    const first = await buildStep(
      `${ID} (func (export "main") (result i32) (i32.mul (global.get $id) (i32.const 8000)))`,
      { threads: 8, buffers, results: ["where"], target },
    );
    const second = await buildStep(
      `(memory 1) (func (export "main") (param i32) (result i32) (i32.store (local.get 0) (local.get 0)) (i32.load (i32.and (local.get 0) (i32.const -4))))`,
      { threads: 8, buffers, args: [{ kind: "each", buffer: "where" }], results: ["out"], target },
    );
    const commands = [first, second].map((kernel) => ({
      kind: "span",
      commands: [{ kind: "dispatch", dispatch: { kernel } }],
    }));
    const { spansNs, revisions } = withBuffers(session(), buffers, () => session().submit(commands));
    expect([...buffers.out]).toEqual(range(8, (index) => 8000 * index));
    expect([spansNs.length, revisions.map((each) => each?.strategy)]).toEqual([2, [undefined, "compile"]]);
  });
});
