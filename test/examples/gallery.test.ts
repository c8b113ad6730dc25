import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { basename, extname } from "node:path";
import { expect, it } from "vitest";
import {
  exampleFiles,
  exampleSources,
  HEADERS_DIGEST_FILE,
  headersDigest,
} from "../../scripts/example-sources.ts";
import { buildKernel } from "../../src/main/toolchain/build.ts";
import { PREBUILT, sourceDigest } from "../../src/main/toolchain/prebuilt.ts";
import { describeEachEngine, expectClean } from "./runner.ts";

const FILES = (await exampleFiles()).map((path) => [basename(path, ".scoria.json"), path]);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const colours = (picture) => new Set(new Uint32Array(picture)).size;

/** Verify shows that the device agrees with the CPU. These show that the examples compute what they say. */
const ANSWERS = {
  "ray-march": ({ picture }) => expect(colours(picture)).toBeGreaterThan(20_000),
  mandelbrot: ({ picture }) => expect(colours(picture)).toBeGreaterThan(500),
  "vector-add": ({ total, addend }) =>
    expect(new Float32Array(total)).toEqual(
      new Float32Array(addend).map((value, index) => value + index / 4),
    ),
  saxpy: ({ x, y }) =>
    expect(new Float32Array(y)[500_000]).toBeCloseTo(2.5 * new Float32Array(x)[500_000] + 5, 5),
  collatz: ({ steps }) =>
    expect([1, 27, 77_031].map((n) => new Uint16Array(steps)[n - 1])).toEqual([0, 111, 350]),
  blur({ sharp, blurred }) {
    expect([colours(sharp), colours(blurred) > 500]).toEqual([4, true]);
    expect(sum(new Uint8Array(blurred)) / sum(new Uint8Array(sharp))).toBeCloseTo(1, 2);
  },
  "oil-paint"(buffers) {
    const [photo, painting] = [buffers.photo, buffers.painting].map((bytes) => new Uint8Array(bytes));
    const mirror = (index, size) => Math.min(Math.max(index, -1 - index), 2 * size - 1 - index);
    const steps = [0, 1, 2, 3, 4];
    for (let pixel = 0; pixel < 480 * 320; pixel += 479) {
      const [x, y] = [pixel % 480, Math.floor(pixel / 480)];
      const squares = [
        [-1, -1],
        [-1, 1],
        [1, -1],
        [1, 1],
      ].map(([right, down]) => {
        const places = steps.flatMap((j) =>
          steps.map((i) => mirror(y + down * j, 320) * 480 + mirror(x + right * i, 480)),
        );
        const channels = [0, 1, 2].map((channel) => places.map((place) => photo[4 * place + channel] / 255));
        const variance = sum(
          channels.map((all) => sum(all.map((value) => (value - sum(all) / 25) ** 2)) / 25),
        );
        return { red: (255 * sum(channels[0])) / 25, weight: (variance + 0.002) ** -6 };
      });
      const red =
        sum(squares.map((each) => each.red * each.weight)) / sum(squares.map((each) => each.weight));
      expect(Math.abs(painting[4 * pixel] - red)).toBeLessThan(1);
    }
  },
  matmul(buffers) {
    const [a, b, c] = ["a", "b", "c"].map((name) => new Float32Array(buffers[name]));
    const row = a.subarray(100 * 192, 101 * 192);
    expect(c[100 * 192 + 37]).toBeCloseTo(sum(row.map((value, k) => value * b[k * 192 + 37])), 4);
  },
  reduction: ({ total }) => expect(new Uint32Array(total)[0]).toBe((65_536 * 65_537) / 2),
  "warp-reduction": ({ total }) => expect(new Uint32Array(total)[0]).toBe((65_536 * 65_537) / 2),
  newton({ picture }) {
    // Each root's colour is strongest in another channel, and is found around that root.
    const strongest = [
      [409, 192],
      [179, 59],
      [179, 325],
    ].map(([x, y]) => {
      const pixel = [...new Uint8Array(picture, 4 * (512 * y + x), 3)];
      return pixel.indexOf(Math.max(...pixel));
    });
    expect(strongest).toEqual([0, 1, 2]);
  },
  "prefix-sum"({ walk, total }) {
    const places = new Int32Array(walk);
    const moves = new Set(places.map((place, index) => place - (places[index - 1] ?? 0)));
    expect([moves.size, Math.min(...moves), Math.max(...moves)]).toEqual([21, -10, 10]);
    expect(places.at(-1)).toBe(new Int32Array(total)[0]);
  },
  histogram({ bytes, counts }) {
    const expected = new Uint32Array(256);
    for (let start = 0; start < bytes.byteLength; start += 4)
      expected[sum(new Uint8Array(bytes, start, 4)) >> 2]++;
    expect(new Uint32Array(counts)).toEqual(expected);
  },
  "bitonic-sort"({ keys }) {
    expect(new Uint32Array(keys)).toEqual(new Uint32Array(keys).toSorted());
    expect(colours(keys)).toBeGreaterThan(4000);
  },
  "n-body"({ stars }) {
    const numbers = new Float32Array(stars);
    const radii = Array.from({ length: 1024 }, (_, star) =>
      Math.hypot(numbers[4 * star], numbers[4 * star + 1]),
    );
    expect(sum(radii) / 1024).toBeCloseTo(0.475, 1);
  },
  life({ next, board }) {
    const [before, after] = [next, board].map((cells) =>
      new Uint8Array(cells).map((cell) => Number(cell === 255)),
    );
    const neighbours = (index) =>
      sum(
        [127, 0, 1].flatMap((down) =>
          [127, 0, 1].map((across) => before[(((index >> 7) + down) % 128) * 128 + ((index + across) % 128)]),
        ),
      ) - before[index];
    expect(after).toEqual(
      before.map((alive, index) => Number(neighbours(index) === 3 || (alive && neighbours(index) === 2))),
    );
    expect(sum(after)).toBeGreaterThan(1000);
  },
  "sha-256"({ digests }) {
    const expected = Array.from({ length: 16_384 }, (_, n) => createHash("sha256").update(`${n}`).digest());
    expect(Buffer.from(digests).swap32().equals(Buffer.concat(expected))).toBe(true);
  },
};

