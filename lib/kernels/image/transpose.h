// Turns a square of vectors over, so that work along rows can run down columns.
#pragma once

#include "kernels/simd/lanes.h"

namespace ff::kernels::image {

// As Zip, with blocks of four lanes for lanes.
template <int Half>
struct ZipBlocks {
  static constexpr int source(int lane) {
    return Half * kLanes / 2 + lane / 8 * 4 + lane % 4 + lane / 4 % 2 * kLanes;
  }
};

template <int Half>
struct ZipPairs {
  static constexpr int source(int lane) {
    return lane / 4 * 4 + 2 * Half + lane % 2 + lane / 2 % 2 * kLanes;
  }
};

FF_INLINE void transpose(Vec (&v)[kLanes]) {
  FF_UNROLL
  for (int i = 0; i < kLanes; i += 4) {
    const Vec a = shuffle<Zip<4, 0>>(v[i], v[i + 1]), b = shuffle<Zip<4, 0>>(v[i + 2], v[i + 3]);
    const Vec c = shuffle<Zip<4, 1>>(v[i], v[i + 1]), d = shuffle<Zip<4, 1>>(v[i + 2], v[i + 3]);
    v[i] = shuffle<ZipPairs<0>>(a, b), v[i + 1] = shuffle<ZipPairs<1>>(a, b);
    v[i + 2] = shuffle<ZipPairs<0>>(c, d), v[i + 3] = shuffle<ZipPairs<1>>(c, d);
  }
  FF_UNROLL
  for (int blocks = kLanes / 4; blocks > 1; blocks /= 2) {
    Vec old[kLanes];
    FF_UNROLL
    for (int i = 0; i < kLanes; ++i) old[i] = v[i];
    FF_UNROLL
    for (int i = 0; i < kLanes / 2; ++i) {
      v[i / 4 * 8 + i % 4] = shuffle<ZipBlocks<0>>(old[i], old[i + kLanes / 2]);
      v[i / 4 * 8 + i % 4 + 4] = shuffle<ZipBlocks<1>>(old[i], old[i + kLanes / 2]);
    }
  }
}

}  // namespace ff::kernels::image
