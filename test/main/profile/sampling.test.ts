import { describe, expect, it } from "vitest";
import { Sampler } from "../../../src/main/profile/measure/sampler.ts";
import { DEFAULT_BUDGET, measure, race } from "../../../src/main/profile/measure/sampling.ts";
import { seededRandom } from "./support.ts";

const SUBMIT_NS = 50_000;
const COPY_NS = 1_000_000;

/** A device whose clock is simulated. `stamp` stands for what its timestamps make of a span's true time. */
function simulate() {
  let nowNs = 0;
  const log = [];
  const sampler = ({
    costs,
    order = [...costs.keys()],
    inPlace = false,
    stamp = (time) => time,
    more = () => ({}),
  }) =>
    new Sampler({
      restore: inPlace ? [{ kind: "copy", from: "saved", to: "y" }] : [],
      repeatable: costs.map(() => !inPlace),
      stretches: order.map((step) => ({ step, commands: [{ kind: "dispatch", dispatch: costs[step] }] })),
      async submit(commands) {
        const start = nowNs;
        const spansNs = [];
        for (const command of commands) {
          log.push(command.kind === "span" ? command.commands.length : command.kind);
          const time = command.commands?.reduce((total, { dispatch }) => total + dispatch(), 0);
          nowNs += time ?? COPY_NS;
          if (time !== undefined) spansNs.push(stamp(time));
        }
        nowNs += SUBMIT_NS;
        return { spansNs, wallNs: nowNs - start, pipelineNs: 0, revisionNs: 0, reports: [], ...more() };
      },
    });
  return {
    sampler,
    log,
    options: { budget: DEFAULT_BUDGET, now: () => nowNs / 1e6 },
    seconds: () => nowNs / 1e9,
  };
}

describe("a shader that is not settled", () => {
  /** It takes 9 ms until it is replaced in submission `at`, and then 2 ms. */
  function revisedAt(at) {
    let submissions = 0;
    return {
      costs: [() => (submissions < at ? 9e6 : 2e6)],
      more: () => ({ revisionNs: ++submissions === at ? 1e9 : 0 }),
    };
  }

  it("leaves no sample of its earlier form", async () => {
    const { sampler, options } = simulate();
    const { total } = await measure(sampler(revisedAt(20)), options);
    expect([new Set(total.seriesNs), total.clock]).toEqual([new Set([2e6]), "device"]);
  });

  it("starts a race again, on the same clock", async () => {
    const { sampler, options } = simulate();
    const { measurements } = await race([sampler({ costs: [() => 4e6] }), sampler(revisedAt(20))], options);
    expect(new Set(measurements[1].seriesNs)).toEqual(new Set([2e6]));
    expect(measurements[0]).toMatchObject({ clock: "device", samples: measurements[1].samples });
  });

  it.each(["loopCut", "betLost", "scratchExhausted"])("fails the measurement on %s", async (setback) => {
    const { sampler, options } = simulate();
    const givingUp = sampler({ costs: [() => 2e6], more: () => ({ reports: [{ [setback]: true }] }) });
    await expect(measure(givingUp, options)).rejects.toMatchObject({ failure: "device" });
  });
});

