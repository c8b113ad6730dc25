// A disc of stars, each of which pulls on every other.
#include <math.h>
#include <stdatomic.h>
#include "scoria.h"

#define SKY 192           // Pixels along each side of the picture.
#define CORE 0.6f         // The mass at the centre. The stars together have 0.4.
#define SOFTENING 0.004f  // Keeps the pull finite when two stars meet.

typedef struct {
  float x, y, vx, vy;
} Star;

static float random_unit(uint32_t seed) {
  seed = (seed ^ seed >> 16) * 0x7feb352d;
  seed = (seed ^ seed >> 15) * 0x846ca68b;
  return (seed >> 8) * 0x1p-24f;
}

// Puts the stars on two spiral arms, each in a nearly circular orbit.
void place(Star *stars) {
  uint32_t i = spv_id();
  float radius = 0.05f + 0.85f * (i + 0.5f) / spv_threads_x();
  float scatter = random_unit(2 * i + 1) - random_unit(2 * i + 2);
  float arm = (i % 2) * (float)M_PI;
  float angle = arm + 5 * radius + 1.3f * scatter * fabsf(scatter);
  float mass = CORE + 0.4f * radius;
  float speed = radius * sqrtf(mass / powf(radius * radius + SOFTENING, 1.5f));
  stars[i] = (Star){radius * cosf(angle), radius * sinf(angle),
                    speed * sinf(angle), -speed * cosf(angle)};
}

// Adds the pull of a mass that lies (dx, dy) away.
static void pull(Star *star, float dx, float dy, float impulse) {
  float closeness = spv_rsqrt(dx * dx + dy * dy + SOFTENING);
  float strength = impulse * closeness * closeness * closeness;
  star->vx += dx * strength;
  star->vy += dy * strength;
}

// Reads every position and writes only a velocity, so no invocation sees
// another's half-finished work.
void accelerate(Star *stars, float time) {
  uint32_t count = spv_threads_x();
  float impulse = time * 0.4f / count;
  Star star = stars[spv_id()];
  pull(&star, -star.x, -star.y, time * CORE);
  for (uint32_t other = 0; other < count; other++)
    pull(&star, stars[other].x - star.x, stars[other].y - star.y, impulse);
  stars[spv_id()].vx = star.vx;
  stars[spv_id()].vy = star.vy;
}

void fade(uint32_t *sky) { sky[spv_id()] = sky[spv_id()] * 7 / 8; }

// Moves a star, and adds its light to the pixel that it reaches.
void move(Star *stars, atomic_uint *sky, float time) {
  Star *star = &stars[spv_id()];
  star->x += star->vx * time;
  star->y += star->vy * time;
  float column = (star->x + 1) * (SKY / 2), row = (star->y + 1) * (SKY / 2);
  if (column >= 0 && column < SKY && row >= 0 && row < SKY)
    atomic_fetch_add(&sky[(int)row * SKY + (int)column], 64);
}
