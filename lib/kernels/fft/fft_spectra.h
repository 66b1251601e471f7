// The spectra of a level's past input, and the loop that multiplies them by its gains.
#pragma once

#include "kernels/fft/fft_gains.h"

namespace ff::kernels::fft {

// Each group of bins has a ring as long as its depth. push() and sum() do the groups [first, end).
class Spectra {
 public:
  bool create(const Gains& gains) {
    gains_ = &gains;
    return past_.create(gains.bins().cells() * gains.routes().inputs()) &&
           newest_.create(gains.bins().most_depth() + 1);
  }
  void reset() { past_.clear(); }

  // Makes room for the next block.
  void turn() const {
    const Bins& bins = gains_->bins();
    for (int depth = bins.least_depth(); depth <= bins.most_depth(); ++depth)
      newest_[depth] = newest_[depth] + 1 < depth ? newest_[depth] + 1 : 0;
  }

  FF_INLINE void push(int input, const Complex* spectrum, int first, int end) const {
    const Bins& bins = gains_->bins();
    Complex* rings = &past_[input * bins.cells()];
    for (const Bins::Group *group = &bins[first], *stop = &bins[end]; group < stop; ++group) {
      if (group->depth == 0) continue;
      Complex* slot = rings + group->start + newest_[group->depth] * kGroup;
      FF_UNROLL
      for (int k = 0; k < kGroup; ++k) slot[k] = spectrum[group->bin[k]];
    }
  }

  // The newest block meets partition `skip`, and those before that are left out.
  __attribute__((noinline)) void sum(const Voice& voice, int output, int skip, Complex* spectrum,
                                     int first, int end) const {
    const Bins& bins = gains_->bins();
    const Routes& routes = gains_->routes();
    const int first_route = routes.first(output), end_route = routes.first(output + 1);
    for (const Bins::Group *group = &bins[first], *stop = &bins[end]; group < stop; ++group) {
      const Complex zero = {Vec{}, Vec{}};
      Complex sums[kGroup] = {zero, zero, zero, zero};
      const int depth = group->depth;
      int oldest = newest_[depth] + 1 + skip;
      oldest -= oldest >= depth ? depth : 0;
      for (int route = first_route; route < end_route; ++route) {
        if (voice.silent != nullptr && voice.silent[route]) continue;
        add_products(gains_->of(voice, route) + group->start, depth - skip,
                     &past_[routes.input(route) * bins.cells() + group->start], depth, oldest,
                     sums);
      }
      FF_UNROLL
      for (int k = 0; k < kGroup; ++k) spectrum[group->bin[k]] = sums[k];
    }
  }

 private:
  static constexpr int kGroup = Bins::kGroup;

  // The newest comes last, since it may still be on its way through the processor.
  static FF_INLINE void add_products(const Complex* gain, int count, const Complex* ring, int depth,
                                     int oldest, Complex (&sums)[kGroup]) {
    const Complex *past = ring + oldest * kGroup, *ring_end = ring + depth * kGroup;
    _Pragma("GCC unroll 1") for (int p = 0; p < count; ++p, gain += kGroup) {
      FF_UNROLL
      for (int k = 0; k < kGroup; ++k) add_product(sums[k], gain[k], past[k]);
      past += kGroup;
      past = past == ring_end ? ring : past;
    }
  }

  const Gains* gains_ = nullptr;
  Array<Complex> past_;
  Array<int> newest_;  // by depth
};

}  // namespace ff::kernels::fft
