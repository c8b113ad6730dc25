import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { planBatches } from "../../scripts/conformance/batches.ts";
import { judgeBatch } from "../../scripts/conformance/judge.ts";
import { readScript } from "../../scripts/conformance/script.ts";
import { Tally } from "../../scripts/conformance/tally.ts";
import { describeEachDriver } from "../support/each-driver.ts";

/** Each assertion ends with the verdict that it is due. */
const SCRIPT = `
(module
  (memory 1)
  (global $total (export "total") (mut i32) (i32.const 0))
  (func (export "add") (param i32) (result i32)
    (global.set $total (i32.add (global.get $total) (local.get 0))) (global.get $total))
  (func (export "store") (param f32) (f32.store (i32.const 1) (local.get 0)))
  (func (export "load") (param i32) (result f32) (f32.load (local.get 0)))
  (func (export "divide") (param i32 i32) (result i32) (i32.div_s (local.get 0) (local.get 1))))
(assert_return (invoke "add" (i32.const 2)) (i32.const 2)) ;; passed
(assert_return (invoke "add" (i32.const 3)) (i32.const 5)) ;; passed
(assert_return (get "total") (i32.const 5)) ;; passed
(assert_return (invoke "load" (i32.const 1)) (f32.const 0)) ;; passed
(invoke "store" (f32.const nan:0x400001))
(assert_return (invoke "load" (i32.const 1)) (f32.const nan:arithmetic)) ;; passed
(assert_return (invoke "load" (i32.const 1)) (f32.const nan:canonical)) ;; wrong
(assert_return (invoke "divide" (i32.const 7) (i32.const 2)) (i32.const 3)) ;; passed
(assert_return (invoke "divide" (i32.const 7) (i32.const 2)) (i32.const 4)) ;; wrong
(assert_return (invoke "divide" (i32.const 7) (i32.const 0)) (i32.const 0)) ;; wrong
(assert_trap (invoke "divide" (i32.const 7) (i32.const 0)) "integer divide by zero") ;; passed
(assert_trap (invoke "divide" (i32.const 7) (i32.const 1)) "integer divide by zero") ;; wrong
(assert_trap (invoke "divide" (i32.const 7) (i32.const 0)) "integer overflow") ;; wrong
(module (memory 40000) (func (export "size") (result i32) (memory.size)))
(assert_return (invoke "size") (i32.const 40000)) ;; refused
(module (import "spectest" "print" (func)) (func (export "left out")))
(assert_return (invoke "left out"))
`;

function batchesOf(text) {
  const folder = mkdtempSync(join(tmpdir(), "scoria-test-"));
  try {
    writeFileSync(join(folder, "script.wast"), text);
    return readScript(join(folder, "script.wast")).flatMap(planBatches);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

describeEachDriver("the conformance runner", (session) => {
  test("replays earlier calls, and tells passed from refused and wrong", async () => {
    const verdicts = [];
    for (const batch of batchesOf(SCRIPT)) {
      verdicts.push(...(await judgeBatch(session(), batch, { floats: "exact", target: session().target() })));
    }
    const actual = verdicts.sort((a, b) => a.line - b.line).map(({ line, outcome }) => `${line} ${outcome}`);
    const due = SCRIPT.split("\n").flatMap((line, index) =>
      line.includes(";;") ? `${index + 1}${line.split(";;")[1]}` : [],
    );
    expect(actual).toEqual(due);
  });
});

test.each([
  [{ passed: 199, refused: 1 }, true],
  [{ passed: 198, refused: 2 }, false],
  [{ passed: 999, wrong: 1 }, false],
])("a run with %o conforms: %s", (counts, conforms) => {
  const tally = new Tally();
  for (const [outcome, count] of Object.entries(counts))
    tally.add("a.wast", "f", Array(count).fill({ outcome, line: 1 }));
  expect(tally.conforms).toBe(conforms);
});
