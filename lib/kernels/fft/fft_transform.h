// One size of the vector FFT: whole, or pass by pass for callers that spread its work over time.
#pragma once

#include "kernels/fft/fft_lanes.h"
#include "kernels/fft/fft_pace.h"

namespace ff::kernels::fft {

class Transform {
 public:
  // The one size that may be below 32 kLanes. It has code without loops.
  static constexpr int kSmallSize = 128;

  Transform() = default;
  // Of `size` real samples, a power of two.
  Transform(const Roots& roots, int size)
      : roots_(&roots), vectors_(size / (2 * kLanes)), bits_(log2_of(vectors_ / kParts)) {}

  int size() const { return 2 * kLanes * vectors_; }
  int vectors() const { return vectors_; }

  // From size() samples to their spectrum. Vector j of part p has in lane l the value at the
  // frequency pi (4 k + 1) / size(), where k is (p kLanes + l, j) with its bits reversed.
  template <class Pace>
  FF_INLINE void forward(Pace& pace, const float* in, Complex* work) const {
    if (vectors_ == kSmall) return pace(1, 1, 100, [&](int, int) { forward_small(in, work); });
    pace(vectors_, kStep, 6, [&](int first, int end) { read(in, work, first, end); });
    pace(vectors_, kStep, 4, [&](int first, int end) { deal<false>(work, first, end); });
    for (int bits = bits_; bits > 0; bits = (bits - 1) & -2)
      pace(vectors_, kStep, 3, [&](int first, int end) { pass<false>(bits, work, first, end); });
  }

  // Leaves out the first `skip` samples: a multiple of the lanes, and half of the small size.
  template <class Pace>
  FF_INLINE void backward(Pace& pace, Complex* work, int skip, float* out) const {
    if (vectors_ == kSmall) return pace(1, 1, 100, [&](int, int) { backward_small(work, out); });
    for (int bits = 2; bits <= bits_; bits += bits + 1 == bits_ ? 1 : 2)
      pace(vectors_, kStep, 3, [&](int first, int end) { pass<true>(bits, work, first, end); });
    pace(vectors_, kStep, 4, [&](int first, int end) { deal<true>(work, first, end); });
    pace(vectors_, kStep, 4, [&](int first, int end) { write(work, skip, out, first, end); });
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
    for (int part = 0; part < kParts; ++part) {
      const int first = part << bits_, end = first + (1 << bits_);
      deal<false>(work, first, end);
      convolve_node(work + first, spectrum + first, bits_, kParts + part);
      deal<true>(work, first, end);
    }
    write(work, skip, out, 0, vectors_);
  }

 private:
  static constexpr int kStep = 16;  // a pass can stop after any multiple of this many vectors
  static constexpr int kSmall = kSmallSize / (2 * kLanes);

  // The samples are eight rows: the quarters of the real part, and then of the imaginary part.
  static FF_INLINE void load_column(const float* in, Index row, Complex (&v)[4]) {
    FF_UNROLL
    for (int k = 0; k < 4; ++k) v[k] = held({load(in + k * row), load(in + (k + 4) * row)});
  }

  // Where vector k of a column goes, after the place of the column's first block.
  static constexpr Index spread(int k, int bits) {
    return (Index{k / kLaneBlocks} << bits) + k % kLaneBlocks * 4;
  }

  // In the small size, each part is the four blocks that meet.
  __attribute__((noinline)) void forward_small(const float* in, Complex* spectrum) const {
    Complex parts[kParts][4];
    FF_UNROLL
    for (int column = 0; column < kParts; ++column) {
      Complex v[4];
      load_column(in + column * kLanes, kSmallSize / 8, v);
      sample_levels<false>(v, roots_->of_samples());
      FF_UNROLL
      for (int k = 0; k < 4; ++k)
        parts[k / kLaneBlocks][column * kLaneBlocks + k % kLaneBlocks] = v[k];
    }
    FF_UNROLL
    for (int part = 0; part < kParts; ++part) {
      Complex* v = parts[part];
      lane_levels<false>(v, roots_->of_lanes(part));
      radix4<false>(v[0], v[1], v[2], v[3], roots_->of_part(part),
                    roots_->of_first_half(kParts + part));
      copy_vectors<4>(spectrum + 4 * part, v);
    }
  }

