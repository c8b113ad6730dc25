import { afterAll, expect, it } from "vitest";
import { compile } from "../../src/compiler/compile.ts";
import { findValues } from "../../src/compiler/ir/value.ts";
import { disassemble } from "../../src/compiler/spirv/reader/disassemble.ts";
import { buildKernel } from "../../src/main/toolchain/build.ts";
import { runKernel } from "../support/drivers.ts";
import { describeEachDriver } from "../support/each-driver.ts";
import { Folder } from "../support/folder.ts";
import { buildStep, expectSameAsNode, range } from "./build.ts";

const folder = new Folder();
afterAll(() => folder.remove());

const hasInitializer = ({ spirv }) => /OpVariable \S+ Function \S/.test(disassemble(spirv).text);
const at = (index) => `(i32.add (i32.const 4096) (i32.shl ${index} (i32.const 2)))`;
const store = (index) => `(i32.store ${at(index)} (i32.mul (local.get $x) ${index}))`;
const load = (mask) => `(i32.load ${at(`(i32.and (local.get $x) (i32.const ${mask}))`)})`;
const loop = (counter, end, body, step = 1) => `(local.set ${counter} (i32.const 0)) (loop $again ${body}
  (br_if $again (i32.ne (local.tee ${counter} (i32.add (local.get ${counter}) (i32.const ${step}))) (i32.const ${end}))))`;
const main = (body) => `(memory 1) (data (i32.const 4096) "${"data".repeat(1024)}")
  (func (export "main") (param $x i32) (result i32) (local $i i32) (local $j i32) ${body})`;
const I = "(local.get $i)";
/** So many that the array is not worth keeping in registers. */
const reads = [63, 62, 61].map(load).reduce((sum, each) => `(i32.add ${sum} ${each})`);

describeEachDriver("a local array", (session) => {
  it.each([
    ["a loop fills it", loop("$i", 64, store(I)), false],
    ["two loops fill it", loop("$i", 64, loop("$j", 32, store(`(i32.add ${I} (local.get $j))`)), 32), false],
    ["the loop is a turn short", loop("$i", 63, store(I)), true],
    ["the loop skips words", loop("$i", 64, store(I), 2), true],
    [
      "the loop may end early",
      `(block $out ${loop("$i", 64, `${store(I)} (br_if $out (i32.eq (i32.const 999) (i32.mul ${I} (local.get $x))))`)})`,
      true,
    ],
    ["the store may not run", loop("$i", 64, `(if (i32.ne ${I} (local.get $x)) (then ${store(I)}))`), true],
    [
      "the loop may not run",
      `(if (i32.and (local.get $x) (i32.const 1)) (then ${loop("$i", 64, store(I))}))`,
      true,
    ],
    ["only bytes are stored", loop("$i", 64, `(i32.store8 ${at(I)} (local.get $x))`), true],
    ["it is read first", `(local.set $x ${load(63)}) ${loop("$i", 64, store(I))}`, true],
  ])("has first contents only if a read can see them: %s", async (_, fill, isInitialized) => {
    const kernel = await expectSameAsNode(session(), main(`${fill} ${reads}`), [...range(64), 111, 999]);
    expect([kernel.stages.structure.includes("write local"), hasInitializer(kernel)]).toEqual([
      true,
      isInitialized,
    ]);
  });

  it.each([1, 12])("that is long shows its first contents around %i scattered writes", async (writes) => {
    const scattered = range(writes, (turn) =>
      store(`(i32.and (i32.mul (local.get $x) (i32.const ${7 + 30 * turn})) (i32.const 255))`),
    );
    const sum = loop(
      "$i",
      256,
      `(local.set $j (i32.add (i32.mul (local.get $j) (i32.const 3)) (i32.load ${at(I)})))`,
    );
    const kernel = await expectSameAsNode(
      session(),
      main(`${scattered.join(" ")} ${sum} (local.get $j)`),
      range(64),
    );
    expect(hasInitializer(kernel)).toBe(false);
  });

  it.each([
    [50_000, false],
    [70_000, true],
  ])("that is written %i times pauses only where its own loop would be cut", async (turns, isCut) => {
    const body = store(`(i32.and ${I} (i32.const 255))`);
    const fields = main(`(loop $again ${body}
      (br_if $again (i32.lt_u (local.tee $i (i32.add ${I} (i32.const 1))) (local.get $x)))) ${load(255)}`);
    const { revision } = await expectSameAsNode(session(), fields, [turns, 5]);
    expect(revision?.pauses ?? false).toBe(isCut && session().target().loopLimit !== undefined);
  });

  it("in a C frame is left as it is with checks off, and a static one is not", async () => {
    const text = `#include "scoria.h"
      static unsigned seen[16];
      void run(unsigned *x) { unsigned i = spv_id(), stack[64], top = 0, sum = 0;
        for (unsigned v = x[i]; v > 0 && top < 64; v /= 2) stack[top++] = v;
        for (unsigned k = 0; k < top; k++) sum += stack[(k + i) % top & 63] + seen[stack[k] & 15]++;
        x[i] = sum; }`;
    const { bytes } = await buildKernel({ path: folder.write("frame.c", text) });
    const outcomes = [true, false].map((checks) => {
      let blank;
      const launch = { threads: [64, 1, 1], buffers: { x: { byteLength: 256, element: "u32" } } };
      const options = {
        checks,
        launch,
        target: session().target(),
        args: [{ kind: "pointer", buffer: "x" }],
      };
      const kernel = compile(bytes, options, (stage, code) => {
        const arrays = new Set(
          findValues(code, "write").flatMap(({ subject }) => (subject.kind === "local" ? subject : [])),
        );
        if (stage === "lower memory")
          blank = Array.from(arrays, (array) => [array.initial.length < 64, array.isBlank]).sort();
      });
      const x = Uint32Array.from(range(64, (id) => id * 4099));
      runKernel(session(), kernel, { x });
      return { x, blank, isTold: kernel.notes.some(({ message }) => message.includes("not zeroed")) };
    });
    expect(outcomes).toEqual([
      {
        x: outcomes[1].x,
        blank: [
          [false, false],
          [true, false],
        ],
        isTold: false,
      },
      {
        x: outcomes[0].x,
        blank: [
          [false, true],
          [true, false],
        ],
        isTold: true,
      },
    ]);
  });
});

it("keeps the zeros of a frame in a module that is not LLVM's, even with checks off", async () => {
  const slot = (index) => `(i32.add (local.get $frame) (i32.and ${index} (i32.const 60)))`;
  const fields = `(memory 1) (global $stack (mut i32) (i32.const 4096))
    (func (export "main") (param $x i32) (result i32) (local $frame i32)
      (local.set $frame (i32.sub (global.get $stack) (i32.const 64)))
      (i32.store ${slot("(local.get $x)")} (local.get $x)) (i32.load ${slot("(i32.shr_u (local.get $x) (i32.const 1))")}))`;
  const step = {
    threads: 1,
    checks: false,
    buffers: { out: new Int32Array(1) },
    args: [0],
    results: ["out"],
  };
  expect(hasInitializer(await buildStep(fields, step))).toBe(true);
});
