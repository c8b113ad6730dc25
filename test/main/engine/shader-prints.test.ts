import { afterAll, describe, expect, it } from "vitest";
import { LIMITS } from "../../../src/experiment/limits.ts";
import { addReport } from "../../../src/main/device/shader-report.ts";
import { prepareExperiment } from "../../../src/main/engine/run/prepared-experiment.ts";
import { DRIVERS } from "../../support/drivers.ts";
import { glsl } from "../../support/glsl.ts";
import { assertValidSpirv } from "../../support/spirv.ts";
import { refusalOf, ShaderBench, X } from "./shader-bench.ts";

const PRINTF = "GL_EXT_debug_printf";

it.each([
  ["vulkan1.0", ""],
  ["vulkan1.1", "#extension GL_KHR_memory_scope_semantics : require\n#pragma use_vulkan_memory_model\n"],
])("a shader that prints is valid SPIR-V for %s, with its prints and without", (environment, head) => {
  const code = `${head}#extension ${PRINTF} : require\n${X}
    void main() { for (uint i = 0; i < x[0]; i++) debugPrintfEXT("%v2f %d", vec2(i), i > 1 && x[i] > 0); }`;
  const { spirv, silent } = addReport(glsl(code, environment), { entry: "main", cutsLoops: true })!;
  for (const words of [spirv, silent!]) {
    assertValidSpirv(words);
    expect(Buffer.from(words.buffer).toString("latin1")).not.toMatch(/non_?semantic/i);
  }
});

describe.each(DRIVERS)("a shader's prints on $name", (driver) => {
  const bench = new ShaderBench({ VK_ICD_FILENAMES: driver.manifest });
  afterAll(() => bench.dispose());
  const linesOf = ({ prints }) =>
    prints.map(({ line, invocation, text }) => `${line} [${invocation}] ${text}`);

  it("come in invocation order, from every repeat, each with its own file and line", async () => {
    const header = bench.folder.write("say.glsl", 'void say(uint i) { debugPrintfEXT("turn %u\\n", i); }');
    const kernel = bench.glsl(
      `#include "say.glsl"
      layout(local_size_x = 3) in; void main() { uvec3 id = gl_GlobalInvocationID; if (id.x != 1) return;
        for (uint i = 0; i < x[id.y]; i++) say(i);
        debugPrintfEXT("%d%% é %.1v2f|%04x\\nnext", -5, vec2(id), 255); }`,
      PRINTF,
    );
    const report = await bench.run({ kernel, threads: [3, 2], repeat: 2 });
    const once = [
      ...["1 [1] turn 0", "7 [1] -5% é 1.0, 0.0|00ff", "7 [1] next"],
      ...["1 [4] turn 0", "1 [4] turn 1", "7 [4] -5% é 1.0, 1.0|00ff", "7 [4] next"],
    ];
    expect(linesOf(report)).toEqual([...once, ...once]);
    expect(report.prints.slice(0, 2).map(({ file }) => file)).toEqual([header, bench.folder.path("k.comp")]);
    expect(report.warnings).toEqual([]);
  });

  it("are HLSL's printf too", async () => {
    const kernel = bench.folder.write(
      "k.hlsl",
      `RWStructuredBuffer<uint> x;\n[numthreads(2, 1, 1)] void Main(uint id : SV_DispatchThreadID) {
      printf("%u: %f", x[id], x[id] / 4.0); x[id] = 0; }`,
    );
    const report = await bench.run({ kernel, threads: [2] });
    expect([linesOf(report), report.x]).toEqual([
      ["3 [0] 1: 0.250000", "3 [1] 2: 0.500000"],
      [0, 0, 3, 4],
    ]);
  });

  it.runIf(driver.name === "lavapipe")("show numbers of every width", async () => {
    const kernel = bench.glsl(
      `void main() { debugPrintfEXT("%ul %lx %ld %.12f %d %u %g", uint64_t(x[0]) << 63, u64vec2(x[1], 1ul << 40),
        -int64_t(x[2]), x[0] / 3.0lf, int8_t(-x[3]), uint16_t(-x[0]), float16_t(x[0]) / 4.0hf); }`,
      PRINTF,
      "GL_EXT_shader_explicit_arithmetic_types",
    );
    expect((await bench.run({ kernel })).prints[0].text).toBe(
      "9223372036854775808 2, 10000000000 -3 0.333333333333 -4 65535 0.25",
    );
  });

  it("show the true value when the format is wrong, and count those past the limit", async () => {
    const kernel = bench.glsl(
      'layout(local_size_x = 64) in; void main() {\ndebugPrintfEXT("%d %f %s %u", 0.5, x[3]); }',
      PRINTF,
    );
    const { prints, printsDropped, diagnostics } = await bench.run({ kernel, threads: [64 * 1100] });
    expect([prints[0].text, prints.length, printsDropped]).toEqual([
      "0.500000 4 %s %u",
      LIMITS.prints,
      64 * 1100 - LIMITS.prints,
    ]);
    expect(diagnostics).toMatchObject([{ line: 5, message: expect.stringContaining("%d is given a float") }]);
  });

  it("refuse a matrix on its line, and cost other shaders nothing", async () => {
    const matrix = bench.glsl('void main() {\ndebugPrintfEXT("%f", mat2(x[0])); }', PRINTF);
    expect(await refusalOf(bench.run({ kernel: matrix }))).toMatch(/k\.comp:5: .*only numbers and vectors/);
    const open = bench.open([{ kernel: bench.glsl("void main() { x[0] = 1; }", PRINTF) }]);
    const [step] = (await bench.engine.takeTurn((job) => prepareExperiment(job, open))).steps;
    expect([step.checkedDispatch, step.dispatch(0)]).toMatchObject([undefined, { spirv: step.spirv }]);
  });
});
