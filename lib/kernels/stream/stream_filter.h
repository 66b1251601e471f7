// What the C interface of a 1D filter calls.
#pragma once

#include "kernels/simd/aligned.h"
#include "kernels/stream/stream.h"

namespace ff::kernels {

template <class Program>
struct StreamFilter {
  using State = Stream<Program>;

  static void* create() {
    auto* state = make_aligned<State>();
    if (state == nullptr || state->create()) return state;
    free_aligned(state);
    return nullptr;
  }
  static void destroy(void* state) { free_aligned(static_cast<State*>(state)); }
  static void reset(void* state) { static_cast<State*>(state)->reset(); }
  static void process(void* state, const float* in, float* out, std::size_t size) {
    static_cast<State*>(state)->process(in, out, size);
  }
};

}  // namespace ff::kernels