it("every example builds with no toolchain, and no stored build is left over", async () => {
  const sources = await exampleSources();
  const tools = { clang: "/missing/clang", rustc: "/missing/rustc", glslang: "/missing/glslang" };
  for (const source of sources) {
    const { format, lines, signatures } = await buildKernel({ ...source, tools });
    expect(lines.files).toEqual([source.path]);
    if (format === "wasm") expect(Object.keys(signatures)).not.toEqual([]);
  }
  expect(
    readdirSync(PREBUILT)
      .filter((name) => [".wasm", ".spv"].includes(extname(name)))
      .map((name) => name.split(".")[2])
      .sort(),
  ).toEqual(sources.map(sourceDigest).sort());
  const edited = sources.find(({ path }) => path.endsWith(".c"));
  await expect(buildKernel({ ...edited, text: `${edited.text} `, tools })).rejects.toThrow(/need clang/);
});

it("the stored builds were made with today's headers", async () => {
  const stored = readFileSync(HEADERS_DIGEST_FILE, "utf8").trim();
  expect(stored, "run `npm run generate:examples`").toBe((await headersDigest()).trim());
});

describeEachEngine("the gallery", (run, driver) => {
  // Races are a matter of the kernel, so they are sought once.
  const races = driver === "lavapipe";
  it.each(FILES)("%s runs, agrees with the CPU and has no race", async (name, path) => {
    // A shader is verified on a second device, which these engines lack. Its answer below is worked out in full.
    const isShader = readFileSync(path, "utf8").includes('.comp"');
    const outcome = await run(path, isShader ? {} : { verify: true, races });
    expectClean(outcome);
    if (!isShader)
      expect(outcome.verify).toMatchObject({ ok: true, skippedSteps: [], ...(races && { races: 0 }) });
    ANSWERS[name](outcome.contents);
  });
});
