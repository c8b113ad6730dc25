// Traces paths in doubles among matt, mirrored and glass balls. An invocation makes 16 pixels, at a place that its data picks.
#include <math.h>
#include <string.h>

#include "../entry.h"

enum { PIXELS = 16, SAMPLES = 8, BOUNCES = 6 };

typedef struct {
  double x, y, z;
} Vector;

typedef struct {
  Vector centre;
  double radius;
  Vector colour;
  enum { MATT, MIRROR, GLASS, LAMP } finish;
} Ball;

static const Ball BALLS[] = {
    {{0, -501, 4}, 500, {0.7, 0.7, 0.6}, MATT}, {{-1.9, -0.2, 4.5}, 0.8, {0.8, 0.2, 0.2}, MATT},
    {{0, 0, 5}, 1, {0.9, 0.9, 0.9}, MIRROR},    {{1.2, -0.4, 3.2}, 0.6, {0.9, 1, 0.9}, GLASS},
    {{2, 4, 3}, 1.5, {6, 6, 5}, LAMP},
};

static Vector along(Vector from, Vector way, double far) {
  return (Vector){from.x + way.x * far, from.y + way.y * far, from.z + way.z * far};
}
static Vector tinted(Vector a, Vector b) { return (Vector){a.x * b.x, a.y * b.y, a.z * b.z}; }
static Vector scaled(Vector v, double by) { return (Vector){v.x * by, v.y * by, v.z * by}; }
static double dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static Vector unit(Vector v) { return scaled(v, 1 / sqrt(dot(v, v))); }

// From -1 to 1.
static double draw(uint64_t *seed) {
  *seed = *seed * 6364136223846793005u + 1;
  return (int32_t)(*seed >> 32) / 2147483648.0;
}

static Vector any_direction(uint64_t *seed) {
  Vector v;
  do {
    v.x = draw(seed), v.y = draw(seed), v.z = draw(seed);
  } while (dot(v, v) > 1);
  return unit(v);
}

static const Ball *nearest(Vector from, Vector way, double *distance) {
  const Ball *found = NULL;
  for (const Ball *ball = BALLS; ball < BALLS + sizeof BALLS / sizeof *BALLS; ball++) {
    Vector offset = along(ball->centre, from, -1);
    double middle = dot(offset, way), square = middle * middle - dot(offset, offset) + ball->radius * ball->radius;
    if (square < 0) continue;
    double half = sqrt(square), far = middle - half > 1e-6 ? middle - half : middle + half;
    if (far > 1e-6 && (!found || far < *distance)) found = ball, *distance = far;
  }
  return found;
}

static Vector light(Vector from, Vector way, int bounces, uint64_t *seed) {
  double distance;
  const Ball *ball = nearest(from, way, &distance);
  if (!ball) return scaled((Vector){0.3, 0.4, 0.6}, 1 + way.y);
  if (ball->finish == LAMP) return ball->colour;
  if (bounces == 0) return (Vector){0, 0, 0};
  Vector point = along(from, way, distance), normal = unit(along(point, ball->centre, -1));
  double ratio = 1 / 1.5, cosine = -dot(way, normal);
  if (cosine < 0) ratio = 1.5, cosine = -cosine, normal = scaled(normal, -1);
  double bent = 1 - ratio * ratio * (1 - cosine * cosine);
  if (ball->finish == MATT) way = unit(along(normal, any_direction(seed), 1));
  else if (ball->finish == GLASS && bent > 0 && draw(seed) < 0.8)
    way = along(scaled(way, ratio), normal, ratio * cosine - sqrt(bent));
  else way = along(way, normal, 2 * cosine);
  return tinted(ball->colour, light(point, way, bounces - 1, seed));
}

static void program(const uint8_t *data, size_t size, void *result) {
  uint64_t seed;
  memcpy(&seed, data + 2, sizeof seed);
  Vector *pixels = result;
  for (int i = 0; i < PIXELS; i++) {
    for (int sample = 0; sample < SAMPLES; sample++) {
      double x = data[0] + i - 136 + draw(&seed) / 2, y = data[1] / 2 - 80 + draw(&seed) / 2;
      Vector seen = light((Vector){0, 0, 0}, unit((Vector){x, y, 220}), BOUNCES, &seed);
      pixels[i] = along(pixels[i], seen, 1.0 / SAMPLES);
    }
  }
}
