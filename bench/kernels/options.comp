#version 450
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict readonly buffer Spots { float spots[]; };
layout(binding = 1) restrict readonly buffer Strikes { float strikes[]; };
layout(binding = 2) restrict readonly buffer Years { float years[]; };
layout(binding = 3) restrict writeonly buffer Calls { float calls[]; };
layout(binding = 4) restrict writeonly buffer Puts { float puts[]; };
layout(push_constant) uniform Arguments { float rate; float volatility; };

float cumulative(float d) {
  float k = 1.0 / (1.0 + 0.2316419 * abs(d));
  float series = k * (0.31938153 + k * (-0.35656378 + k * (1.7814779 + k * (-1.8212560 + k * 1.3302744))));
  float tail = 0.39894228 * exp(-0.5 * d * d) * series;
  return d > 0.0 ? 1.0 - tail : tail;
}

void main() {
  uint i = gl_GlobalInvocationID.x;
  float spot = spots[i], strike = strikes[i], time = years[i], spread = volatility * sqrt(time);
  float d = (log(spot / strike) + (rate + 0.5 * volatility * volatility) * time) / spread;
  float discounted = strike * exp(-rate * time);
  float call = spot * cumulative(d) - discounted * cumulative(d - spread);
  calls[i] = call;
  puts[i] = call - spot + discounted;
}
