// Random choices that a seed fixes on every platform, which the standard distributions do not.
#pragma once

#include <cstdint>
#include <random>
#include <vector>

namespace ff::search {

class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  // Both ends included.
  int between(int least, int most) { return least + int(engine_() % (most - least + 1)); }
  // In [0, 1).
  double real() { return double(engine_() >> 11) * 0x1p-53; }
  bool chance(double probability) { return real() < probability; }

  template <class Value>
  Value pick(const std::vector<Value>& values) {
    return values[between(0, int(values.size()) - 1)];
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace ff::search
