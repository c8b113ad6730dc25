import { afterAll, expect, it, vi } from "vitest";
import { FORCED } from "../../scripts/conformance/forcing.ts";
import { compile } from "../../src/compiler/compile.ts";
import { redirectStdio } from "../../src/compiler/kernel/redirect-stdio.ts";
import { decodeModule } from "../../src/compiler/wasm/decode.ts";
import { Cpu } from "../../src/main/reference/cpu.ts";
import { buildKernel } from "../../src/main/toolchain/build.ts";
import { runKernel } from "../support/drivers.ts";
import { describeEachDriver } from "../support/each-driver.ts";
import { Folder } from "../support/folder.ts";

const folder = new Folder();
afterAll(() => folder.remove());

async function buildC(name: string, code: string) {
  const text = `#include "scoria.h"\n${code}`;
  return (await buildKernel({ path: folder.write(name, text), text, defines: {} })).bytes;
}

const PRINTS = await buildC(
  "prints.c",
  `#include <stdio.h>
  static const char *const names[] = {"zéro", "one"};
  void k(char *text) {
    int i = spv_id();
    char own[4] = {'a' + i, 'b'};
    printf("%s|%-4s|%*.1s|%.3s|%2c|%%|%*d|%.*f|%llx\\n", names[i], own, 3, own, text, 'A' + i, -3, i, 1, i + 0.25, 1ULL << 40);
    puts("plain");
    fprintf(stderr, "%hhd %s\\n", 255 + i, (char *)0);
    fputs(own, stdout), putchar('!'), fwrite(text, 2, 2, stderr), fflush(stdout);
  }`,
);

const SHARING = `SPV_SHARED int first[4], second[4];
  SPV_SHARED int count;
  int *both[] = {first, second + 1};
  void k(int *out) {
    SPV_SHARED unsigned char bytes[5];
    unsigned lane = spv_local_index();
    first[lane] += spv_id(), second[lane] = 5 + lane, bytes[lane + 1] = 9;
    __atomic_fetch_add(&count, 1, __ATOMIC_RELAXED);
    spv_barrier();
    int seen = first[3 - lane] + 10 * *both[lane & 1] + 100 * count + 1000 * bytes[lane];
    out[spv_id()] = spv_id() == 7 ? second[out[7] + 4] : seen;
  }`;
const SHARED = await buildC("shared.c", SHARING);
const SHARED_RESULTS = [403, 9462, 9401, 9460, 447, 9466, 9445, 0];

const launchOf = (threads: number, { byteLength }: ArrayBufferView) => ({
  args: [{ kind: "pointer", buffer: "data" }],
  workgroup: [4, 1, 1],
  launch: { threads: [threads, 1, 1], buffers: { data: { byteLength, element: "raw" } } },
});

function onCpu(bytes: Uint8Array, mode = "races") {
  const data = new Uint8Array(32);
  const kernel = { bytes, options: launchOf(8, data), args: [], subgroupSize: 4 };
  return new Cpu().run({ kernel, buffers: { data }, mode });
}

describeEachDriver("C", (session) => {
  const run = (bytes, threads, data, options = {}) => {
    const kernel = compile(bytes, { ...launchOf(threads, data), target: session().target(), ...options });
    return runKernel(session(), kernel, { data });
  };

  it.each(Object.entries(FORCED))("prints with %s forced", (_, options) => {
    const { prints, traps } = run(PRINTS, 2, new TextEncoder().encode("wxyz"), options);
    expect(traps).toEqual([]);
    expect(prints.map(({ text }) => text)).toEqual([
      ...["zéro|ab  |  a|wxy| A|%|0  |0.2|10000000000", "plain", "-1 (null)", "ab!wxyz"],
      ...["one|bb  |  b|wxy| B|%|1  |1.2|10000000000", "plain", "0 (null)", "bb!wxyz"],
    ]);
  });

  it.each(Object.entries(FORCED))("has SPV_SHARED variables with %s forced", (_, options) => {
    const data = new Int32Array(8);
    const { traps } = run(SHARED, 8, data, options);
    expect([...data]).toEqual(SHARED_RESULTS);
    expect(traps).toMatchObject([
      { invocation: 7, address: 16, site: { access: { buffer: "shared", byteLength: 16 } } },
    ]);
  });
});

