// 2D filters that are ready to run on pictures.
#pragma once

#include <functional>
#include <vector>

#include "design/record.h"
#include "dsp/taps.h"

namespace ff {

// Filters interleaved rows without padding. `type` is 0 for uint8, 1 for uint16 and 2 for float.
using PixelFilter = std::function<int(const void* in, void* out, std::ptrdiff_t stride, int width,
                                      int height, int channels, int type, int border, int threads)>;

struct PictureFilter {
  PixelFilter apply;
  int reach = 0;  // in rows
  int period = 1;
  bool may_clip = false;
};

std::vector<PictureFilter> compile_picture_filters(const std::vector<Record>& designs);
std::vector<PictureFilter> plan_picture_filters(const std::vector<Grid>& kernels,
                                                double min_snr_db);

// Scales each kernel to a sum of 1, if one is so bright that it takes even the darkest grey of 8
// bits to white. Returns whether it did.
bool keep_brightness(std::vector<Grid>& kernels);

// `blur` is ffblur, which the tools link but this library cannot: the library generates it.
using BlurFunction = int(const void*, std::ptrdiff_t, void*, std::ptrdiff_t, int, int, int, int,
                         float, float, int, int);
PictureFilter blur_filter(BlurFunction* blur, double sigma);

}  // namespace ff
