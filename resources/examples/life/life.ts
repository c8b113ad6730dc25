// Conway's Game of Life, on a board whose edges meet. A cell is one byte.
import { globalId, id, Pointer, threads } from "scoria";

const ALIVE: u8 = 255; // The dead fade from half of this, leaving trails.

export function sow(cells: Pointer<u8>): void {
  cells[id()] = cells[id()] < 80 ? ALIVE : 0;
}

export function advance(before: Pointer<u8>, after: Pointer<u8>): void {
  const width = threads.x(),
    height = threads.y();
  let living = 0; // Among the cell and its eight neighbours.
  for (let down: u32 = 0; down < 3; down++) {
    const row = (globalId.y() + height + down - 1) % height;
    for (let across: u32 = 0; across < 3; across++) {
      const column = (globalId.x() + width + across - 1) % width;
      if (before[row * width + column] == ALIVE) living++;
    }
  }
  const cell = before[id()];
  const lives = living == 3 || (living == 4 && cell == ALIVE);
  after[id()] = lives ? ALIVE : <u8>((min<u32>(cell, 128) * 7) / 8);
}
