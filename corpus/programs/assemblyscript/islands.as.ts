// The sizes of the islands on a map, by breadth-first search.
import { readBytes, writeNumbers } from "./entry.as";

const WIDTH = 16;
const SEA_LEVEL = 120;

function explore(heights: Uint8Array, start: i32, seen: Set<i32>): i32 {
  const queue = [start];
  let size = 0;
  while (queue.length > 0) {
    const cell = queue.shift();
    if (cell < 0 || cell >= heights.length || <i32>heights[cell] < SEA_LEVEL || seen.has(cell)) continue;
    seen.add(cell);
    size++;
    queue.push(cell - WIDTH);
    queue.push(cell + WIDTH);
    if (cell % WIDTH > 0) queue.push(cell - 1);
    if (cell % WIDTH < WIDTH - 1) queue.push(cell + 1);
  }
  return size;
}

export function run(input: usize, output: usize): void {
  const heights = readBytes(input).subarray(0, WIDTH * WIDTH);
  const seen = new Set<i32>();
  const sizes = new Array<i32>();
  for (let cell = 0; cell < heights.length; cell++) {
    const size = explore(heights, cell, seen);
    if (size > 0) sizes.push(size);
  }
  writeNumbers(output, sizes.sort().reverse());
}
