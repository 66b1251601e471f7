// One size of the vector FFT: whole, or pass by pass for callers that spread its work over time.
#pragma once

#include "kernels/fft/fft_butterflies.h"
#include "kernels/fft/fft_pace.h"

namespace ff::kernels::fft {

class Transform {
 public:
  // The one size below 32 kLanes, which fits in the registers.
  static constexpr int kSmallSize = smaller(128, 16 * kLanes);

  Transform() = default;
  // Of `size` real samples, a power of two.
  Transform(const Roots& roots, int size) : roots_(&roots), vectors_(size / (2 * kLanes)) {}

  int size() const { return 2 * kLanes * vectors_; }
  int vectors() const { return vectors_; }

  // From size() samples to their spectrum, whose order is the transform's own.
  template <class Pace>
  FF_INLINE void forward(Pace& pace, const float* in, Complex* work) const {
    if (vectors_ == kSmall) return pace(1, 1, 200, [&](int, int) { forward_small(in, work); });
    pace(vectors_, kStep, 9, [&](int first, int end) { read(in, work, first, end); });
    for (int pass = 0; pass < inner_passes(); ++pass)
      pace(vectors_, kStep, 4,
           [&](int first, int end) { inner_pass<false>(pass, work, first, end); });
  }

  // Leaves out the first `skip` samples: a multiple of the lanes, and half of the small size.
  template <class Pace>
  FF_INLINE void backward(Pace& pace, Complex* work, int skip, float* out) const {
    if (vectors_ == kSmall) return pace(1, 1, 200, [&](int, int) { backward_small(work, out); });
    for (int pass = inner_passes() - 1; pass >= 0; --pass)
      pace(vectors_, kStep, 4,
           [&](int first, int end) { inner_pass<true>(pass, work, first, end); });
    pace(vectors_, kStep, 9, [&](int first, int end) { write(work, skip, out, first, end); });
  }

  // The spectrum of the taps, scaled so that the way back needs no scaling. `padded` is scratch for
  // size() floats.
  void taps_spectrum(const float* taps, int width, float* padded, Complex* spectrum) const {
    const float scale = 2.0F / float(size());
    int j = 0;
    for (; j + kLanes <= width; j += kLanes) store(padded + j, load(taps + j) * scale);
    for (; j < width; ++j) padded[j] = taps[j] * scale;
    zero_floats(padded + width, size() - width);
    AtOnce pace;
    forward(pace, padded, spectrum);
  }

  // Convolves size() samples and writes all but the first `skip`. `out` may be `in`.
  void convolve(const float* in, const Complex* spectrum, Complex* work, int skip,
                float* out) const {
    read(in, work, 0, vectors_);
    convolve_node(work, spectrum, vectors_, 1);
    write(work, skip, out, 0, vectors_);
  }

 private:
  static constexpr int kStep = 16;  // a pass can stop after any multiple of this many vectors
  static constexpr int kSmall = kSmallSize / (2 * kLanes), kSmallGroup = smaller(kSmall, kLanes);
  static constexpr int kSmallStep = kSmallSize / 2 / kSmallGroup;

  // Between the pass over the samples and the spectrum.
  int inner_passes() const { return log2_of(vectors_) / 2; }

  __attribute__((noinline)) void forward_small(const float* in, Complex* spectrum) const {
    Complex v[kSmall];
    FF_UNROLL
    for (int at = 0; at < kSmall; at += kSmallGroup)
      from_samples<kSmallGroup>(in + at, in + kSmallSize / 2 + at, kSmallStep,
                                roots_->of_lane_levels(), v + at);
    leaf<kSmall, false>(v, *roots_, 1);
    copy_vectors<kSmall>(spectrum, v);
  }

  __attribute__((noinline)) void backward_small(const Complex* spectrum, float* out) const {
    Complex v[kSmall];
    copy_vectors<kSmall>(v, spectrum);
    leaf<kSmall, true>(v, *roots_, 1);
    FF_UNROLL
    for (int at = 0; at < kSmall; at += kSmallGroup)
      to_samples<kSmallGroup>(v + at, roots_->of_lane_levels(),
                              [&](int k, const Complex& samples) FF_INLINE_LAMBDA {
                                store(out + at + k * kSmallStep, samples.im);
                              });
  }