describe("measure", () => {
  it("samples a steady kernel for half a second, and times each step", async () => {
    const { sampler, options, seconds } = simulate();
    const { steps, total } = await measure(sampler({ costs: [() => 2e6, () => 3e6] }), options);
    expect(steps.map((step) => step.medianNs)).toEqual([2e6, 3e6]);
    expect(total).toMatchObject({
      medianNs: 5e6,
      stoppedBy: "stable",
      clock: "device",
      batch: 1,
      samples: 100,
    });
    expect(seconds()).toBeLessThan(0.6);
  });

  it("adds up a step that takes turns with another, over several submissions", async () => {
    const { sampler, options } = simulate();
    const order = Array.from({ length: 600 }, (_, at) => at % 2);
    const { steps } = await measure(sampler({ costs: [() => 2e4, () => 3e4], order }), options);
    expect(steps.map((step) => step.medianNs)).toEqual([6e6, 9e6]);
  });

  it("takes ten samples of a slow kernel", async () => {
    const { sampler, options } = simulate();
    expect((await measure(sampler({ costs: [() => 4e8] }), options)).total.samples).toBe(10);
  });

  it("stops at the time limit when a kernel never settles, and says so", async () => {
    const { sampler, options, seconds } = simulate();
    const random = seededRandom(1);
    const { steps } = await measure(sampler({ costs: [() => 1e8 * (1 + 9 * random())] }), options);
    expect(steps[0].stoppedBy).toBe("time-limit");
    expect(seconds()).toBeGreaterThan(15);
    expect(seconds()).toBeLessThan(18);
  });

  it("leaves the slow first run out", async () => {
    const { sampler, options } = simulate();
    let runs = 0;
    const { total } = await measure(sampler({ costs: [() => (runs++ === 0 ? 9e8 : 1e8)] }), options);
    expect(Math.max(...total.seriesNs)).toBe(1e8);
  });

  it("warms a short kernel up with enough work to raise a GPU's clocks", async () => {
    const { sampler, options } = simulate();
    let workNs = 0;
    const cost = () => {
      const ns = workNs < 3e7 ? 20_000 : 5000;
      workNs += ns;
      return ns;
    };
    const { total } = await measure(sampler({ costs: [cost] }), options);
    expect([new Set(total.seriesNs), total.batch]).toEqual([new Set([5000]), 100]);
  });

  it("batches a short kernel inside one span", async () => {
    const { sampler, options, log } = simulate();
    const { steps } = await measure(sampler({ costs: [() => 5000, () => 2e6] }), options);
    expect(steps).toMatchObject([
      { medianNs: 5000, batch: 100 },
      { medianNs: 2e6, batch: 1 },
    ]);
    expect(log.slice(-2)).toEqual([100, 1]);
  });

  it("restores an in-place kernel's input before each execution, outside the span", async () => {
    const { sampler, options, log } = simulate();
    const { total } = await measure(sampler({ costs: [() => 100_000], inPlace: true }), options);
    expect(total).toMatchObject({ medianNs: 100_000, batch: 5 });
    expect(log.join(" ")).toMatch(/^copy 1( copy 1)+$/);
  });

  it("drops and counts samples whose timestamps are bad", async () => {
    const { sampler, options } = simulate();
    let spans = 0;
    const stamp = (time) => (spans++ % 3 === 0 ? undefined : time);
    const { total } = await measure(sampler({ costs: [() => 1e7], stamp }), options);
    expect(total).toMatchObject({ minNs: 1e7, p95Ns: 1e7, clock: "device" });
    expect(total.rejectedSamples).toBeGreaterThanOrEqual(Math.floor(total.samples / 2));
  });

  it("falls back to labelled wall time when timestamps stop working, and mixes no samples", async () => {
    const { sampler, options } = simulate();
    let spans = 0;
    const stamp = (time) => (spans++ < 12 ? time : undefined);
    const { total } = await measure(sampler({ costs: [() => 1e7], inPlace: true, stamp }), options);
    expect(total).toMatchObject({ clock: "wall", minNs: 1e7 + SUBMIT_NS, p95Ns: 1e7 + SUBMIT_NS });
  });

  it("stops when it is cancelled", async () => {
    const { sampler, options } = simulate();
    const controller = new AbortController();
    const onProgress = (samples) => samples === 3 && controller.abort(new Error("stopped"));
    const subject = sampler({ costs: [() => 1e6] });
    await expect(measure(subject, { ...options, signal: controller.signal, onProgress })).rejects.toThrow(
      "stopped",
    );
    expect(subject.totals).toHaveLength(3);
  });
});

describe("race", () => {
  it("finds the ratio while the machine slows down", async () => {
    const { sampler, options, seconds } = simulate();
    const cost = (work) => () => work * (1 + seconds());
    const { comparisons } = await race(
      [sampler({ costs: [cost(2e6)] }), sampler({ costs: [cost(2.6e6)] })],
      options,
    );
    expect(comparisons).toMatchObject([{ ratio: expect.closeTo(1.3, 1), verdict: "slower" }]);
  });

  it("puts both sides on the wall clock when one has no timestamps", async () => {
    const { sampler, options } = simulate();
    const sides = [sampler({ costs: [() => 1e6] }), sampler({ costs: [() => 1e6], stamp: () => undefined })];
    const { measurements, comparisons } = await race(sides, options);
    expect(measurements.map(({ clock }) => clock)).toEqual(["wall", "wall"]);
    expect(comparisons).toMatchObject([{ ratio: 1, verdict: "same" }]);
  });
});
