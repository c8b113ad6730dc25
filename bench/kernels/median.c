#include "scoria.h"

// The median of a sliding window of up to 15 values, by insertion into a local array.
void median(int width, const float *signal, float *medians) {
  unsigned i = spv_id();
  float sorted[15];
  for (int count = 0; count < width; count++) {
    float value = signal[i + count];
    int place = count;
    for (; place > 0 && sorted[place - 1] > value; place--) sorted[place] = sorted[place - 1];
    sorted[place] = value;
  }
  medians[i] = sorted[width / 2];
}