  // Each of these does the share [first, end) of its pass, counted in vectors.
  __attribute__((noinline)) void read(const float* in, Complex* work, int first, int end) const {
    const Complex* roots = roots_->of_lane_levels();
    const float* newer = in + size() / 2;
    for (int at = first; at < end; at += kLanes)
      from_samples<kLanes>(in + at, newer + at, fresh(vectors_), roots, work + at);
  }

  __attribute__((noinline)) void write(const Complex* work, Index skip, float* out, int first,
                                       int end) const {
    const Complex* roots = roots_->of_lane_levels();
    for (int at = first; at < end; at += kLanes) {
      const Index step = fresh(vectors_), half = step * kLanes;
      // What is left out goes where the last vector will, which spares a branch for each.
      const Index start = at - skip, last = start + 2 * half - step;
      to_samples<kLanes>(work + at, roots, [&](int k, const Complex& samples) FF_INLINE_LAMBDA {
        const Index re = start + k * step, im = re + half;
        store(out + (re < 0 ? last : re), samples.re);
        store(out + (im < 0 ? last : im), samples.im);
      });
    }
  }

  template <bool Back>
  __attribute__((noinline)) void inner_pass(int pass, Complex* work, int first, int end) const {
    const int nodes = 1 << (2 * pass), shift = log2_of(vectors_) - 2 * pass, span = 1 << shift;
    if (span == 4) return leaves<4, Back>(work, nodes, first, end);
    if (span == 8) return leaves<8, Back>(work, nodes, first, end);
    while (first < end) {
      const int block = first >> shift, start = block << shift, stop = smaller(start + span, end);
      quarters<Back>(work + start, span / 4, nodes + block, (first - start) / 4,
                     (stop - start) / 4);
      first = stop;
    }
  }

  // Hides a value from the compiler, which would otherwise keep all its multiples on the stack.
  static FF_INLINE Index fresh(Index value) {
    asm volatile("" : "+r"(value));
    return value;
  }

  template <bool Back>
  FF_INLINE void quarters(Complex* at, Index quarter, int node, int first, int end) const {
    const Complex outer = roots_->of(node), inner = roots_->of_first_half(node);
    for (Complex *v = at + first, *stop = at + end; v < stop; ++v) {
      Complex a = v[0], b = v[quarter], c = v[2 * quarter], d = v[3 * quarter];
      radix4<Back>(a, b, c, d, outer, inner);
      v[0] = a, v[quarter] = b, v[2 * quarter] = c, v[3 * quarter] = d;
    }
  }

  template <int Count, bool Back>
  FF_INLINE void leaves(Complex* work, int first_node, int first, int end) const {
    for (int at = first; at < end; at += Count) {
      Complex v[Count];
      copy_vectors<Count>(v, work + at);
      leaf<Count, Back>(v, *roots_, first_node + at / Count);
      copy_vectors<Count>(work + at, v);
    }
  }

  template <int Count>
  FF_INLINE void convolve_leaves(Complex* work, const Complex* spectrum, int node) const {
    _Pragma("GCC unroll 1") for (int k = 0; k < 4; ++k, work += Count, spectrum += Count) {
      Complex v[Count];
      copy_vectors<Count>(v, work);
      leaf<Count, false>(v, *roots_, node + k);
      FF_UNROLL
      for (int j = 0; j < Count; ++j) v[j] = times(v[j], spectrum[j]);
      leaf<Count, true>(v, *roots_, node + k);
      copy_vectors<Count>(work, v);
    }
  }

  // Depth first, so that a node is finished while it is in the cache.
  __attribute__((noinline)) void convolve_node(Complex* work, const Complex* spectrum, int span,
                                               int node) const {
    const int quarter = span / 4;
    quarters<false>(work, quarter, node, 0, quarter);
    if (quarter == 4) {
      convolve_leaves<4>(work, spectrum, 4 * node);
    } else if (quarter == 8) {
      convolve_leaves<8>(work, spectrum, 4 * node);
    } else {
      for (int k = 0; k < 4; ++k)
        convolve_node(work + k * quarter, spectrum + k * quarter, quarter, 4 * node + k);
    }
    quarters<true>(work, quarter, node, 0, quarter);
  }

  const Roots* roots_ = nullptr;
  int vectors_ = 0;
};

}  // namespace ff::kernels::fft
