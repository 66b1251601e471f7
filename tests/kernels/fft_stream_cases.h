// The tests of the FFT convolvers, at the width that FF_X86_LANES sets. The kernels stand in an
// anonymous namespace, as in a generated file, so that one program can hold them at every width.
#pragma once

#include <doctest/doctest.h>
#include <fftw3.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <random>
#include <type_traits>
#include <utility>
#include <vector>

// A test needs only some of the helpers.
#pragma GCC diagnostic ignored "-Wunused-function"

namespace {

#include "kernels/fft/fft_fftw_stream.h"
#include "kernels/fft/fft_stream.h"
#include "kernels/simd/sizes.h"

using ff::kernels::FftConvolver;
using ff::kernels::FftwConvolver;  // NOLINT(misc-unused-using-decls)
using ff::kernels::kLanes;

std::vector<float> noise(int count, std::mt19937& random) {
  std::vector<float> values(count);
  for (float& value : values) value = std::uniform_real_distribution<float>(-1, 1)(random);
  return values;
}

// Each call gets a buffer of exactly the promised extent, with NaN past the end.
template <class Convolver>
std::vector<float> run_in_calls(Convolver& convolver, int history, const std::vector<float>& in,
                                const std::vector<int>& calls) {
  std::vector<float> out, padded(history);
  padded.insert(padded.end(), in.begin(), in.end());
  for (std::size_t call = 0; out.size() < in.size(); ++call) {
    const int at = int(out.size());
    const int count = std::min(calls[call % calls.size()], int(in.size()) - at);
    std::vector<float> window(history + count + kLanes), result(count);
    std::copy_n(padded.begin() + at, history + count, window.begin());
    std::fill_n(window.end() - kLanes, kLanes, std::numeric_limits<float>::quiet_NaN());
    convolver.run(window.data() + history, result.data(), count);
    out.insert(out.end(), result.begin(), result.end());
  }
  return out;
}

// The taps thin out along the response, so that the direct sum is quick.
template <class Convolver>
void check_convolver(int width, int size, int length, const std::vector<int>& calls) {
  CAPTURE(width);
  std::mt19937 random(width);
  std::vector<float> taps(width);
  std::vector<int> delays;
  for (int j = width - 1; j >= 0; j -= 1 + int(random() % (1 + j / 3))) delays.push_back(j);
  for (const int j : delays) taps[j] = 1 + noise(1, random)[0] / 2;
  const std::vector<float> in = noise(length, random);

  Convolver convolver;
  REQUIRE(convolver.create(taps.data(), width, size, 16384));
  const int history = ff::kernels::fft_history(width, size);
  run_in_calls(convolver, history, noise(1500, random), {1499});
  convolver.reset();
  const std::vector<float> out = run_in_calls(convolver, history, in, calls);

  int wrong = 0;
  for (int i = 0; i < length; i += 1 + int(random() % 8)) {
    double exact = 0;
    for (const int j : delays) exact += j <= i ? double(taps[j]) * in[i - j] : 0;
    if (!(std::abs(out[i] - exact) < 2e-5)) ++wrong;
  }
  CHECK(wrong == 0);
}

void check_vector_convolver() {
  for (const int width : {1, 17, 64, 65, 450, 2048, 2049}) {
    for (const int call : {4, 16, 64}) check_convolver<FftConvolver>(width, 0, 6000, {call});
    check_convolver<FftConvolver>(width, 0, 6000, {4, 1, 4, 32, 4, 55, 3});
    check_convolver<FftConvolver>(width, 0, 24000, {1, 63, 5000, 4097, 3, 64, 128, 700, 300, 17});
  }
  // Long enough calls to rest the partitions, which then catch up; with one, two and three tails.
  for (const int width : {16384, 16385, 140000})
    check_convolver<FftConvolver>(width, 0, width + 60000, {16384, 9001, 16384, 5, 64, 1000});
}

}  // namespace
