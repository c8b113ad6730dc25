// Newton's method for z³ = 1, from each point of the plane. Templates work out the derivative, so try another polynomial.
#include <algorithm>
#include <cstdint>

#include "scoria.h"

namespace {

struct Complex {
  float re, im = 0;
  float norm() const { return re * re + im * im; }
  Complex operator+(Complex b) const { return {re + b.re, im + b.im}; }
  Complex operator-(Complex b) const { return {re - b.re, im - b.im}; }
  Complex operator*(Complex b) const { return {re * b.re - im * b.im, re * b.im + im * b.re}; }
  Complex operator/(Complex b) const { return *this * Complex{b.re / b.norm(), -b.im / b.norm()}; }
};

// A value together with its derivative.
template <typename T> struct Dual {
  T value, slope = {0};
  Dual operator-(Dual b) const { return {value - b.value, slope - b.slope}; }
  Dual operator*(Dual b) const { return {value * b.value, value * b.slope + slope * b.value}; }
};

template <typename T> T polynomial(T z) { return z * z * z - T{{1}}; }

}  // namespace

void newton(uint32_t *picture, float zoom) {
  constexpr int MOST_STEPS = 40;
  auto place = [=](uint32_t pixel, uint32_t size) { return (2 * pixel + 1.0f - size) / (zoom * spv_threads_y()); };
  Complex z{place(spv_global_id_x(), spv_threads_x()), place(spv_global_id_y(), spv_threads_y())};

  int steps = 0;
  for (; steps < MOST_STEPS; steps++) {
    auto [value, slope] = polynomial(Dual<Complex>{z, {1}});
    if (value.norm() < 1e-8f) break;
    z = z - value / slope;
  }

  // The root chooses the colour, and a slow start darkens it.
  float light = 1 - steps / float(MOST_STEPS);
  auto channel = [&](Complex towards) {
    return uint32_t(std::clamp(150 + 100 * (z * towards).re, 0.0f, 255.0f) * light * light);
  };
  picture[spv_id()] = channel({1}) | channel({0.1f, 0.7f}) << 8 | channel({-0.7f, -0.5f}) << 16 | 0xffu << 24;
}
