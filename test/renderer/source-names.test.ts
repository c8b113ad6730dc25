import { expect, test } from "vitest";
import { stripComments } from "../../src/renderer/state/project/fingerprint.ts";
import { findSourceNames } from "../../src/renderer/state/project/source-names.ts";

const namesIn = (kernel, code, count, entry?) =>
  findSourceNames(stripComments(kernel, code), { kernel, entry, threads: [1], args: Array(count).fill(0) });

test.each([
  [
    "k.c",
    "static int f(int a, int b) { return a; }\nvoid k(const float *restrict in,\n int taps[3]) {\n if (in) {} }",
    "in taps",
  ],
  ["k.cu", "template <class T> __global__ void k(Pair<T, int> *out, int n = 4) {}", "out n"],
  [
    "k.rs",
    "#[no_mangle]\npub fn k(from: &[[u8; 4]], to: &mut [f32; 4], mut gain: f32) {}",
    "from from.len to gain",
  ],
  [
    "k.ts",
    "function f(a: i32): void {}\nexport function k(cells: usize, width: i32): void {}",
    "cells width",
  ],
  [
    "k.wat",
    '(func $f (param $a i32) (param $b i32)) (func (export "k") (param $x i32) (param $gain f32))',
    "x gain",
  ],
  [
    "k.comp",
    "layout(push_constant) uniform P { float a, b; layout(offset = 8) ivec2 size; } p;",
    "a b size.x size.y",
  ],
])("the parameters of %s are found without compiling it", (kernel, code, names) => {
  expect(namesIn(kernel, code, names.split(" ").length).parameters).toEqual(names.split(" "));
  expect(namesIn(kernel, code, 9).parameters).toEqual([]);
});

test("two functions that could be the kernel give no names, until the step names one", () => {
  const code = "void a(int x) {}\nvoid b(int y) {}";
  expect([namesIn("k.c", code, 1).parameters, namesIn("k.c", code, 1, "b").parameters]).toEqual([[], ["y"]]);
});

test("bindings have the names that reflection gives them", () => {
  const glsl = `layout(local_size_x = 8) in; layout(set = 1, binding = 2) uniform U { float a, b; } u;
    layout(binding = 0) buffer B { float x[]; }; layout(binding = 1, rgba8) writeonly uniform image2D picture;`;
  expect(namesIn("k.comp", glsl, 0).bindings).toEqual({ "1:2": "u", "0:0": "x", "0:1": "picture" });
  expect(namesIn("k.hlsl", "RWBuffer<float> sum : register(u3, space1);", 0).bindings).toEqual({
    "1:3": "sum",
  });
});
