// What the C interface of a 2D filter calls: argument checks, overlap and threads.
#pragma once

#include "kernels/image/crew.h"
#include "kernels/image/shares.h"
#include "kernels/simd/simd.h"

namespace ff::kernels {

// For `threads` of the C interface.
inline Team crew_of(int threads) {
  return {threads == 0 ? Crew::cores() : threads, Crew::start, Crew::finish};
}

// band(frame, first_row, end_row) computes some rows of the output, from images that lie apart.
template <class Band>
Status run_in_bands(const Frame& frame, int threads, const Band& band, int effort = 1) {
  constexpr int kSmallestShare = 16;
  Team team = crew_of(threads);
  team.threads = larger(1, smaller(team.threads, frame.height / kSmallestShare));
  return with_images_apart(frame, [&](const Frame& apart) {
    return in_parallel(apart, frame.height, team, effort,
                       [&](int first, int end) { return band(apart, first, end); });
  });
}

// Rows::run is such a band.
template <class Rows, int Effort>
struct ImageFilter {
  static int apply(const void* in, Index in_stride, void* out, Index out_stride, int width,
                   int height, int channels, int type, int border, int threads) {
    const Frame frame = {in, in_stride, out, out_stride, width, height, channels, type, border};
    if (const Status fault = frame.check()) return fault;
    return threads < 0 ? kBadArgument : run_in_bands(frame, threads, Rows::run, Effort);
  }

  static int apply_rows(const void* in, Index in_stride, void* out, Index out_stride, int width,
                        int height, int channels, int type, int border, int first_row,
                        int end_row) {
    const Frame frame = {in, in_stride, out, out_stride, width, height, channels, type, border};
    if (const Status fault = frame.check()) return fault;
    if (first_row < 0 || first_row > end_row || end_row > height) return kBadArgument;
    if (frame.overlaps()) return kOverlap;
    return first_row == end_row ? kDone : Rows::run(frame, first_row, end_row);
  }
};

}  // namespace ff::kernels
