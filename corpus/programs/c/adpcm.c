// An adaptive differential codec for sound: four bits for each sample, with a step that follows the signal.
#include <stdlib.h>

#include "../entry.h"

typedef struct {
  int level, slope, step;
} Predictor;

static int clamp(int value, int least, int most) { return value < least ? least : value > most ? most : value; }

static int16_t decode(Predictor *predictor, int code) {
  static const int GROWTH[8] = {56, 58, 60, 64, 78, 100, 128, 156};
  int change = (2 * (code & 7) + 1) * predictor->step / 2;
  int level = clamp(predictor->level + predictor->slope + (code & 8 ? -change : change), INT16_MIN, INT16_MAX);
  predictor->slope = (level - predictor->level) / 2;
  predictor->level = level;
  predictor->step = clamp(predictor->step * GROWTH[code & 7] / 64, 8, 8192);
  return level;
}

static int encode(Predictor *predictor, int16_t sample) {
  int error = sample - predictor->level - predictor->slope;
  int code = (error < 0 ? 8 : 0) | clamp(abs(error) / predictor->step, 0, 7);
  decode(predictor, code);
  return code;
}

static void program(const uint8_t *data, size_t size, void *result) {
  uint8_t packed[INPUT_BYTES / 2] = {0};
  Predictor encoder = {.step = 64}, decoder = encoder;
  for (size_t i = 0; i < size; i++) packed[i / 2] |= encode(&encoder, (data[i] - 128) * 256) << i % 2 * 4;
  int16_t *samples = result;
  for (size_t i = 0; i < size; i++) samples[i] = decode(&decoder, packed[i / 2] >> i % 2 * 4 & 15);
}
