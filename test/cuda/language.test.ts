import { expect, it } from "vitest";
import { describeEachEngine } from "../examples/runner.ts";
import { folder, range, runSteps } from "./support.ts";

/** Each is an expression and its value. `one` is 1 and `big` is 1e10f, but the compiler cannot know that. */
// prettier-ignore
const VALUES: [string, number][] = [
  ["sizeof(long) + sizeof(size_t) + sizeof(unsigned long int) + sizeof(long long)", 32], ["(1UL << 40 * one) >> 38", 4],
  ["alignof(float4) + alignof(float3) + sizeof(uchar3)", 23], ["make_int3(1, 2 * one, 3).y + dim3(one).z", 3],
  ["min(one, 5u) + max(-2.5f, one * -3.0f) + min(4.0, 2.0f * one)", 0.5], ["sizeof(sqrt(big)) + sizeof(rsqrt(big))", 8],
  ["rsqrtf(4 * one)", 0.5], ["__expf(-INFINITY * one)", 0], ["__powf(2, 3 * one) + __logf(one)", 8], ["sinpif(2.5f * one) + cospif(one)", 0],
  ["normcdff(one)", 0.8413447], ["__saturatef(big) + __fdividef(one, 4)", 1.25], ["__fmaf_rn(2, 3, one)", 7], ["exp10f(2 * one)", 100],
  ["CUDART_PI_F * one", Math.PI], ["__float_as_int(one) >> 23", 127], ["__int_as_float(0x40200000 * one)", 2.5],
  ["__float2int_rn(2.5f * one) + 10 * __float2int_ru(2.5f * one) + 100 * __float2int_rd(-2.5f * one)", -268],
  ["__float2int_rz(big) == INT_MAX && __float2uint_rz(-big) == 0", 1], ["__int2float_rz(16777219 * one) - 16777216", 2],
  ["__double2hiint(one) >> 20", 1023], ["__popc(255 * one) + __popcll(-one)", 72], ["__clz(one) + __clz(one - 1) + __ffs(8 * one)", 67],
  ["__brev(one) >> 28", 8], ["__mul24(0xffffff * one, 3)", -3], ["__umulhi(1u << 31, 6 * one) + __mulhi(-one, 2)", 2], ["__umul64hi(1ull << 63, 10 * one)", 5],
  ["__byte_perm(0x03020100 * one, 0x07060504, 0x0017)", 0x0107], ["__funnelshift_l(1u << 31, 2, one)", 5], ["__sad(-one, 4, 10)", 15],
  ["__dp4a(0x02ff * one, 0x0304, 10)", 12], ["__ldg(&table[one]) + weights[2 * one]", 27],
  ["__half2float(__float2half(2049.0f * one))", 2048], ["__float2half_ru(2049.0f * one)", 2050], ["half(1.5f) * half(one) + half(2)", 3.5],
  ["__high2float(__hfma2(__floats2half2_rn(1, 2 * one), __float2half2_rn(3), __float2half2_rn(0.5f)))", 6.5],
  ["__half_as_ushort(hsqrt(half(4 * one)))", 0x4000], ["__hlt(half(one), half(2)) + __hisinf(half(-big))", 0], ["__float2bfloat16(259.0f * one)", 260],
  ["std::numeric_limits<short>::max() * one", 32767],
];

