#include <array>
#include <utility>
#include "scoria.h"

// Sorts each run of RUN keys, by exchanging neighbours until a pass moves none.
void sort(const unsigned *keys, unsigned *sorted) {
  const unsigned first = spv_id() * RUN;
  std::array<unsigned, RUN> run;
  for (int i = 0; i < RUN; i++) run[i] = keys[first + i];
  bool moved = true;
  for (int end = RUN - 1; end > 0 && moved; end--) {
    moved = false;
    for (int i = 0; i < end; i++) {
      if (run[i] > run[i + 1]) {
        std::swap(run[i], run[i + 1]);
        moved = true;
      }
    }
  }
  for (int i = 0; i < RUN; i++) sorted[first + i] = run[i];
}
