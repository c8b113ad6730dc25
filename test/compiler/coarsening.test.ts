import { afterAll, expect, it, test } from "vitest";
import { Random } from "../../scripts/differential/random.ts";
import { compile } from "../../src/compiler/compile.ts";
import { planDispatches } from "../../src/compiler/host/dispatch-plan.ts";
import { PORTABLE_TARGET } from "../../src/compiler/base/target.ts";
import { verifyFunction } from "../../src/compiler/ir/verify.ts";
import { buildKernel } from "../../src/main/toolchain/build.ts";
import { runKernel, withBuffers } from "../support/drivers.ts";
import { describeEachDriver } from "../support/each-driver.ts";
import { Folder } from "../support/folder.ts";
import { assertValidSpirv } from "../support/spirv.ts";
import { build, buildStep, ID, range } from "./build.ts";

const folder = new Folder();
afterAll(() => folder.remove());

const SOURCE = `#include "scoria.h"
#define KERNEL(name) void name(unsigned n, const unsigned *in, unsigned *out)
KERNEL(guarded) { unsigned i = spv_id(); if (i < n) out[i] += 3 * in[i]; }
KERNEL(gather) { unsigned i = spv_id(); out[i] = 1; out[i] = in[in[i] % 300] / (in[i] & 7); }
KERNEL(ids) {
  out[spv_id()] = spv_local_index() + 1000 * spv_group_id_x() + 100000 * spv_local_id_x() + (spv_group_count_x() << 24);
}
KERNEL(search) {
  for (unsigned a = 0; a < n; a++)
    for (unsigned b = 0; b < in[spv_id()] % 5; b++)
      if ((in[a] ^ b ^ spv_id()) % 23 == 0) { out[spv_id()] = 100 * a + b; return; }
}
KERNEL(bytes) { ((uint8_t *)out)[spv_id()] = ((const uint8_t *)in)[spv_id() + n] + 1; }
KERNEL(counts) { if (in[spv_id()] & 1) __atomic_fetch_add(out + spv_id() / 16, in[spv_id()], __ATOMIC_SEQ_CST); }
KERNEL(prints) { if (spv_id() % 50 < 3) spv_print(in[spv_id()]); out[spv_id()] = n; }
KERNEL(array) {
  unsigned own[8] = {0};
  for (unsigned k = 0; k < in[spv_id()] % 9; k++) own[in[k] & 7] += spv_id();
  out[spv_id()] = own[spv_id() & 7];
}
KERNEL(scan) {
  SPV_SHARED unsigned sums[16];
  unsigned lane = spv_local_index(), sum = in[spv_id()];
  for (unsigned reach = 1; reach < 16; reach *= 2) {
    sums[lane] = sum;
    spv_barrier();
    if (lane >= reach) sum += sums[lane - reach];
    spv_barrier();
  }
  out[spv_id()] = sum;
}
#define ATOMIC(name, ...) __atomic_##name(__VA_ARGS__, __ATOMIC_SEQ_CST)
KERNEL(retries) {
  unsigned old;
  do old = ATOMIC(load_n, out);
  while (__sync_val_compare_and_swap(out, old, old + in[spv_id()]) != old);
}
KERNEL(queue) { for (unsigned at; (at = ATOMIC(fetch_add, out, 1) - n) < 99;) out[1 + at] = in[at]; }
KERNEL(bounded) {
  unsigned at = 0;
  while (at < 99 && in[at] < ((volatile unsigned *)out)[spv_id()]) at++;
  out[spv_id()] = at;
}
KERNEL(lock) {
  if (spv_local_index() > 0) return;
  while (__sync_val_compare_and_swap(out, 0, 1)) {}
  out[1] += n;
  ATOMIC(store_n, out, 0);
}
KERNEL(byte_lock) { while (ATOMIC(exchange_n, (char *)out, 1)) {} out[1] += n; ATOMIC(store_n, (char *)out, 0); }
KERNEL(tests_first) {
  unsigned seen;
  do seen = ATOMIC(load_n, out);
  while ((seen & 1) || __sync_val_compare_and_swap(out, seen, seen | 1) != seen);
}
KERNEL(semaphore) { while ((int)ATOMIC(fetch_sub, out, 1) <= 0) ATOMIC(fetch_add, out, 1); }
KERNEL(steers) { for (unsigned at = spv_id(); at > 0;) if (ATOMIC(load_n, out + at - 1)) out[128 + at--] = n; }
KERNEL(looks_back) { for (unsigned at = spv_id(); at > 0;) at -= ATOMIC(load_n, out + at - 1); }
KERNEL(polls) { while (*(volatile unsigned *)out != spv_group_id_x()) {} out[0]++; }
KERNEL(uneven) { if (spv_group_id_x() & 1) spv_barrier(); out[spv_id()] = n; }
KERNEL(lanes) { out[spv_id()] = spv_subgroup_size(); }
static unsigned depth(unsigned n) { return n < 2 ? n : depth(n - 1) * depth(n - 2) + 1; }
KERNEL(recursive) { out[spv_id()] = depth(in[spv_id()] % 6); }`;

