// Reads numbers with strtod, and reports on them with snprintf.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "../entry.h"

static void program(const uint8_t *data, size_t size, void *result) {
  char *report = result, *end;
  int used = 0, count = 0;
  double mean = 0, squares = 0;
  for (const char *at = (const char *)data; *at; at = end) {
    double value = strtod(at, &end), step = value - mean;
    mean += step / ++count;
    squares += step * (value - mean);
    used += snprintf(report + used, OUTPUT_BYTES - used, "%2d: %-12g %+.4e\n", count, value, step);
  }
  snprintf(report + used, OUTPUT_BYTES - used, "mean %.17g, deviation %.3f\n", mean, sqrt(squares / count));
}
