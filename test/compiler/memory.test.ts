import { expect, it } from "vitest";
import { disassemble } from "../../src/compiler/spirv/reader/disassemble.ts";
import { describeEachDriver } from "../support/each-driver.ts";
import { ID, build, expectSameAsNode, range, run } from "./build.ts";

const STACK = `(memory 17) (global $sp (mut i32) (i32.const 1048576)) (data (i32.const 1048576) "${range(
  40,
  (byte) => 17 + 5 * byte,
)
  .map((byte) => `\\${byte.toString(16)}`)
  .join("")}")`;
const main = (body: string) =>
  `${STACK} (func (export "main") (param $x i32) (result i32) (local $p i32) (local $i i32) ${body})`;
const SLOT = `(i32.shl (global.get $id) (i32.const 2))`;

describeEachDriver("an invocation's own memory", (session) => {
  it("keeps a frame with fixed slots in SSA values", async () => {
    const kernel = await expectSameAsNode(
      session(),
      `
      ${main(`(global.set $sp (local.tee $p (i32.sub (global.get $sp) (i32.const 16))))
        (call $pair (local.get $p) (local.get $x)) (i32.load offset=2 (local.get $p))`)}
      (func $pair (param i32 i32) (i32.store (local.get 0) (i32.mul (local.get 1) (i32.const 0x01010101))) (i32.store8 offset=5 (local.get 0) (local.get 1)))`,
      range(9),
    );
    expect(kernel.stages.structure).not.toMatch(/local|scratch/);
  });

  it("reads data at any alignment from a table, and zeros around it", async () => {
    const kernel = await expectSameAsNode(
      session(),
      main(`(i32.wrap_i64 (i64.shr_u (i64.load offset=1048566 (local.get $x)) (i64.const 20)))`),
      range(60),
    );
    expect(kernel.bindingKinds).not.toContain("scratch");
  });

  it("keeps an indexed frame in a local array", async () => {
    const kernel = await expectSameAsNode(
      session(),
      main(`
      (loop $fill (i32.store16 offset=1048500 (local.get $i) (i32.mul (local.get $i) (local.get $x)))
        (br_if $fill (i32.ne (local.tee $i (i32.add (local.get $i) (i32.const 2))) (i32.const 76))))
      (i32.load offset=1048490 (i32.and (local.get $x) (i32.const 127)))`),
      range(128),
    );
    expect(kernel.stages.structure).toContain("write local");
    expect(kernel.bindingKinds).not.toContain("scratch");
  });

  it.each([
    ["zeros", ""],
    [
      "data",
      `(data (i32.const 4096) "first") (data (i32.const 5000) "middle") (data (i32.const 6144) "end")`,
    ],
  ])("fills a long local array with %s, and no initializer", async (_, data) => {
    const fields = `(memory 1) ${data} (func (export "main") (param $x i32) (result i32)
      (i32.store offset=4096 (i32.and (i32.mul (local.get $x) (i32.const 12)) (i32.const 2044)) (local.get $x))
      (i32.load offset=4096 (i32.add (i32.and (local.get $x) (i32.const 2044)) (i32.and (i32.shl (local.get $x) (i32.const 2)) (i32.const 4)))))`;
    const kernel = await expectSameAsNode(session(), fields, range(2048));
    const standalone = await build(fields, { args: [{ kind: "scalar" }], results: ["out"] });
    const initializers = ({ spirv }) =>
      disassemble(spirv).text.match(/OpVariable \S+ Function \S/g)?.length ?? 0;
    expect([kernel.stages.structure.includes("write local"), initializers(kernel)]).toEqual([true, 0]);
    expect([standalone.bindingKinds.includes("constants"), initializers(standalone)]).toEqual([
      false,
      data ? 1 : 0,
    ]);
  });

  it.each([[[0, 3, 15]], [[0, 15, 16, -9000]]])(
    "bets that an unchecked index stays in its frame, and is right either way: %j",
    async (inputs) => {
      const kernel = await expectSameAsNode(
        session(),
        main(`
      (local.set $p (i32.add (i32.sub (global.get $sp) (i32.const 64)) (i32.shl (local.get $x) (i32.const 2))))
      (i32.store (local.get $p) (i32.add (i32.load (local.get $p)) (i32.const 5)))
      (i32.add (i32.load (i32.const 1048524)) (i32.load (i32.const 1048576)))`),
        inputs,
      );
      expect(kernel.bindingKinds).not.toContain("scratch");
      expect(kernel.revision !== undefined).toBe(inputs.includes(16));
    },
  );

  it.each([0, 1])(
    "bets that loaded pointers are aligned, and is right when they are off by %i",
    async (skew) => {
      const hop = `(i32.store offset=8 (local.get $p) (i32.add (local.get $p) (i32.const ${4000 + skew}))) (local.set $p (i32.load offset=8 (local.get $p)))`;
      const { spirv, revision } = await expectSameAsNode(
        session(),
        main(`(local.set $p (local.get $x)) ${hop.repeat(6)} (local.get $p)`),
        [0, 64, 70000],
      );
      expect(revision.byteLength).toBeLessThan(0.7 * spirv.byteLength);
    },
  );

  it("does not promote a slot that an indexed store can reach", async () => {
    await expectSameAsNode(
      session(),
      main(`
      (i32.store (i32.const 64) (i32.const -1)) (i32.store8 offset=60 (i32.and (local.get $x) (i32.const 15)) (i32.const 7)) (i32.load (i32.const 64))`),
      range(16),
    );
  });

  it("pages writes to any address, over the initial data", async () => {
    const kernel = await expectSameAsNode(
      session(),
      main(`
      (i32.store (local.get $x) (i32.const 0x11223344)) (i32.store8 offset=3 (local.get $x) (local.get $x))
      (i32.xor (i32.load offset=1 (local.get $x)) (i32.load (i32.const 1048578)))`),
      [0, 254, 255, 16383, 65535, 1048573, 1048579, 1114107],
    );
    expect(kernel.notes.map(({ kind }) => kind)).toContain("slow-access");
  });

  it("grows, fills and copies more than the first scratch quota", async () => {
    await expectSameAsNode(
      session(),
      main(`
      (local.set $p (i32.shl (memory.grow (local.get $x)) (i32.const 16)))
      (memory.fill (local.get $p) (local.get $x) (i32.mul (local.get $x) (i32.const 3001)))
      (memory.copy (i32.add (local.get $p) (local.get $x)) (i32.const 1048576) (i32.const 39))
      (memory.copy (i32.add (local.get $p) (i32.const 4)) (local.get $p) (i32.mul (local.get $x) (i32.const 10)))
      (i32.add (memory.size) (i32.xor (i32.load offset=9 (local.get $p)) (i32.load offset=6000 (local.get $p))))`),
      [1, 2, 3, 4],
    );
  });

  it("does a long run of constant copies in order, with a small shader", async () => {
    const copies = range(100).map(
      (step) =>
        `(memory.copy (i32.const ${1048583 + 41 * step}) (i32.const ${1048570 + 13 * step}) (i32.const ${150 + step}))`,
    );
    const kernel = await expectSameAsNode(
      session(),
      main(`${copies.join("")} (i32.load offset=1048576 (local.get $x))`),
      range(64, (index) => 6 * index),
    );
    expect((kernel.revision ?? kernel.spirv).byteLength).toBeLessThan(32 * 1024);
  });

  it("splits a dispatch whose scratch memory is over budget", async () => {
    const out = new Int32Array(40000);
    await run(
      session(),
      `${ID} (memory 17) (func (export "main") (param i32) (result i32)
      (i32.store (i32.mul (global.get $id) (local.get 0)) (global.get $id)) (i32.load (i32.mul (global.get $id) (i32.const 20))))`,
      { threads: out.length, buffers: { out }, args: [20], results: ["out"] },
    );
    expect(out).toEqual(Int32Array.from(range(out.length)));
  });
});

