import { afterAll, describe, expect, it } from "vitest";
import { formatRun } from "../../../src/main/cli/run-text.ts";
import { rankSecondDevices } from "../../../src/main/engine/run/second-device.ts";
import { outcomeOf } from "../../../src/renderer/verify/wording.ts";
import { DRIVERS, MANIFESTS } from "../../support/drivers.ts";
import { ShaderBench } from "./shader-bench.ts";

const INCREMENT = `(module (func (export "main") (param i32) (result i32) (i32.add (local.get 0) (i32.const 1))))`;

it("prefers SwiftShader as the second device, and never takes the first or an unusable one", () => {
  const devices = ["GPU", "llvmpipe", "SwiftShader Device", "old"].map((name, index) => ({
    name,
    index,
    unusable: name === "old" ? "too old" : undefined,
  })) as never;
  const after = (index: number) => rankSecondDevices(devices, { index }).map((device) => device.index);
  expect([after(0), after(2)]).toEqual([
    [2, 1],
    [0, 1],
  ]);
});

describe.runIf(DRIVERS.length === 2)("Verify of a shader", () => {
  const bench = new ShaderBench({ VK_ICD_FILENAMES: DRIVERS.map(({ manifest }) => manifest).join(":") });
  afterAll(() => bench.dispose());
  const onLavapipe = { verify: true, device: "llvmpipe" };

  it.each([
    ["llvmpipe", "SwiftShader"],
    ["swiftshader", "llvmpipe"],
  ])("on %s runs it on %s, between steps that the CPU checks", async (device, second) => {
    const kernel = bench.glsl(
      `layout(push_constant) uniform P { uint turn; }; layout(binding = 1) buffer Y { float y[]; };
      void main() { uint i = gl_GlobalInvocationID.x; x[i] = 2 * x[i] + turn; y[i] = sin(x[i]) / 3.0;
        if (i == 0) debugPrintfEXT("once"); }`,
      "GL_EXT_debug_printf",
    );
    const increment = {
      kernel: bench.folder.write("k.wat", INCREMENT),
      threads: [4],
      bindings: undefined,
      args: [{ each: "x" }],
      result: "x",
    };
    const shader = {
      kernel,
      threads: [4],
      bindings: { "0:0": "x", "0:1": "y" },
      args: [{ counter: [0, 1] }],
      repeat: 2,
    };
    const buffers = { y: { type: "f32", length: 4 } };
    const report = await bench.run([increment, shader, increment], { buffers, device, races: true });
    expect(report).toMatchObject({
      ok: true,
      x: [10, 14, 18, 22],
      prints: { length: 2 },
      warnings: ["step 2 is a shader, so it was not searched for races"],
      verify: {
        executions: 4,
        cpuExecutions: 2,
        skippedSteps: [],
        secondDevices: [{ step: 1, device: second }],
      },
    });
    expect(formatRun(report)).toContain(`✓ matches the CPU and ${second}`);
    expect(formatRun(report)).toContain(`step 2 is a shader, so it ran again on a second device, ${second}`);
  });

  it("fails where the devices disagree, and names the likely cause", async () => {
    const kernel = bench.glsl("void main() { x[2] = gl_SubgroupSize; }", "GL_KHR_shader_subgroup_basic");
    const sizes = (await bench.engine.perform(({ signal }) => bench.engine.devices.list(signal))).map(
      ({ subgroup }) => subgroup.size,
    );
    const report = await bench.run({ kernel }, onLavapipe);
    // lavapipe's subgroups are as wide as the processor's vectors.
    if (sizes[0] === sizes[1]) return expect(report.verify).toMatchObject({ ok: true, identical: true });
    expect(report.errors).toEqual(['"x" differs from SwiftShader in 1 of 4 elements, after step 1']);
    expect(report.diagnostics[0].help).toMatch(
      /subgroups, which have \d+ lanes on this device and 4 on the second/,
    );
    expect([report.ok, outcomeOf(report.verify!).text]).toEqual([false, "Differs from SwiftShader"]);
  });

  it("says what the second device lacks", async () => {
    const wide = bench.glsl("void main() { x[0] = uint(double(x[3]) / 2.0lf); }");
    const report = await bench.run({ kernel: wide, repeat: 2 }, onLavapipe);
    expect(report).toMatchObject({
      ok: true,
      verify: { identical: false, executions: 0, skippedSteps: [0] },
    });
    expect(report.warnings).toEqual([
      expect.stringMatching(/not checked.*SwiftShader cannot.*shaderFloat64/),
    ]);
    expect(formatRun(report)).toContain("! step 1 was not checked");

    const long = bench.glsl(
      "void main() { uint s = 0; for (uint i = 0; i < x[0] * 70000; i++) s = s * 3 + i; x[1] = s; }",
    );
    const { warnings } = await bench.run({ kernel: long }, { verify: true, device: "swiftshader" });
    expect(warnings).toEqual([expect.stringMatching(/llvmpipe cannot run it: its driver cuts long loops/)]);
  });

  it("says when there is no second device", async () => {
    const alone = new ShaderBench({ VK_ICD_FILENAMES: MANIFESTS.swiftshader });
    const running = alone.run({ kernel: alone.glsl("void main() { x[0] = 9; }") }, { verify: true });
    expect(await running.finally(() => alone.dispose())).toMatchObject({
      x: [9, 2, 3, 4],
      warnings: [expect.stringMatching(/not checked.*SwiftShader is the only one/)],
    });
  });
});