  __attribute__((noinline)) void backward_small(const Complex* spectrum, float* out) const {
    Complex parts[kParts][4];
    FF_UNROLL
    for (int part = 0; part < kParts; ++part) {
      Complex* v = parts[part];
      copy_vectors<4>(v, spectrum + 4 * part);
      radix4<true>(v[0], v[1], v[2], v[3], roots_->of_part(part),
                   roots_->of_first_half(kParts + part));
      lane_levels<true>(v, roots_->of_lanes(part));
    }
    FF_UNROLL
    for (int column = 0; column < kParts; ++column) {
      Complex v[4];
      FF_UNROLL
      for (int k = 0; k < 4; ++k)
        v[k] = parts[k / kLaneBlocks][column * kLaneBlocks + k % kLaneBlocks];
      sample_levels<true>(v, roots_->of_samples());
      FF_UNROLL
      for (int k = 0; k < 4; ++k) store(out + column * kLanes + k * kSmallSize / 8, v[k].im);
    }
  }

  // Each of these does the share [first, end) of its pass, counted in vectors.
  __attribute__((noinline)) void read(const float* in, Complex* work, int first, int end) const {
    const int bits = bits_;
    const Index row = size() / 8;
    const Twiddles roots = roots_->of_samples();
    for (int column = first / 4; column < end / 4; ++column) {
      Complex v[4];
      load_column(in + column * kLanes, row, v);
      sample_levels<false>(v, roots);
      Complex* to = work + block_place(column * kLaneBlocks, bits);
      FF_UNROLL
      for (int k = 0; k < 4; ++k) to[spread(k, bits)] = v[k];
    }
  }

  void write(const Complex* work, int skip, float* out, int first, int end) const {
    // The columns before this one have a row more to leave out.
    const int row = size() / 8, edge = skip % row / kLanes,
              middle = smaller(larger(first / 4, edge), end / 4);
    const auto write_from = [&](int first_row, int from, int to) {
      if (from >= to) return;
      first_row >= 4 ? write_columns<4>(work, skip, first_row, out, from, to)
                     : write_columns<0>(work, skip, first_row, out, from, to);
    };
    write_from(skip / row + 1, first / 4, middle);
    write_from(skip / row, middle, end / 4);
  }

  // Rows before Least are not even computed. Others that are left out go where the last row will,
  // which spares a branch for each.
  template <int Least>
  __attribute__((noinline)) void write_columns(const Complex* work, int skip, int first_row,
                                               float* out, int first, int end) const {
    if (first_row == 8) return;
    const int bits = bits_;
    const Twiddles roots = roots_->of_samples();
    Index starts[8];
    FF_UNROLL
    for (int r = 0; r < 8; ++r) starts[r] = Index{r < first_row ? 7 : r} * (size() / 8) - skip;
    for (int column = first; column < end; ++column) {
      const Complex* from = work + block_place(column * kLaneBlocks, bits);
      Complex v[4];
      FF_UNROLL
      for (int k = 0; k < 4; ++k) v[k] = held(from[spread(k, bits)]);
      sample_levels<true>(v, roots);
      FF_UNROLL
      for (int r = Least; r < 8; ++r)
        store(out + (starts[r] + column * kLanes), r < 4 ? v[r % 4].re : v[r % 4].im);
    }
  }

  template <bool Back>
  __attribute__((noinline)) void deal(Complex* work, int first, int end) const {
    while (first < end) {
      const int part = first >> bits_, stop = smaller((part + 1) << bits_, end);
      const Twiddles roots = roots_->of_lanes(part);
      for (Complex *at = work + first, *last = work + stop; at < last; at += 4) {
        Complex v[] = {held(at[0]), held(at[1]), held(at[2]), held(at[3])};
        lane_levels<Back>(v, roots);
        copy_vectors<4>(at, v);
      }
      first = stop;
    }
  }

