import { delimiter } from "node:path";
import { describe, expect, it } from "vitest";
import { DRIVERS } from "../../support/drivers.ts";
import { counting, inOrder, shaderRig } from "./shader-rig.ts";

const WORDS = "layout(buffer_reference) buffer Words { uint v[]; };";
const words = (...values: number[]) => ({ type: "u32", init: { values } });

describe.runIf(DRIVERS.length > 1)("Verify", () => {
  const { open, runOpen, shader } = shaderRig(DRIVERS.map(({ manifest }) => manifest).join(delimiter));

  it("gives a second device its own addresses and images, and skips a step that stores an address", async () => {
    const head = `${WORDS} layout(binding = 0) buffer Link { Words next; };`;
    const follow = shader(
      `${head} layout(binding = 1, r32ui) uniform uimage1D p;
      void main() { imageStore(p, 0, uvec4(++next.v[0])); }`,
      "buffer_reference",
    );
    const store = shader(
      `${head} layout(push_constant) uniform P { Words target; }; void main() { next = target; }`,
      "buffer_reference",
    );
    const buffers = {
      a: words(4),
      p: words(0),
      link: { type: "u64", length: 1, addresses: { 0: "a" } },
      spare: { type: "u64", length: 1 },
    };
    const steps = [
      { kernel: follow, threads: [1], bindings: inOrder("link", "p") },
      { kernel: store, threads: [1], args: ["a"], bindings: inOrder("spare") },
    ];
    expect(await runOpen(open(buffers, ...steps), { verify: true })).toMatchObject({
      values: { a: [5], p: [5] },
      verify: { ok: true, skippedSteps: [1] },
    });
  });
});

