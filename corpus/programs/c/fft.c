// The spectrum of 128 samples under a Hann window, by a radix-2 FFT in doubles.
#include <math.h>

#include "../entry.h"

enum { BITS = 7, N = 1 << BITS };

typedef struct {
  double real, imaginary;
} Complex;

static Complex times(Complex a, Complex b) {
  return (Complex){a.real * b.real - a.imaginary * b.imaginary, a.real * b.imaginary + a.imaginary * b.real};
}

static int reversed(int index) {
  int result = 0;
  for (int bit = 0; bit < BITS; bit++) result = result << 1 | (index >> bit & 1);
  return result;
}

// Its input is in bit-reversed order.
static void transform(Complex *values) {
  for (int half = 1; half < N; half *= 2) {
    for (int k = 0; k < half; k++) {
      Complex twiddle = {cos(M_PI * k / half), -sin(M_PI * k / half)};
      for (int i = k; i < N; i += 2 * half) {
        Complex even = values[i], odd = times(values[i + half], twiddle);
        values[i] = (Complex){even.real + odd.real, even.imaginary + odd.imaginary};
        values[i + half] = (Complex){even.real - odd.real, even.imaginary - odd.imaginary};
      }
    }
  }
}

static void program(const uint8_t *data, size_t size, void *result) {
  Complex values[N];
  for (int i = 0; i < N; i++) values[reversed(i)] = (Complex){(data[i] - 128) * (1 - cos(2 * M_PI * i / N)) / 2, 0};
  transform(values);
  double *magnitudes = result;
  for (int i = 0; i <= N / 2; i++) magnitudes[i] = hypot(values[i].real, values[i].imaginary);
}
