#include <ffblur.h>
#include <ffconv.h>
#include <math.h>

static int near(float value, float expected) {
  return value > expected - 1e-4F && value < expected + 1e-4F;
}

int main(void) {
  const float taps[] = {1, 2};
  float signal[] = {1, 10, 100};
  ffconv_plan* plan = NULL;
  ffconv_stream* stream = NULL;
  if (ffconv_plan_1d(&plan, taps, 2, INFINITY, 0, 0) || ffconv_stream_create(&stream, plan))
    return 1;
  ffconv_process(stream, signal, signal, 3);
  ffconv_stream_destroy(stream);
  ffconv_plan_destroy(plan);
  if (!near(signal[0], 1) || !near(signal[1], 12) || !near(signal[2], 120)) return 2;

  unsigned char pixels[] = {0, 100};
  if (ffblur(pixels, 2, pixels, 2, 2, 1, 1, 0, 900, 900, 3, 0)) return 3;
  return pixels[0] == 50 && pixels[1] == 50 ? 0 : 4;
}
