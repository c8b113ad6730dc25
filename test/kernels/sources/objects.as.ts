import { barrier, id, localIndex, Pointer, subgroup } from "scoria";

// Each invocation has 16 words of each buffer. See ../corpus.test.ts.
type Words = Pointer<u32>;

function own(words: Words): Words {
  return changetype<Words>(words.address(16 * id()));
}

abstract class Shape {
  abstract area(): f64;
}

class Circle extends Shape {
  constructor(public radius: f64) {
    super();
  }
  area(): f64 {
    return Math.PI * this.radius ** 2;
  }
}

class Square extends Shape {
  constructor(public side: i32) {
    super();
  }
  area(): f64 {
    return this.side * this.side;
  }
}

export function classes(input: Words, output: Words, shared: Words): void {
  for (let i = 0; i < 4; i++) {
    const word = own(input)[i];
    const shape: Shape = word & 1 ? (new Circle(word / 1000) as Shape) : new Square(word >> 20);
    own(output)[i] = reinterpret<u32>(<f32>shape.area());
  }
}

export function arrays(input: Words, output: Words, shared: Words): void {
  const items = new Array<u32>();
  for (let i = 0; i < 16; i++) items.push(own(input)[i]);
  const kept = items.filter((item) => item % 3 != 0).map<u32>((item) => item >> 4);
  kept.sort();
  for (let i = 0; i < kept.length; i++) own(output)[i] = kept[i];
}

export function maps(input: Words, output: Words, shared: Words): void {
  const counts = new Map<u32, u32>();
  for (let i = 0; i < 16; i++) {
    const key = own(input)[i] % 11;
    counts.set(key, counts.has(key) ? counts.get(key) + 1 : 1);
  }
  const keys = counts.keys();
  for (let i = 0; i < keys.length; i++) own(output)[i] = (keys[i] << 8) | counts.get(keys[i]);
}

export function text(input: Words, output: Words, shared: Words): void {
  const label = (own(input)[0].toString() + "-scoria").replace("1", "one").padEnd(16, "!");
  for (let i = 0; i < 16; i++) own(output)[i] = label.charCodeAt(i);
}

const WEIGHTS: StaticArray<f32> = [0.0625, 0.25, 0.375, 0.25, 0.0625];

export function vectors_and_maths(input: Words, output: Words, shared: Words): void {
  let sum = f32x4.splat(0);
  for (let i = 0; i < 5; i++) {
    const values = f32x4.convert_i32x4_u(v128.load(own(input).address(i)));
    sum = f32x4.add(sum, f32x4.mul(values, f32x4.splat(WEIGHTS[i])));
  }
  v128.store(own(output).address(1), sum);
  own(output)[0] = reinterpret<u32>(Mathf.cos(f32x4.extract_lane(sum, 2) / 1e8));
}

export function cooperating(input: Words, output: Words, shared: Words): void {
  for (let turn: u32 = 0; turn < 3; turn++) {
    shared.atomicAdd(own(input)[turn] % 8, subgroup.scanAdd(turn + 1));
    barrier();
    own(output)[turn] = shared[localIndex() % 8];
    barrier();
  }
}

export function trap_indexing(input: Words, output: Words, shared: Words): void {
  own(output)[0] = reinterpret<u32>(WEIGHTS[own(input)[0] % 6]);
}
