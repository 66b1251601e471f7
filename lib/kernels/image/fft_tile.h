// Correlates a tile with a kernel through FFTs that never reorder anything.
//
// The lower half of the rows is the imaginary part of the upper half, as in fft_butterflies.h, and
// both axes are polynomials modulo x^n - i. Down the columns a vector's lanes are neighbouring
// values, whatever their channel. For the rows, squares of those are turned over.
#pragma once

#include "kernels/fft/fft_butterflies.h"
#include "kernels/image/mix.h"
#include "kernels/image/transpose.h"
#include "kernels/image/workspace.h"

namespace ff::kernels::image {

// All ones in the lanes that are infinite or NaN. By their bits, which holds under -ffast-math too.
FF_INLINE IntVec not_finite(Vec values) { return (IntVec(values) & 0x7f800000) == 0x7f800000; }

FF_INLINE bool any_lane(IntVec lanes) {
  int any = 0;
  for (int i = 0; i < kLanes; ++i) any |= lanes[i];
  return any != 0;
}

// The rows that a block of outputs is made from, and those that it goes to.
struct Block {
  const float* const* in;
  float* const* out;
  int in_rows, out_rows;
  Index in_values, out_values;
  float scale = 0;  // unless 0, inputs are multiplied by it, and those that are not finite dropped

  FF_INLINE Vec cleaned(Vec values) const {
    return scale == 0 ? values : Vec(IntVec(values) & ~not_finite(values)) * scale;
  }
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
    panels_ = workspace.take<Complex>(std::int64_t{width_} * channels / kLanes * (half_ + 1));
    lines_ = workspace.take<Complex>(Index{width_ + 1} * channels);
    places_ = workspace.take<int>(Index{width_} * channels);
    for (int i = 0; places_ != nullptr && i < width_ * channels; ++i)
      places_[i] = i % channels * (width_ + 1) + i / channels;
  }

  // Fills in the kernel from its taps, on a tile of one channel.
  void transform_kernel(const Block& taps) const {
    fill_roots(kernel_->roots, larger(width_, half_));
    const int panels = columns_forward(taps);
    const Vec scale = splat(1.0F / float(width_) / float(half_));
    for (int row = 0; row < half_; row += kLanes) {
      to_lines(row, panels);
      transform<false>(lines_, width_, 1);
      Complex* spectrum = spectrum_at(row);
      for (int i = 0; i < width_; ++i) spectrum[i] = {lines_[i].re * scale, lines_[i].im * -scale};
    }
  }

