import { expect, it } from "vitest";
import { describeEachEngine } from "../examples/runner.ts";
import { folder, range, runSteps, sum } from "./support.ts";

folder.write(
  "together.cu",
  `#include <cooperative_groups.h>
  namespace cg = cooperative_groups;
  #define ALL 0xffffffff
  #define LEVELS 5

  __global__ void warps(int (*out)[80]) {
    int t = threadIdx.x + blockDim.x * threadIdx.y, row = 0;
    out[row++][t] = __shfl_sync(ALL, t, 35);
    out[row++][t] = __shfl_up_sync(ALL, t, 3, 8);
    out[row++][t] = __shfl_down_sync(ALL, t + 0.5, 5, 16) * 2;
    out[row++][t] = __shfl_xor_sync(ALL, (long long)t << 40, 9) >> 40;
    out[row++][t] = __ballot_sync(0xffffff, t % 3 == 0);
    out[row++][t] = __any_sync(ALL, t == 40) + 2 * __all_sync(ALL, t < 70);
    out[row++][t] = t % 4 == 1 ? __activemask() : 0;
    out[row++][t] = __match_any_sync(ALL, t / 20);
    out[row++][t] = __reduce_add_sync(ALL, t);
    int turns = 0;
    for (int i = 0; i < t % 5; i++) turns += __popc(__activemask());
    out[row++][t] = turns;
    out[row++][t] = __syncthreads_count(t % 7 == 0) + 100 * __syncthreads_or(t == 79) + 1000 * __syncthreads_and(t > 0);
    auto tile = cg::tiled_partition<16>(cg::this_thread_block());
    out[row++][t] = cg::reduce(tile, t, cg::plus<int>()) + 10000 * tile.meta_group_rank();
    out[row++][t] = cg::exclusive_scan(tile, 2);
    if (t % 2) out[row][t] = cg::coalesced_threads().shfl(t, 1);
  }

  template <class T, int BLOCK> __global__ void __launch_bounds__(BLOCK) reduce(const T *__restrict__ in, T *out, int n) {
    extern __shared__ T part[];
    int t = threadIdx.x, i = blockIdx.x * BLOCK + t;
    if (i >= n) return;
    part[t] = in[i];
    __syncthreads();
    #pragma unroll TURNS
    for (int s = BLOCK / 2; s >= 32; s /= 2) {
      if (t < s) part[t] += part[t + s];
      __syncthreads();
    }
    if (t < 32) {
      T v = part[t];
      #pragma unroll LEVELS
      for (int d = 16; d > 0; d /= 2) v += __shfl_down_sync(ALL, v, d);
      if (t == 0) out[blockIdx.x] = v;
    }
  }

  __global__ void early(int *out, int n) {
    static __shared__ int seen[64];
    int t = threadIdx.x;
    if (t >= n) return;
    for (int turn = 0; turn < 3; turn++) {
      seen[t] = out[t] + t;
      __syncthreads();
      out[t] = seen[n - 1 - t];
      __syncthreads();
    }
  }

  __global__ void lockStep(int *out) {
    __shared__ alignas(16) int part[96];
    int t = threadIdx.x;
    part[t] = t;
    __syncthreads();
    if (t < 32) {
      volatile int *v = part;
      for (int d = 32; d > 0; d /= 2) v[t] += v[t + d];
    }
    if (t == 0) *out = part[0];
  }

  __global__ void neighbours(int *out, int distance) {
    __shared__ int part[64];
    part[threadIdx.x] = threadIdx.x;
    __syncwarp();
    out[threadIdx.x] = part[threadIdx.x ^ distance];
  }

  __global__ void parted(int *out) {
    if (threadIdx.x % 2) out[threadIdx.x] = __shfl_sync(ALL, 5, 0);
    else out[0] = __shfl_sync(ALL, 6, 1) + 1;
  }

  __device__ int take(int *count) {
    auto here = cg::coalesced_threads();
    int first;
    if (here.thread_rank() == 0) first = atomicAdd(count, here.size());
    return here.shfl(first, 0) + here.thread_rank();
  }
  __constant__ int every = 3;
  void host(int value) { cudaMemcpyToSymbol(every, &value, sizeof value); }
  __global__ void sides(int *counts, int *places) {
    places[threadIdx.x] = threadIdx.x % every ? take(counts) : take(counts + 1);
    if (threadIdx.x == 1) counts[2] = __builtin_popcountl(~0ul << threadIdx.x);
  }

  __global__ void strides(int *out, int n) {
    for (int i = blockIdx.x * blockDim.x + threadIdx.x; i < n; i += gridDim.x * blockDim.x) out[i] = 1;
  }

  __device__ unsigned finished = 0;
  __global__ void atomics(int *n, float *f) {
    __shared__ float blockSum;
    int i = blockIdx.x * blockDim.x + threadIdx.x;
    atomicAdd(n, 2), atomicSub(n + 1, 3), atomicMin(n + 2, 5 - i), atomicMax(n + 3, i), atomicMax((unsigned *)n + 4, 0u - i);
    atomicInc((unsigned *)n + 5, 9), atomicDec((unsigned *)n + 6, 9), atomicOr(n + 7, 1 << i % 8), atomicXor(n + 8, i + 1);
    atomicAnd(n + 9, 0), atomicExch(n + 10, 7), atomicExch(f + 1, 2.5f);
    if (atomicCAS(n + 11, 0, 1) == 0) atomicAdd(n + 12, 1);
    atomicAdd_block(&blockSum, 0.5f);
    __syncthreads();
    if (threadIdx.x > 0) return;
    atomicAdd(f, blockSum);
    __threadfence();
    if (atomicAdd(&finished, 1) == gridDim.x - 1) f[2] = atomicAdd(f, 0);
  }

  __global__ void wide(double *total, unsigned long long *count) {
    atomicAdd(total, 0.25), atomicAdd(count, 1ull << 31);
  }`,
);