folder.write(
  "shapes.cuh",
  `#pragma once
  struct Matrix {
    int width; float *elements;
    Matrix() = default;
    explicit Matrix(const std::string &file) : width{0} { load(file); }
    __device__ float &at(int x, int y) const;
    void print(std::ostream &to) const { to << width; }
  };
  __device__ float &Matrix::at(int x, int y) const { return elements[y * width + x]; }`,
);
folder.write(
  "language.cu",
  `#include <cuda.h>
  #include <cuda_runtime.h>
  #include <device_launch_parameters.h>
  #include <cublas_v2.h>
  #include <math_constants.h>
  #include <iostream>
  #include <limits>
  #include "shapes.cuh"
  using namespace std;
  static std::vector<cudaStream_t> streams(4);
  __constant__ int weights[3] = {5, 6, 7};
  __device__ const int table[] = {10, 20};

  extern "C" __global__ void values(float *out, int one, float big) {
    ${VALUES.map(([expression]) => `*out++ = ${expression};`).join("\n")}
  }

  namespace grid {
  static __global__ void places(uint4 *out) {
    dim3 block = blockDim;
    uint3 at = {blockIdx.x * block.x + threadIdx.x, blockIdx.y * block.y + threadIdx.y, blockIdx.z * block.z + threadIdx.z};
    out[at.x + 4 * (at.y + 6 * at.z)] = make_uint4(at.x, at.y, at.z, gridDim.x + 10 * gridDim.y + 100 * gridDim.z);
  }
  }

  struct Many { float numbers[20]; };
  __constant__ float taps[2], unused;
  __device__ float offsets[] = {100, 200};
  __global__ void structs(Matrix m, const float2 scale, half shift, Many many, size_t last) {
    many.numbers[0] += threadIdx.x;
    m.at(threadIdx.x, 1) = scale.x * taps[threadIdx.x] + scale.y * (float)shift + many.numbers[0] + many.numbers[last] + offsets[threadIdx.x] + weights[0];
  }

  __global__ void talks(long number) {
    printf("thread %d: %ld, %zu bytes, %.1f\\n", threadIdx.x, number, sizeof(float4), 0.5f);
    assert(threadIdx.x == 0);
    __syncwarp();
  }

  int main() {
    float *out;
    cudaMalloc(&out, 4);
    values<<<1, 1>>>(out, 1, 2);
    cout << "done }" << '{' << endl;
  }`,
);
const kernel = "language.cu";

describeEachEngine("CUDA", (run) => {
  it("has its types, maths and intrinsics", async () => {
    const step = { kernel, entry: "values", threads: [1], args: ["out", 1, 1e10], strategy: "compile" };
    const { said, floats } = await runSteps(run, { out: { type: "f32", length: VALUES.length } }, step);
    expect(said).toEqual([]);
    expect(floats("out").map((value, index) => [VALUES[index][0], value])).toEqual(
      VALUES.map(([expression, value]) => [expression, expect.closeTo(value, 3)]),
    );
  });

  it("numbers threads and blocks along three axes", async () => {
    const step = { kernel, entry: "places", threads: [4, 6, 2], workgroup: [2, 2, 2], args: ["out"] };
    const { said, ints } = await runSteps(run, { out: { type: "u32", length: 4 * 48 } }, step);
    expect(said).toEqual([]);
    expect(ints("out")).toEqual(range(48).flatMap((i) => [i % 4, (i >> 2) % 6, Math.floor(i / 24), 132]));
  });

  it("takes structs by value, and __constant__ data from buffers", async () => {
    const buffers = {
      out: { type: "f32", length: 4 },
      many: { type: "f32", length: 20, init: { range: [1000, 1000] } },
      taps: { type: "f32", init: { values: [3, 4] } },
      weights: { type: "i32", init: { values: [50_000, 0, 0] } },
    };
    const args = [2, "out", 2, 4, 0.25, "many", 1];
    const step = {
      kernel,
      entry: "structs",
      threads: [2],
      args,
      bindings: { taps: "taps", weights: "weights" },
    };
    const { said, floats } = await runSteps(run, buffers, step);
    expect([said, floats("out")]).toEqual([[], [0, 0, 53_107, 53_210]]);
    await expect(runSteps(run, buffers, { ...step, args: [] })).rejects.toMatchObject({
      diagnostics: [
        {
          help: expect.stringMatching(
            /m.width: i32, m.elements: a pointer, scale.x: f32, .*many: a pointer, last: i64/,
          ),
        },
      ],
    });
  });

  it("prints, and traps on the line of a failed assertion", async () => {
    const step = { kernel, entry: "talks", threads: [2], workgroup: [2], args: [2 ** 40] };
    const { prints, said } = await runSteps(run, {}, step);
    expect(prints.map(({ text }) => text)).toEqual(
      [0, 1].map((t) => `thread ${t}: 1099511627776, 16 bytes, 0.5`),
    );
    expect(said).toEqual([expect.stringContaining(`language.cu:${35 + VALUES.length}:`)]);
  });
});
