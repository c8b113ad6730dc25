import { join } from "node:path";
import { EXAMPLES } from "../../src/main/base/locations.ts";
import type { Session } from "../../test/support/browser.ts";

export interface Scene {
  /** Of its picture in the docs. A scene with none is only surveyed. */
  readonly theme?: "light" | "dark";
  arrange(session: Session): Promise<unknown>;
  tidy?(session: Session): Promise<unknown>;
}

const press = (key: string) => (session: Session) => session.page.keyboard.press(key);

/** Opens an example, which runs by itself, and shows a panel. */
async function show(session: Session, example: string, panel: string = "Timing"): Promise<void> {
  await session.open(join(EXAMPLES, example, `${example}.scoria.json`));
  await session.showTab(panel);
}

async function command(session: Session, title: string): Promise<void> {
  await session.page.keyboard.press("ControlOrMeta+K");
  await session.page
    .getByRole("dialog")
    .getByRole("option")
    .filter({ has: session.page.getByText(title, { exact: true }) })
    .click();
  await session.page.getByRole("dialog").waitFor({ state: "detached" });
  await session.idle();
}

async function runOften(session: Session): Promise<void> {
  for (let run = 0; run < 11; run++) await session.run();
}

const SMOOTH = `#include "scoria.h"

// Each element becomes the mean of itself and the next.
void smooth(const float *input, float *output) {
  uint32_t i = spv_id();
  output[i] = (input[i] + input[i + 1]) / 2;
  if (i < 3) spv_print(output[i]);
}
`;

const DOME = `#include "scoria.h"

// The height of a dome over each point of the grid.
void dome(float *height, int side) {
  float x = 2.0f * spv_global_id_x() / side - 1;
  float y = 2.0f * spv_global_id_y() / side - 1;
  float inside = 1 - x * x - y * y;
  height[spv_id()] = __builtin_sqrtf(inside);
}
`;

const DOME_EXPERIMENT = {
  version: 1,
  buffers: { height: { type: "f32", shape: [128, 128] } },
  steps: [{ kernel: "dome.c", threads: { of: "height" }, args: ["height", { width: "height" }] }],
};

const GAIN = `#version 450
layout(local_size_x = 64) in;
layout(binding = 0) uniform Settings { float gain; vec2 range; uint count; };
layout(binding = 1) buffer Samples { float samples[]; };

void main() {
  uint i = gl_GlobalInvocationID.x;
  if (i < count) samples[i] = clamp(samples[i] * gain, range.x, range.y);
}
`;

export const SCENES: Readonly<Record<string, Scene>> = {
  workbench: {
    theme: "dark",
    async arrange(session) {
      await show(session, "ray-march");
      await runOften(session);
    },
  },
  new: { theme: "light", arrange: press("Alt+Shift+N"), tidy: press("Escape") },
  gallery: { theme: "dark", arrange: press("ControlOrMeta+E"), tidy: press("Escape") },
  palette: { arrange: press("ControlOrMeta+K"), tidy: press("Escape") },
  open: { arrange: press("ControlOrMeta+O"), tidy: press("Escape") },
  settings: {
    async arrange(session) {
      await session.page.keyboard.press("ControlOrMeta+,");
      await session.button("Add a pool").click();
    },
    async tidy(session) {
      await session.page.keyboard.press("Escape");
      await command(session, "Discard unsaved changes");
    },
  },
  linked: {
    theme: "light",
    async arrange(session) {
      await show(session, "saxpy");
      await session.page.keyboard.press("ControlOrMeta+\\");
      await session.page
        .locator(".cm-line", { hasText: /y\[.*=/ })
        .last()
        .click();
      await session.page
        .getByRole("textbox", { name: "SPIR-V listing" })
        .locator(".linked")
        .first()
        .waitFor();
    },
    tidy: press("ControlOrMeta+\\"),
  },
  trap: {
    theme: "light",
    async arrange(session) {
      await session.write({ "smooth.c": SMOOTH });
      await session.open("smooth.c");
      await session.run();
    },
  },
  output: { arrange: async (session) => (await SCENES.trap!.arrange(session), session.showTab("Output")) },
  debugger: {
    theme: "dark",
    async arrange(session) {
      await show(session, "mandelbrot", "Debugger");
      await session.page
        .getByRole("region", { name: "Buffer viewer" })
        .locator("canvas")
        .click({ position: { x: 250, y: 130 } });
      await session.button("Debug").click();
      await session.page.getByText("After the write").waitFor();
      for (let move = 0; move < 4; move++) await session.page.keyboard.press("Alt+Shift+F11");
      await session.page.locator(".cm-line.stopped").click();
      await session.page.keyboard.press("F9");
      await session.idle();
    },
  },
  writes: {
    theme: "light",
    async arrange(session) {
      await show(session, "bitonic-sort", "Writes");
      await session.showTab("Table");
      await session.page.getByRole("gridcell").nth(5).click();
      await session.button("Who wrote this?").click();
      await session.button("Debug this write").first().waitFor();
    },
  },
  watch: {
    theme: "light",
    async arrange(session) {
      await session.write({ "dome.c": DOME, "dome.scoria.json": DOME_EXPERIMENT });
      await session.open("dome.scoria.json");
      await session.run();
      await command(session, "Debug: find the first NaN");
      await session.page.locator('[data-variable="inside"]').hover();
      await session.button("Watch inside across the grid").click();
      await session.page.getByText("for each of").waitFor();
      await session.page.keyboard.press("Alt+Shift+V");
      await session.showTab("Debugger");
    },
  },
  verify: {
    theme: "dark",
    async arrange(session) {
      await show(session, "n-body");
      await session.run("Verify");
    },
  },
  plot: {
    async arrange(session) {
      await show(session, "prefix-sum");
      await session.showTab("Plot");
    },
  },
  summary: { arrange: (session) => session.showTab("Summary") },
  beside: {
    async arrange(session) {
      await show(session, "blur");
      await session.page.keyboard.press("Alt+Shift+V");
    },
  },
  series: {
    async arrange(session) {
      const rows = Array.from({ length: 200 }, (_, row) => [
        row / 10,
        Math.sin(row / 10),
        Math.cos(row / 17),
      ]);
      await session.write({ "waves.csv": ["time (s),sine,cosine", ...rows].join("\n") });
      await session.open("waves.csv");
      await session.showTab("Plot");
    },
  },
  uniforms: {
    async arrange(session) {
      await session.write({ "gain.comp": GAIN });
      await session.open("gain.comp");
      await session.run();
      await session.page.getByRole("textbox", { name: /^Text of/ }).press("ControlOrMeta+End");
      await session.page.keyboard.type("gl_Loc");
      await session.page.getByRole("listbox").waitFor();
    },
    tidy: async (session) => (
      await session.page.keyboard.press("Escape"),
      command(session, "Discard unsaved changes")
    ),
  },
  profile: {
    theme: "light",
    async arrange(session) {
      await show(session, "matmul", "Profile");
      await session.run("Profile");
    },
  },
  sweep: {
    arrange: async (session) => (await show(session, "reduction", "Sweep"), command(session, "Sweep")),
  },
  compare: {
    arrange: async (session) => (
      await show(session, "saxpy", "Compare"),
      command(session, "Compare with a challenger")
    ),
  },
  history: { arrange: (session) => session.showTab("History") },
  memory: { theme: "dark", arrange: (session) => show(session, "blur", "Memory") },
  device: { arrange: (session) => session.showTab("Device") },
};
