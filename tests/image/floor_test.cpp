// Plans for pictures that trade accuracy for speed.
#include <map>

#include "image/pictures.h"
#include "support/allocations.h"
#include "support/lanes.h"

namespace ff::test::image {
namespace {

constexpr int kKinds = 7;

Taps any_kernel(Random& random, int kind) {
  const int width = between(random, 21, 64),
            height = between(random, 0, 7) == 0 ? 1 : between(random, 21, 64);
  const double across = between(random, 2, 9), down = between(random, 2, 9),
               skew = 0.6 * signed_unit(random);
  const double shift = between(random, -3, 3), wave = 1.5 + 1.4 * signed_unit(random);
  return Taps(width, height,
              [&](double x, double y) -> double {
                const double u = (x - shift) / across, v = y / down,
                             bell = std::exp(-(u * u + v * v));
                switch (kind) {
                  case 0:
                    return bell;
                  case 1:
                    return bell * std::exp(skew * u * v) * (1 + u);
                  case 2:
                    return bell * std::sin(wave * x + skew * y);
                  case 3:
                    return std::hypot(u, v) < 2.5 ? 1 : 0;
                  case 4:
                    return std::exp(-(u * u + v * v) / 4) / 50 +
                           std::exp(-std::hypot(x - shift, y) * 2);
                  case 5:
                    return std::pow(1 + u * u + v * v, -2.5);
                  default:
                    return between(random, 0, width * height) < 8 ? 1 : 1e-4 * signed_unit(random);
                }
              })
      .normalized();
}

// From as many impulses as the plan has phases.
double measured_snr(const Taps& taps, const ImagePlan& plan) {
  const auto factor_of = [text = plan.structure()](const std::string& name) {
    const std::size_t at = text.find(name);
    return at == std::string::npos ? 1 : std::stoi(text.substr(at + name.size()));
  };
  const int across = factor_of("x:resample"), down = factor_of("y:resample");
  // One more than a multiple of the factor, so that each impulse has another phase.
  const int cell_width = (taps.width / across + 17) * across + 1,
            cell_height = (taps.height / down + 17) * down + 1;
  Picture in(cell_width * across, cell_height * down);
  std::ranges::fill(in.bytes, 0);
  for (int j = 0; j < down; ++j) {
    for (int i = 0; i < across; ++i)
      in.set(i * cell_width + cell_width / 2, j * cell_height + cell_height / 2, 0, 1);
  }
  Picture out = in.filtered(plan, FFCONV_BORDER_ZERO);
  auto* values = reinterpret_cast<float*>(out.bytes.data());
  double energy = 0, error = 0;
  for (int cell = 0; cell < across * down; ++cell) {
    const int left = cell % across * cell_width + cell_width / 2 - (taps.width - 1) / 2;
    const int top = cell / across * cell_height + cell_height / 2 - (taps.height - 1) / 2;
    const float* tap = taps.values.data();
    for (int y = top; y < top + taps.height; ++y) {
      for (int x = left; x < left + taps.width; ++x, ++tap)
        values[y * out.width + x] -= *tap, energy += *tap * *tap;
    }
  }
  for (int i = 0; i < out.width * out.height; ++i) error += double(values[i]) * values[i];
  return 10 * std::log10(energy / error);
}

TEST_CASE("a plan for pictures meets its floor, knows its SNR, and keeps a flat picture flat") {
  std::map<std::string, int> uses;
  at_every_width([&](int lanes) {
    Random random(lanes);
    for (int turn = 0; turn < 5 * kKinds; ++turn) {
      const Taps taps = any_kernel(random, turn % kKinds);
      const double floor = turn < 3 * kKinds ? between(random, 10, 45) : between(random, 45, 100);
      const ImagePlan plan(taps, floor);
      INFO(plan.structure(), " for ", floor, " dB, turn ", turn);
      const double claimed = ffconv_snr_db(plan.get()), measured = measured_snr(taps, plan);
      CHECK(claimed >= floor);
      CHECK(measured >= floor - 0.01);
      CHECK(std::abs(std::min(claimed, 110.0) - std::min(measured, 110.0)) < 1);

      Picture flat(70, 70);
      flat.for_each([&](int x, int y, int c) { flat.set(x, y, c, 1); });
      const Picture out = flat.filtered(plan, FFCONV_BORDER_REPEAT);
      double sum = 0, energy = 0, drift = 0;
      for (const float tap : taps.values) sum += tap, energy += tap * tap;
      out.for_each(
          [&](int x, int y, int) { drift = std::max(std::abs(out.at(x, y) - sum), drift); });
      CHECK(drift <= std::max(std::abs(sum), std::sqrt(energy)) / 512);
      for (const char* part : {"resample", "sum", "separable", "direct", "(fft", "sparse"})
        uses[part] += plan.structure().find(part) != std::string::npos ? 1 : 0;
    }
  });
  for (const auto& use : uses) CHECK_MESSAGE(use.second > 0, use.first);
}

TEST_CASE("every plan gives the same edges, in every type, channel and strip") {
  at_every_width([&](int lanes) {
    Random random(lanes + 1);
    for (int turn = 0; turn < 5 * kKinds; ++turn) {
      const Taps taps = any_kernel(random, turn % kKinds);
      const int floor = between(random, 25, 60), border = turn % 5;
      const ImagePlan plan(taps, floor);
      const Picture in = any_picture(random);
      const Picture out = in.filtered(plan, border);
      double error = 0;
      constexpr int kProbes = 40;
      for (int probe = 0; probe < kProbes; ++probe) {
        const auto [x, y, c] = in.probe(random);
        const double off = out.at(x, y, c) - in.clamped(convolved_at(in, taps, border, x, y, c));
        error += std::pow(std::max(std::abs(off) - (in.type == FFCONV_FLOAT ? 0 : 0.5), 0.0), 2);
      }
      // The magnitudes of the taps sum to 1, so this is against the loudest possible output.
      INFO(plan.structure(), ", ", in.width, " by ", in.height, ", turn ", turn);
      CHECK(std::sqrt(error / kProbes) / in.brightest() < 2 * std::pow(10, -floor / 20.0));
    }
  });
}

TEST_CASE("threads, overlap and stores past the caches do not change a picture") {
  const auto bell = [](double x, double y) { return std::exp(-(x * x + y * y) / 90); };
  at_every_width([&](int lanes) {
    Random random(lanes);
    const auto noise = [&](double, double) { return signed_unit(random); };
    const std::pair<Taps, double> cases[] = {
        {Taps(3, 4, noise), INFINITY},
        {Taps(25, 19, noise), INFINITY},
        {Taps(9, 9, [](double x, double y) { return std::hypot(x, y) < 4.5 ? 1 : 0; }), INFINITY},
        {Taps(81, 81, [](double x, double y) { return std::hypot(x, y) < 40 ? 1 : 0; }), 18},
        {Taps(61, 61, [&](double x, double y) { return bell(x, y) + (x == 0 && y == 0 ? 9 : 0); }),
         40}};
    Picture in(2301, 470);  // over 4 MB
    in.fill(random);
    for (const auto& [taps, floor] : cases) {
      const ImagePlan plan(taps, floor);
      INFO(plan.structure());
      const Picture alone = in.filtered(plan, FFCONV_BORDER_WRAP);
      Picture shared = in;
      shared.filter_into(shared, plan, FFCONV_BORDER_WRAP, 3);
      CHECK((shared.bytes == alone.bytes));
      double signal = 0, error = 0;
      for (int probe = 0; probe < 60; ++probe) {
        const auto [x, y, c] = in.probe(random);
        const double expected = convolved_at(in, taps, FFCONV_BORDER_WRAP, x, y, c);
        signal += expected * expected, error += std::pow(alone.at(x, y, c) - expected, 2);
      }
      CHECK(10 * std::log10(signal / error) > std::min(floor - 5, 110.0));
    }
  });
}

TEST_CASE("a large picture comes out the same wherever its rows lie in the cache lines") {
  at_every_width([&](int lanes) {
    Random random(lanes);
    const auto noise = [&](double, double) { return signed_unit(random); };
    const auto term = [](double x, double y) { return (3 + x) * std::cos(y); };
    Picture in(2301, 467);  // over 4 MB, and a gap of 3 makes its rows whole lines apart
    in.fill(random);
    const auto bell = [](double x, double y) { return std::exp(-(x * x + y * y) / 700); };
    const auto glare = [&](double x, double y) { return bell(x, y) + (x == 0 && y == 0 ? 30 : 0); };
    for (const Taps& taps : {Taps(5, 5, noise), Taps(2, 9, noise), Taps(7, 11, term),
                             Taps(161, 161, bell), Taps(161, 161, glare)}) {
      const bool is_smooth = taps.width == 161;
      const ImagePlan plan(taps, is_smooth ? 50 : INFINITY);
      INFO(plan.structure());
      CHECK((plan.structure().find("y:resample") != std::string::npos) == is_smooth);
      const Picture expected = in.filtered(plan, FFCONV_BORDER_MIRROR);
      Picture out(in.width, in.height, 1, FFCONV_FLOAT, 3);
      out.is_upside_down = taps.width == 2;
      in.filter_into(out, plan, FFCONV_BORDER_MIRROR, 2);
      int wrong = 0;
      for (int y = 0; y < in.height; ++y) {
        wrong += int(std::memcmp(&out.bytes[out.place(0, y, 0)], &expected.bytes[y * in.stride],
                                 in.stride) != 0);
        wrong += int(y > 0 && out.bytes[y * out.stride - 1] != Picture::kUntouched);
      }
      CHECK(wrong == 0);
    }
  });
}

TEST_CASE("planning and filtering a picture report each allocation that fails") {
  Random random(1);
  const Taps taps = any_kernel(random, 4),
             noise(20, 20, [&](double, double) { return signed_unit(random); });
  ffconv_plan* plan = nullptr;
  int status = 0;
  const auto make = [&] {
    status = ffconv_plan_2d(&plan, taps.values.data(), taps.width, taps.height, 30);
  };
  const int planning = allocations_in(make);
  ffconv_plan_destroy(plan);
  // Sorting does without its spare memory, so some plans are made all the same.
  int refused = 0;
  for (int failing = 0; failing < planning; failing += 1 + failing / 2) {
    allocations_in(make, failing);
    CHECK(status == (plan == nullptr ? FFCONV_NO_MEMORY : FFCONV_OK));
    refused += plan == nullptr ? 1 : 0;
    ffconv_plan_destroy(plan);
  }
  CHECK(refused > 8);

  const ImagePlan exact(noise, INFINITY);
  std::vector<float> pixels(40 * 40);
  const auto apply = [&] {
    status = ffconv_apply(exact.get(), pixels.data(), 160, pixels.data(), 160, 40, 40, 1,
                          FFCONV_FLOAT, 0, 1);
  };
  const int applying = allocations_in(apply);
  CHECK(applying > 0);
  for (int failing = 0; failing < applying; ++failing) {
    allocations_in(apply, failing);
    CHECK(status == FFCONV_NO_MEMORY);
  }
}

}  // namespace
}  // namespace ff::test::image
