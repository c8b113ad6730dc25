// Particles that fall and bounce in a box. Each run of this kernel is one step
// of time. Press Play to watch.
#include "scoria.h"

struct Particle {
  float x, y, vx, vy;
};

// The walls, at -1 and 1, push back like springs.
static float push(float at) { return 400 * (spv_min(spv_max(at, -1), 1) - at); }

void simulate(Particle *particles, float dt, float gravity) {
  auto &[x, y, vx, vy] = particles[spv_id()];
  vx += push(x) * dt;
  vy += (push(y) - gravity) * dt;
  x += vx * dt;
  y += vy * dt;
}
