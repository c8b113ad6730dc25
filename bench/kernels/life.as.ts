import { globalId, Pointer } from "scoria";

// One generation of the Game of Life, on a board whose edges meet.
export function life(width: u32, height: u32, cells: Pointer<u32>, next: Pointer<u32>): void {
  const x = globalId.x();
  const y = globalId.y();
  const left = (x + width - 1) % width;
  const right = (x + 1) % width;
  const above = ((y + height - 1) % height) * width;
  const below = ((y + 1) % height) * width;
  const row = y * width;
  let around = cells[row + left] + cells[row + right];
  around += cells[above + left] + cells[above + x] + cells[above + right];
  around += cells[below + left] + cells[below + x] + cells[below + right];
  const alive = cells[row + x];
  next[row + x] = u32(around == 3 || (around == 2 && alive == 1));
}
