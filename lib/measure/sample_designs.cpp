#include "measure/sample_designs.h"

#include <cmath>
#include <random>

#include "design/bounds.h"

namespace ff {
namespace {

class Sampler {
 public:
  explicit Sampler(unsigned seed) : random_(seed) {}

  Node stream(int kind) {
    switch (kind % 10) {
      case 0:
        return leaf(Axis::x, 200);
      case 1:
        return Sum{{leaf(Axis::x, 60),
                    pick(0, 1) == 0 ? tiir(Axis::x) : resampled(Axis::x, 32, leaf(Axis::x, 100))}};
      case 2:
        return pick(0, 2) == 0   ? Node(fft(true))
               : pick(0, 1) == 0 ? Node(fft(false))
                                 : resampled(Axis::x, 8, fft(false));
      case 3:
      case 4:
      case 5:
        return resampled(Axis::x, 16, resampled(Axis::x, 8, fir(Axis::x, 40)));
      case 6:
        return resampled(Axis::x, 8, leaf(Axis::x, 100));
      case 7:
        return resampled(Axis::x, 4, fir(Axis::x, 32));
      default:
        return resampled(Axis::x, 64, fir(Axis::x, 64));
    }
  }

  Node image(int kind) {
    if (kind % 24 == 23) {  // only a few, since each takes long to compile
      const int width = spread(15, 200);
      return Fft{0, width, width, taps(width * width), true};
    }
    switch (kind % 8) {
      case 0:
        return Cascade{{fir(Axis::x, 300), fir(Axis::y, 300)}};
      case 1:
        return Cascade{{leaf(Axis::x, 30), leaf(Axis::y, 30)}};
      case 2:
        return resampled(Axis::y, 16, Cascade{{leaf(Axis::x, 100), leaf(Axis::y, 40)}});
      case 3:
        return resampled(Axis::y, 8, resampled(Axis::y, 4, resampled(Axis::x, 16, terms())));
      case 4:
        return pick(0, 3) == 0
                   ? Node(Cascade{{tiir(Axis::x), tiir(Axis::x), tiir(Axis::y), tiir(Axis::y)}})
                   : resampled(Axis::y, 2, resampled(Axis::x, 4, terms()));
      default:
        return resampled(Axis::y, 32, resampled(Axis::x, 32, terms()));
    }
  }

  bool is_image = false;

 private:
  int pick(int least, int most) { return least + int(random_() % (most - least + 1)); }
  int spread(int least, int most) {
    return int(least * std::pow(1.0 * most / least, pick(0, 99) / 99.0));
  }

  std::vector<double> taps(int count) {
    std::vector<double> values(count);
    for (double& value : values) value = pick(1, 1000) / (500.0 * count);
    return values;
  }

  Node fir(Axis axis, int widest) {
    const int width = spread(3, widest);
    return Fir{axis, 0, width, taps(width)};
  }

  Fft fft(bool by_fftw) {
    const int width = spread(100, 2000);
    return {0, width, 1, taps(width), false, by_fftw ? (width < 500 ? 2048 : 8192) : 0};
  }

  Node tiir(Axis axis) {
    return Tiir{axis, 0, spread(30, 200), !is_image || pick(0, 1) == 0,
                Tiir::Coefficients{0.1, 0.05, 1.9, -0.98}};
  }

  Node leaf(Axis axis, int widest) {
    const int kind = pick(0, 5);
    if (kind == 0) return tiir(axis);
    if (kind <= 2) return Stride{axis, 0, 1 << pick(1, 4), {pick(1, 4), 0.999}, fir(axis, 24)};
    if (kind > 3) return fir(axis, widest);
    Sparse sparse = {axis, 0, 1, spread(3, 24)};
    for (int j = 0; j < sparse.count; ++j) sparse.delays.push_back(sparse.width += pick(1, 12));
    ++sparse.width;
    sparse.gains = taps(sparse.count);
    return sparse;
  }

  Node terms() {
    Sum sum;
    for (int rank = spread(1, 6); rank > 0; --rank)
      sum.children.emplace_back(Cascade{{fir(Axis::x, 40), fir(Axis::y, 40)}});
    return sum;
  }

  Node resampled(Axis axis, int largest_factor, Node child) {
    const int factor = 1 << pick(1, int(std::log2(largest_factor))),
              most_taps = axis == Axis::x ? 9 : 6;
    // As in the designs that win, a stream's filters are mostly shallow, and only its root is late.
    const auto depth = [&] { return is_image ? pick(1, most_taps) : spread(2, pick(5, 10)); };
    const int before = factor * depth(), after = factor * depth();
    return Resample{axis,
                    is_image ? pick(0, 40) : 0,
                    factor,
                    FreeFilter{before, taps(before)},
                    FreeFilter{after, taps(after)},
                    std::move(child)};
  }

  std::mt19937 random_;
};

}  // namespace

SampleDesign sample_design(unsigned seed, int dims) {
  Sampler sampler(seed);
  sampler.is_image = dims == 2;
  Node tree = dims == 1 ? sampler.stream(int(seed)) : sampler.image(int(seed));
  if (auto* root = tree.as<Resample>()) root->aligned = dims == 1;  // as ff-find has them
  return {tree, {dims, support(tree, Axis::x).last + 1, support(tree, Axis::y).last + 1}};
}

}  // namespace ff