let built;
const module = async () => (await (built ??= buildKernel({ path: folder.write("kernels.c", SOURCE) }))).bytes;
const WORDS = 256;
const inputs = () => Uint32Array.from(range(WORDS, (index) => Math.imul(index + 1, 2654435761) >>> 9));
const pointers = ["in", "out"].map((buffer) => ({ kind: "pointer", buffer }));

async function compileEntry(entry, { threads = [128, 1, 1], promised, ...options }) {
  const buffer = { byteLength: 4 * WORDS, element: "u32" };
  const launch = threads ? { threads, buffers: { in: buffer, out: buffer } } : undefined;
  const args = [{ kind: "scalar", promised }, ...pointers];
  const kernel = compile(
    await module(),
    { workgroup: [16, 1, 1], ...options, entry, args, launch },
    (stage, code) => expect(verifyFunction(code), stage).toEqual([]),
  );
  return kernel;
}

describeEachDriver("a coarsened kernel", (session) => {
  const outcomeOf = async (entry, n, options) => {
    const kernel = await compileEntry(entry, { target: session().target(), ...options });
    const buffers = { in: inputs(), out: inputs().reverse() };
    const { traps, prints } = runKernel(session(), kernel, buffers, [n]);
    // Whether a trap's address survives in the report depends on the order in which invocations end.
    const counted = traps.map(({ site, invocation, count }) => ({ site, invocation, count }));
    return { factor: kernel.layout.coarsen, out: buffers.out, traps: counted, prints };
  };

  it.each([
    ["guarded", 4, 101, {}],
    ["guarded", 8, 96, { promised: 96, threads: [99, 1, 1] }],
    ["gather", 4, 0, {}],
    ["ids", 3, 0, { threads: [21, 5, 2], workgroup: [4, 2, 2] }],
    ["ids", 16, 0, { threads: [50, 5, 1], workgroup: [1, 4, 1] }],
    ["search", 4, 9, { threads: [77, 1, 1] }],
    ["bytes", 4, 8, { promised: 8 }],
    ["bytes", 2, 5, { threads: [77, 1, 1] }],
    ["counts", 4, 0, {}],
    ["bounded", 2, 0, {}],
    ["retries", 4, 0, {}],
    ["queue", 4, inputs().at(-1), {}],
    ["prints", 2, 7, {}],
    ["array", 2, 0, {}],
    ["scan", 4, 0, {}],
    ["scan", 2, 0, { threads: [16, 12, 1], workgroup: [8, 2, 1] }],
  ])("gives the same buffers, traps and prints: %s by %i", async (entry, coarsen, n, options) => {
    const expected = await outcomeOf(entry, n, { ...options, promised: undefined });
    expect(expected.out).not.toEqual(inputs().reverse());
    expect(expected.traps.length > 0).toBe(entry === "gather");
    expect(await outcomeOf(entry, n, { ...options, coarsen })).toEqual({ ...expected, factor: coarsen });
  });

  it.each(["guarded", "gather", "ids"])("runs in a host that dispatches fewer groups: %s", async (entry) => {
    const { spirv, layout } = await compileEntry(entry, { threads: null, coarsen: 4 });
    assertValidSpirv(spirv);
    const buffers = { in: inputs(), out: inputs().reverse() };
    const bindings = layout.bindings.map(({ set, binding, name }) => ({
      set,
      binding,
      type: "storage",
      buffer: name,
    }));
    const pushConstants = new Uint8Array(Uint32Array.of(101).buffer);
    withBuffers(session(), buffers, () =>
      session().run({ spirv, workgroup: layout.workgroup, groups: [2, 1, 1], bindings, pushConstants }),
    );
    expect(buffers.out).toEqual((await outcomeOf(entry, 101, {})).out);
  });

  // The rules for strides rest on alignment, which random modules seldom have.
  it.each([2, 4, 8])("computes what Node does from ids and aligned numbers, by %i", async (coarsen) => {
    const random = new Random(coarsen);
    const leaf = () =>
      random.pick([
        "(local.get $n)",
        `(i32.const ${random.pick([1, 2, 3, 4, 7, 8, 12, 15, 16, 24, -4, -8, -16, -17])})`,
      ]);
    const operators =
      "add sub mul and or xor shl shr_u shr_s lt_u lt_s le_u le_s gt_u ge_s div_u rem_u".split(" ");
    const term = (depth) => {
      if (depth === 0) return "(local.get $id)";
      const operator = random.pick(operators);
      const operands = [term(depth - 1), leaf()];
      return `(i32.${operator} ${(/div|rem/.test(operator) || random.chance(0.7) ? operands : operands.reverse()).join(" ")})`;
    };
    const terms = range(150, () => term(random.between(1, 3)));
    const fields = `${ID} (func $value (export "value") (param $id i32) (param $n i32) (result i32) (i32.const 0)
        ${terms.map((each) => `(i32.mul (i32.const 31)) (i32.add ${each})`).join(" ")})
      (func (export "main") (param i32) (result i32) (call $value (global.get $id) (local.get 0)))`;
    const out = new Int32Array(64);
    const kernel = await buildStep(fields, {
      ...{ entry: "main", threads: 64, workgroup: [8, 1, 1], coarsen, target: session().target() },
      ...{ buffers: { out }, args: [{ kind: "scalar", promised: 24 }], results: ["out"] },
    });
    runKernel(session(), kernel, { out }, [24]);
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(kernel.bytes), { spv: { id: 0 } });
    expect([kernel.layout.coarsen, ...out]).toEqual([coarsen, ...range(64, (id) => exports.value(id, 24))]);
  });
});

