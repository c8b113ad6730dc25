import { expect, it } from "vitest";
import { describeEachDriver } from "../support/each-driver.ts";
import { runKernel } from "../support/drivers.ts";
import { buildStep, ID, range, run } from "./build.ts";

const AT = (pointer: number, index: string) =>
  `(i32.add (local.get ${pointer}) (i32.shl ${index} (i32.const 2)))`;
const summary = (traps) =>
  traps.map(({ site, invocation, count, address }) => [
    site.kind,
    site.position.functionName,
    invocation,
    count,
    address,
  ]);

describeEachDriver("traps", (session, driver) => {
  it("names the buffer, the byte, the lowest invocation and the count, and keeps earlier stores only", async () => {
    const [input, before, after] = [new Int32Array(90).fill(1), new Int32Array(100), new Int32Array(100)];
    const { traps } = await run(
      session(),
      `${ID} (memory 1)
      (func $peek (param i32) (result i32) (i32.load (local.get 0)))
      (func $outer (export "main") (param i32 i32 i32)
        (i32.store ${AT(1, "(global.get $id)")} (i32.const 1))
        (i32.store ${AT(2, "(global.get $id)")} (i32.add (i32.const 1) (call $peek ${AT(0, "(i32.sub (global.get $id) (i32.const 0))")}))))`,
      { threads: 100, buffers: { input, before, after }, args: ["input", "before", "after"] },
    );
    expect(summary(traps)).toEqual([["buffer-out-of-bounds", "peek", 90, 10, 360]]);
    expect(traps[0].site).toMatchObject({
      access: { buffer: "input", write: false, byteLength: 360 },
      callers: [{ functionName: "outer" }],
    });
    expect([[...before], [...after]]).toEqual([
      range(100, () => 1),
      range(100, (index) => (index < 90 ? 2 : 0)),
    ]);
  });

  it("reports only each invocation's first trap, and a byte before the buffer as negative", async () => {
    const { traps } = await run(
      session(),
      `${ID} (memory 1) (func $f (export "main") (param i32)
      (drop (i32.load ${AT(0, "(i32.sub (global.get $id) (i32.const 1))")}))
      (drop (i32.div_u (i32.const 1) (i32.shr_u (global.get $id) (i32.const 2))))
      (if (i32.lt_u (global.get $id) (i32.const 6)) (then unreachable)))`,
      { threads: 8, buffers: { data: new Int32Array(8) }, args: ["data"] },
    );
    expect(summary(traps)).toEqual([
      ["buffer-out-of-bounds", "f", 0, 1, -4],
      ["integer-divide-by-zero", "f", 1, 3, undefined],
      ["unreachable", "f", 4, 2, undefined],
    ]);
  });

  const PADDING = "(local.set 1 (i32.add (local.get 1) (i32.const 1)))".repeat(200);
  const STORE = "(i32.store (local.get 0) (i32.const 42))";
  it.each([
    [
      "a large function",
      `(func $fail (param i32) (local i32) ${PADDING} ${STORE} (call_indirect (i32.const 0)) unreachable)`,
    ],
    [
      "its indirect callee",
      `(func $fail (param i32) (local i32) ${PADDING} (call_indirect (param i32) (local.get 0) (i32.const 1)) unreachable)`,
    ],
    [
      "a Rust panic handler",
      `(func $rust_begin_unwind (param i32) ${STORE} unreachable)
       (func $core::panicking::panic_fmt (param i32) (call $rust_begin_unwind (local.get 0)) unreachable)
       (func $fail (param i32) (call $core::panicking::panic_fmt (local.get 0)) unreachable)`,
    ],
    [
      "a handler that was inlined into Rust's own function",
      `(func $core::panicking::panic_fmt (param i32) ${STORE} unreachable)
       (func $fail (param i32) (call $core::panicking::panic_fmt (local.get 0)) unreachable)`,
    ],
    [
      "a Rust panic hook",
      `(data (i32.const 0) "cannot modify the panic hook from a panicking thread")
       (func $std::panicking::rust_panic_with_hook (param i32) (call_indirect (param i32) (local.get 0) (i32.const 1)) unreachable)
       (func $fail (param i32) (call $std::panicking::rust_panic_with_hook (local.get 0)) unreachable)`,
    ],
  ])("keeps what %s stores on its way to a trap", async (_, functions) => {
    const out = new Int32Array(1);
    const { traps } = await run(
      session(),
      `(memory 1) (table funcref (elem $nothing $store)) (func $nothing) (func $store (param i32) ${STORE})
      ${functions} (func (export "main") (param i32) (call $fail (local.get 0)))`,
      { threads: 1, buffers: { out }, args: ["out"] },
    );
    expect([traps.map(({ site }) => site.kind), out[0]]).toEqual([["unreachable"], 42]);
  });

  it("takes a Rust panic handler that only spins for a trap where the panic was raised", async () => {
    const { traps } = await run(
      session(),
      `(func $rust_begin_unwind (loop $ever (br $ever)))
      (func $_ZN4core9panicking5panic17h0123456789abcdefE (call $rust_begin_unwind) unreachable)
      (func $f (export "main") (call $_ZN4core9panicking5panic17h0123456789abcdefE))`,
      { threads: 1, buffers: {} },
    );
    expect(summary(traps)).toEqual([["unreachable", "f", 0, 1, undefined]]);
  });

  it("ends a loop that only a trap can end", async () => {
    const data = new Int32Array(10);
    const { traps } = await run(
      session(),
      `(memory 1) (func $f (export "main") (param i32)
      (loop $ever (i32.store (local.get 0) (i32.const 5)) (local.set 0 (i32.add (local.get 0) (i32.const 4))) (br $ever)))`,
      { threads: 1, buffers: { data }, args: ["data"] },
    );
    expect([summary(traps), [...data]]).toEqual([
      [["buffer-out-of-bounds", "f", 0, 1, 40]],
      range(10, () => 5),
    ]);
  });

  it("sees no cut in a short loop of a narrow workgroup", async () => {
    const [data, out] = [Int32Array.of(0, 0, 0, 5), new Int32Array(3)];
    const { loopCut } = await run(
      session(),
      `${ID} (memory 1) (func (export "main") (param i32) (result i32) (local i32)
      (loop $next (br_if $next (i32.eqz (i32.load ${AT(0, "(i32.and (local.tee 1 (i32.add (local.get 1) (i32.const 1))) (i32.or (global.get $id) (i32.const 3)))")}))))
      (local.get 1))`,
      { threads: 3, workgroup: [3, 1, 1], buffers: { data, out }, args: ["data"], results: ["out"] },
    );
    expect([loopCut, ...out]).toEqual([false, 3, 3, 3]);
  });

  if (driver.name === "lavapipe")
    it.each(["(br $ever)", "(br_if $ever (global.get $id))"])(
      "does not let an endless loop pass for a finished one: %s",
      async (back) => {
        const step = { threads: 2, buffers: {}, target: session().target() };
        const { source: _, ...kernel } = await buildStep(
          `${ID} (func (export "main") (loop $ever ${back}))`,
          step,
        );
        // With its source, the kernel would be compiled again to pause, and would then really never end.
        expect(runKernel(session(), kernel, {}).loopCut).toBe(true);
      },
    );

  it("exhausts the stack", async () => {
    const { traps } = await run(session(), `(func $f (export "main") (call $f))`, {
      threads: 2,
      buffers: {},
    });
    expect(summary(traps)).toEqual([["stack-exhausted", "f", 0, 2, undefined]]);
  });

  it("lets the rest of a group pass its barriers", async () => {
    const out = new Int32Array(64);
    const { traps } = await run(
      session(),
      `${ID} (import "spv" "barrier" (func $barrier))
      (func $f (export "main") (param $turns i32) (result i32)
        (loop $again (if (i32.eq (global.get $id) (local.get $turns)) (then unreachable)) (call $barrier)
          (br_if $again (local.tee $turns (i32.sub (local.get $turns) (i32.const 1)))))
        (i32.const 1))`,
      { threads: 64, buffers: { out }, args: [3], results: ["out"] },
    );
    expect(summary(traps)).toEqual([["unreachable", "f", 1, 3, undefined]]);
    expect([...out]).toEqual(range(64, (index) => Number(index === 0 || index > 3)));
  });

  it("gives a long loop's answer, even where the driver cuts loops", async () => {
    const count = `(func (export "main") (param i32) (result i32) (local i32)
      (loop $again (local.set 1 (i32.xor (i32.mul (local.get 1) (i32.const 3)) (local.get 0)))
        (br_if $again (local.tee 0 (i32.sub (local.get 0) (i32.const 1))))) (local.get 1))`;
    for (const turns of [65000, 65536, 200000]) {
      const out = new Int32Array(1);
      const { loopCut, kernel } = await run(session(), count, {
        threads: 1,
        buffers: { out },
        args: [turns],
        results: ["out"],
        checks: false,
      });
      expect(loopCut).toBe(false);

      expect(out[0]).toBe(new WebAssembly.Instance(new WebAssembly.Module(kernel.bytes)).exports.main(turns));
      if (driver.name === "swiftshader") expect(kernel.bindingKinds).toEqual(["buffer"]);
    }
  });
});
