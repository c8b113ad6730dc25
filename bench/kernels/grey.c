#include "scoria.h"

// Turns four pixels of three bytes into four of one.
void grey(const uint8_t *restrict colours, uint8_t *restrict greys) {
  for (unsigned offset = 0; offset < 4; offset++) {
    unsigned pixel = 4 * spv_id() + offset;
    const uint8_t *colour = colours + 3 * pixel;
    greys[pixel] = (77 * colour[0] + 150 * colour[1] + 29 * colour[2]) >> 8;
  }
}
