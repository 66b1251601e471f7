// Correlates a tile with a kernel, in place, through FFTs that never reorder anything.
//
// The lower half of the rows is the imaginary part of the upper half, as in fft_butterflies.h, and
// both axes are polynomials modulo x^n - i. Down the columns a vector's lanes are neighbouring
// values, whatever their channel. For the rows, squares of those are turned over.
#pragma once

#include "kernels/fft/fft_butterflies.h"
#include "kernels/image/transpose.h"
#include "kernels/image/workspace.h"

namespace ff::kernels::image {

// The rows that some outputs are made from, and those that they go to.
struct Block {
  float* const* in;
  float* const* out;
  int in_rows, out_rows;
  Index in_values, out_values;
};

class FftTile {
 public:
  using Complex = fft::Complex;

  // Node 1 is the whole, and node n has the halves 2n and 2n + 1.
  struct Root {
    float re, im;
  };
  // What all tiles of a call share.
  struct Kernel {
    int width = 0, height = 0;  // of a tile
    Root* roots = nullptr;
    Complex* spectrum = nullptr;

    void lay_out(Workspace& workspace) {
      roots = workspace.take<Root>(larger(width, height / 2));
      spectrum = workspace.take<Complex>(std::int64_t{width} * (height / 2 / kLanes));
    }
  };

  void lay_out(Workspace& workspace, const Kernel& kernel, int channels) {
    kernel_ = &kernel, width_ = kernel.width, half_ = kernel.height / 2, channels_ = channels;
    lines_ = workspace.take<Complex>(Index{width_ + 1} * channels);
    places_ = workspace.take<int>(Index{width_} * channels);
    for (int i = 0; places_ != nullptr && i < width_ * channels; ++i)
      places_[i] = i % channels * (width_ + 1) + i / channels;
  }

  // Fills in the kernel from its taps, on a tile of one channel.
  void transform_kernel(const Block& taps) {
    fill_roots(kernel_->roots, larger(width_, half_));
    start(taps);
    all_columns<false>(0, half_);
    const Vec scale = splat(1.0F / float(width_) / float(half_));
    for (int row = 0; row < half_; row += kLanes) {
      to_lines(row);
      along_line<false>(lines_, 1);
      Complex* spectrum = spectrum_at(row);
      for (int i = 0; i < width_; ++i) spectrum[i] = {lines_[i].re * scale, lines_[i].im * -scale};
    }
  }

  // The block's input has room for a whole tile, and becomes its output.
  void correlate(const Block& block) {
    start(block);
    correlate_node(0, half_);
  }

 private:
  // From a series, so that a C program needs no maths library.
  static void fill_roots(Root* roots, int count) {
    constexpr double kPi = 3.14159265358979323846;
    for (int node = 1; node < count; ++node) {
      if (node > 1 && node % 2 == 1) {
        roots[node] = {-roots[node - 1].im, roots[node - 1].re};
        continue;
      }
      double angle = kPi / 4, re = 1, im = 0;
      for (int bit = 30 - __builtin_clz(node); bit >= 0; --bit)
        angle = (angle + (node >> bit & 1) * kPi) / 2;
      for (int n = 16; n > 0; --n) {
        const double step = angle / n;
        im = std::exchange(re, 1 - im * step) * step;
      }
      roots[node] = {float(re), float(im)};
    }
  }

  void start(const Block& block) {
    rows_ = block.in;
    read_ = groups(int(block.in_values), kLanes) * kLanes;
    written_ = groups(int(block.out_values), kLanes) * kLanes;
    for (int r = 0; r < 2 * half_; ++r) {
      if (r < block.in_rows) {
        store(rows_[r] + block.in_values, Vec{});
      } else {
        std::memset(rows_[r], 0, read_ * sizeof(float));
      }
    }
  }

  FF_INLINE Complex root_of(Index node) const {
    return {splat(kernel_->roots[node].re), splat(kernel_->roots[node].im)};
  }
  Complex* spectrum_at(int row) const { return kernel_->spectrum + Index{row / kLanes} * width_; }

  // One level or two, on the node of `count` complex rows from `first` on.
  template <bool Back, int Radix>
  __attribute__((noinline)) void down_columns(int first, int count) const {
    const int node = (half_ + first) >> __builtin_ctz(count), step = count / Radix;
    const Complex outer = root_of(node), inner = root_of(Radix == 4 ? 2 * node : node);
    const Index end = Back ? written_ : read_;
    for (int row = first; row < first + step; ++row) {
      float *re[Radix], *im[Radix];
      FF_UNROLL
      for (int k = 0; k < Radix; ++k)
        re[k] = rows_[row + k * step], im[k] = rows_[half_ + row + k * step];
      for (Index at = 0; at < end; at += kLanes) {
        Complex v[Radix];
        FF_UNROLL
        for (int k = 0; k < Radix; ++k) v[k] = {pinned(load(re[k] + at)), pinned(load(im[k] + at))};
        if constexpr (Radix == 4) {
          fft::radix4<Back>(v[0], v[1], v[2], v[3], outer, inner);
        } else {
          Back ? fft::merge(v[0], v[1], outer) : fft::split(v[0], v[1], outer);
        }
        FF_UNROLL
        for (int k = 0; k < Radix; ++k) store(re[k] + at, v[k].re), store(im[k] + at, v[k].im);
      }
    }
  }

