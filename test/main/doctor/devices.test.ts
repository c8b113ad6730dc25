import { existsSync } from "node:fs";
import { homedir, hostname, userInfo } from "node:os";
import { afterAll, describe, expect, it, vi } from "vitest";
import { examineDevices } from "../../../src/main/doctor/doctor.ts";
import { CHECK_AREAS, type CheckArea } from "../../../src/protocol/doctor.ts";
import { scoria } from "../../support/command.ts";
import { DRIVERS, MANIFESTS } from "../../support/drivers.ts";
import { Folder } from "../../support/folder.ts";
import { buildFaultyDriver, setFault, type DriverLie } from "../engine/faults.ts";

const folder = new Folder();
const env = buildFaultyDriver(folder, MANIFESTS.swiftshader);
afterAll(() => folder.remove());

it(
  "passes on both drivers, with the validation layer on and no compiler installed",
  { timeout: 600_000 },
  async () => {
    const absent = folder.path("absent");
    const { code, stdout } = await scoria(["doctor", "--json", "--validate", "--timeout", "300"], {
      cwd: folder.root,
      env: { SCORIA_CLANG: absent, SCORIA_RUSTC: absent, SCORIA_GLSLANG: absent },
    });
    const { ok, devices } = JSON.parse(stdout);
    const others = devices.flatMap(({ checks }) => checks.filter(({ status }) => status !== "passed"));
    expect(others.filter(({ name, status }) => name !== "of 64 bits" || status !== "skipped")).toEqual([]);
    expect([code, ok, devices.length >= DRIVERS.length]).toEqual([0, true, true]);
    for (const { checks } of devices)
      expect([...new Set(checks.map(({ area }) => area))]).toEqual(CHECK_AREAS);
  },
);

describe("on a driver that lies", () => {
  async function failures(lie: DriverLie, ...only: CheckArea[]) {
    setFault(folder, lie);
    const { ok, devices } = await examineDevices({ env, only, device: 0, timeoutSeconds: 1000 });
    const { checks } = devices[0];
    const failed = checks.filter(({ status }) => status === "failed");
    expect(ok).toBe(false);
    return {
      text: failed.map(({ area, name, details }) => `${area}: ${name}: ${details.join("; ")}`).join("\n"),
      statuses: checks.map(({ status }) => status),
    };
  }

  it.each<[DriverLie, CheckArea, RegExp]>([
    [
      "popcount",
      "numbers",
      /^numbers: 32-bit integers: i32\.popcnt\(-?\d+\) gave -?\d+, and the CPU has \d+/,
    ],
    ["slice-base", "slices", /^slices: each starts at its own workgroup: "out" differs/],
    ["barriers", "barriers", /in workgroup memory: "out" differs[^]*in a buffer: "out" differs/],
    ["atomics", "atomics", /in a buffer: [^]*the values that they return: [^]*in workgroup memory: /],
    ["subgroup-sums", "subgroups", /sums: reduce gave \d+ in invocation \d+, and should give \d+$/],
    ["subgroup-size", "subgroups", /says that subgroups have 32 lanes, but one ran with 4/],
    ["zero-timestamps", "timestamps", /gave zero, reversed or overlong timestamps/],
    ["slow-timestamps", "timestamps", /measured .* of a wait of /],
    ["short-copies", "memory", /^memory: copies.*: after a copy, word 65536 of 65539 is /],
  ])("about %s, fails among the %s", async (lie, area, expected) => {
    expect((await failures(lie, area)).text).toMatch(expected);
  });

  it("goes on after a check that hangs", async ({ onTestFinished }) => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"], shouldAdvanceTime: true });
    onTestFinished(() => void vi.useRealTimers());
    const outcome = failures("hang-on-barriers", "barriers");
    await vi.waitUntil(() => existsSync(folder.path("fault.hung")), { timeout: 100_000 });
    setFault(folder);
    vi.advanceTimersByTime(1000_000);
    expect(await outcome).toEqual({
      text: expect.stringMatching(
        /^barriers: in workgroup memory: timed out after 1000 s while the driver was building/,
      ),
      statuses: ["failed", "passed"],
    });
  });

  it("goes on after a crash, exits with 1, and prints nothing personal", async () => {
    setFault(folder, "crash-on-barriers");
    const { code, stdout } = await scoria(["doctor", "--timeout", "100", "--only", "barriers", "subgroups"], {
      cwd: folder.root,
      env: { ...env, VK_ADD_LAYER_PATH: `${homedir()}/layers of ${userInfo().username}` },
    });
    expect(stdout).toMatch(
      /FAIL {2}barriers: in a buffer\n +the device process ended unexpectedly \(SIGSEGV\)\n {2}ok +subgroups/,
    );
    expect(stdout).toMatch(
      /^VK_ICD_FILENAMES=faulty-driver\.json$[^]*^Faults were found: 2 failed, 1 passed$/m,
    );
    expect(stdout).toMatch(/^VK_ADD_LAYER_PATH=layers of \[name\]$/m);
    expect([
      code,
      ...[folder.root, hostname()].filter((secret) => stdout.split(/\s/).includes(secret)),
    ]).toEqual([1]);
  });
});

it("with no such device, still prints a report, and exits with 3", async () => {
  const none = await scoria(["doctor"], {
    cwd: folder.root,
    env: { VK_ICD_FILENAMES: folder.path("none.json") },
  });
  expect([none.code, none.stdout]).toEqual([
    3,
    expect.stringMatching(/^Scoria [^]*No device was checked: no Vulkan device was found; VK_ICD/),
  ]);
  const wrong = await scoria(["doctor", "--device", "absent", "--json"], { cwd: folder.root });
  expect([wrong.code, JSON.parse(wrong.stdout).problem]).toEqual([
    3,
    expect.stringMatching(/no device "absent"; the devices are 0: /),
  ]);
});
