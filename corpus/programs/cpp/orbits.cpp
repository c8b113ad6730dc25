// Four bodies under gravity, by leapfrog steps in doubles, with std::array and overloaded operators.
#include <array>
#include <cmath>
#include <cstring>

#include "../entry.h"

struct Vector {
  double x, y;
  Vector operator-(Vector other) const { return {x - other.x, y - other.y}; }
  Vector operator*(double factor) const { return {x * factor, y * factor}; }
  void operator+=(Vector other) { x += other.x, y += other.y; }
};

struct Body {
  Vector position, velocity;
  double mass;
};

template <size_t N>
static void advance(std::array<Body, N> &bodies, double time) {
  for (Body &body : bodies) body.position += body.velocity * (time / 2);
  for (size_t i = 0; i < N; i++) {
    for (size_t j = i + 1; j < N; j++) {
      Vector gap = bodies[j].position - bodies[i].position;
      double square = gap.x * gap.x + gap.y * gap.y + 0.01, pull = time / (square * std::sqrt(square));
      bodies[i].velocity += gap * (pull * bodies[j].mass);
      bodies[j].velocity += gap * (-pull * bodies[i].mass);
    }
  }
  for (Body &body : bodies) body.position += body.velocity * (time / 2);
}

static void program(const uint8_t *data, size_t size, void *result) {
  auto next = [&] { return *data++ / 128.0 - 1; };
  std::array<Body, 4> bodies;
  for (Body &body : bodies) body = {{next(), next()}, {next(), next()}, 1.5 + next()};
  for (size_t step = 0; step < size / 4; step++) advance(bodies, 0.005);
  std::memcpy(result, bodies.data(), sizeof bodies);
}
