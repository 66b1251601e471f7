// Plans one filter exactly and to two floors, and shows what each floor gains. Fails if the output
// misses a floor.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "ffconv.h"

enum { kTaps = 1201, kSamples = 1 << 18, kCall = 16384, kTurns = 20 };

static float taps[kTaps], noise[kSamples], exact[kSamples], approximate[kSamples];

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static void check(int status) {
  if (status == FFCONV_OK) return;
  fprintf(stderr, "ffconv: %s\n", ffconv_error(status));
  exit(1);
}

// Returns millions of samples a second, from the best of several turns.
static double filter_noise(const ffconv_plan* plan, float* out) {
  ffconv_stream* stream = NULL;
  check(ffconv_stream_create(&stream, plan));
  double least = INFINITY;
  for (int turn = 0; turn < kTurns; ++turn) {
    ffconv_stream_reset(stream);
    const double start = seconds();
    for (int at = 0; at < kSamples; at += kCall)
      ffconv_process(stream, noise + at, out + at, kCall);
    least = fmin(least, seconds() - start);
  }
  ffconv_stream_destroy(stream);
  return kSamples / least / 1e6;
}

static double measured_snr_db(int latency) {
  double signal = 0, error = 0;
  for (int n = 0; n + latency < kSamples; ++n) {
    signal += pow(exact[n], 2);
    error += pow(approximate[n + latency] - exact[n], 2);
  }
  return 10 * log10(signal / error);
}

int main(void) {
  for (int n = 0; n < kTaps; ++n) {
    const double x = n - (kTaps - 1) / 2.0, window = pow(cos(M_PI * x / kTaps), 4);
    taps[n] = (float)(window * (x == 0 ? 0.02 : sin(0.02 * M_PI * x) / (M_PI * x)));
  }
  for (int n = 0; n < kSamples; ++n) noise[n] = (float)(drand48() - 0.5);

  printf("\nA low-pass filter of %d taps, planned by ffconv and run on noise:\n", kTaps);
  ffconv_plan* plan = NULL;
  check(ffconv_plan_1d(&plan, taps, kTaps, INFINITY, 0, kCall));
  const double exact_speed = filter_noise(plan, exact);
  printf("  exact: %.0f million samples a second, as %s\n", exact_speed, ffconv_structure(plan));
  ffconv_plan_destroy(plan);

  for (int floor_db = 80; floor_db >= 40; floor_db -= 40) {
    const double start = seconds();
    check(ffconv_plan_1d(&plan, taps, kTaps, floor_db, 63, kCall));
    const double planning = seconds() - start, speed = filter_noise(plan, approximate);
    const double snr_db = measured_snr_db(ffconv_latency(plan));
    printf("  error %.0f dB below the signal: %.1f times as fast, planned in %.1f ms, as %s\n",
           snr_db, speed / exact_speed, planning * 1e3, ffconv_structure(plan));
    ffconv_plan_destroy(plan);
    if (snr_db < floor_db - 1) return 1;
  }
  puts("");
  return 0;
}
