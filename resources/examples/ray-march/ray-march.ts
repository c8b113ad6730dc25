// A ball of scoria with a molten heart, over a still sea at dusk. Each
// invocation follows the ray through one pixel. Change a colour or a number,
// and run it again.
import { globalId, id, Pointer, threads } from "scoria";

const SAMPLES: u32 = 1; // Rays along a side of a pixel. A GPU affords 3.
const SEA_LEVEL: f32 = -1.16;
const BOUND: f32 = 1.04; // Nothing solid is further from the origin.

// Every invocation has globals of its own.
let red: f32, green: f32, blue: f32;
let turnCos: f32, turnSin: f32, pores: f32, heat: f32;

export function render(
  picture: Pointer<u32>,
  turn: f32,
  porosity: f32,
  glow: f32,
): void {
  turnCos = wave(turn / 360 + 0.25);
  turnSin = wave(turn / 360);
  pores = porosity;
  heat = glow;

  const width = <f32>(threads.x() * SAMPLES);
  const height = <f32>(threads.y() * SAMPLES);
  for (let sample: u32 = 0; sample < SAMPLES * SAMPLES; sample++) {
    const column = <f32>(globalId.x() * SAMPLES + (sample % SAMPLES));
    const row = <f32>(globalId.y() * SAMPLES + sample / SAMPLES);
    const u = (column - width / 2) / height;
    const v = (height / 2 - row) / height;
    const vignette: f32 = 1 - 0.9 * (u * u + v * v);
    const strength = vignette / <f32>(SAMPLES * SAMPLES);
    const scale: f32 = 1 / length(u, v + 0.075, 1.3);
    follow(u * scale, (v + 0.075) * scale, 1.3 * scale, strength);
  }
  picture[id()] =
    develop(red) | (develop(green) << 8) | (develop(blue) << 16) | 0xff000000;
}

// Follows a ray from the camera, and its reflection if it meets the sea.
function follow(dx: f32, dy: f32, dz: f32, strength: f32): void {
  let x: f32 = 0,
    y: f32 = -0.62,
    z: f32 = -4.5;
  for (let bounce = 0; bounce < 2; bounce++) {
    if (meetsRock(x, y, z, dx, dy, dz, strength)) return;
    if (dy >= 0) break;

    const distance = (SEA_LEVEL - y) / dy;
    x += dx * distance;
    z += dz * distance;
    y = SEA_LEVEL;
    const calm: f32 = 1 / (1 + 0.05 * distance * distance);
    const rings = wave(length(x, 0, z) * 2.2) / (2 + 2 * (x * x + z * z));
    const swell =
      wave(z * 2.1 + 0.3 * wave(x * 0.37 + z * 0.21)) +
      0.6 * wave(z * 6.3 - x * 0.6 + 0.25 * wave(x * 1.1));
    const fresnel: f32 = 0.16 + 0.74 * square(square(1 + dy));
    addLight(0x03121c, strength * (1 - fresnel));
    dy = abs(calm * (0.024 * swell - 0.05 * rings * z) - dy);
    dx += calm * (0.012 * swell + 0.05 * rings * x);
    const scale: f32 = 1 / length(dx, dy, dz);
    dx *= scale;
    dy *= scale;
    dz *= scale;
    strength *= fresnel;
  }
  paintSky(dx / dz, dy / dz, strength);
}

// The distance from a point to the rock: a hollow ball, less the channels of a
// gyroid.
function rock(x: f32, y: f32, z: f32): f32 {
  const shell = abs(length(x, y, z) - 0.9) - 0.1;
  const a = x * turnCos + z * turnSin,
    c = z * turnCos - x * turnSin;
  const b: f32 = 0.8 * y + 0.6 * a,
    d: f32 = 0.8 * a - 0.6 * y;
  const walls =
    (abs(gyroid(d * 2.35, b * 2.35, c * 2.35)) - (1 - pores)) * 0.045;
  return smoothMax(shell, walls, 0.03);
}

