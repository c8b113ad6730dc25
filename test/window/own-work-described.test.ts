import { expect, test } from "vitest";
import { expectAccessible } from "./support/axe.ts";
import { Journey } from "./support/journey.ts";
import { eventually, Workbench } from "./support/steps.ts";

const bench = new Workbench();

const PARTICLES = `#include "scoria.h"
typedef struct { float height, speed; uint32_t steps; _Bool hasLanded; double mass; } Drop;
void fall(Drop *drops, int count, float dt, float gravity) {
  if (spv_id() >= count) return;
  Drop *drop = &drops[spv_id()];
  drop->speed -= gravity * dt;
  drop->height += drop->speed * dt;
  drop->hasLanded |= drop->height < 0;
  drop->steps++;
  drop->mass = count;
}`;

const SHADER = `#version 450
layout(local_size_x = 64) in;
layout(binding = 0) uniform Look { vec3 tint; float gain; mat4 turn; uint count; } look;
layout(binding = 1) readonly buffer From { float from[]; };
layout(binding = 2) writeonly buffer To { float to[]; };
layout(push_constant) uniform Push { vec2 shift; };
void main() {
  uint i = gl_GlobalInvocationID.x;
  if (i < look.count) to[i] = floor(from[i] * 8) + look.gain * look.tint.y * look.turn[1][1] + shift.y + look.count;
}`;

test("particles in a C struct play, from New", async () => {
  const { session, page } = bench;
  const journey = await Journey.begin(bench);
  await journey.startFrom("C", "Simulate");
  await page.getByRole("img", { name: "Scatter plot of particles.y against particles.x" }).waitFor();
  await journey.typeKernel(PARTICLES);
  await session.button("Match it").click();
  await page.getByLabel("What count measures").waitFor();
  await session.button("Play").click();
  await page.getByTestId("status").getByText("Playing").waitFor();
  await session.button("Pause").click();
  expect(await session.idle()).toContain("Paused");
  await journey.save("rain");
  expect((await journey.actions()).length).toBeLessThanOrEqual(8);

  const drops = new DataView(await (await journey.runMoved("rain"))("particles"));
  expect(drops.byteLength).toBe(1024 * 24);
  for (let at = 0; at < drops.byteLength; at += 24) {
    // Each began with a height and a speed from 0 to 1, and fell for 60 steps of 0.01 with a gravity of 3.
    const [height, speed] = [drops.getFloat32(at, true), drops.getFloat32(at + 4, true)];
    expect(Math.abs(speed + 1.8 - 0.5)).toBeLessThan(0.501);
    expect(Math.abs(height - 0.6 * (speed + 1.8) + 0.549 - 0.5)).toBeLessThan(0.501);
    const rest = [drops.getUint32(at + 8, true), drops.getUint8(at + 12), drops.getFloat64(at + 16, true)];
    expect(rest).toEqual([60, Number(height < 0), 1024]);
  }
});

test("a shader's uniform block is named fields with sliders, from New", async () => {
  const { session, page } = bench;
  const journey = await Journey.begin(bench);
  await journey.startFrom("GLSL", "Map an array");
  await journey.typeKernel(SHADER);
  await session.button("Match it").click();
  const fields = page.getByRole("group", { name: "Fields of look" });
  await fields.getByRole("slider", { name: "Slider for tint.y" }).waitFor();
  expect(await fields.getByLabel("Value of count").innerText()).toBe("1,024");
  await page.getByRole("slider", { name: "Slider for shift.y" }).waitFor();
  await session.fill("Value of gain", "5");
  expect(await session.run()).toContain("Finished");
  await journey.save("tinted");
  expect((await journey.actions()).length).toBeLessThanOrEqual(8);
  await expectAccessible(bench.page, "aside");

  const read = await journey.runMoved("tinted");
  const from = new Float32Array(await read("from"));
  expect(new Set(from).size).toBeGreaterThan(1000);
  expect(new Float32Array(await read("to"))).toEqual(from.map((x) => Math.floor(8 * x) + 5 + 1 + 1024));
});

test("names show before the first run, and a buffer of the wrong type is converted with a click", async () => {
  const { session, page } = bench;
  const source = `#version 450
    layout(binding = 0) buffer Values { float values[]; };
    layout(push_constant) uniform Push { float gain; };
    void main() { values[gl_GlobalInvocationID.x] *= gain; }`;
  const buffers = { x: { type: "f64", init: { values: [1.5, 4] } } };
  await bench.openKernel("twice.comp", source, buffers, {
    threads: [2],
    args: [2],
    bindings: { "0:0": "x" },
  });
  await page.getByLabel("Buffer for values").waitFor();
  await page.getByLabel("Slider for gain").waitFor();
  expect(await session.run()).toContain("Finished, with 1 warning");
  await session.showTab("Problems");
  const warnings = page.getByText('buffer "x" holds f64, but binding 0:0 (values) takes f32');
  await eventually(() => warnings.count()).toBeGreaterThan(1);
  await expectAccessible(bench.page, "aside");
  await page
    .getByRole("complementary", { name: "Experiment" })
    .getByRole("button", { name: "Convert to f32" })
    .click();
  await bench.expectCells(3, 8);
  await eventually(() => warnings.count()).toBe(0);

  await session.showTab("Sweep");
  await bench.chooseFromMenu("Add a setting to vary", /^gain/);
  await page.getByLabel("Values of gain").waitFor();
});

test("the fields before a block's array have sliders, whatever the buffer's type", async () => {
  const { session } = bench;
  await session.write({
    "hail.comp": `#version 450
      layout(local_size_x = 64) in;
      layout(binding = 0) readonly buffer Rain { uint drops; float gain; vec4 at[]; };
      layout(binding = 1) writeonly buffer Out { float y[]; };
      void main() { y[gl_GlobalInvocationID.x] = drops * gain + floor(at[gl_GlobalInvocationID.x].w); }`,
  });
  await session.open("hail.comp");
  await session.fill("Value of drops", "7");
  await bench.page
    .getByRole("complementary", { name: "Experiment" })
    .getByRole("button", { name: /^Rain/ })
    .click();
  await session.fill("Size", "2000");
  await session.run();
  await session.choose("Buffer", "y");
  await bench.expectCells(14, 14);
});

test("a uniform block's field can be swept", async () => {
  const { session, page } = bench;
  await session.write({ "swept.comp": SHADER.replace("uint count;", "uint count; uint mode;") });
  await session.open("swept.comp");
  await session.showTab("Sweep");
  await bench.chooseFromMenu("Add a setting to vary", /^look\.gain/);
  expect(await page.getByLabel("Values of look.gain").inputValue()).toBe("1, 2, 4");
  await bench.chooseFromMenu("Add a setting to vary", /^look\.mode/);
  expect(await page.getByLabel("Values of look.mode").inputValue()).toBe("0, 1");
});
