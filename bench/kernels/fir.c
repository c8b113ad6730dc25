#include "scoria.h"

// A filter with a finite impulse response. The signal is longer than the output, by the taps.
void fir(int count, const float *taps, const float *signal, float *filtered) {
  unsigned i = spv_id();
  float sum = 0;
  for (int tap = 0; tap < count; tap++) sum += taps[tap] * signal[i + tap];
  filtered[i] = sum;
}