// Steps along the ray, each time by the distance to the rock, and shades what
// it meets.
function meetsRock(
  x: f32,
  y: f32,
  z: f32,
  dx: f32,
  dy: f32,
  dz: f32,
  strength: f32,
): bool {
  const closest = -(x * dx + y * dy + z * dz);
  // The square of how closely the ray passes the centre.
  const miss = x * x + y * y + z * z - closest * closest;
  if (closest < 0) return false;
  const bloom = (strength * heat * 0.09) / square(0.1 + max<f32>(miss, 0.9));
  if (miss > BOUND * BOUND) return passes(bloom);

  const leave = closest + sqrt(BOUND * BOUND - miss);
  const melt = miss < 0.62 ? closest - sqrt<f32>(0.62 - miss) : leave;
  let travelled: f32 = 2 * closest - leave;
  for (let step = 0; step < 40 && travelled < melt; step++) {
    const distance = rock(
      x + dx * travelled,
      y + dy * travelled,
      z + dz * travelled,
    );
    if (distance < 0.0015) break;
    travelled += distance;
  }
  if (travelled >= leave) return passes(bloom);

  const along = min(travelled, melt);
  x += dx * along;
  y += dy * along;
  z += dz * along;
  if (travelled < melt) shadeRock(x, y, z, dx, dy, dz, strength);
  else addEmber(1.12 - 0.5 * miss, strength);
  return true;
}

// A ray that passes close to the rock picks up its glow.
function passes(bloom: f32): bool {
  addLight(0xff5a1e, bloom);
  return false;
}

function shadeRock(
  x: f32,
  y: f32,
  z: f32,
  dx: f32,
  dy: f32,
  dz: f32,
  strength: f32,
): void {
  // The surface faces the way that the distance grows.
  const here = rock(x, y, z),
    nudge: f32 = 0.002;
  let nx = rock(x + nudge, y, z) - here,
    ny = rock(x, y + nudge, z) - here,
    nz = rock(x, y, z + nudge) - here;
  const scale: f32 = 1 / (length(nx, ny, nz) + 1e-9);
  nx *= scale;
  ny *= scale;
  nz *= scale;

  const radius = length(x, y, z);
  const exposed = smoothStep(0.9, 1, radius);
  const facing = clamp(-(dx * nx + dy * ny + dz * nz));
  const mirrorX = dx + 2 * facing * nx,
    mirrorY = dy + 2 * facing * ny,
    mirrorZ = dz + 2 * facing * nz;
  const moon = clamp(-0.6 * mirrorX + 0.68 * mirrorY - 0.42 * mirrorZ);
  const fresnel = square(square(1 - facing));
  const lit = strength * exposed;

  addLight(0x2b3a5c, lit * 0.45 * square(0.55 + 0.45 * (0.8 * ny - 0.6 * nx)));
  addLight(
    0xb4d2ff,
    lit *
      (0.06 * square(square(moon)) +
        0.7 * smoothStep(0.93, 1, moon) * square(moon)),
  );
  addLight(
    mirrorY > 0.25 ? 0x6470b4 : 0xff9a6a,
    lit * fresnel * abs(mirrorY - 0.25) * 1.4,
  );
  addEmber(
    (0.99 - radius) * 4.7 - 0.1 * ((x * nx + y * ny + z * nz) / radius),
    strength,
  );
}

// The light of hot rock, from dull red near 0 to white at 1.
function addEmber(temperature: f32, strength: f32): void {
  const level = max<f32>(temperature * heat, 0);
  red += strength * 5 * square(level);
  green += strength * 1.7 * square(square(level));
  blue += strength * 0.3 * square(square(level) * level);
}