  template <bool Back>
  void all_columns(int first, int count) const {
    if (count == 2) return down_columns<Back, 2>(first, count);
    if (!Back) down_columns<false, 4>(first, count);
    for (int row = first; count > 4 && row < first + count; row += count / 4)
      all_columns<Back>(row, count / 4);
    if (Back) down_columns<true, 4>(first, count);
  }

  // Depth first, so that a node is finished while it is in the cache.
  void correlate_node(int first, int count) const {
    if (count > 2 * kLanes) {
      down_columns<false, 4>(first, count);
      for (int row = first; row < first + count; row += count / 4) correlate_node(row, count / 4);
      return down_columns<true, 4>(first, count);
    }
    all_columns<false>(first, count);
    for (int row = first; row < first + count; row += kLanes) {
      to_lines(row);
      for (int c = 0; c < channels_; ++c) filter_line(lines_ + c * (width_ + 1), spectrum_at(row));
      from_lines(row);
    }
    all_columns<true>(first, count);
  }

  template <bool Back>
  FF_INLINE void halves(Complex* v, int count) const {
    const Complex root = root_of(1);
    for (Complex *low = v, *high = v + count / 2; high < v + count; ++low, ++high) {
      Complex a = *low, b = *high;
      Back ? fft::merge(a, b, root) : fft::split(a, b, root);
      *low = a, *high = b;
    }
  }

  template <bool Back>
  FF_INLINE void quarters(Complex* v, int count, Index quarter) const {
    const Index nodes = count >> (2 + __builtin_ctz(quarter));
    for (Index node = nodes; node < 2 * nodes; ++node, v += 3 * quarter) {
      const Complex outer = root_of(node), inner = root_of(2 * node);
      const Complex* end = v + quarter;
      do {
        Complex a = v[0], b = v[quarter], c = v[2 * quarter], d = v[3 * quarter];
        fft::radix4<Back>(a, b, c, d, outer, inner);
        v[0] = a, v[quarter] = b, v[2 * quarter] = c, v[3 * quarter] = d;
      } while (++v < end);
    }
  }

  // The levels between the whole and nodes of `least` vectors.
  template <bool Back>
  __attribute__((noinline)) void along_line(Complex* v, int least) const {
    const bool is_odd = __builtin_ctz(width_) % 2 == 1;
    const int count = width_, most = count / (is_odd ? 8 : 4);
    if (is_odd && !Back) halves<false>(v, count);
    for (int quarter = Back ? least : most; quarter >= least && quarter <= most;
         quarter = Back ? quarter * 4 : quarter / 4) {
      quarters<Back>(v, count, quarter);
    }
    if (is_odd && Back) halves<true>(v, count);
  }

  __attribute__((noinline)) void filter_line(Complex* line, const Complex* spectrum) const {
    constexpr int kAhead = 16;
    along_line<false>(line, 4);
    Complex* v = line;
    for (Index node = width_ / 4, end = 2 * node; node < end; ++node, v += 4, spectrum += 4) {
      const Complex outer = root_of(node), inner = root_of(2 * node);
      Complex a = v[0], b = v[1], c = v[2], d = v[3];
      FF_UNROLL
      for (int k = 0; k < 4; ++k) __builtin_prefetch(spectrum + kAhead + k);
      fft::radix4<false>(a, b, c, d, outer, inner);
      a = fft::times(a, spectrum[0]), b = fft::times(b, spectrum[1]);
      c = fft::times(c, spectrum[2]), d = fft::times(d, spectrum[3]);
      fft::radix4<true>(a, b, c, d, outer, inner);
      v[0] = a, v[1] = b, v[2] = c, v[3] = d;
    }
    along_line<true>(line, 4);
  }

  template <bool Back>
  FF_INLINE void turn(int row) const {
    const int* places = places_;
    _Pragma("GCC unroll 1") for (int part = 0; part < 2; ++part) {
      float* rows[kLanes];
      std::memcpy(rows, rows_ + part * half_ + row, sizeof rows);
      Vec* lines = reinterpret_cast<Vec*>(lines_) + part;
      for (Index at = 0, end = Back ? written_ : read_; at < end; at += kLanes) {
        Vec v[kLanes];
        FF_UNROLL
        for (int i = 0; i < kLanes; ++i)
          v[i] = Back ? lines[2 * Index{places[at + i]}] : load(rows[i] + at);
        transpose(v);
        FF_UNROLL
        for (int i = 0; i < kLanes; ++i) {
          if constexpr (Back) store(rows[i] + at, v[i]);
          if constexpr (!Back) lines[2 * Index{places[at + i]}] = v[i];
        }
      }
    }
  }

  __attribute__((noinline)) void to_lines(int row) const {
    turn<false>(row);
    for (Index at = read_; at < width_ * channels_; ++at) lines_[places_[at]] = {Vec{}, Vec{}};
  }
  __attribute__((noinline)) void from_lines(int row) const { turn<true>(row); }

  const Kernel* kernel_ = nullptr;
  int width_ = 0, half_ = 0, channels_ = 1;
  Complex* lines_ = nullptr;
  int* places_ = nullptr;  // in the lines, of each value of a row
  float* const* rows_ = nullptr;
  Index read_ = 0, written_ = 0;  // values of each row
};

}  // namespace ff::kernels::image
