// The passes of an FFT that serves convolution alone, and so never reorders anything.
//
// N real samples are a polynomial modulo x^N + 1. With the second half as the imaginary part of the
// first, they are a complex one modulo x^(N/2) - i. Each level splits a remainder modulo x^2m - w^2
// into those modulo x^m - w and x^m + w, where w is the root of that node of the tree.
#pragma once

#include "kernels/fft/fft_array.h"
#include "kernels/simd/simd.h"

namespace ff::kernels::fft {

// Its copies are written out: unless it tunes for a known CPU, g++ copies a plain struct 16 bytes
// at a time, through memory.
struct Complex {
  Complex() = default;
  FF_INLINE Complex(Vec real, Vec imaginary) : re(real), im(imaginary) {}
  FF_INLINE Complex(const Complex& other) : re(other.re), im(other.im) {}
  FF_INLINE Complex& operator=(const Complex& other) {
    re = other.re, im = other.im;
    return *this;
  }

  Vec re, im;
};

FF_INLINE Complex times(const Complex& a, const Complex& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

FF_INLINE void add_product(Complex& sum, const Complex& a, const Complex& b) {
  sum = {sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}

FF_INLINE Complex operator+(const Complex& a, const Complex& b) {
  return {a.re + b.re, a.im + b.im};
}
FF_INLINE Complex operator-(const Complex& a, const Complex& b) {
  return {a.re - b.re, a.im - b.im};
}

FF_INLINE Complex times_conjugate(const Complex& a, const Complex& b) {
  return {a.re * b.re + a.im * b.im, a.im * b.re - a.re * b.im};
}

// Loads each part once, though a product uses it twice.
FF_INLINE Complex held(const Complex& value) { return {pinned(value.re), pinned(value.im)}; }

// One level: (a, b) becomes (a + wb, a - wb).
FF_INLINE void split(Complex& a, Complex& b, const Complex& w) {
  const Complex t = times(b, w);
  b = a - t, a = a + t;
}

// Undoes split, but for a factor of 2.
FF_INLINE void merge(Complex& a, Complex& b, const Complex& w) {
  const Complex d = a - b;
  a = a + b, b = times_conjugate(d, w);
}

// The same two for the root iw.
FF_INLINE void split_turned(Complex& a, Complex& b, const Complex& w) {
  const Complex t = times(b, w);
  b = {a.re + t.im, a.im - t.re}, a = {a.re - t.im, a.im + t.re};
}
FF_INLINE void merge_turned(Complex& a, Complex& b, const Complex& w) {
  const Complex d = {a.im - b.im, b.re - a.re};
  a = a + b, b = times_conjugate(d, w);
}

// Two levels, with the roots of a node and of its first half, and their product. All the products
// come before all the sums, which is a shorter chain than one level after the other.
template <bool Back>
FF_INLINE void radix4(Complex& a, Complex& b, Complex& c, Complex& d, const Complex& outer,
                      const Complex& inner, const Complex& both) {
  if constexpr (Back) {
    const Complex low = a + b, odd = a - b, high = c + d, turned = {c.im - d.im, d.re - c.re};
    a = low + high, c = times_conjugate(low - high, outer);
    b = times_conjugate(odd + turned, inner), d = times_conjugate(odd - turned, both);
  } else {
    const Complex b1 = times(b, inner), d1 = times(d, both), c1 = times(c, outer);
    const Complex sum = b1 + d1, odd = b1 - d1, low = a + c1, high = a - c1;
    a = low + sum, b = low - sum;
    c = {high.re - odd.im, high.im + odd.re}, d = {high.re + odd.im, high.im - odd.re};
  }
}

template <bool Back>
FF_INLINE void radix4(Complex& a, Complex& b, Complex& c, Complex& d, const Complex& outer,
                      const Complex& inner) {
  radix4<Back>(a, b, c, d, outer, inner, times(outer, inner));
}

template <int Count>
FF_INLINE void copy_vectors(Complex* to, const Complex* from) {
  FF_UNROLL
  for (int k = 0; k < Count; ++k) to[k] = from[k];
}

}  // namespace ff::kernels::fft
