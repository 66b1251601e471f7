/* Checks ffconv and two generated filters against sums in double precision, on any platform. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "blur.h"
#include "ffconv.h"
#include "smooth.h"

enum { kSamples = 30000, kWidth = 701, kHeight = 500, kMostTaps = 101 * 101, kProbes = 1500 };

static float in[kWidth * kHeight], out[kWidth * kHeight], taps[kMostTaps];
static int failures;

static uint32_t next_random(void) {
  static uint32_t state = 1;
  state = state * 1664525 + 1013904223;
  return state >> 8;
}

static void fill_with_noise(float* values, int count) {
  for (int i = 0; i < count; ++i) values[i] = (float)next_random() / (1 << 23) - 1;
}

static void make_gaussian(int width, int height) {
  double sum = 0;
  for (int i = 0; i < width * height; ++i) {
    const int x = i % width - width / 2, y = i / width - height / 2;
    sum += taps[i] = (float)exp(-50.0 * (x * x + y * y) / (width * width));
  }
  for (int i = 0; i < width * height; ++i) taps[i] /= (float)sum;
}

static void require(int status) {
  if (status == 0) return;
  printf("FAILED: %s\n", ffconv_error(status));
  exit(1);
}

/* At random places, out(x, y) must be the sum of tap(i, j) in(x + left - i, y + top - j). */
static void check(const char* name, double floor_db, int width, int height, int columns, int rows,
                  int left, int top) {
  double signal = 0, error = 1e-300;
  for (int probe = 0; probe < kProbes; ++probe) {
    const int x = (int)(next_random() % width), y = (int)(next_random() % height);
    double sum = 0;
    for (int tap = 0; tap < columns * rows; ++tap) {
      const int u = x + left - tap % columns, v = y + top - tap / columns;
      if (u >= 0 && u < width && v >= 0 && v < height) sum += (double)taps[tap] * in[v * width + u];
    }
    signal += sum * sum;
    error += pow(out[y * width + x] - sum, 2);
  }
  const double snr = 10 * log10(signal / error);
  const int passed = snr > fmin(floor_db, 110) - 1.5;
  printf("%s %5.1f dB  %s\n", passed ? "ok    " : "FAILED", snr, name);
  failures += !passed;
  for (int i = 0; i < width * height; ++i) out[i] = NAN;
}

/* Some calls are short and some long, at any alignment. */
static int next_call(int done) {
  const int size = (int)(next_random() % (next_random() % 4 ? 100 : 9000));
  return size < kSamples - done ? size : kSamples - done;
}

static void check_stream(int count, double floor_db, int max_latency, int call_size) {
  ffconv_plan* plan = NULL;
  ffconv_stream* stream = NULL;
  require(ffconv_plan_1d(&plan, taps, count, floor_db, max_latency, call_size));
  require(ffconv_stream_create(&stream, plan));
  for (int done = 0, size = 0; done < kSamples; done += size)
    ffconv_process(stream, in + done, out + done, size = next_call(done));
  check(ffconv_structure(plan), floor_db, kSamples, 1, count, 1, -ffconv_latency(plan), 0);
  ffconv_stream_destroy(stream);
  ffconv_plan_destroy(plan);
}

static void check_bank(void) {
  static float bank[2][300];
  ffconv_plan* plan = NULL;
  ffconv_stream* stream = NULL;
  for (int i = 0; i < 300; ++i) bank[1][i] = taps[i];
  require(ffconv_plan_bank(&plan, bank[0], 2, 1, 1, 300, INFINITY, 0, 0));
  require(ffconv_stream_create(&stream, plan));
  require(ffconv_select(stream, 1, 64));
  ffconv_process(stream, (const float[1000]){0}, out, 1000);
  ffconv_process_many(stream, (const float*[]){in}, (float*[]){out}, kSamples);
  check("the second setting of a bank", INFINITY, kSamples, 1, 300, 1, 0, 0);
  ffconv_stream_destroy(stream);
  ffconv_plan_destroy(plan);
}

static void check_picture(int size, double floor_db, int threads) {
  ffconv_plan* plan = NULL;
  const ptrdiff_t stride = kWidth * sizeof(float);
  require(ffconv_plan_2d(&plan, taps, size, size, floor_db));
  require(ffconv_apply(plan, in, stride, out, stride, kWidth, kHeight, 1, FFCONV_FLOAT,
                       FFCONV_BORDER_ZERO, threads));
  check(ffconv_structure(plan), floor_db, kWidth, kHeight, size, size, size / 2, size / 2);
  ffconv_plan_destroy(plan);
}

static void check_generated(void) {
  make_gaussian(101, 1);
  smooth_state* state = smooth_create();
  require(state == NULL ? FFCONV_NO_MEMORY : 0);
  for (int done = 0, size = 0; done < kSamples; done += size)
    smooth_process(state, in + done, out + done, size = next_call(done));
  check("generated, 1D", 65, kSamples, 1, 101, 1, -smooth_latency(), 0);
  smooth_destroy(state);

  make_gaussian(101, 101);
  require(blur_apply(in, kWidth, out, kWidth, kWidth, kHeight, 0, 3));
  check("generated, 2D", 55, kWidth, kHeight, 101, 101, 50, 50);
}

int main(void) {
  fill_with_noise(in, kWidth * kHeight);
  fill_with_noise(taps, kMostTaps);
  check_stream(13, INFINITY, 0, 0);
  check_stream(801, INFINITY, 63, 0);
  check_stream(9000, INFINITY, 0, 64);
  check_bank();
  check_picture(5, INFINITY, 1);
  check_picture(41, INFINITY, 3);
  make_gaussian(801, 1);
  check_stream(801, 80, 63, 0);
  make_gaussian(101, 101);
  check_picture(101, INFINITY, 1);
  check_picture(101, 50, 0);
  check_generated();
  return failures != 0;
}
