// 2D designs, compiled for pictures.
#pragma once

#include "media/apply.h"

namespace ff {

std::vector<PictureFilter> compile_picture_filters(const std::vector<Record>& designs);

// `blur` is ffblur, which the tools link but this library cannot: the library generates it.
using BlurFunction = int(const void*, std::ptrdiff_t, void*, std::ptrdiff_t, int, int, int, int,
                         float, float, int, int);
PictureFilter blur_filter(BlurFunction* blur, double sigma);

}  // namespace ff
