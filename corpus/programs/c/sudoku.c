// Solves a sudoku by recursive search, always at the cell with the fewest choices.
#include <stdbool.h>

#include "../entry.h"

typedef struct {
  char *cells;
  uint16_t rows[9], columns[9], boxes[9];
} Grid;

static int box_of(int cell) { return cell / 27 * 3 + cell % 9 / 3; }

static void toggle(Grid *grid, int cell, int digit) {
  grid->rows[cell / 9] ^= 1 << digit;
  grid->columns[cell % 9] ^= 1 << digit;
  grid->boxes[box_of(cell)] ^= 1 << digit;
}

static bool solve(Grid *grid) {
  int best = -1;
  unsigned choices = ~0u;
  for (int cell = 0; cell < 81; cell++) {
    if (grid->cells[cell] != '.') continue;
    unsigned open = ~(grid->rows[cell / 9] | grid->columns[cell % 9] | grid->boxes[box_of(cell)]) & 511;
    if (__builtin_popcount(open) < __builtin_popcount(choices)) best = cell, choices = open;
  }
  if (best < 0) return true;
  for (; choices; choices &= choices - 1) {
    int digit = __builtin_ctz(choices);
    grid->cells[best] = '1' + digit;
    toggle(grid, best, digit);
    if (solve(grid)) return true;
    toggle(grid, best, digit);
  }
  grid->cells[best] = '.';
  return false;
}

static void program(const uint8_t *data, size_t size, void *result) {
  Grid grid = {result};
  for (int cell = 0; cell < 81; cell++) {
    grid.cells[cell] = data[cell];
    if (data[cell] != '.') toggle(&grid, cell, data[cell] - '1');
  }
  solve(&grid);
}
