// One size of the vector FFT: whole, or pass by pass for callers that spread its work over time.
#pragma once

#include "kernels/fft/fft_lanes.h"
#include "kernels/fft/fft_pace.h"

namespace ff::kernels::fft {

// A transform's input, which may lie in two pieces: `late` goes on from sample `seam` of `early`.
struct Pieces {
  const float* early;
  const float* late = nullptr;
  int seam = 0;  // a multiple of the lanes
};

class Transform {
 public:
  // The one size that may be below 32 kLanes. It has code without loops, and reads one piece.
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
  FF_INLINE void forward(Pace& pace, const Pieces& in, Complex* work) const {
    if (vectors_ == kSmall)
      return pace(1, 1, 100, [&](int, int) { forward_small(in.early, work); });
    pace(vectors_, kStep, 6, [&](int first, int end) { read(in, work, first, end); });
    pace(vectors_, kStep, 4, [&](int first, int end) { deal<false>(work, first, end); });
    for (int bits = dealt_bits(); bits > 0; bits = below(bits))
      pace(vectors_, kStep, 3, [&](int first, int end) { pass<false>(bits, work, first, end); });
  }

  // Leaves out the first `skip` samples: a multiple of the lanes, and half of the small size.
  template <class Pace>
  FF_INLINE void backward(Pace& pace, Complex* work, int skip, float* out) const {
    if (vectors_ == kSmall) return pace(1, 1, 100, [&](int, int) { backward_small(work, out); });
    for (int bits = kLevels; bits <= dealt_bits(); bits = above(bits, dealt_bits()))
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
    forward(pace, {padded}, spectrum);
  }

  // Convolves size() samples and writes all but the first `skip`. `out` may be `in`.
  void convolve(const Pieces& in, const Complex* spectrum, Complex* work, int skip,
                float* out) const {
    read(in, work, 0, vectors_);
    for (int part = 0; part < kParts; ++part) {
      const int first = part << bits_, end = first + (1 << bits_);
      deal<false>(work, first, end);
      for (int bits = dealt_bits(), at = first; at < end; at += 1 << bits)
        convolve_node(work, spectrum, bits, at);
      deal<true>(work, first, end);
    }
    write(work, skip, out, 0, vectors_);
  }

 private:
  static constexpr int kStep = 16;  // a pass can stop after any multiple of this many vectors
  static constexpr int kSmall = kSmallSize / (2 * kLanes);
  static constexpr int kLevels = kRegisters == 32 ? 3 : 2;  // of a pass: what the registers hold

  // The sizes of the nodes that the passes work on. Only the first pass may have fewer levels.
  static constexpr int below(int bits) { return (bits - 1) / kLevels * kLevels; }
  static constexpr int above(int bits, int most) {
    return bits < most ? smaller(bits + kLevels, most) : most + 1;
  }
  // If that would be one level, and there are registers for it, deal() does it too.
  bool deals_halves() const { return kLevels == 3 && bits_ % kLevels == 1; }
  int dealt_bits() const { return bits_ - int(deals_halves()); }

