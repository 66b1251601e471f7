// One size of the vector FFT: whole, or pass by pass for callers that spread its work over time.
#pragma once

#include "kernels/fft/fft_butterflies.h"

namespace ff::kernels::fft {

class Transform {
 public:
  static constexpr int kLeastSize = 32 * kLanes;
  // A pass can stop after any multiple of this many vectors.
  static constexpr int kStep = 16;

  Transform() = default;
  // Of `size` real samples, a power of two.
  Transform(const Roots& roots, int size) : roots_(&roots), vectors_(size / (2 * kLanes)) {}

  int size() const { return 2 * kLanes * vectors_; }
  int vectors() const { return vectors_; }
  // Between the pass over the samples and the spectrum.
  int inner_passes() const { return log2_of(vectors_) / 2; }

  // Each of these does the share [first, end) of its pass, counted in vectors.
  __attribute__((noinline)) void read(const float* older, const float* newer, Complex* work,
                                      int first, int end) const {
    const Complex* roots = roots_->of_lane_levels();
    for (int at = first; at < end; at += kLanes)
      from_samples<kLanes>(older + at, newer + at, fresh(vectors_), roots, work + at);
  }

  // Leaves out the first `skip` samples, a multiple of the lanes.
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

  // The spectrum of the taps, scaled so that the way back needs no scaling. `padded` is scratch for
  // size() floats.
  void taps_spectrum(const float* taps, int width, float* padded, Complex* spectrum) const {
    const float scale = 2.0F / float(size());
    zero_floats(padded, size());
    for (int j = 0; j < width; ++j) padded[j] = taps[j] * scale;
    read(padded, padded + size() / 2, spectrum, 0, vectors_);
    for (int pass = 0; pass < inner_passes(); ++pass)
      inner_pass<false>(pass, spectrum, 0, vectors_);
  }

  // Convolves size() samples and writes all but the first `skip`. `out` may be `in`.
  void convolve(const float* in, const Complex* spectrum, Complex* work, int skip,
                float* out) const {
    read(in, in + size() / 2, work, 0, vectors_);
    convolve_node(work, spectrum, vectors_, 1);
    write(work, skip, out, 0, vectors_);
  }

 private:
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
