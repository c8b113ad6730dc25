import { expect, test } from "vitest";
import { eventually, Workbench } from "./support/steps.ts";

const bench = new Workbench();

const rows = (name) => async () => {
  const texts = await bench.page.getByRole("table", { name }).locator("tbody tr").allInnerTexts();
  return texts.map((text) => text.replace(/\s+/g, " ").trim());
};

test("Verify reports a match, and what it compared", async () => {
  expect(await bench.session.run("Verify")).toContain("Matches the CPU exactly");
  await eventually(rows("Buffers compared")).toEqual([expect.stringMatching(/^y 64 equal/)]);
});

test("Verify reports a difference, and leads to its row", async () => {
  // A device's sine is an approximation, so with no tolerance some values differ.
  const source = `(module (import "spv" "sin" (func $sin (param f32) (result f32)))
    (func (export "k") (param f32) (result f32) (call $sin (local.get 0))))`;
  const buffers = { x: { type: "f32", length: 256, init: { range: [0, 0.37] }, tolerance: { ulp: 0 } } };
  await bench.openKernel("sine.wat", source, buffers, { threads: [256], args: [{ each: "x" }], result: "x" });
  expect(await bench.session.run("Verify")).toContain("Differs from the CPU");

  await eventually(rows("Buffers compared")).not.toEqual([]);
  const [summary] = await rows("Buffers compared")();
  const [, index, device, cpu] = /of 256 differ .*\[(\d+)\] (\S+) (\S+)/.exec(summary);
  expect(Number(cpu)).toBeCloseTo(Math.sin(Math.fround(index * 0.37)), 6);
  expect(device).not.toBe(cpu);
  await bench.session.button(`[${index}]`).first().click();
  await eventually(() => bench.page.getByLabel("Selected element").innerText()).toBe(
    `x[${index}] = ${device}`,
  );
});

test("the race check names two invocations, in the panel and in the editor", async () => {
  const source = `(module (import "spv" "id" (global $id i32))
    (import "spv" "buffer:0:0:store" (func $store (param i32 i32)))
    (func (export "k")
      (call $store (i32.const 4) (global.get $id))))`;
  await bench.openKernel(
    "race.wat",
    source,
    { out: { type: "i32", length: 2 } },
    { threads: [2], bindings: { "0:0": "out" } },
  );
  await bench.session.showTab("Verify");
  await bench.session.button("Look for races").click();
  await eventually(() => bench.session.idle()).toContain("1 race found");
  const told = await bench.page
    .getByRole("region", { name: "Panels" })
    .getByRole("listitem")
    .first()
    .innerText();
  for (const part of [/byte 4/, /invocations? 0/, /(invocation|and) 1\b/, /race\.wat:4/])
    expect(told).toMatch(part);
  expect(await bench.editor.locator(".remark").first().innerText()).toContain("byte 4");
});

test("prints are listed in invocation order, and can be filtered", async () => {
  const source = `(module (import "spv" "id" (global $id i32))
    (import "spv" "print" (func $print (param i32 f32)))
    (func (export "k")
      (call $print (i32.mul (global.get $id) (i32.const 111)) (f32.const 0.5))))`;
  await bench.openKernel("print.wat", source, {}, { threads: [3] });
  await bench.session.run();
  await bench.session.showTab("Output");
  const line = (id) => expect.stringMatching(new RegExp(`^1 ${id} print.wat:4\\S* ${111 * id},? 0.5$`));
  await eventually(rows("Printed values")).toEqual([0, 1, 2].map(line));
  await bench.session.fill("Filter the output", "222");
  expect(await rows("Printed values")()).toEqual([line(2)]);
});

test("a step that writes no buffer is no match, and its warning is listed", async () => {
  const source = `(module (memory 1)
    (func (export "k") (i32.store (i32.const 0) (i32.const 1))))`;
  await bench.openKernel("idle.wat", source, {}, { threads: [3] });
  await bench.session.showTab("Verify");
  await bench.session.button("Look for races").click();
  await eventually(() => bench.session.idle()).toContain("Nothing was compared");
  const told = await bench.page
    .getByRole("region", { name: "Panels" })
    .getByRole("listitem")
    .first()
    .innerText();
  expect(told).toMatch(/step 1 writes no buffer/);
  expect(await bench.editor.locator(".remark").first().innerText()).toContain("writes no buffer");
});

test("a shader that is dropped with its header prints, and is verified on a second device", async () => {
  await bench.drop({
    "half.hlsl": "uint halved(uint v) { return v / 2; }",
    "halve.hlsl": `#include "half.hlsl"\nRWStructuredBuffer<uint> x : register(u0);
      [numthreads(64, 1, 1)] void Halve(uint3 id : SV_DispatchThreadID) {
        x[id.x] = halved(x[id.x]);
        if (id.x == 9) printf("now %u", x[9]); }`,
  });
  await bench.page.getByRole("tab", { name: "halve.hlsl" }).waitFor();
  expect(await bench.session.run("Verify")).toContain("Matches SwiftShader exactly");
  await bench.page.getByText("step 1 is a shader, so it ran again on a second device").waitFor();
  await bench.page.getByRole("columnheader", { name: "SwiftShader" }).waitFor();
  expect(await bench.session.button("Look for races").count()).toBe(0);
  await bench.session.showTab("Output");
  await eventually(rows("Printed values")).toEqual(["1 9 halve.hlsl:5 now 4"]);
});