describeEachDriver("buffers", (session) => {
  it.each([1, 2, 4])(
    "keeps the neighbours' bytes when each invocation stores %i at an odd address",
    async (width) => {
      const bytes = new Uint8Array(200 * width + 2).fill(0xee);
      await run(
        session(),
        `${ID} (memory 1) (func (export "main") (param i32)
      (i32.store${width < 4 ? 8 * width : ""} offset=1 (i32.add (local.get 0) (i32.mul (global.get $id) (i32.const ${width}))) (i32.mul (global.get $id) (i32.const 0x01010101))))`,
        { threads: 200, buffers: { bytes }, args: ["bytes"] },
      );
      expect([...bytes]).toEqual([0xee, ...range(200 * width, (index) => Math.floor(index / width)), 0xee]);
    },
  );

  it("joins neighbouring accesses, but never across a store that they depend on", async () => {
    const data = Uint32Array.of(0x04030201, 0, 7, 9);
    const byte = (offset: number) => `(i32.load8_u offset=${offset} (local.get 0))`;
    const word = (offset: number) => `(i32.load offset=${offset} (local.get 0))`;
    const { kernel } = await run(
      session(),
      `(memory 1) (func (export "main") (param i32) (local i32 i32 i32)
      ${range(4)
        .map((offset) => `(i32.store8 offset=${4 + offset} (local.get 0) ${byte(3 - offset)})`)
        .join("")}
      (local.set 1 ${word(4)}) (local.set 2 ${word(8)}) (local.set 3 ${word(12)})
      ${[3, 2, 1, 2].map((local, index) => `(i32.store offset=${4 * index} (local.get 0) (local.get ${local}))`).join("")})`,
      { threads: 1, buffers: { data }, args: ["data"] },
    );
    expect([...data]).toEqual([9, 7, 0x01020304, 7]);
    expect(kernel.stages.structure).toMatch(/i32x4 = read 16B data[^]*i32x4 = vector/);
  });

  it("stores two bytes at a known odd address", async () => {
    const bytes = new Uint8Array(4);
    await run(
      session(),
      `(memory 1) (func (export "main") (param i32) (i32.store16 offset=1 (local.get 0) (i32.const 0x0201)))`,
      { threads: 1, buffers: { bytes }, args: ["bytes"] },
    );
    expect([...bytes]).toEqual([0, 1, 2, 0]);
  });

  it("follows a pointer to a buffer on one path and to the stack on another", async () => {
    const data = Int32Array.from(range(8, (index) => 10 * index));
    const out = new Int32Array(8);
    await run(
      session(),
      `${ID} (memory 1) (func (export "main") (param i32) (result i32) (local $p i32)
      (local.set $p (select (i32.add (local.get 0) ${SLOT}) (i32.const 64) (i32.and (global.get $id) (i32.const 1))))
      (i32.store (local.get $p) (i32.add (i32.load (local.get $p)) (i32.const 1))) (i32.load (i32.const 64)))`,
      { threads: 8, buffers: { data, out }, args: ["data"], results: ["out"] },
    );
    expect([[...data], [...out]]).toEqual([
      [0, 11, 20, 31, 40, 51, 60, 71],
      [1, 0, 1, 0, 1, 0, 1, 0],
    ]);
  });

  it("follows pointers that were kept in an array, and sees one buffer through two", async () => {
    const [a, b] = [Int32Array.of(1, 2, 3), Int32Array.of(4, 5, 6)];
    await run(
      session(),
      `${ID} (memory 1) (func (export "main") (param i32 i32 i32)
      (i32.store (i32.const 0) (local.get 0)) (i32.store (i32.const 4) (local.get 1)) (i32.store (i32.const 8) (local.get 2))
      (i32.store (i32.add (i32.load ${SLOT}) ${SLOT}) (i32.const 9))
      (i32.store (i32.add (local.get 0) ${SLOT}) (i32.mul (i32.load (i32.add (local.get 2) ${SLOT})) (i32.const 2))))`,
      { threads: 3, buffers: { a, b }, args: ["a", "b", "a"] },
    );
    expect([[...a], [...b]]).toEqual([
      [18, 4, 18],
      [4, 9, 6],
    ]);
  });

  it("binds a buffer in parts when it is over the storage range, and splits over the group limit", async () => {
    const data = Int32Array.from(range(700));
    const target = { ...session().target(), maxStorageBufferRange: 1024 };
    const { kernel } = await run(
      session(),
      `${ID} (memory 1) (func (export "main") (param i32) (local $p i32)
      (i32.store (local.tee $p (i32.add (local.get 0) ${SLOT})) (i32.mul (i32.load (local.get $p)) (i32.const 3))))`,
      { threads: 700, buffers: { data }, args: ["data"], target },
    );
    expect(kernel.layout.bindings.map((binding) => binding.range?.length)).toEqual([1024, 1024, 752]);
    expect([...data]).toEqual(range(700, (index) => 3 * index));
  });

  it("widens and narrows mapped elements", async () => {
    const [small, wide] = [Int8Array.of(-3, 100, -128), new BigInt64Array(3)];
    await run(
      session(),
      `(func (export "main") (param i64) (result i64 i64) (local.get 0) (i64.mul (local.get 0) (i64.const 3)))`,
      {
        threads: 3,
        buffers: { small, wide },
        elements: { small: "i8", wide: "i64" },
        args: [{ kind: "each", buffer: "small" }],
        results: ["wide", "small"],
      },
    );
    expect([[...wide], [...small]]).toEqual([
      [-3n, 100n, -128n],
      [-9, 44, -128],
    ]);
  });

  it("converts f16 exactly, and rounds to even", async () => {
    const identity = `(func (export "main") (param f32) (result f32) (local.get 0))`;
    const elements = { halves: "f16", floats: "f32" } as const;
    const halves = Uint16Array.of(0x0001, 0x83ff, 0x3c00, 0x7bff, 0xfc00, 0x8000);
    const floats = new Float32Array(6);
    await run(session(), identity, {
      threads: 6,
      buffers: { halves, floats },
      elements,
      args: [{ kind: "each", buffer: "halves" }],
      results: ["floats"],
    });
    expect([...floats]).toEqual([2 ** -24, -1023 * 2 ** -24, 1, 65504, -Infinity, -0]);
    floats.set([2 ** -25, 3 * 2 ** -25, 1 + 2 ** -11, 1 + 3 * 2 ** -11, 65520, NaN]);
    await run(session(), identity, {
      threads: 6,
      buffers: { halves, floats },
      elements,
      args: [{ kind: "each", buffer: "floats" }],
      results: ["halves"],
    });
    expect([...halves]).toEqual([0, 2, 0x3c00, 0x3c02, 0x7c00, 0x7e00]);
  });

  it("converts bf16 exactly, rounds to even, and gives an integer parameter the bits", async () => {
    const text = `(func (export "main") (param f32 f32 i32) (result f32 f32 i32)
      (local.get 0) (local.get 1) (local.get 2))`;
    const shorts = Uint16Array.of(0x0001, 0xc020, 0x3f80, 0x7f7f, 0xff80);
    const floats = Float32Array.of(1 + 2 ** -8, 1 + 3 * 2 ** -8, -(1 + 2 ** -8 + 2 ** -23), 3.4e38, NaN);
    const bits = new Uint32Array(5);
    await run(session(), text, {
      threads: 5,
      buffers: { shorts, floats, bits },
      elements: { shorts: "bf16", floats: "f32", bits: "u32" },
      args: ["shorts", "floats", "shorts"].map((buffer) => ({ kind: "each", buffer })),
      results: ["floats", "shorts", "bits"],
    });
    expect([...floats]).toEqual([2 ** -133, -2.5, 1, 255 * 2 ** 120, -Infinity]);
    expect([...shorts]).toEqual([0x3f80, 0x3f82, 0xbf81, 0x7f80, 0x7fc0]);
    expect([...bits]).toEqual([0x0001, 0xc020, 0x3f80, 0x7f7f, 0xff80]);
  });
});
