// A sum of weighted and delayed vectors, worked out as a list of steps when the file is compiled.
//
// A step never multiplies both of its operands: the larger weight stays behind as the gain of the
// result, which a later step takes up. So no ratio exceeds 1, and zero weights cost nothing.
#pragma once

#include "kernels/simd/lanes.h"

namespace ff::kernels {

// A gain times a value. The inputs are the first values, and each step makes one more.
struct Term {
  int value = 0;
  double gain = 0;

  constexpr Term times(double factor) const { return {value, gain * factor}; }
};

// Value `from`, either `lanes` later or with a multiple of value `other` added.
struct Step {
  int from = 0, lanes = 0, other = 0;
  int weight = -1;  // among the recipe's; there is none if it would be 1
  bool subtracts = false;
};

template <int Inputs, int MostSteps>
struct Recipe {
  static constexpr int kInputs = Inputs;

  Step steps[MostSteps] = {};
  float weights[MostSteps + 1] = {};
  int step_count = 0, weight_count = 0;
  int result = 0, result_weight = -1;

  constexpr Term add(Term a, Term b) {
    if (magnitude(b.gain) > magnitude(a.gain)) return add(b, a);
    if (b.gain == 0) return a;
    const double ratio = b.gain / a.gain;
    return append({a.value, 0, b.value, weight_of(magnitude(ratio)), ratio < 0}, a.gain);
  }

  constexpr Term delayed(Term a, int lanes) {
    if (lanes > kLanes) return delayed(delayed(a, kLanes), lanes - kLanes);
    return lanes == 0 || a.gain == 0 ? a : append({a.value, lanes}, a.gain);
  }

  constexpr void finish(Term sum) { result = sum.value, result_weight = weight_of(sum.gain); }

 private:
  static constexpr double magnitude(double value) { return value < 0 ? -value : value; }

  constexpr Term append(const Step& step, double gain) {
    steps[step_count] = step;
    return {Inputs + step_count++, gain};
  }

  constexpr int weight_of(double exact) {
    const auto weight = float(exact);
    if (weight == 1) return -1;
    int place = 0;
    while (place < weight_count && weights[place] != weight) ++place;
    weights[place] = weight, weight_count = larger(weight_count, place + 1);
    return place;
  }
};

// The steps of Cook::kRecipe on consecutive vectors. `before` keeps what each delay was last given.
template <class Cook, int Values, int Vectors, class Weight>
FF_INLINE void follow_recipe(Vec (&values)[Values][Vectors], Vec* before, const Weight& weight) {
  repeat<Cook::kRecipe.step_count>([&](auto number) FF_INLINE_LAMBDA {
    constexpr int kNumber = decltype(number)::value;
    constexpr Step kStep = Cook::kRecipe.steps[kNumber];
    Vec(&made)[Vectors] = values[Cook::kRecipe.kInputs + kNumber];
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) made[i] = values[kStep.from][i];
    if constexpr (kStep.lanes > 0) {
      delay<kStep.lanes>(made, before[kNumber]);
    } else {
      [[maybe_unused]] const Vec ratio = kStep.weight < 0 ? Vec{} : weight(kStep.weight);
      FF_UNROLL
      for (int i = 0; i < Vectors; ++i) {
        const Vec other = kStep.subtracts ? -values[kStep.other][i] : values[kStep.other][i];
        made[i] = kStep.weight < 0 ? made[i] + other : multiply_add(ratio, other, made[i]);
      }
    }
  });
}

}  // namespace ff::kernels
