// Exact plans for pictures, against a sum in double precision.
#include <set>

#include "image/pictures.h"
#include "support/lanes.h"

namespace ff::test::image {
namespace {

// Each kind suits another core.
Taps exact_kernel(Random& random, int kind) {
  const int most = kind == 0 ? 7 : 45, width = between(random, 1, most),
            height = between(random, 1, most);
  const double slope = signed_unit(random), radius = between(random, 4, 8);
  const auto tap = [&](double x, double y) -> double {
    if (kind <= 1) return 0.3 + signed_unit(random);
    if (kind == 2)
      return std::exp(-x * x / 50) * (1.5 + std::sin(y)) + (slope > 0.5 ? x * y / 200 : 0);
    if (kind == 3) return between(random, 0, width * height) < 9 ? 1 + slope * x / 20 : 0;
    return std::hypot(x - 3 * slope, y) < radius ? 1 : 0;
  };
  return Taps(kind == 2 ? 1 + width / 3 : width, kind == 2 ? 1 + height / 2 : height, tap)
      .normalized();
}

TEST_CASE("exact plans equal the sum, for any kernel, size, stride, border and type") {
  std::set<std::string> cores;
  at_every_width([&](int lanes) {
    Random random(lanes);
    for (int turn = 0; turn < 125; ++turn) {
      const Taps taps = exact_kernel(random, turn % 5);
      const ImagePlan plan(taps, INFINITY);
      const Picture in = any_picture(random);
      const int border = turn / 5 % 5, gap = between(random, 0, 2);
      Picture out(in.width, in.height, in.channels, in.type, gap);
      in.filter_into(out, plan, border);
      double worst = 0;
      for (int probe = 0; probe < 120; ++probe) {
        const auto [x, y, c] = in.probe(random);
        const double expected = in.clamped(convolved_at(in, taps, border, x, y, c));
        const double off = std::abs(out.at(x, y, c) - expected);
        worst = off <= worst ? worst : std::isnan(off) ? INFINITY : off;
      }
      INFO(plan.structure(), ", ", in.width, " by ", in.height, ", turn ", turn);
      CHECK(worst < (in.type == FFCONV_FLOAT ? 1e-6 : 0.7));
      CHECK(ffconv_snr_db(plan.get()) == INFINITY);
      if (gap > 0 && in.height > 1)
        CHECK(out.bytes[out.place(in.width, 0, 0)] == Picture::kUntouched);
      cores.insert(plan.structure().substr(0, 3));
    }
  });
  CHECK(cores == std::set<std::string>{"dir", "fft", "run", "sep", "spa"});
}

TEST_CASE("in an exact plan a NaN or an infinity reaches just the pixels whose kernel covers it") {
  at_every_width([&](int lanes) {
    Random random(lanes);
    const Taps kernels[] = {
        Taps(4, 3, [&](double, double) { return 2 + signed_unit(random); }).normalized(),
        Taps(24, 17, [&](double, double) { return 2 + signed_unit(random); }).normalized(),
        Taps(9, 11, [](double x, double y) { return std::exp(-(x * x + y * y) / 9); }).normalized(),
        Taps(13, 13, [](double x, double y) {
          return std::hypot(x, y) < 6.5 ? 1 : 0;
        }).normalized()};
    for (const Taps& taps : kernels) {
      const ImagePlan plan(taps, INFINITY);
      Picture in(90, 50, 2);
      in.fill(random);
      const Picture clean = in.filtered(plan, FFCONV_BORDER_ZERO);
      const int spots[][3] = {{40, 20, 0}, {89, 0, 1}, {3, 48, 1}};
      for (const auto& [x, y, c] : spots) in.set(x, y, c, c == 0 ? NAN : -INFINITY);
      const Picture out = in.filtered(plan, FFCONV_BORDER_ZERO);
      int wrong = 0;
      out.for_each([&](int x, int y, int c) {
        const bool is_covered =
            std::any_of(std::begin(spots), std::end(spots), [&](const int* spot) {
              const int i = x + (taps.width - 1) / 2 - spot[0],
                        j = y + (taps.height - 1) / 2 - spot[1];
              return c == spot[2] && i >= 0 && i < taps.width && j >= 0 && j < taps.height;
            });
        const bool is_right = is_covered ? !std::isfinite(out.at(x, y, c))
                                         : std::abs(out.at(x, y, c) - clean.at(x, y, c)) < 1e-6;
        wrong += is_right ? 0 : 1;
      });
      CHECK_MESSAGE(wrong == 0, plan.structure());

      // Its sums would overflow in an FFT, but the result does not.
      in.for_each([&](int x, int y, int c) { in.set(x, y, c, 1e38); });
      CHECK(in.filtered(plan, FFCONV_BORDER_WRAP).at(7, 9) == doctest::Approx(1e38));
    }
  });
}

TEST_CASE("bad kernels and bad pictures each get their status, and nothing is written") {
  const float taps[] = {1, 2, NAN, 4};
  ffconv_plan* plan = nullptr;
  CHECK(ffconv_plan_2d(nullptr, taps, 1, 1, 0) == FFCONV_NULL_POINTER);
  CHECK(ffconv_plan_2d(&plan, nullptr, 1, 1, 0) == FFCONV_NULL_POINTER);
  CHECK(ffconv_plan_2d(&plan, taps, 0, 1, 0) == FFCONV_NO_TAPS);
  CHECK(ffconv_plan_2d(&plan, taps, 1, -1, 0) == FFCONV_NO_TAPS);
  CHECK(ffconv_plan_2d(&plan, taps, 1 << 16, 1 << 16, 0) == FFCONV_TOO_MANY_TAPS);
  CHECK(ffconv_plan_2d(&plan, taps, 2, 2, 0) == FFCONV_TAPS_NOT_FINITE);
  CHECK(ffconv_plan_2d(&plan, taps, 2, 1, NAN) == FFCONV_BAD_FLOOR);
  CHECK(plan == nullptr);

  const ImagePlan zeros(Taps(3, 2, [](double, double) { return 0; }), 40);
  std::vector<float> in(4, 1), out(4, 7);
  const auto apply = [&](const ffconv_plan* with, int stride, int width, int channels, int border,
                         int threads) {
    return ffconv_apply(with, in.data(), stride, out.data(), 8, width, 2, channels, FFCONV_FLOAT,
                        border, threads);
  };
  CHECK(apply(nullptr, 8, 2, 1, 0, 1) == FFCONV_NULL_POINTER);
  CHECK(apply(zeros.get(), 4, 2, 1, 0, 1) == FFCONV_BAD_STRIDE);
  CHECK(apply(zeros.get(), 8, 0, 1, 0, 1) == FFCONV_BAD_SIZE);
  CHECK(apply(zeros.get(), 8, 2, 5, 0, 1) == FFCONV_BAD_ARGUMENT);
  CHECK(apply(zeros.get(), 8, 2, 1, 5, 1) == FFCONV_BAD_BORDER);
  CHECK(apply(zeros.get(), 8, 2, 1, 0, -1) == FFCONV_BAD_ARGUMENT);
  CHECK(out == std::vector<float>(4, 7));
  CHECK(apply(zeros.get(), 8, 2, 1, 0, 0) == FFCONV_OK);
  CHECK(out == std::vector<float>(4, 0));
}

}  // namespace
}  // namespace ff::test::image
