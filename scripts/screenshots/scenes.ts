import type { Session } from "../../test/support/browser.ts";
import { FAULT_SCENES } from "./fault-scenes.ts";
import { OWN_WORK_SCENES } from "./own-work-scenes.ts";
import { command, maximised, press, show, type Scene } from "./steps.ts";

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

const profile: Scene = {
  async arrange(session) {
    await show(session, "matmul", "Profile");
    await session.run("Profile");
  },
};

const sweep: Scene = {
  async arrange(session) {
    await show(session, "reduction", "Sweep");
    await command(session, "Sweep");
  },
};

const history: Scene = {
  async arrange(session) {
    await show(session, "saxpy", "Profile");
    await session.choose("Time limit", "up to 1 s");
    for (const workgroup of ["32", "64", "256"]) {
      await session.fill("Workgroup", workgroup);
      await session.run("Profile");
    }
    await session.showTab("History");
  },
  tidy: (session) => command(session, "Discard unsaved changes"),
};

const memory: Scene = { arrange: (session) => show(session, "blur", "Memory") };
const device: Scene = { arrange: (session) => show(session, "blur", "Device") };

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
  profile: { ...profile, theme: "light" },
  "profile-maximised": maximised(profile),
  sweep,
  "sweep-maximised": maximised(sweep),
  compare: {
    arrange: async (session) => (
      await show(session, "saxpy", "Compare"),
      command(session, "Compare with a challenger")
    ),
  },
  history,
  "history-maximised": maximised(history),
  memory: { ...memory, theme: "dark" },
  "memory-maximised": maximised(memory),
  device,
  "device-maximised": maximised(device),
  ...OWN_WORK_SCENES,
  ...FAULT_SCENES,
};