describe.each(DRIVERS)("a shader on $name", ({ name: driver, manifest }) => {
  const { engine, open, run, runOpen, shader, refusal, propose } = shaderRig(manifest);

  /** Frees the buffer `hole`, which comes first, and closes the gap. Gives the names of the buffers that moved. */
  const defragment = () =>
    engine.takeTurn(async (job) => {
      const before = await job.device().listBuffers();
      await job.device().destroyBuffer("hole");
      await job.device().defragment();
      const after = await job.device().listBuffers();
      return after
        .filter(({ name, address }) => before.some((old) => old.name === name && old.address !== address))
        .map(({ name }) => name);
    });
  /** Runs a frame, defragments, and runs the rest. Each test has a pool of its own, so that the order is known. */
  async function runAcrossDefragmentation(pool: string, buffers: object, ...steps: object[]) {
    const pooled = Object.entries({ hole: { type: "u8", length: 65536 }, ...buffers }).map(([name, spec]) => [
      name,
      { ...spec, memory: { pool } },
    ]);
    const experiment = open(Object.fromEntries(pooled), ...steps);
    await runOpen(experiment, { frames: 1 });
    const moved = await defragment();
    return { moved, ...(await runOpen(experiment, { resume: true })) };
  }

  describe("with addresses", () => {
    const add = shader(
      `${WORDS} layout(push_constant) uniform P { uint gain; Words source; Words sum; };
      void add(Words to, Words from) { to.v[id.x] += gain * from.v[id.x]; } void main() { add(sum, source); }`,
      "buffer_reference",
    );
    const table = shader(
      `${WORDS} layout(buffer_reference) buffer Table { Words rows[]; };
      layout(push_constant) uniform P { Table table; }; void main() { table.rows[id.x].v[id.x] += 1; }`,
      "buffer_reference",
    );

    it("reaches the buffers in its args, wherever they have moved", async () => {
      const step = { kernel: add, threads: [2], args: [10, "a", "b"], repeat: 3 };
      expect(await runAcrossDefragmentation("args", { a: words(1, 2), b: words(3, 4) }, step)).toMatchObject({
        moved: ["a", "b"],
        values: { b: [33, 64] },
        buffers: [
          { name: "a", written: false },
          { name: "b", written: true },
        ],
      });
    });

    it("reaches those that another buffer lists", async () => {
      const buffers = {
        a: words(0, 0, 0),
        b: words(5, 5, 5),
        rows: { type: "u64", length: 3, addresses: { "*": "a", 1: "b" } },
      };
      expect(
        await runAcrossDefragmentation("table", buffers, {
          kernel: table,
          threads: [3],
          args: ["rows"],
          repeat: 2,
        }),
      ).toMatchObject({
        moved: ["a", "b", "rows"],
        values: { a: [2, 0, 2], b: [5, 7, 5] },
      });
    });

    it("may store one for a later step, and that buffer then stays where it is", async () => {
      const link = shader(
        `${WORDS} layout(binding = 0) buffer Link { Words next; }; layout(push_constant) uniform P { Words target; };
        void main() { next = target; }`,
        "buffer_reference",
      );
      const steps = [
        { kernel: link, threads: [1], args: ["a"], bindings: inOrder("rows") },
        { kernel: table, threads: [1], args: ["rows"] },
      ];
      const result = await runAcrossDefragmentation(
        "stored",
        { a: words(7), rows: { type: "u64", length: 1 } },
        ...steps,
      );
      expect(result).toMatchObject({ moved: ["rows"], values: { a: [8] } });
      expect(result.buffers[0]).toMatchObject({ name: "a", written: true });
    });

    it("takes one as a uvec2, or as a 64-bit integer", async () => {
      const pair = shader(
        `${WORDS} layout(push_constant) uniform P { uvec2 at; uvec2 size; }; void main() { Words(at).v[1] = size.y; }`,
        "buffer_reference",
        "buffer_reference_uvec2",
      );
      expect(
        (await run({ a: words(1, 2) }, { kernel: pair, threads: [1], args: ["a", 8, 9] })).values.a,
      ).toEqual([1, 9]);
      const wide = shader(
        `${WORDS} layout(push_constant) uniform P { uint64_t base, offset; }; void main() { Words(offset + base).v[0] = 9; }`,
        "buffer_reference",
        "shader_explicit_arithmetic_types_int64",
      );
      const parts = [{ a: words(1, 2, 3, 4, 5) }, { kernel: wide, threads: [1], args: ["a", 16] }] as const;
      if (driver === "swiftshader") expect(await refusal(...parts)).toMatch(/needs shaderInt64/);
      else expect((await run(...parts)).values.a).toEqual([1, 2, 3, 4, 9]);
    });

    it("is refused one that would lead nowhere", async () => {
      const buffers = { a: words(1), rows: { type: "u64", length: 1 } };
      const adding = (...args: unknown[]) => refusal(buffers, { kernel: add, threads: [1], args });
      expect(await adding(1, "a", 4096)).toMatch(/sum is an address[^]*a buffer's name/);
      expect(await adding("a", "a", "a")).toMatch(/gain \(u32\) cannot hold the address/);
      expect(await adding("a")).toMatch(/gain: u32, source: address, sum: address/);
      const step = { kernel: table, threads: [1], args: ["rows"] };
      expect(await refusal(buffers, step)).toMatch(/no buffer holds any[^]*"addresses"/);
      expect(await refusal({ ...buffers, rows: { ...buffers.rows, addresses: { 1: "a" } } }, step)).toMatch(
        /address "1": there is no such/,
      );
      expect(await refusal({ ...buffers, rows: { ...buffers.rows, addresses: { 0: "b" } } }, step)).toMatch(
        /there is no buffer "b"/,
      );
    });

    it("is proposed its buffers, and tables of them", async () => {
      expect((await propose(add)).values.sum).toEqual(counting(1024, 0, 2));
      expect((await propose(table)).values.rows).toEqual(counting(1024, 1));
    });
  });

  describe("with arrays of descriptors", () => {
    const buffers = { a: words(1), b: words(2), c: words(3), sum: words(0) };
    const summing = (size: string, index = "i", ...extensions: string[]) =>
      shader(
        `layout(constant_id = 0) const int N = 2; layout(binding = 0) buffer S { uint sum; };
        layout(binding = 1) buffer B { uint v; } all[${size}];
        void main() { sum = 0; for (int i = 0; i < N; i++) sum = 10 * sum + all[${index}].v; }`,
        ...extensions,
      );
    const step = (kernel: string, ...list: string[]) => ({
      kernel,
      threads: [1],
      defines: { N: 3 },
      bindings: inOrder("sum", list),
    });

    it("has as many as a specialization constant says", async () => {
      const sized = summing("N");
      expect((await run(buffers, step(sized, "c", "a", "c"))).values.sum).toEqual([313]);
      expect(await refusal(buffers, step(sized, "a", "b"))).toMatch(
        /is an array of 3 descriptors, but "bindings" gives 2/,
      );
    });

    it("has as many as it is given, where the device allows that", async () => {
      const parts = [
        buffers,
        step(summing("", "nonuniformEXT(i)", "nonuniform_qualifier"), "b", "c", "a", "a"),
      ] as const;
      if (driver === "lavapipe")
        expect(await refusal(...parts)).toMatch(/needs (VK_EXT_descriptor_indexing|runtimeDescriptorArray)/);
      else expect((await run(...parts)).values.sum).toEqual([231]);
    });

    it("may hold images and samplers, and computes their index where the device can", async () => {
      const copying = (index: string) =>
        shader(`layout(binding = 0) uniform sampler2D from[2]; layout(binding = 1, r32f) writeonly uniform image2D to[2];
          void main() { imageStore(to[1], id.xy, textureLod(from[0], vec2(0.5), 0)); imageStore(to[0], id.xy, textureLod(from[${index}], vec2(0.75), 0)); }`);
      const pictures = {
        p: { type: "f32", shape: [1, 2], init: { values: [2, 4] } },
        a: { type: "f32", shape: [1, 1] },
        b: { type: "f32", shape: [1, 1] },
      };
      const bindings = inOrder([{ buffer: "p", filter: "linear" }, "p"], ["a", "b"]);
      expect((await run(pictures, { kernel: copying("1"), threads: [1], bindings })).values).toMatchObject({
        a: [4],
        b: [3],
      });
      const parts = [pictures, { kernel: copying("gl_NumWorkGroups.x"), threads: [1], bindings }] as const;
      if (driver === "lavapipe")
        expect(await refusal(...parts)).toMatch(
          /index into binding 0:0 needs shaderSampledImageArrayDynamicIndexing/,
        );
      else expect((await run(...parts)).values.a).toEqual([4]);
    });

    it("is proposed a buffer for each, with data in those that it reads", async () => {
      const { values, experiment } = await propose(
        shader(
          "layout(binding = 0) buffer B { uint v[]; } side[2]; void main() { side[0].v[id.x] = side[1].v[id.x]; }",
        ),
      );
      expect([experiment.buffers.side0.init, values.side0]).toEqual([undefined, counting(1024)]);
    });
  });
});
