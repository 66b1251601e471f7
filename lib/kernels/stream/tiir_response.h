// The taps of a truncated IIR, from which its recursion is started.
#pragma once

namespace ff::kernels {

// Spec::recursion holds b0, b1, a1 and a2.
template <class Spec>
struct TiirResponse {
  float taps[Spec::width];

  TiirResponse() {
    const auto [b0, b1, a1, a2] = Spec::recursion;
    double value = b0, next = b1 + a1 * b0;
    for (float& tap : taps) {
      tap = float(value);
      const double after = a1 * next + a2 * value;
      value = next;
      next = after;
    }
  }
};

}  // namespace ff::kernels