  // False if an output is not finite.
  bool correlate(const Block& block) const {
    const int panels = columns_forward(block), kept = groups(int(block.out_values), kLanes);
    for (int row = 0; row < half_; row += kLanes) {
      to_lines(row, panels);
      for (int c = 0; c < channels_; ++c) filter_line(lines_ + c * (width_ + 1), spectrum_at(row));
      from_lines(row, kept);
    }
    IntVec spoilt = {};
    const int upper = smaller(half_, block.out_rows), lower = block.out_rows - upper;
    for (int p = 0; p < kept; ++p) {
      Complex* column = panel(p);
      transform<true>(column, half_, 1);
      for (int r = 0; r < upper; ++r) {
        spoilt |= not_finite(column[r].re);
        store(block.out[r] + p * kLanes, column[r].re);
      }
      for (int r = 0; r < lower; ++r) {
        spoilt |= not_finite(column[r].im);
        store(block.out[half_ + r] + p * kLanes, column[r].im);
      }
    }
    return !any_lane(spoilt);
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

  static FF_INLINE Complex lanes_of(Root root) { return {splat(root.re), splat(root.im)}; }
  // One more than a power of two apart, so that the panels spread over the cache's sets.
  Complex* panel(int index) const { return panels_ + Index{index} * (half_ + 1); }
  Complex* spectrum_at(int row) const { return kernel_->spectrum + Index{row / kLanes} * width_; }

  template <bool Back>
  FF_INLINE void halves(Complex* v, int count) const {
    const Complex root = lanes_of(kernel_->roots[1]);
    for (Complex *low = v, *high = v + count / 2; high < v + count; ++low, ++high) {
      Complex a = *low, b = *high;
      Back ? fft::merge(a, b, root) : fft::split(a, b, root);
      *low = a, *high = b;
    }
  }

  template <bool Back>
  FF_INLINE void quarters(Complex* v, int count, Index quarter) const {
    const Root* roots = kernel_->roots;
    const int nodes = count >> (2 + __builtin_ctz(quarter));
    for (Index node = nodes; node < 2 * nodes; ++node, v += 3 * quarter) {
      const Complex outer = lanes_of(roots[node]), inner = lanes_of(roots[2 * node]);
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
  __attribute__((noinline)) void transform(Complex* v, int count, int least) const {
    const bool is_odd = __builtin_ctz(count) % 2 == 1;
    const int most = count / (is_odd ? 8 : 4);
    if (is_odd && !Back) halves<false>(v, count);
    for (int quarter = Back ? least : most; quarter >= least && quarter <= most;
         quarter = Back ? quarter * 4 : quarter / 4) {
      quarters<Back>(v, count, quarter);
    }
    if (is_odd && Back) halves<true>(v, count);
  }

  __attribute__((noinline)) void filter_line(Complex* line, const Complex* spectrum) const {
    transform<false>(line, width_, 4);
    const Root* roots = kernel_->roots;
    Complex* v = line;
    for (Index node = width_ / 4, end = 2 * node; node < end; ++node, v += 4, spectrum += 4) {
      const Complex outer = lanes_of(roots[node]), inner = lanes_of(roots[2 * node]);
      Complex a = v[0], b = v[1], c = v[2], d = v[3];
      fft::radix4<false>(a, b, c, d, outer, inner);
      a = fft::times(a, spectrum[0]), b = fft::times(b, spectrum[1]);
      c = fft::times(c, spectrum[2]), d = fft::times(d, spectrum[3]);
      fft::radix4<true>(a, b, c, d, outer, inner);
      v[0] = a, v[1] = b, v[2] = c, v[3] = d;
    }
    transform<true>(line, width_, 4);
  }

  // Returns the number of panels that are not all zeros.
  __attribute__((noinline)) int columns_forward(const Block& given) const {
    const Block block = given;
    const int panels = groups(int(block.in_values), kLanes), half = half_;
    const int upper = smaller(half, block.in_rows), lower = block.in_rows - upper;
    for (int p = 0; p < panels; ++p) {
      Complex* column = panel(p);
      const Index at = p * kLanes, some = block.in_values - at;
      int r = 0;
      if (some >= kLanes && block.scale == 0) {
        for (; r < lower; ++r) column[r] = {load(block.in[r] + at), load(block.in[half + r] + at)};
        for (; r < upper; ++r) column[r] = {load(block.in[r] + at), Vec{}};
      }
      const auto read = [&](int row) FF_INLINE_LAMBDA {
        return row < block.in_rows ? block.cleaned(load_up_to(block.in[row] + at, some)) : Vec{};
      };
      for (; r < half; ++r) column[r] = {read(r), read(half + r)};
      transform<false>(column, half, 1);
    }
    return panels;
  }

  __attribute__((noinline)) void to_lines(int row, int panels) const {
    const int* places = places_;
    Vec* lines = &lines_->re;
    for (int p = 0; p < panels; ++p, places += kLanes) {
      const Vec* from = &panel(p)[row].re;
      _Pragma("GCC unroll 1") for (int part = 0; part < 2; ++part) {
        Vec v[kLanes];
        FF_UNROLL
        for (int i = 0; i < kLanes; ++i) v[i] = from[2 * i + part];
        transpose(v);
        FF_UNROLL
        for (int i = 0; i < kLanes; ++i) lines[2 * Index{places[i]} + part] = v[i];
      }
    }
    for (; places < places_ + width_ * channels_; ++places) lines_[*places] = {Vec{}, Vec{}};
  }

  __attribute__((noinline)) void from_lines(int row, int panels) const {
    const int* places = places_;
    const Vec* lines = &lines_->re;
    for (int p = 0; p < panels; ++p, places += kLanes) {
      Vec* to = &panel(p)[row].re;
      _Pragma("GCC unroll 1") for (int part = 0; part < 2; ++part) {
        Vec v[kLanes];
        FF_UNROLL
        for (int i = 0; i < kLanes; ++i) v[i] = lines[2 * Index{places[i]} + part];
        transpose(v);
        FF_UNROLL
        for (int i = 0; i < kLanes; ++i) to[2 * i + part] = v[i];
      }
    }
  }

  const Kernel* kernel_ = nullptr;
  Complex *panels_ = nullptr, *lines_ = nullptr;
  int* places_ = nullptr;  // in the lines, of each value of a row
  int width_ = 0, half_ = 0, channels_ = 1;
};

}  // namespace ff::kernels::image
