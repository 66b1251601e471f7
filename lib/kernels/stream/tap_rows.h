// A short filter whose taps come in rows of Width. Every row weights the same Width windows of the
// input, and is then delayed by a lane for every Stride taps before it. Pad zeros come first.
#pragma once

#include "kernels/simd/recipe.h"
#include "kernels/stream/cursor.h"

namespace ff::kernels {

template <class Spec, int Width, int Stride, int Pad>
class RowRecipe {
 public:
  static constexpr int kTaps = length(Spec::taps) + Pad, kRows = groups(kTaps, Width);
  using Steps = Recipe<Width, 2 * kTaps + 8>;

  // The mirrored form trades multiplications for additions, and only Zen has adders to spare.
  static constexpr Steps shortest() {
    const Steps plain = RowRecipe().plain();
    if constexpr (Width == 4 && kTaps >= 8 && kTaps % Stride == 0 && is_symmetric<Spec>(Pad)) {
      const Steps mirrored = RowRecipe().mirrored();
      if (mirrored.step_count <= plain.step_count + (kIsZen ? 3 : 0)) return mirrored;
    }
    return plain;
  }

 private:
  struct Row {
    Term sum;
    int first = 0;  // tap
  };

  static constexpr double tap(int j) { return tap_or_zero<Spec>(j - Pad); }

  constexpr Steps plain() {
    Row rows[kRows] = {};
    for (int r = 0; r < kRows; ++r) rows[r] = {weighted(r * Width, 0, Width), r * Width};
    steps_.finish(joined(rows, kRows));
    return steps_;
  }

  // A row and its mirror image are the sum and the difference of their even and their odd part.
  constexpr Steps mirrored() {
    constexpr int kPairs = (kTaps + 3) / 8, kMiddle = kTaps - 8 * kPairs;
    constexpr int kCount = 2 * kPairs + (kMiddle > 0 ? 1 : 0);
    const Term sums[] = {steps_.add({0, 1}, {3, 1}), steps_.add({1, 1}, {2, 1})};
    const Term differences[] = {steps_.add({0, 1}, {3, -1}), steps_.add({1, 1}, {2, -1})};
    const auto part = [&](const Term(&of)[2], int first, int sign) {
      const auto half = [&](int k) {
        return of[k].times((first_half(first + k) + sign * first_half(first + 3 - k)) / 2);
      };
      return steps_.add(half(0), half(1));
    };
    Row rows[kCount] = {};
    for (int r = 0; r < kPairs; ++r) {
      const Term even = part(sums, 4 * r, 1), odd = part(differences, 4 * r, -1);
      rows[r] = {steps_.add(even, odd), 4 * r};
      rows[kCount - 1 - r] = {steps_.add(even, odd.times(-1)), kTaps - 4 - 4 * r};
    }
    constexpr int kFirst = 4 * kPairs;
    if constexpr (kMiddle == 4) {
      rows[kPairs] = {steps_.add(sums[0].times(tap(kFirst)), sums[1].times(tap(kFirst + 1))),
                      kFirst};
    } else if constexpr (kMiddle == 2) {
      rows[kPairs] = {sums[1].times(tap(kFirst)), kFirst - 1};
    } else if constexpr (kMiddle > 0) {
      rows[kPairs] = {weighted(kFirst, 0, kMiddle), kFirst};
    }
    steps_.finish(joined(rows, kCount));
    return steps_;
  }

  // With its mirror image it makes the taps.
  static constexpr double first_half(int j) {
    return 2 * j + 1 < kTaps ? tap(j) : 2 * j + 1 == kTaps ? tap(j) / 2 : 0;
  }

  // Both of these join halves, which keeps the chain of steps short.
  constexpr Term weighted(int first, int window, int count) {
    if (count == 1) return {window, tap(first + window)};
    const Term early = weighted(first, window, count / 2);
    return steps_.add(early, weighted(first, window + count / 2, count - count / 2));
  }
  constexpr Term joined(const Row* rows, int count) {
    if (count == 1) return rows->sum;
    const int half = (count + 1) / 2, lag = (rows[half].first - rows->first) / Stride;
    const Term late = steps_.delayed(joined(rows + half, count - half), lag);
    return steps_.add(joined(rows, half), late);
  }

  Steps steps_ = {};
};

// It is right from kWarmUp vectors on. Up to MostHeld weights stay in registers.
template <class Spec, int Width, int Stride, int MostHeld, int Pad = 0>
class TapRows {
 public:
  using Rows = RowRecipe<Spec, Width, Stride, Pad>;
  static constexpr auto kRecipe = Rows::shortest();
  static constexpr int kWarmUp = groups((Rows::kRows - 1) * Width / Stride, kLanes);

  // Written out, since clang would compile its own for the plainest CPU.
  FF_INLINE TapRows() : weights_(kRecipe.weights) {}

  template <int Vectors>
  FF_INLINE void warm_up(const Vec (&windows)[Width][Vectors]) {
    Vec values[kValues][Vectors];
    follow(windows, values, weights_.of_step());
  }

  template <int Vectors>
  FF_INLINE void filter(const Vec (&windows)[Width][Vectors], const float* addend, float* out) {
    const auto weight = weights_.of_step();
    Vec values[kValues][Vectors];
    follow(windows, values, weight);
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) {
      const Vec sum = values[kRecipe.result][i];
      if constexpr (kRecipe.result_weight < 0) {
        store_sum<Spec>(addend, out, i * kLanes, sum);
      } else if constexpr (Spec::addend < 0) {
        store(out + i * kLanes, weight(kRecipe.result_weight) * sum);
      } else {
        store(out + i * kLanes,
              multiply_add(weight(kRecipe.result_weight), sum, load(addend + i * kLanes)));
      }
    }
  }

 private:
  static constexpr int kValues = Width + kRecipe.step_count;

  template <int Vectors, class Weight>
  FF_INLINE void follow(const Vec (&windows)[Width][Vectors], Vec (&values)[kValues][Vectors],
                        const Weight& weight) {
    FF_UNROLL
    for (int k = 0; k < Width * Vectors; ++k)
      values[k / Vectors][k % Vectors] = windows[k / Vectors][k % Vectors];
    follow_recipe<TapRows>(values, before_, weight);
  }

  LoopWeights<kRecipe.weight_count, 1, kRecipe.weight_count <= MostHeld> weights_;
  Vec before_[kRecipe.step_count + 1] = {};
};

}  // namespace ff::kernels
