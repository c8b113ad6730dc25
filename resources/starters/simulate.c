// Particles that fall and bounce in a box. Each run of this kernel is one step
// of time. Press Play to watch.
#include "scoria.h"

typedef struct {
  float x, y, vx, vy;
} Particle;

// The walls, at -1 and 1, push back like springs.
static float push(float at) { return 400 * (spv_min(spv_max(at, -1), 1) - at); }

void simulate(Particle *particles, float dt, float gravity) {
  Particle p = particles[spv_id()];
  p.vx += push(p.x) * dt;
  p.vy += (push(p.y) - gravity) * dt;
  p.x += p.vx * dt;
  p.y += p.vy * dt;
  particles[spv_id()] = p;
}
