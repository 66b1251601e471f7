// A truncated IIR down the columns, or up them in batches if it is anticausal.
#pragma once

#include "kernels/image/vertical.h"
#include "kernels/stream/tiir_response.h"

namespace ff::kernels {

template <class Spec>
class VerticalTiir {
 public:
  template <class Rows>
  void produce(const Rows& rows, int first) const {
    for (int step = 0; step < Spec::batch; ++step) {
      const int y = Spec::causal ? first + step : first + Spec::batch - 1 - step;
      const int newest = y - Spec::offset - (Spec::causal ? 0 : (Spec::width - 1) * Spec::spacing);
      const int age = Spec::causal ? (y - rows.first) % Spec::seed_interval : step;
      if (age < 2 * Spec::spacing) {
        seed(rows, y, newest);
      } else {
        recur(rows, y, newest);
      }
    }
  }

 private:
  static constexpr int kTap = Spec::causal ? Spec::spacing : -Spec::spacing;

  template <class Rows>
  void seed(const Rows& rows, int y, int newest) const {
    float* out = rows.out(y);
    for (int j = 0; j < Spec::width; ++j) {
      const float* in = rows.in(newest - j * kTap);
      const Vec tap = splat(response_.taps[j]);
      for (Index at = 0, count = rows.count; at < count; at += kLanes) {
        store(out + at, multiply_add(tap, load(in + at), j == 0 ? Vec{} : load(out + at)));
      }
    }
  }

  static constexpr int used_taps() {
    int count = Spec::feedback[1] != 0 ? 2 : 1;
    for (const float tap : Spec::taps) count += tap != 0 ? 1 : 0;
    return count;
  }

  template <class Rows>
  static void recur(const Rows& rows, int y, int newest) {
    RowSum<Spec, used_taps()> sum = {nullptr, {rows.out(y - kTap)}, {Spec::feedback[0]}};
    int count = 1;
    const auto add = [&](float weight, const float* row) FF_INLINE_LAMBDA {
      if (weight == 0) return;
      sum.rows[count] = row;
      sum.weights[count++] = weight;
    };
    add(Spec::feedback[1], rows.out(y - 2 * kTap));
    FF_UNROLL
    for (int j = 0; j < 4; ++j) {
      add(Spec::taps[j], rows.in(newest - (j / 2 * Spec::width + j % 2) * kTap));
    }
    sum.write(rows.out(y), rows.count);
  }

  TiirResponse<Spec> response_;
};

}  // namespace ff::kernels
