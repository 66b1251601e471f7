/* usage: check_blur RGB_FILE|edges WIDTH HEIGHT < lines of "SIGMA_X SIGMA_Y BORDER"
   Compares ffblur with the sampled Gaussian in double precision, at every pixel. Fails if 8-bit
   output is more than 1 from the rounded result, or if the other types are less exact. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ffblur.h"

enum { kZero, kEdge, kMirror, kWrap, kSymmetric };

static int source_of(int index, int size, int border) {
  if (index >= 0 && index < size) return index;
  if (border == kZero) return -1;
  if (border == kEdge || size == 1) return index < 0 ? 0 : size - 1;
  const int period = border == kWrap ? size : border == kMirror ? 2 * size - 2 : 2 * size;
  index = (index % period + period) % period;
  return index < size ? index : period - index - (border == kSymmetric);
}

/* Blurs the columns, and transposes. */
static void exact_pass(const double* in, double* out, int width, int height, double sigma,
                       int border) {
  const int reach = (int)ceil(5 * sigma), values = 3 * width;
  double *taps = malloc((reach + 1) * sizeof(double)), total = -1;
  for (int x = 0; x <= reach; ++x) total += 2 * (taps[x] = x ? exp(-0.5 * pow(x / sigma, 2)) : 1);
  for (int y = 0; y < height; ++y) {
    double weights[height], sums[values];
    memset(weights, 0, sizeof weights);
    memset(sums, 0, sizeof sums);
    for (int x = -reach; x <= reach; ++x) {
      const int source = source_of(y + x, height, border);
      if (source >= 0) weights[source] += taps[abs(x)] / total;
    }
    for (int row = 0; row < height; ++row) {
      if (weights[row] == 0) continue;
      for (int i = 0; i < values; ++i) sums[i] += weights[row] * in[row * values + i];
    }
    for (int i = 0; i < values; ++i) out[(i / 3 * height + y) * 3 + i % 3] = sums[i];
  }
  free(taps);
}

/* Black and white: a corner, a frame one pixel wide with a bar, and squares that grow. */
static int hard_edges(int x, int y, int channel, int width, int height) {
  if (channel == 0) return 3 * x > width && 2 * y < height;
  if (channel == 1) return x % (width - 1) == 0 || y % (height - 1) == 0 || x / 9 == 2;
  return ((int)sqrt(x) + (int)sqrt(y)) % 2;
}

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  const int width = atoi(argv[2]), height = atoi(argv[3]), count = 3 * width * height;
  uint8_t *picture = malloc(count), *bytes = malloc(count);
  if (strcmp(argv[1], "edges") == 0) {
    for (int i = 0; i < count; ++i)
      picture[i] = 255 * hard_edges(i / 3 % width, i / 3 / width, i % 3, width, height);
  } else {
    FILE* file = fopen(argv[1], "rb");
    if (file == NULL || (int)fread(picture, 1, count, file) != count) return 2;
  }
  uint16_t* words = malloc(count * sizeof *words);
  float* floats = malloc(count * sizeof *floats);
  double *exact = malloc(count * sizeof *exact), *between = malloc(count * sizeof *between);
  int border, cases = 0, worst_bytes = 0;
  double worst = 0;
  for (float x, y; scanf("%f %f %d", &x, &y, &border) == 3; ++cases) {
    for (int i = 0; i < count; ++i) exact[i] = floats[i] = picture[i], words[i] = 257 * picture[i];
    exact_pass(exact, between, width, height, y, border);
    exact_pass(between, exact, height, width, x, border);
    const int row = 3 * width;
    if (ffblur(picture, row, bytes, row, width, height, 3, 0, x, y, border, 1) ||
        ffblur(words, 2 * row, words, 2 * row, width, height, 3, 1, x, y, border, 3) ||
        ffblur(floats, 4 * row, floats, 4 * row, width, height, 3, 2, x, y, border, 2)) {
      return 1;
    }
    /* Narrow blurs of bytes have taps of their own, so only the exact result can judge them. */
    const int shares_taps = x > 3.7F || y > 3.7F;
    for (int i = 0; i < count; ++i) {
      const int off = abs(bytes[i] - (int)(exact[i] + 0.5));
      const double error = fabs(floats[i] - exact[i]), clamped = fmin(fmax(floats[i], 0), 255);
      if (off > 1 || !(error < 1) || fabs(words[i] - 257 * clamped) > 0.6 ||
          (shares_taps && fabs(bytes[i] - clamped) > 0.501)) {
        printf("sigma %g by %g, border %d, value %d: %d, %d and %g for %g\n", x, y, border, i,
               bytes[i], words[i], floats[i], exact[i]);
        return 1;
      }
      if (off > worst_bytes) worst_bytes = off;
      if (error > worst) worst = error;
    }
  }
  free(picture), free(bytes), free(words), free(floats), free(exact), free(between);
  printf("%d cases, at most %d off, and %.3f before rounding\n", cases, worst_bytes, worst);
  return cases == 0;
}