  // On nodes of 2^bits vectors: two levels, or one if the bits are odd.
  template <bool Back>
  __attribute__((noinline)) void pass(int bits, Complex* work, int first, int end) const {
    const int first_node = vectors_ >> bits, span = 1 << bits;
    if (bits == 2) {
      for (; first < end; first += 4) quarters<Back>(work + first, 1, first_node + first / 4, 0, 1);
      return;
    }
    while (first < end) {
      const int node = first >> bits, start = node << bits, stop = smaller(start + span, end);
      if (bits % 2 == 1) {
        halves<Back>(work + start, span / 2, first_node + node, (first - start) / 2,
                     (stop - start) / 2);
      } else {
        quarters<Back>(work + start, span / 4, first_node + node, (first - start) / 4,
                       (stop - start) / 4);
      }
      first = stop;
    }
  }

  template <bool Back>
  FF_INLINE void halves(Complex* at, Index half, int node, int first, int end) const {
    const Complex root = roots_->of(node);
    for (Complex *v = at + first, *stop = at + end; v < stop; ++v) {
      Complex a = held(v[0]), b = held(v[half]);
      Back ? merge(a, b, root) : split(a, b, root);
      v[0] = a, v[half] = b;
    }
  }

  template <bool Back>
  FF_INLINE void quarters(Complex* at, Index quarter, int node, int first, int end) const {
    const Complex outer = roots_->of(node), inner = roots_->of_first_half(node);
    const Complex both = times(outer, inner);
    for (Complex *v = at + first, *stop = at + end; v < stop; ++v) {
      Complex a = held(v[0]), b = held(v[quarter]), c = held(v[2 * quarter]),
              d = held(v[3 * quarter]);
      radix4<Back>(a, b, c, d, outer, inner, both);
      v[0] = a, v[quarter] = b, v[2 * quarter] = c, v[3 * quarter] = d;
    }
  }

  // The last two levels there and back, round the product.
  FF_INLINE void convolve_leaf(Complex* v, const Complex* spectrum, int node) const {
    const Complex outer = roots_->of(node), inner = roots_->of_first_half(node);
    const Complex both = times(outer, inner);
    Complex a = held(v[0]), b = held(v[1]), c = held(v[2]), d = held(v[3]);
    radix4<false>(a, b, c, d, outer, inner, both);
    a = times(a, spectrum[0]), b = times(b, spectrum[1]);
    c = times(c, spectrum[2]), d = times(d, spectrum[3]);
    radix4<true>(a, b, c, d, outer, inner, both);
    v[0] = a, v[1] = b, v[2] = c, v[3] = d;
  }

  // Depth first, so that a node is finished while it is in the cache. From this many bits down it
  // is there, and longer loops are quicker.
  static constexpr int kCachedBits = kLanes == 16 ? 6 : 7;

  void convolve_node(Complex* work, const Complex* spectrum, int bits, int node) const {
    if (bits <= kCachedBits) return convolve_cached(work, spectrum, bits, node);
    const int inner = (bits - 1) & -2, children = 1 << (bits - inner);
    const int first = (node << bits) - vectors_, end = first + (1 << bits);
    pass<false>(bits, work - first, first, end);
    for (int k = 0; k < children; ++k)
      convolve_node(work + (k << inner), spectrum + (k << inner), inner, node * children + k);
    pass<true>(bits, work - first, first, end);
  }

  __attribute__((noinline)) void convolve_cached(Complex* work, const Complex* spectrum, int bits,
                                                 int node) const {
    const int first = (node << bits) - vectors_, end = first + (1 << bits);
    for (int own = bits; own > 2; own = (own - 1) & -2) pass<false>(own, work - first, first, end);
    for (int at = 0; at < 1 << bits; at += 4)
      convolve_leaf(work + at, spectrum + at, ((node << bits) + at) / 4);
    for (int own = 2; own < bits;)
      pass<true>(own += own + 1 == bits ? 1 : 2, work - first, first, end);
  }

  const Roots* roots_ = nullptr;
  int vectors_ = 0, bits_ = 0;  // a part has 2^bits_ vectors
};

}  // namespace ff::kernels::fft
