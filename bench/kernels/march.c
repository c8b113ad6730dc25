#include "scoria.h"

typedef struct {
  float x, y, z;
} Vector;

static Vector along(Vector from, Vector way, float t) {
  return (Vector){from.x + way.x * t, from.y + way.y * t, from.z + way.z * t};
}

static float dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

static Vector normalize(Vector v) {
  float scale = spv_rsqrt(dot(v, v));
  return (Vector){v.x * scale, v.y * scale, v.z * scale};
}

// A floor, a row of balls and a ring.
static float scene(Vector p) {
  Vector ball = {p.x - __builtin_floorf(p.x) - 0.5f, p.y + 0.6f, p.z - 1};
  float radial = spv_sqrt(p.x * p.x + p.y * p.y) - 0.7f;
  float ring = spv_sqrt(radial * radial + p.z * p.z) - 0.2f;
  return spv_min(spv_min(p.y + 1, spv_sqrt(dot(ball, ball)) - 0.4f), ring);
}

static float trace(Vector from, Vector way, int steps) {
  float t = 0.02f;
  for (int step = 0; step < steps; step++) {
    float distance = scene(along(from, way, t));
    t += distance;
    if (distance < 0.001f || t > 10) break;
  }
  return t;
}

// Helpers that take and return structs, and loops that end early: a picture's brightness, with shadows.
void march(int steps, float *brightness) {
  Vector eye = {0.3f, 0.2f, -3}, sun = {0.48f, 0.8f, -0.36f};
  Vector way = normalize((Vector){spv_global_id_x() * (1.0f / SIZE) - 0.5f, 0.4f - spv_global_id_y() * (1.0f / SIZE), 1});
  float t = trace(eye, way, steps), light = 0;
  if (t <= 10) {
    Vector p = along(eye, way, t);
    float here = scene(p);
    Vector normal = normalize((Vector){
        scene((Vector){p.x + 0.01f, p.y, p.z}) - here,
        scene((Vector){p.x, p.y + 0.01f, p.z}) - here,
        scene((Vector){p.x, p.y, p.z + 0.01f}) - here,
    });
    light = 0.1f + (trace(p, sun, steps) > 10 ? spv_max(dot(normal, sun), 0) : 0);
  }
  brightness[spv_id()] = light;
}
