// Exact convolution of an image by FFTW overlap-save, tile by tile.
#pragma once

#include "kernels/fft/fft_fftw.h"
#include "kernels/image/border.h"

namespace ff::kernels {
namespace fft {

// A complex tile, which holds two real ones. Its rows are transformed as they come and go; its
// columns a few at a time, there and back while they are in the cache.
class Tile {
 public:
  bool create(const float* taps, int kernel_width, int kernel_height, int width, int height) {
    width_ = width, height_ = height;
    // A pitch that is a power of two would put a whole column into one cache set.
    row_pitch_ = round_up(width, kBatch) + kBatch;
    column_pitch_ = round_up(height, kBatch) + kBatch;
    if (!along_.create(width) || !down_.create(height) || !rows_.create(row_pitch_ * height) ||
        !gains_.create(column_pitch_ * row_pitch_) || !batch_.create(column_pitch_ * kBatch) ||
        !line_.create(larger(width, height)))
      return false;
    const float scale = 1.0F / float(width) / float(height);
    for (int y = 0; y < kernel_height; ++y, taps += kernel_width) {
      for (int x = 0; x < kernel_width; ++x) line_[x].re = taps[x] * scale;
      put_row(y);
    }
    for (int x = 0; x < width; x += kBatch) {
      gather(x);
      for (int k = 0; k < kBatch; ++k) down_.forward(column(k), gains(x + k));
    }
    return true;
  }

  // Where put_row() takes a row from, and get_row() leaves one.
  Bin* line() const { return line_.data(); }
  void put_row(int y) const { along_.forward(line(), row(y)); }
  void get_row(int y) const { along_.backward(row(y), line()); }

  // Only rows [first, end) are right afterwards.
  void convolve(int first, int end) const {
    for (int x = 0; x < width_; x += kBatch) {
      gather(x);
      for (int k = 0; k < kBatch; ++k) {
        down_.forward(column(k), line());
        multiply(line(), gains(x + k), height_);
        down_.backward(line(), column(k));
      }
      for (int y = first; y < end; ++y)
        for (int k = 0; k < kBatch; ++k) row(y)[x + k] = column(k)[y];
    }
  }

 private:
  static constexpr int kBatch = 8;  // bins in a cache line

  Bin* row(int y) const { return &rows_[y * row_pitch_]; }
  Bin* column(int k) const { return &batch_[k * column_pitch_]; }
  Bin* gains(int x) const { return &gains_[x * column_pitch_]; }
  void gather(int x) const {
    for (int y = 0; y < height_; ++y)
      for (int k = 0; k < kBatch; ++k) column(k)[y] = row(y)[x + k];
  }

  FftwPlans along_, down_;
  Array<Bin> rows_, gains_, batch_, line_;
  int width_ = 0, height_ = 0;
  std::ptrdiff_t row_pitch_ = 0, column_pitch_ = 0;
};

// `count` pixels of a row from column `first` on, then zeros up to `padded`. No row is all zeros.
inline void read_pixels(const float* row, int width, int border, std::ptrdiff_t first, int count,
                        int padded, float* to) {
  if (row == nullptr) count = 0;
  for (int i = 0; i < count;) {
    const std::ptrdiff_t x = first + i;
    const int source = border_index(x, width, border);
    const int run = source == x && x >= 0 ? smaller(count - i, width - source) : 1;
    if (run > 1) {
      copy_floats(to + i, row + source, run);
    } else {
      to[i] = source < 0 ? 0 : row[source];
    }
    i += run;
  }
  zero_floats(to + count, padded - count);
}

}  // namespace fft

// Computes output rows [first_row, end_row). `size` is the side of a tile, which the kernel fits
// in. `out` must not overlap `in`. Returns 1 if there is no memory.
inline int fft_filter_rows(const float* taps, int kernel_width, int kernel_height, int size,
                           const float* in, std::ptrdiff_t in_stride, float* out,
                           std::ptrdiff_t out_stride, int width, int height, int border,
                           int first_row, int end_row) {
  if (first_row >= end_row) return 0;
  fft::Tile tile;
  Array<float> pixels;
  if (!tile.create(taps, kernel_width, kernel_height, size, size) ||
      !pixels.create(2 * std::size_t(size)))
    return 1;

  const int skip_x = kernel_width - 1, skip_y = kernel_height - 1;
  const int hop_x = size - skip_x, hop_y = size - skip_y;
  fft::Bin* line = tile.line();
  for (std::ptrdiff_t top = first_row; top < end_row; top += hop_y) {
    const int rows = smaller(hop_y, int(end_row - top));
    for (std::ptrdiff_t left = 0; left < width; left += 2 * hop_x) {
      const int first = smaller(hop_x, int(width - left));
      const int second = smaller(hop_x, int(width - left - first));
      for (int y = 0; y < size; ++y) {
        const int source =
            y < skip_y + rows ? border_index(top + y - kernel_height / 2, height, border) : -1;
        const float* row = source < 0 ? nullptr : in + source * in_stride;
        const std::ptrdiff_t x = left - kernel_width / 2;
        float *re = pixels.data(), *im = re + size;
        fft::read_pixels(row, width, border, x, skip_x + first, size, re);
        fft::read_pixels(row, width, border, x + first, skip_x + second, size, im);
        for (int i = 0; i < size; ++i) line[i].re = re[i], line[i].im = im[i];
        tile.put_row(y);
      }
      tile.convolve(skip_y, skip_y + rows);
      for (int y = 0; y < rows; ++y) {
        tile.get_row(skip_y + y);
        float* to = out + (top + y) * out_stride + left;
        for (int i = 0; i < first; ++i) to[i] = line[skip_x + i].re;
        for (int i = 0; i < second; ++i) to[first + i] = line[skip_x + i].im;
      }
    }
  }
  return 0;
}

}  // namespace ff::kernels