test.each([
  ["uneven", {}, /not every workgroup is sure to reach this barrier/],
  ["scan", { threads: [48, 1, 1] }, /workgroups along x, 3, is not a multiple of 4/],
  [
    "scan",
    { target: { ...PORTABLE_TARGET, maxComputeSharedMemorySize: 128 } },
    /256 bytes of workgroup memory/,
  ],
  ...["lock", "byte_lock", "tests_first", "semaphore", "steers"].map((entry) => [
    entry,
    {},
    /waiting for another invocation/,
  ]),
  ["looks_back", {}, /waiting for another invocation/],
  ["polls", {}, /waiting for another invocation/],
  ["lanes", {}, /subgroups/],
  ["recursive", {}, /scratch memory/],
])(
  "a kernel that cannot be coarsened is compiled as it is, and says why: %s",
  async (entry, options, reason) => {
    const kernel = await compileEntry(entry, { ...options, coarsen: 4 });
    expect(kernel.notes.filter(({ kind }) => kind === "not-coarsened")).toMatchObject([
      { message: expect.stringMatching(reason) },
    ]);
    expect([kernel.layout.coarsen, kernel.spirv]).toEqual([
      undefined,
      (await compileEntry(entry, options)).spirv,
    ]);
  },
);

test("with no launch, that is an error, as a bad factor always is", async () => {
  await expect(compileEntry("lanes", { threads: null, coarsen: 2 })).rejects.toThrow(/cannot be coarsened/);
  for (const coarsen of [0, 1.5, 17])
    await expect(build(`(func (export "main"))`, { coarsen })).rejects.toThrow(/whole number from 1 to 16/);
});

test("a promised argument proves checks, and no other value can be dispatched", async () => {
  const compileFor = (promised) => compileEntry("guarded", { threads: [512, 1, 1], promised });
  const [open, proved, other, tooMany] = await Promise.all([undefined, 100, 108, 300].map(compileFor));
  expect([open, proved, tooMany].map(({ layout }) => layout.trapSites.length > 0)).toEqual([
    true,
    false,
    true,
  ]);
  expect(other.spirv).toEqual(proved.spirv);
  expect(() => planDispatches(proved.layout, PORTABLE_TARGET, { scalars: [300] })).toThrow(
    /compiled for 100/,
  );
});
