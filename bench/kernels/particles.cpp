#include "scoria.h"

struct Vector {
  float x, y, z;
  Vector operator+(Vector other) const { return {x + other.x, y + other.y, z + other.z}; }
  Vector operator*(float scale) const { return {x * scale, y * scale, z * scale}; }
};

struct Particle {
  Vector position;
  float age;
  Vector velocity;
  float drag;
};

// Particles fall, slow down, and bounce off a floor.
void advance(unsigned count, float dt, float floor, Particle *particles) {
  const unsigned i = spv_id();
  if (i >= count) return;
  Particle p = particles[i];
  p.velocity = p.velocity * (1 - p.drag * dt) + Vector{0, -9.81f * dt, 0};
  if (p.position.y < floor) {
    p.position.y = floor;
    p.velocity.y *= -0.8f;
  }
  p.position = p.position + p.velocity * dt;
  p.age += dt;
  particles[i] = p;
}