it("keeps a kernel with a printf small, and gives a standalone one no code for it", async () => {
  const source = (call: string) =>
    `#include <stdio.h>\nvoid k(float *x) { int i = spv_id(); ${call}; x[i] *= 2; }`;
  const [silent, printing] = [
    await buildC("a.c", source("")),
    await buildC("b.c", source('printf("%d %f\\n", i, x[i])')),
  ];
  const hosted = compile(printing, launchOf(64, new Float32Array(64)));
  expect([hosted.wantsProfile, hosted.layout.bindings.map(({ kind }) => kind)]).toEqual([
    undefined,
    ["buffer", "report"],
  ]);
  expect(hosted.spirv.byteLength).toBeLessThan(8 * 1024);
  expect(compile(printing).spirv.length).toBeLessThanOrEqual(compile(silent).spirv.length);
});

it.each([
  ["text.c", '#include <stdio.h>\nvoid k(int n) { puts("5% é"); fputs("bc", stderr); printf("%d\\n", n); }'],
  ["text.rs", '#![no_std]\n#[no_mangle] pub fn k(n: i32) { println!("5% é\\n{} and {}", n, n as f32); }'],
])("sends no constant text of %s from the device", async (name, text) => {
  const { bytes } = await buildKernel({ path: folder.write(name, text), text, defines: {} });
  const { layout } = compile(bytes, {
    args: [{ kind: "scalar" }],
    launch: { threads: [1, 1, 1], buffers: {} },
  });
  const forms = layout.printSites.map((site) => site.text);
  expect(forms.filter((form) => "encoding" in form)).toEqual([]);
  expect(forms.filter((form) => "decimal" in form).length).toBe(name === "text.rs" ? 2 : 0);
  expect(decodeModule(bytes).functions.map((each) => each.name)).not.toContain("memcmp");
  expect(forms[0].format).toMatch(/^5%% \xc3\xa9/);
});

it("leaves printf to the host with the bundled library too, but not a program's own function of a like name", async () => {
  const text = `#include <stdarg.h>\n#include <stdio.h>
    static int lines;
    void iprintf(const char *format, ...) { va_list list; va_start(list, format); lines++; vfprintf(stdout, format, list); }
    void k(int n) { iprintf("%d", n); fprintf(stderr, "%d %f", lines, n * 0.5); puts("a"); fflush(stdout); }`;
  for (const sysroot of ["", "bundled"]) {
    vi.stubEnv("SCORIA_SYSROOT", sysroot);
    const { functions } = redirectStdio(decodeModule(await buildC("own.c", text)), true);
    vi.unstubAllEnvs();
    const calls = functions
      .find(({ name }) => name === "k")
      .body.instructions.flatMap(({ name, index }) => (name === "call" ? functions[index] : []));
    expect(calls.map(({ imported }) => imported?.module)).toEqual([undefined, "libc", "libc", "libc"]);
  }
});

it("has SPV_SHARED variables on the CPU, in C++ with its library too, and in a standalone shader", async () => {
  const hosted = await buildC(
    "shared.cpp",
    `#include <stdio.h>\n${SHARING.replace("spv_barrier();", 'spv_barrier(); puts("");')}`,
  );
  for (const bytes of [SHARED, hosted]) {
    const { buffers, races, traps } = onCpu(bytes);
    expect([...new Int32Array(buffers.data.buffer)]).toEqual(SHARED_RESULTS);
    expect([races, traps.map(({ access }) => access)]).toEqual([
      [],
      [{ buffer: "shared", byte: 16, write: false }],
    ]);
  }
  expect(compile(SHARED, { workgroup: [4, 1, 1] }).layout.workgroupMemoryBytes).toBe(44);
});

it("finds a race on an SPV_SHARED variable, and refuses an initial value", async () => {
  const racing = await buildC(
    "race.c",
    "void k(int *x) { SPV_SHARED int t[4]; t[spv_local_index()] = 1; x[spv_id()] = t[0]; }",
  );
  expect(onCpu(racing).races).toMatchObject([{ byte: 0, sameGroup: true }]);
  await expect(
    buildC("initial.c", "SPV_SHARED int n = 3;\nint k(void) { return n++; }"),
  ).rejects.toMatchObject({
    diagnostics: [{ line: 2, message: expect.stringContaining("cannot have an initial value") }],
  });
});