// `u` runs along the horizon, and `v` up from it.
function paintSky(u: f32, v: f32, strength: f32): void {
  const far = smoothStep(
    -0.001,
    0.001,
    v - 0.028 - 0.02 * ridge(u * 1.5 + 0.55),
  );
  const near = smoothStep(
    -0.001,
    0.001,
    v + 0.022 - 0.17 * abs(u) - 0.016 * ridge(u * 2.3 + 3.1),
  );
  const sunset: f32 = 1 / (1 + 14 * square(u - 0.24));
  const cloud = smoothStep(
    0.1,
    1.5,
    wave(v * 13 + 0.22 * wave(u * 1.1 + v * 3) + u * 0.7) +
      0.5 * wave(v * 31 - u * 1.7 + 0.2 * wave(u * 3)),
  );
  const open = strength * far * near;

  addLight(0x0c1838, open);
  addLight(0x28508c, (open * 0.75) / (1 + 26 * v * v));
  addLight(
    0xd8466e,
    (open * (0.3 + 0.5 * sunset + 0.45 * cloud)) / square(1 + 42 * v * v),
  );
  addLight(0xffa040, (open * (0.25 + 2.2 * sunset)) / square(1 + 190 * v * v));
  addLight(0xffffff, open * star(u * 46, v * 46) * smoothStep(0.16, 0.5, v));
  addLight(
    0x70406a,
    strength * (1 - far) * near * (0.55 + sunset * 0.7) * (1.2 - 14 * v),
  );
  addLight(0x1e1c3a, strength * (1 - near) * (1.2 - 11 * v));
}

function ridge(u: f32): f32 {
  return (
    0.7 * wave(u) +
    0.6 -
    0.6 * abs(wave(u * 1.7)) -
    0.2 * abs(wave(u * 4.3)) +
    0.04 * wave(u * 19)
  );
}

// One star in each square of a grid, most of them too faint to see.
function star(u: f32, v: f32): f32 {
  const noise = hash(<i32>floor(u) + 1000 * <i32>floor(v));
  const x = u - floor(u) - 0.15 - <f32>(noise & 255) / 365;
  const y = v - floor(v) - 0.15 - <f32>((noise >> 8) & 255) / 365;
  return (
    square(square(square(<f32>(noise >> 24) / 255))) *
    clamp(1 - (x * x + y * y) * 420)
  );
}

function addLight(colour: u32, amount: f32): void {
  red += amount * square(<f32>(colour >> 16) / 255);
  green += amount * square(<f32>((colour >> 8) & 255) / 255);
  blue += amount * square(<f32>(colour & 255) / 255);
}

// From light to a byte, as film does it. A little grain hides the steps in the
// sky.
function develop(light: f32): u32 {
  const exposure = max<f32>(light, 0) * (1.15 + 0.9 * light);
  return <u32>(
    (sqrt(exposure / (1 + exposure)) * 255 + <f32>(hash(id()) >> 24) / 256)
  );
}

function gyroid(x: f32, y: f32, z: f32): f32 {
  return (
    wave(x) * wave(y + 0.25) +
    wave(y) * wave(z + 0.25) +
    wave(z) * wave(x + 0.25)
  );
}

// Close to a sine with a period of 1, and the same on every device.
function wave(turns: f32): f32 {
  const zigzag: f32 = 1 - 4 * abs(turns - 0.25 - nearest<f32>(turns - 0.25));
  return zigzag * (1.5 - 0.5 * zigzag * zigzag);
}

function hash(seed: u32): u32 {
  seed = (seed ^ (seed >> 16)) * 0x7feb352d;
  seed = (seed ^ (seed >> 15)) * 0x846ca68b;
  return seed ^ (seed >> 16);
}

function smoothMax(a: f32, b: f32, width: f32): f32 {
  return max(a, b) + square(max<f32>(width - abs(a - b), 0)) * (0.25 / width);
}

function smoothStep(from: f32, to: f32, value: f32): f32 {
  const t = clamp((value - from) / (to - from));
  return t * t * (3 - 2 * t);
}

function length(x: f32, y: f32, z: f32): f32 {
  return sqrt(x * x + y * y + z * z);
}

function clamp(value: f32): f32 {
  return min<f32>(max<f32>(value, 0), 1);
}

function square(value: f32): f32 {
  return value * value;
}
