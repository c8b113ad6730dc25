// Scenes of a user's own kernels and data: New, the forms, the editor's help and the viewer.
import type { Locator } from "playwright";
import type { Session } from "../../test/support/browser.ts";
import { command, openStep, show, type Scene } from "./steps.ts";

const GAIN = `#version 450
layout(local_size_x = 64) in;
layout(binding = 0) uniform Settings { float gain; vec2 range; uint count; };
layout(binding = 1) buffer Samples { float samples[]; };

void main() {
  uint i = gl_GlobalInvocationID.x;
  if (i < count) samples[i] = clamp(samples[i] * gain, range.x, range.y);
}
`;

const FALL = `#version 450
layout(local_size_x = 64) in;
struct Drop { vec2 position; vec2 speed; };
layout(binding = 0) buffer Rain { uint count; float gravity; Drop drops[]; };

void main() {
  uint i = gl_GlobalInvocationID.x;
  if (i < count) drops[i].speed.y -= gravity;
}
`;

const GLOW = `#include "scoria.h"

// A light that follows the mouse.
float glow(float light_x, float light_y) {
  float dx = spv_global_id_x() - light_x, dy = spv_global_id_y() - light_y;
  return 1 / (1 + (dx * dx + dy * dy) / 900);
}
`;

const SPECKS = `#include "scoria.h"

void specks(float *field) {
  if (spv_id() % 40009 == 20000) field[spv_id()] += 1;
}
`;

const UNGUARDED_SUM = `#include "scoria.h"

SPV_SHARED float partial[64];

void sum(const float *values, float *sums) {
  uint32_t lane = spv_id() % 64;
  partial[lane] = values[spv_id()];
  spv_barrier();
  for (uint32_t half = 32; half > 0; half /= 2)
    if (lane < half) partial[lane] += partial[lane + half];
  sums[spv_id()] = partial[0];
}
`;

const INCLUDING = {
  "shade.c": `#include "scoria.h"
#include "tone.h"

void shade(float *levels) { levels[spv_id()] = tone(levels[spv_id()]); }
`,
  "tone.h": `// Reinhard's curve.
static float tone(float level) {
  return level / (1 + levle);
}
`,
};

const editorOf = ({ page }: Session): Locator => page.getByRole("textbox", { name: /^Text of/ });
const imageOf = ({ page }: Session): Locator =>
  page.getByRole("region", { name: "Buffer viewer" }).locator("canvas").last();

async function discard(session: Session): Promise<void> {
  await session.page.keyboard.press("Escape");
  await command(session, "Discard unsaved changes");
}

async function startFrom(session: Session, language: string, start: string): Promise<void> {
  const { page } = session;
  await page.keyboard.press("Alt+Shift+N");
  await page.getByRole("dialog").getByRole("radio", { name: language, exact: true }).check();
  await page.getByRole("dialog").getByRole("button", { name: start }).click();
  await page.locator(`h1[title*="${start.split(" ")[0]!.toLowerCase()}"]`).waitFor();
  await page.getByTestId("status").getByText("Finished").waitFor();
  await session.showTab("Timing");
}

async function openKernel(session: Session, name: string, source: string): Promise<void> {
  await session.write({ [name]: source });
  await session.open(name);
  await session.run();
}

async function openGlow(session: Session): Promise<void> {
  const args = [
    { value: 200, mouse: "x" },
    { value: 80, mouse: "y" },
  ];
  const buffers = { light: { type: "f32", shape: [200, 320] } };
  await openStep(session, { "glow.c": GLOW }, buffers, { threads: { of: "light" }, args, result: "light" });
  await session.run();
}

/** Types on a new line in the kernel's body. */
const typing = (text: string): Scene => ({
  async arrange(session) {
    await openGlow(session);
    await editorOf(session).locator(".cm-line", { hasText: "float dx" }).click();
    await session.page.keyboard.press("End");
    await session.page.keyboard.type(`\n${text}`);
    await session.page.locator(".cm-tooltip").first().waitFor();
  },
  tidy: discard,
});

async function openWaves(session: Session, name: string): Promise<void> {
  const rows = Array.from({ length: 200 }, (_, row) => [row / 10, Math.sin(row / 10), Math.cos(row / 17)]);
  await session.write({ [name]: ["time (s),sine,cosine", ...rows].join("\n") });
  await session.open(name);
}

export const OWN_WORK_SCENES: Readonly<Record<string, Scene>> = {
  "new-map": { arrange: (session) => startFrom(session, "C", "Map an array") },
  "new-simulation": { arrange: (session) => startFrom(session, "C", "Simulate") },
  "linked-sizes": {
    async arrange(session) {
      await startFrom(session, "C", "Filter an image");
      await session.page.keyboard.press("Alt+Shift+V");
    },
    pose: (session) => session.page.getByTestId("Size caption").scrollIntoViewIfNeeded(),
  },
  beside: {
    async arrange(session) {
      await show(session, "blur");
      await session.page.keyboard.press("Alt+Shift+V");
    },
    pose: (session) => imageOf(session).hover(),
  },
  mouse: { arrange: openGlow, pose: (session) => imageOf(session).hover() },
  rings: {
    async arrange(session) {
      const buffers = { field: { type: "f32", shape: [400, 600] } };
      await openStep(session, { "specks.c": SPECKS }, buffers, { threads: { of: "field" }, args: ["field"] });
      await session.run();
      await command(session, "Compare before and after the selected step");
    },
  },
  data: { arrange: (session) => openWaves(session, "readings.csv") },
  series: { arrange: async (session) => (await openWaves(session, "waves.csv"), session.showTab("Plot")) },
  uniforms: { arrange: (session) => openKernel(session, "gain.comp", GAIN) },
  "block-header": { arrange: (session) => openKernel(session, "fall.comp", FALL) },
  mismatch: {
    async arrange(session) {
      const buffers = { light: { type: "f64", length: 64, init: { range: [0, 1] } } };
      const files = {
        "twice.c": '#include "scoria.h"\n\nvoid twice(float *values) { values[spv_id()] *= 2; }\n',
      };
      await openStep(session, files, buffers, { threads: { of: "light" }, args: ["light"] });
      await session.run();
      await session.showTab("Problems");
    },
  },
  included: {
    async arrange(session) {
      const buffers = { levels: { type: "f32", length: 64 } };
      await openStep(session, INCLUDING, buffers, { threads: { of: "levels" }, args: ["levels"] });
      await editorOf(session).getByTitle("Open scoria.h").click();
      await session.run();
      await session.page.keyboard.press("F4");
    },
  },
  races: {
    async arrange(session) {
      await openKernel(session, "sum.c", UNGUARDED_SUM);
      await command(session, "Verify and look for races");
    },
  },
  refusals: {
    async arrange(session) {
      await openGlow(session);
      await session.showTab("Timing");
    },
    async pose(session) {
      await session.page.keyboard.press("F8");
      await session.fill("Workgroup", "8 by 8");
    },
    tidy: (session) => session.page.keyboard.press("Escape"),
  },
  completion: typing("dx = spv_s"),
  signature: typing("dx = spv_atan2(dy, "),
  hover: {
    arrange: openGlow,
    async pose(session) {
      await editorOf(session).getByText("spv_global_id_y").hover();
      await session.page.locator(".cm-tooltip").first().waitFor();
    },
  },
};