  // The samples are eight rows: the quarters of the real part, and then of the imaginary part.
  template <class Row>
  static FF_INLINE void load_column(const Row& row, Index at, Complex (&v)[4]) {
    FF_UNROLL
    for (int k = 0; k < 4; ++k) v[k] = held({load(row(k) + at), load(row(k + 4) + at)});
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
      load_column([&](int r) FF_INLINE_LAMBDA { return in + r * kSmallSize / 8; }, column * kLanes,
                  v);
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
  FF_INLINE void read(const Pieces& in, Complex* work, int first, int end) const {
    // From this column on, one more row is in the late piece.
    const int edge = in.seam & (size() / 8 - 1),
              middle = smaller(larger(first / 4, edge / kLanes), end / 4);
    if (first / 4 < middle) read_columns(in, work, first / 4, middle);
    if (middle < end / 4) read_columns(in, work, middle, end / 4);
  }

  __attribute__((noinline)) void read_columns(const Pieces& in, Complex* work, int first,
                                              int end) const {
    const int bits = bits_;
    const Twiddles roots = roots_->of_samples();
    const float* rows[8];
    FF_UNROLL
    for (int r = 0; r < 8; ++r) {
      const int at = r * (size() / 8) + first * kLanes;
      rows[r] = in.late == nullptr || at < in.seam ? in.early + at : in.late + (at - in.seam);
    }
    for (Index column = first, at = 0; column < end; ++column, at += kLanes) {
      Complex v[4];
      load_column([&](int r) FF_INLINE_LAMBDA { return rows[r]; }, at, v);
      sample_levels<false>(v, roots);
      Complex* to = work + block_place(int(column) * kLaneBlocks, bits);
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
    if (deals_halves()) return deal_halves<Back>(work, first, end);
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

  template <bool Back>
  FF_INLINE void deal_halves(Complex* work, int first, int end) const {
    const Twiddles roots = roots_->of_lanes(0);
    const Complex root = roots_->of_part(0);
    const Index half = vectors_ / 2;
    for (Complex *at = work + first / 2, *stop = work + end / 2; at < stop; at += 4) {
      Complex v[8];
      FF_UNROLL
      for (int k = 0; k < 8; ++k) v[k] = held(at[k / 4 * half + k % 4]);
      if constexpr (!Back) lane_levels<Back>(v, roots), lane_levels<Back>(v + 4, roots);
      FF_UNROLL
      for (int k = 0; k < 4; ++k) Back ? merge(v[k], v[k + 4], root) : split(v[k], v[k + 4], root);
      if constexpr (Back) lane_levels<Back>(v, roots), lane_levels<Back>(v + 4, roots);
      copy_vectors<4>(at, v), copy_vectors<4>(at + half, v + 4);
    }
  }

  // From nodes of 2^bits vectors to those of 2^below(bits), or back.
  template <bool Back>
  __attribute__((noinline)) void pass(int bits, Complex* work, int first, int end) const {
    if (bits == kLevels) {
      for (; first < end; first += 1 << kLevels)
        butterflies<kLevels, Back>(work + first, 1, (vectors_ + first) >> kLevels, 0, 1);
    } else if (bits % kLevels == 0) {
      pass_of<kLevels, Back>(bits, work, first, end);
    } else {
      pass_of<kLevels - 1, Back>(bits, work, first, end);
    }
  }

  template <int Levels, bool Back>
  FF_INLINE void pass_of(int bits, Complex* work, int first, int end) const {
    for (const int span = 1 << bits; first < end;) {
      const int start = first & -span, stop = smaller(start + span, end);
      butterflies<Levels, Back>(work + start, span >> Levels, (vectors_ + start) >> bits,
                                (first - start) >> Levels, (stop - start) >> Levels);
      first = stop;
    }
  }

  template <int Levels, bool Back>
  FF_INLINE void butterflies(Complex* start, Index apart, int node, int first, int end) const {
    const NodeLevels<Levels> levels(*roots_, node);
    for (Complex *at = start + first, *stop = start + end; at < stop; ++at) {
      Complex v[1 << Levels];
      FF_UNROLL
      for (int k = 0; k < 1 << Levels; ++k) v[k] = held(at[k * apart]);
      levels.template run<Back>(v);
      FF_UNROLL
      for (int k = 0; k < 1 << Levels; ++k) at[k * apart] = v[k];
    }
  }

  // The last pass there and back, round the product.
  __attribute__((noinline)) void convolve_leaves(Complex* work, const Complex* spectrum, int first,
                                                 int end) const {
    for (int at = first; at < end; at += 1 << kLevels) {
      const NodeLevels<kLevels> levels(*roots_, (vectors_ + at) >> kLevels);
      Complex v[1 << kLevels];
      FF_UNROLL
      for (int k = 0; k < 1 << kLevels; ++k) v[k] = held(work[at + k]);
      levels.template run<false>(v);
      FF_UNROLL
      for (int k = 0; k < 1 << kLevels; ++k) v[k] = times(v[k], spectrum[at + k]);
      levels.template run<true>(v);
      copy_vectors<1 << kLevels>(work + at, v);
    }
  }

  // Depth first, so that a node is finished while it is in the cache. From this many bits down it
  // is there, and longer loops are quicker.
  static constexpr int kCachedBits = kLanes == 16 ? 6 : 7;

  void convolve_node(Complex* work, const Complex* spectrum, int bits, int first) const {
    const int end = first + (1 << bits);
    if (bits > kCachedBits) {
      pass<false>(bits, work, first, end);
      for (int at = first; at < end; at += 1 << below(bits))
        convolve_node(work, spectrum, below(bits), at);
      return pass<true>(bits, work, first, end);
    }
    for (int own = bits; own > kLevels; own = below(own)) pass<false>(own, work, first, end);
    convolve_leaves(work, spectrum, first, end);
    for (int own = above(kLevels, bits); own <= bits; own = above(own, bits))
      pass<true>(own, work, first, end);
  }

  const Roots* roots_ = nullptr;
  int vectors_ = 0, bits_ = 0;  // a part has 2^bits_ vectors
};

}  // namespace ff::kernels::fft
