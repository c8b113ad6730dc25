import { expect, test } from "vitest";
import { eventually, Workbench } from "./support/steps.ts";

const bench = new Workbench();

const SHADER = `#version 450
layout(binding = 0) buffer Seen { float seen[]; };
layout(binding = 1) uniform sampler2D photo;
layout(binding = 2) readonly buffer Terms { float term; } terms[2];
void main() { seen[0] = textureLod(photo, vec2(1.0, 0.5), 0).r + terms[0].term + terms[1].term; }`;

test("the form edits a texture's sampler and an array, and the Memory panel shows the image", async () => {
  const buffers = {
    seen: { type: "f32", length: 1 },
    photo: { type: "f32", shape: [1, 2], init: { values: [10, 20] } },
    one: { type: "f32", init: { values: [1] } },
    hundred: { type: "f32", init: { values: [100] } },
  };
  const bindings = { "0:0": "seen", "0:1": "photo", "0:2": ["one", "one"] };
  await bench.openKernel("look.comp", SHADER, buffers, { threads: [1], bindings });
  await bench.session.run();
  await bench.expectCells(22);
  const choose = (name: string, label: string) =>
    bench.page.getByLabel(name, { exact: true }).selectOption({ label });
  await choose("Filter for photo", "Linear");
  await choose("Address mode for photo", "Repeat");
  await choose("Buffer for terms[1]", "→ hundred");
  await bench.session.run();
  await bench.expectCells(116);

  await bench.session.showTab("Memory");
  await bench.page.getByRole("button", { name: /^photo \(r32f image\)/ }).hover();
  await eventually(() => bench.page.getByRole("region", { name: "Allocation" }).innerText()).toMatch(
    /2×1 r32f/,
  );
  expect(await bench.page.getByText("not what the kernel takes").count()).toBe(0);
});
