#include <math.h>
#include "scoria.h"

// The normal distribution's integral, by Abramowitz and Stegun's polynomial.
static float cumulative(float d) {
  float k = 1 / (1 + 0.2316419f * fabsf(d));
  float series = k * (0.31938153f + k * (-0.35656378f + k * (1.7814779f + k * (-1.8212560f + k * 1.3302744f))));
  float tail = 0.39894228f * expf(-0.5f * d * d) * series;
  return d > 0 ? 1 - tail : tail;
}

// The prices of European options, by Black and Scholes.
void price(float rate, float volatility, const float *spots, const float *strikes, const float *years, float *calls, float *puts) {
  unsigned i = spv_id();
  float spot = spots[i], strike = strikes[i], time = years[i], spread = volatility * sqrtf(time);
  float d = (logf(spot / strike) + (rate + 0.5f * volatility * volatility) * time) / spread;
  float discounted = strike * expf(-rate * time);
  float call = spot * cumulative(d) - discounted * cumulative(d - spread);
  calls[i] = call;
  puts[i] = call - spot + discounted;
}
