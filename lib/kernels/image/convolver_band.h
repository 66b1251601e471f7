// The exact 2D FFT as a band of an image.
#pragma once

#include <cstdlib>

#include "kernels/image/fft_image.h"
#include "kernels/image/frame.h"
#include "kernels/image/pixels.h"

namespace ff::kernels {

template <class Spec>
struct ConvolverBand {
  static Status run(const Frame& frame, int first_row, int end_row) {
    const auto filter = [&](const void* in, Index in_stride, void* out, Index out_stride) {
      return fft_filter_rows(Spec::taps, Spec::width, Spec::height, Spec::size,
                             static_cast<const float*>(in), in_stride, static_cast<float*>(out),
                             out_stride, frame.width, frame.height, frame.border, first_row,
                             end_row) == 0;
    };
    if (frame.type == kFloat && frame.channels == 1) {
      return filter(frame.in, frame.in_stride / 4, frame.out, frame.out_stride / 4) ? kDone
                                                                                    : kNoMemory;
    }
    // The transforms take planes of floats, so other pixels go through two of those.
    const Index area = Index{frame.width} * frame.height;
    auto* planes = static_cast<float*>(std::malloc(2 * area * sizeof(float)));
    bool done = planes != nullptr;
    for (int channel = 0; done && channel < frame.channels; ++channel) {
      with_pixel(frame.type, [&](auto pixel) {
        using Pixel = decltype(pixel);
        for (int y = 0; y < frame.height; ++y) {
          const Pixel* row = static_cast<const Pixel*>(frame.in_row(y)) + channel;
          for (Index x = 0; x < frame.width; ++x)
            planes[y * Index{frame.width} + x] = row[x * frame.channels];
        }
        done = filter(planes, frame.width, planes + area, frame.width);
        for (int y = first_row; done && y < end_row; ++y) {
          Pixel* row = static_cast<Pixel*>(frame.out_row(y)) + channel;
          const float* result = planes + area + y * Index{frame.width};
          for (Index x = 0; x < frame.width; ++x)
            store_some_pixels(row + x * frame.channels, splat(result[x]), 1);
        }
      });
    }
    std::free(planes);
    return done ? kDone : kNoMemory;
  }
};

}  // namespace ff::kernels
