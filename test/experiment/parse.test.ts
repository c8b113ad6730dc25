import { describe, expect, it } from "vitest";
import { formatExperiment } from "../../src/experiment/format.ts";
import { LIMITS } from "../../src/experiment/limits.ts";
import { parseExperiment } from "../../src/experiment/parse.ts";
import { countFrames, frames, kernelSteps } from "../../src/experiment/steps.ts";
import { formatDiagnostic } from "../../src/protocol/diagnostic.ts";

const X = '"x": { "type": "f32", "length": 4 }';
const STEP = '"kernel": "k.wat", "threads": [4]';

function textOf({ buffer = X, step = STEP }) {
  return `{ "version": 1,\n"buffers": {\n${buffer}\n}, "steps": [\n{ ${step} }\n] }`;
}

function firstProblem(text: string) {
  return formatDiagnostic(parseExperiment(text, "e.json").problems[0]);
}

describe("parseExperiment", () => {
  it("accepts comments and trailing commas, and fills in nothing", () => {
    const parsed = parseExperiment(
      `// hello\n{ "version": 1, "buffers": { ${X}, }, /* none */ "steps": [], }`,
    );
    expect(parsed.problems).toEqual([]);
    expect(parsed.experiment).toEqual({ version: 1, buffers: { x: { type: "f32", length: 4 } }, steps: [] });
  });

  it("says what is wrong with an axis of no known kind", () => {
    const problemOf = (axis) =>
      firstProblem(JSON.stringify({ version: 1, buffers: {}, steps: [], sweep: [axis] }));
    expect(problemOf({ vary: "Field" })).toMatch(/vary cannot be "Field"\n {2}help: did you mean "field"\?$/);
    expect(problemOf({ vary: null })).toMatch(/sweep\[0]\.vary cannot be null/);
    expect(problemOf({ values: [1] })).toMatch(/sweep\[0] needs "vary"$/);
  });

  it("keeps every digit of a 64-bit integer", () => {
    const { experiment } = parseExperiment(
      textOf({
        buffer: '"x": { "type": "u64", "init": { "values": [18446744073709551615, 1] } }',
        step: `${STEP}, "args": [-9007199254740993, 1e300]`,
      }),
    );
    expect(experiment.buffers.x.init).toEqual({ values: ["18446744073709551615", 1] });
    expect(experiment.steps[0].args).toEqual([{ value: "-9007199254740993" }, 1e300]);
  });

  it.each([
    [
      { buffer: '"x": { "type": "f32", "lenght": 4 }' },
      'e.json:3:23: unknown key "lenght" in buffers.x\n  help: did you mean "length"?',
    ],
    [
      { buffer: '"x": { "type": "F32", "length": 4 }' },
      'e.json:3:16: buffers.x.type cannot be "F32"\n  help: did you mean "f32"?',
    ],
    [{ buffer: '"x": { "length": 4 }' }, 'e.json:3:6: buffers.x needs "type"'],
    [{ buffer: '"x": { "type": "f32" }' }, 'e.json:3:1: buffer "x" needs a "length", a "shape" or a "file"'],
    [
      { buffer: '"x": { "type": "f32", "length": 1.5 }' },
      "e.json:3:33: buffers.x.length must be a whole number",
    ],
    [
      { buffer: '"x": { "type": "u8", "length": 1, "init": { "ones": 1 } }' },
      'e.json:3:43: buffers.x.init needs one of the keys "fill", "range", "random", "values"',
    ],
    [
      { buffer: '"../x": { "type": "f32", "length": 4 }' },
      'e.json:3:1: bad name "../x": a name cannot hold a slash or a control character',
    ],
    [
      { buffer: '"x\\n": { "type": "f32", "length": 4 }' },
      'e.json:3:1: bad name "x\\n": a name cannot hold a slash or a control character',
    ],
    [
      { step: `"steps": [{ "steps": [{ ${STEP} }] }]` },
      'e.json:5:15: a group cannot hold another group\n  help: give each inner step a "repeat" of its own, or list the inner steps as often as they run',
    ],
    [{ buffer: `${X}, ${X}` }, 'e.json:3:38: "x" appears twice'],
    [{ buffer: '"__proto__": { "type": "f32", "length": 4 }' }, 'e.json:3:1: "__proto__" cannot be a name'],
    [{ step: '"kernel": "k.wat"' }, 'e.json:5:1: steps[0] needs "threads"'],
    [{ step: '"kernel": "k.wat", "threads": 4' }, "e.json:5:33: steps[0].threads must be a list in [ ]"],
    [{ step: '"kernel": "k.wat", "threads": [0]' }, "e.json:5:34: steps[0].threads[0] must be at least 1"],
    [{ step: `${STEP}, "args": ["X"]` }, 'e.json:5:47: there is no buffer "X"\n  help: did you mean "x"?'],
    [
      { step: `${STEP}, "args": ["toString"]` },
      'e.json:5:47: there is no buffer "toString"\n  help: the choices are "x"',
    ],
    [
      { step: `${STEP}, "defines": { "N": "1 -fplugin=x" }` },
      "e.json:5:56: steps[0].defines.N: a define's text is a name, a type or an integer",
    ],
    [
      { step: `${STEP}, "args": [-Infinity]` },
      'e.json:5:47: JSON has no -Infinity; write "-Infinity", in quotes',
    ],
    [{ step: `${STEP} "checks": false` }, 'e.json:5:37: expected ","'],
  ])("says where and what: %o", (parts, message) => {
    expect(firstProblem(textOf(parts))).toBe(message);
  });

  it("has no way to name a command or a flag", () => {
    for (const key of ["command", "flags", "compiler"]) {
      expect(firstProblem(textOf({ step: `${STEP}, "${key}": "x"` }))).toContain(`unknown key "${key}"`);
    }
  });

  it("refuses a newer version before anything else", () => {
    const { experiment, problems } = parseExperiment('{ "version": 2, "future": true }');
    expect(experiment).toBeUndefined();
    expect(problems).toMatchObject([{ message: expect.stringContaining("version 2"), line: 1, column: 14 }]);
  });

  it.each([
    ["nesting", "[".repeat(1e6), LIMITS.experimentNesting],
    ["size", " ".repeat(LIMITS.experimentBytes + 1), "16 MiB"],
    ["threads", textOf({ step: '"kernel": "k.wat", "threads": [65536, 65536]' }), LIMITS.threads],
    [
      "dispatches",
      textOf({ step: `"repeat": 1001, "steps": [{ ${STEP}, "repeat": 1000 }]` }),
      LIMITS.dispatches,
    ],
  ])("names the limit on %s", (_, text, limit) => {
    expect(firstProblem(text)).toContain(String(limit));
  });
});

it("runs groups turn by turn, and counts each step's own runs", () => {
  const step = { kernel: "k.wat", threads: [1] };
  const experiment = {
    version: 1,
    buffers: {},
    steps: [step, { repeat: 2, steps: [{ ...step, repeat: 2 }, step] }],
  };
  const order = [...frames(experiment)].map((frame) =>
    frame.map(({ step, iteration }) => `${step}.${iteration}`),
  );
  expect(order).toEqual([["0.0"], ["1.0", "1.1", "2.0"], ["1.2", "1.3", "2.1"]]);
  expect(countFrames(experiment)).toBe(3);
  expect(kernelSteps(experiment).map(({ runs }) => runs)).toEqual([1, 4, 2]);
  expect(parseExperiment(formatExperiment(experiment)).experiment).toEqual(experiment);
});
