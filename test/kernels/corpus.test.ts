// Ordinary kernels, written as users would. Each takes 16 random words for each invocation, 16 words to fill,
// and 1 KiB of workgroup memory. Those whose names begin with `trap_` trap in some invocations.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { Random } from "../../scripts/differential/random.ts";
import { compile } from "../../src/compiler/compile.ts";
import { exportedFunctions } from "../../src/compiler/kernel/entry.ts";
import { decodeModule } from "../../src/compiler/wasm/decode.ts";
import { checkStep } from "../../src/main/reference/check.ts";
import { Cpu } from "../../src/main/reference/cpu.ts";
import { describeTrapMismatch } from "../../src/main/reference/findings.ts";
import { buildKernel } from "../../src/main/toolchain/build.ts";
import { HEADERS } from "../../src/main/toolchain/base/headers.ts";
import { runKernel } from "../support/drivers.ts";
import { describeEachDriver } from "../support/each-driver.ts";
import { Folder } from "../support/folder.ts";
import { FORCED } from "../../scripts/conformance/forcing.ts";

/** SCORIA_FULL_CORPUS=1 adds C at every level, and every kernel with each strategy forced. */
const FULL = Boolean(process.env.SCORIA_FULL_CORPUS);
const SOURCES = join(import.meta.dirname, "sources");
const C_SOURCES = ["memory.c", "control.c", "cooperation.c", "hazards.c"];
const OTHER_BUILDS = FULL
  ? ["-O0", "-O1", "-Oz", "-O3 -msimd128"].flatMap((flags) => C_SOURCES.map((source) => [source, flags]))
  : [["cooperation.c", "-O0"]];
const THREADS = 128;

const folder = new Folder();
afterAll(() => folder.remove());

/** As a user with a build of their own would. */
function buildWithClang(source: string, flags: string) {
  const path = folder.path(`${source}${flags}.wasm`);
  const fixed = "--target=wasm32 -nostdlib -ffreestanding -matomics -mbulk-memory -Wl,--no-entry";
  const files = [join(SOURCES, source), join(HEADERS, "c", "support.c")];
  execFileSync("clang", [
    ...`${fixed} ${flags}`.split(" "),
    "-isystem",
    join(HEADERS, "c"),
    ...files,
    "-o",
    path,
  ]);
  return readFileSync(path);
}

const builds = await Promise.all(
  [...[...C_SOURCES, "slices.rs", "objects.as.ts"].map((source) => [source]), ...OTHER_BUILDS].map(
    async (build) => {
      const [source, flags] = build;
      const bytes = flags
        ? buildWithClang(source, flags)
        : (await buildKernel({ path: join(SOURCES, source) })).bytes;
      const entries = exportedFunctions(decodeModule(bytes)).map(({ name }) => name);
      return {
        title: build.join(" "),
        bytes,
        entries,
      };
    },
  ),
);

const random = new Random(1);
const input = Uint8Array.from(random.list(64 * THREADS, () => random.below(256)));
const words = { byteLength: input.length, element: "u32" } as const;
const OPTIONS = {
  floats: "exact",
  workgroup: [32, 1, 1],
  args: [
    { kind: "pointer", buffer: "in" },
    { kind: "pointer", buffer: "out" },
    { kind: "shared", bytes: 1024 },
  ],
  launch: { threads: [THREADS, 1, 1], buffers: { in: words, out: words } },
} as const;
const cpu = new Cpu();

describeEachDriver("ordinary kernels match the CPU, with no race,", (session) => {
  describe.each(builds)("$title", ({ title, bytes, entries }) => {
    // Barriers are what random modules lack.
    const forcings = FULL || title === "cooperation.c" ? Object.keys(FORCED) : ["nothing"];
    const cases = entries.flatMap((entry) => forcings.map((force) => [entry, force]));
    test.each(cases)("%s, forcing %s", (entry, force) => {
      const options = { ...OPTIONS, ...FORCED[force], entry, target: session().target() };
      if (force === "interpreter" && entry.includes("subgroup"))
        return expect(() => compile(bytes, options)).toThrow(
          /cannot be interpreted, because it uses subgroup operations/,
        );
      const [before, after] = [new Uint8Array(input.length), new Uint8Array(input.length)];
      const report = runKernel(session(), compile(bytes, options), { in: input.slice(), out: after });
      const { run, comparisons } = checkStep(cpu, {
        kernel: { bytes, options, args: [], subgroupSize: session().describe().subgroup.size },
        buffers: { in: { type: "u32", before: input }, out: { type: "u32", before, after } },
        races: true,
      });
      const traps = report.traps.map((trap) => ({ ...trap, kind: trap.site.kind }));
      expect(comparisons).toMatchObject([["out", { first: [] }]]);
      expect(describeTrapMismatch(traps, run.traps, true, () => ({}))).toEqual([]);
      expect([run.races, run.partialBarriers]).toEqual([[], []]);
      expect(traps.length > 0).toBe(entry.startsWith("trap_"));
      expect(after).not.toEqual(before);
    });
  });
});
