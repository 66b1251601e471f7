// The responses of a convolver, and which of them there is any need to compute.
#pragma once

#include "kernels/fft/fft_array.h"

namespace ff::kernels::fft {

// For each setting, a matrix of responses. They lie `stride` floats apart, output by output.
struct Responses {
  const float* taps;
  int width;
  int settings = 1, outputs = 1, inputs = 1;
  Index stride = 0;

  const float* of(int setting, int output, int input) const {
    return taps + ((Index{setting} * outputs + output) * inputs + input) * stride;
  }
};

// The pairs of an input and an output that have a tap within a range, in any setting.
class Routes {
 public:
  bool create(const Responses& responses, int first, int end) {
    inputs_ = responses.inputs, outputs_ = responses.outputs;
    const auto is_silent = [&](int setting, int output, int input) {
      const float* taps = responses.of(setting, output, input);
      for (int j = first; j < end; ++j)
        if (taps[j] != 0) return false;
      return true;
    };
    if (!starts_.create(outputs_ + 1) || !input_.create(inputs_ * outputs_) ||
        !heard_.create(inputs_) || !silent_.create(Index{responses.settings} * inputs_ * outputs_))
      return false;
    int count = 0;
    for (int output = 0; output < outputs_; starts_[++output] = count) {
      for (int input = 0; input < inputs_; ++input) {
        bool needed = false;
        for (int setting = 0; setting < responses.settings; ++setting) {
          const bool is_used = !(silent(setting)[count] = is_silent(setting, output, input));
          needed |= is_used, is_dense_ &= is_used;
        }
        if (needed) heard_[input] = true, input_[count++] = input;
      }
    }
    return true;
  }

  int inputs() const { return inputs_; }
  int outputs() const { return outputs_; }
  int count() const { return starts_[outputs_]; }
  // Whether every response of every setting is needed.
  bool is_dense() const { return is_dense_; }
  // An output has the routes from first(output) up to first(output + 1).
  int first(int output) const { return starts_[output]; }
  bool reach(int output) const { return first(output) < first(output + 1); }
  int input(int route) const { return input_[route]; }
  bool hear(int input) const { return heard_[input]; }
  // For each route, whether this setting can do without it.
  bool* silent(int setting) const { return &silent_[Index{setting} * inputs_ * outputs_]; }

 private:
  Array<int> starts_, input_;
  Array<bool> heard_, silent_;
  int inputs_ = 0, outputs_ = 0;
  bool is_dense_ = true;
};

}  // namespace ff::kernels::fft
