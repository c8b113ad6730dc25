// Solves a system of 8 to 13 equations in doubles, by elimination with partial pivoting.
#include <math.h>
#include <stdlib.h>

#include "../entry.h"

// Each row ends with its right-hand side. Returns the determinant.
static double eliminate(double **rows, int n) {
  double determinant = 1;
  for (int column = 0; column < n; column++) {
    int best = column;
    for (int i = column + 1; i < n; i++)
      if (fabs(rows[i][column]) > fabs(rows[best][column])) best = i;
    double *pivot = rows[best];
    rows[best] = rows[column];
    rows[column] = pivot;
    determinant *= best == column ? pivot[column] : -pivot[column];
    for (int i = column + 1; i < n; i++) {
      double factor = rows[i][column] / pivot[column];
      for (int j = column; j <= n; j++) rows[i][j] -= factor * pivot[j];
    }
  }
  return determinant;
}

static void program(const uint8_t *data, size_t size, void *result) {
  int n = 8 + *data++ % 6;
  double **rows = malloc(n * sizeof *rows), *x = result;
  for (int i = 0; i < n; i++) {
    rows[i] = malloc((n + 1) * sizeof **rows);
    for (int j = 0; j <= n; j++) rows[i][j] = (*data++ - 127.5) / 10;
  }
  x[n] = eliminate(rows, n);
  for (int i = n - 1; i >= 0; i--) {
    double rest = rows[i][n];
    for (int j = i + 1; j < n; j++) rest -= rows[i][j] * x[j];
    x[i] = rest / rows[i][i];
    free(rows[i]);
  }
  free(rows);
}