const kernel = "together.cu";
const zeros = (length: number, type = "i32") => ({ type, length });

describeEachEngine("CUDA's threads", (run, driver) => {
  it("shuffle and vote in warps of 32, the last of them short", async () => {
    const step = { kernel, entry: "warps", threads: [10, 8], workgroup: [10, 8], args: ["out"] };
    const { said, ints } = await runSteps(run, { out: zeros(14 * 80) }, step);
    const warpOf = (t) => range(80).filter((other) => other >> 5 === t >> 5);
    const mask = (t, holds) => warpOf(t).reduce((bits, other) => bits | (holds(other) << other), 0);
    const rows = [
      (t) => (t & ~31) + 3,
      (t) => (t % 8 >= 3 ? t - 3 : t),
      (t) => 2 * (t % 16 < 11 ? t + 5 : t) + 1,
      (t) => t ^ 9,
      (t) => mask(t, (other) => other % 3 === 0) & 0xffffff,
      (t) => [2, 3, 0][t >> 5],
      (t) => (t % 4 === 1 ? mask(t, (other) => other % 4 === 1) : 0),
      (t) => mask(t, (other) => Math.floor(other / 20) === Math.floor(t / 20)),
      (t) => sum(warpOf(t)),
      (t) => sum(range(t % 5, (turn) => warpOf(t).filter((other) => other % 5 > turn).length)),
      () => 112,
      (t) => 16 * (t & ~15) + 120 + 10_000 * (t >> 4),
      (t) => 2 * (t % 16),
      (t) => (t % 2 ? (t & ~31) + 3 : 0),
    ];
    expect(said).toEqual([]);
    const out = ints("out");
    expect(rows.map((_, row) => out.slice(80 * row, 80 * row + 80))).toEqual(
      rows.map((row) => range(80, row)),
    );
  });

  it("may return before a barrier, compiled or interpreted, and only one warp may shuffle", async () => {
    const early = { kernel, entry: "early", threads: [64], args: ["first", 21] };
    const { said, ints, floats } = await runSteps(
      run,
      {
        in: { ...zeros(200, "f32"), init: { range: [0, 1] } },
        sums: zeros(2, "f32"),
        first: zeros(64),
        second: zeros(64),
      },
      {
        kernel,
        entry: "reduce<float, SIZE>",
        defines: { SIZE: 128, TURNS: 2 },
        threads: [256],
        workgroup: [128],
        shared: 512,
        args: ["in", "sums", 200],
      },
      early,
      { ...early, args: ["second", 21], strategy: "interpret" },
    );
    expect(said).toEqual([]);
    expect(floats("sums")).toEqual([sum(range(128)), sum(range(200).slice(128))]);
    const expected = range(64, (t) => (t < 21 ? 40 - t : 0));
    expect([ints("first"), ints("second")]).toEqual([expected, expected]);
  });

  it("move in step through volatile accesses", async () => {
    const step = { kernel, entry: "lockStep", threads: [64], args: ["out"] };
    const { said, ints } = await runSteps(run, { out: zeros(1) }, step);
    expect([said, ints("out")]).toEqual([[], [sum(range(64))]]);
  });

  it("are ordered by __syncwarp within a warp, and race across two", async () => {
    const withDistance = (distance) =>
      runSteps(
        run,
        { out: zeros(64) },
        { kernel, entry: "neighbours", threads: [64], args: ["out", distance] },
      );
    const near = await withDistance(17);
    expect([near.said, near.ints("out")]).toEqual([[], range(64, (t) => t ^ 17)]);
    expect((await withDistance(32)).said.join()).toMatch(
      /together\.cu:\d+.*data race on byte \d+ of workgroup memory/,
    );
  });

  it("are warned that shuffles in two arms of a branch do not meet", async () => {
    const { said } = await runSteps(
      run,
      { out: zeros(2) },
      { kernel, entry: "parted", threads: [2], workgroup: [2], args: ["out"] },
    );
    expect(said.join()).toMatch(/together\.cu:\d+.*warning: both arms of a branch have a shuffle/);
    expect(said.join()).toMatch(/reads an inactive lane/);
  });

  it("count the lanes of their own arm, shuffle what only one has set, and are warned of a launch that is not CUDA's", async () => {
    const { said, ints } = await runSteps(
      run,
      { counts: zeros(3), places: zeros(32), out: zeros(200) },
      { kernel, entry: "sides", threads: [32], workgroup: [32], args: ["counts", "places"] },
      { kernel, entry: "strides", threads: [100], args: ["out", 200] },
      { kernel, entry: "strides", threads: [128], args: ["out", 200] },
    );
    expect(ints("counts")).toEqual([21, 11, 63]);
    expect(ints("places")).toEqual(range(32, (t) => (t % 3 ? t - Math.ceil(t / 3) : t / 3)));
    expect(said.filter((each) => !each.includes("both arms"))).toEqual([
      expect.stringContaining('"every" keeps the value given here'),
      expect.stringContaining("which is 128×1×1 threads, but only 100×1×1 run"),
    ]);
  });

  it("update memory atomically, and share a __device__ variable", async () => {
    const step = { kernel, entry: "atomics", threads: [128], args: ["n", "f"] };
    const buffers = { n: zeros(13), f: zeros(3, "f32"), done: zeros(1) };
    const { said, ints, floats } = await runSteps(run, buffers, { ...step, bindings: { finished: "done" } });
    expect(said).toEqual([]);
    expect(ints("n")).toEqual([256, -384, -122, 127, -1, 8, 2, 255, 128, 0, 7, 1, 1]);
    expect([floats("f"), ints("done")]).toEqual([[64, 2.5, 64], [2]]);
  });

  it("add doubles and 64-bit integers atomically, where the device can", async () => {
    const step = { kernel, entry: "wide", threads: [64], args: ["total", "count"] };
    const result = await runSteps(run, { total: zeros(1, "f64"), count: zeros(1, "u64") }, step).then(
      ({ said, contents }) => [
        said,
        ...new Float64Array(contents.total),
        ...new BigUint64Array(contents.count),
      ],
      (error) => error.message,
    );
    const refusal = expect.stringContaining("64-bit atomic instructions are not supported on this device");
    expect(result).toEqual(driver === "lavapipe" ? [[], 16, 2n ** 37n] : refusal);
  });
});
