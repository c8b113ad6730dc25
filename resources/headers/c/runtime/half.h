// The conversions that clang calls to load and store a half float. They are exact on a device that flushes subnormals.
#include "../scoria-float-maths.h"

#define SCORIA_HALF_BIAS ((127 - 15) << 23)

SPV_LIBRARY float __extendhfsf2(uint16_t half) {
  uint32_t size = half & 0x7fff;
  uint32_t normal = (size << 13) + (size >= 0x7c00 ? 2 * SCORIA_HALF_BIAS : SCORIA_HALF_BIAS);
  uint32_t bits = size < 0x400 ? scoria_bits((float)(int32_t)size * 0x1p-24f) : normal;
  return scoria_float(bits | (uint32_t)(half & 0x8000) << 16);
}

// Rounds to the nearest half, and to the even one of two.
SPV_LIBRARY uint16_t __truncsfhf2(float x) {
  uint32_t size = scoria_size(x), exponent = size >> 23;
  bool subnormal = exponent < 113;
  uint32_t shift = !subnormal ? 13 : exponent > 101 ? 126 - exponent : 25;
  uint32_t wide = subnormal ? scoria_significand(size) : size - SCORIA_HALF_BIAS;
  uint32_t rounded = (wide + (1u << (shift - 1)) - 1 + (wide >> shift & 1)) >> shift;
  return scoria_sign(x) >> 16 | (size > SCORIA_INFINITY ? 0x7e00 : rounded < 0x7c00 ? rounded : 0x7c00);
}
