#include "conv/signals.h"

namespace ff::test::streams {
namespace {

struct Bank {
  Shape shape;
  int count;
  Samples taps = {};

  // About a quarter of the responses are silent.
  Bank(Dice& dice, Shape its_shape, int its_count) : shape(its_shape), count(its_count) {
    const int silence = dice.whole(0, 1) * dice.whole(0, count / 3);
    for (int k = 0; k < shape.settings * shape.outputs * shape.inputs; ++k) {
      const double gain = k > 0 && dice.whole(0, 3) == 0 ? 0 : dice.spread(0.05, 1);
      taps.resize(taps.size() + silence);
      for (const float tap : room(dice, count - silence)) taps.push_back(float(tap * gain));
    }
  }

  Samples response(int setting, int output, int input) const {
    const auto first =
        taps.begin() + ((setting * shape.outputs + output) * shape.inputs + input) * count;
    return {first, first + count};
  }

  double energy(int setting, int output) const {
    double sum = 0;
    for (int input = 0; input < shape.inputs; ++input)
      sum += energy_of(response(setting, output, input));
    return sum;
  }

  Exact output_of(const std::vector<Samples>& in, int setting, int output) const {
    Exact sum(in[0].size());
    for (int input = 0; input < shape.inputs; ++input)
      for (int n = 0; const double value : filtered(in[input], response(setting, output, input)))
        sum[n++] += value;
    return sum;
  }
};

std::vector<Samples> noises(Dice& dice, int channels, int length) {
  std::vector<Samples> in(channels);
  for (Samples& channel : in) channel = noise(dice, length);
  return in;
}

std::vector<Samples> stretch(const std::vector<Samples>& in, int first, int end) {
  std::vector<Samples> part(in.size());
  for (std::size_t k = 0; k < in.size(); ++k)
    part[k].assign(in[k].begin() + first, in[k].begin() + end);
  return part;
}

constexpr double kNoisePower = 1.0 / 3;

TEST_CASE("each output of each setting of a bank meets the floor") {
  at_every_width([](int lanes) {
    for (int trial = 0; trial < 10; ++trial) {
      Dice dice(100 * lanes + trial);
      const Shape shape = {dice.one_of({1, 1, 3}), dice.whole(1, 3), dice.whole(1, 3)};
      const Bank bank(dice, shape, int(dice.spread(3, 14000)));
      const double floor = trial % 2 == 0 ? kExact : dice.real(30, 70);
      const Plan plan(bank.taps, floor, dice.one_of({0, 2000}), dice.one_of({0, 64, 100, 512}),
                      shape);
      INFO("trial ", trial, ": ", plan.structure());
      CHECK(plan.snr_db() >= floor);
      const int setting = shape.settings - 1, first = bank.count, length = 16000;
      const std::vector<Samples> in = noises(dice, shape.inputs, first + length + plan.latency());
      const Stream stream(plan, shape.outputs);
      REQUIRE(ffconv_select(stream.get(), setting, 0) == FFCONV_OK);
      const auto out = stream.run(in, ragged(dice), shape.outputs <= shape.inputs);
      for (int output = 0; output < shape.outputs; ++output) {
        const double error = power_of(&out[output][first + plan.latency()],
                                      &bank.output_of(in, setting, output)[first], length);
        CHECK(error <= kNoisePower * bank.energy(setting, output) *
                           std::pow(10, -(std::min(floor, 110.0) - 0.7) / 10));
      }
    }
  });
}

TEST_CASE("long calls give the same output in place as from the caller's own memory") {
  at_every_width([](int lanes) {
    for (int trial = 0; trial < 8; ++trial) {
      Dice dice(300 * lanes + trial);
      const Shape shape = {1, 1 + trial % 2, 1 + trial % 2};
      const Plan plan(Bank(dice, shape, int(dice.spread(100, 3000))).taps, kExact, 0, 0, shape);
      INFO("trial ", trial, ": ", plan.structure());
      const std::vector<Samples> in = noises(dice, shape.inputs, 60000);
      const auto run = [&](bool in_place) {
        Dice own(trial);
        const auto cuts = [&] { return int(own.spread(200, 30000)); };
        return Stream(plan, shape.outputs).run(in, cuts, in_place);
      };
      CHECK((run(false) == run(true)));
    }
  });
}

TEST_CASE("soon after a fade, the output is what the setting would have given from the start") {
  at_every_width([](int lanes) {
    for (int trial = 0; trial < 8; ++trial) {
      Dice dice(200 * lanes + trial);
      const Shape shape = {4, 2, dice.whole(1, 2)};
      const Bank bank(dice, shape, trial % 2 == 0 ? dice.whole(20, 1024) : dice.whole(1025, 7000));
      const Plan plan(bank.taps, kExact, 0, dice.one_of({0, 32, 64, 256}), shape);
      INFO("trial ", trial, ": ", plan.structure());
      // Several changes, most of them during the fade before.
      std::vector<int> times = {0}, fades = {0}, settings = {0};
      for (int change = 0; change < 6; ++change) {
        times.push_back(times.back() + dice.whole(1, 900));
        fades.push_back(dice.one_of({0, 1, 100, 700, 5000}));
        settings.push_back(dice.whole(0, 3));
      }
      const int settled = times.back() + fades.back() + (bank.count <= 1024 ? 128 : bank.count);
      times.push_back(settled + 500);
      const std::vector<Samples> in = noises(dice, shape.inputs, times.back());
      const auto run = [&](const Cuts& cuts) {
        const Stream stream(plan, 2);
        Samples left;
        for (std::size_t k = 0; k < settings.size(); ++k) {
          REQUIRE(ffconv_select(stream.get(), settings[k], fades[k]) == FFCONV_OK);
          const Samples part = stream.run(stretch(in, times[k], times[k + 1]), cuts)[0];
          left.insert(left.end(), part.begin(), part.end());
        }
        return left;
      };
      const Samples whole = run(calls_of(1 << 20)), cut = run([&] { return dice.whole(1, 90); });
      const double rounding = 1e-11 * energy_of(bank.taps);
      CHECK(power_of(&whole[settled], &bank.output_of(in, settings.back(), 0)[settled], 500) <
            rounding);
      CHECK(power_of(whole.data(), cut.data(), whole.size()) < rounding);
    }
  });
}

TEST_CASE("a large bank follows changes that come with every block, and settles in time") {
  constexpr int kSettings = 600, kCount = 200, kCalls = 20, kCall = 64;
  // Each setting passes a steady signal with its own number as the gain.
  Samples taps(std::size_t{kSettings} * kCount);
  for (int setting = 0; setting < kSettings; ++setting)
    taps[setting * kCount] = taps[setting * kCount + kCount - 1] = float(setting) / 2;
  at_every_width([&](int) {
    for (const auto& [fade, into_block] : {std::pair(0, 1), {33, 1}, {64, 1}, {33, 0}, {64, 0}}) {
      const Stream stream(Plan(taps, kExact, 0, kCall, {kSettings, 1, 1}));
      const auto run = [&](int count) { return stream.run(Samples(count, 1), calls_of(kCall)); };
      run(4 * kCall + into_block);
      for (int call = 1; call <= kCalls; ++call) {
        ffconv_select(stream.get(), call, fade);
        CHECK(run(kCall).back() > call - 2.1);
      }
      ffconv_select(stream.get(), 500, fade);
      CHECK(run(fade + 129).back() == doctest::Approx(500));
    }
  });
}

TEST_CASE("a tone has no click, however often the setting changes") {
  constexpr double kStep = 0.01;  // of the tone's phase
  at_every_width([](int lanes) {
    for (const int count : {200, 6000}) {
      Dice dice(lanes + count);
      // Each setting is three echoes, whose gains add up to at most 1.
      Samples taps(5 * std::size_t(count));
      for (int echo = 0; echo < 15; ++echo)
        taps[echo / 3 * count + dice.whole(0, count - 1)] = float(dice.real(-1, 1) / 3);
      const Stream stream(Plan(taps, kExact, 0, 64, {5, 1, 1}));
      Samples out;
      for (int call = 0; call < 300; ++call) {
        const int fade = dice.one_of({256, 1000}), at = int(out.size());
        if (call % 2 == 0) ffconv_select(stream.get(), dice.whole(0, 4), fade);
        const auto tone = [&](int n) { return std::sin(kStep * (at + n)); };
        const Samples part = stream.run(tabulate(dice.whole(1, 200), tone), calls_of(64));
        out.insert(out.end(), part.begin(), part.end());
      }
      double steepest = 0;
      for (std::size_t n = 1; n < out.size(); ++n)
        steepest = std::max<double>(steepest, std::abs(out[n] - out[n - 1]));
      CHECK(steepest > kStep / 10);
      CHECK(steepest < kStep + 2.0 / 256);
    }
  });
}

TEST_CASE("a fade between two gains is a straight line, and a reset returns to setting 0") {
  const Stream stream(Plan({1, 3}, kExact, 0, 64, {2, 1, 1}));
  stream.run(Samples(128, 1), calls_of(64));
  ffconv_select(stream.get(), 1, 100);
  const Samples out = stream.run(Samples(128, 1), calls_of(37));
  for (const int n : {0, 49, 98, 99, 127})
    CHECK(out[n] == doctest::Approx(1 + 2 * std::min(n + 1, 100) / 100.0).epsilon(1e-5));
  ffconv_stream_reset(stream.get());
  CHECK(stream.run(Samples(1, 1), calls_of(1))[0] == doctest::Approx(1).epsilon(1e-5));
}

TEST_CASE("an input that no response hears is never read") {
  Dice dice(6);
  Samples taps = noise(dice, 500);
  taps.resize(1000);
  for (const int call : {0, 64}) {
    const Stream stream(Plan(taps, kExact, 0, call, {1, 1, 2}));
    const Samples out = stream.run({noise(dice, 9000), Samples(9000, NAN)}, ragged(dice))[0];
    CHECK(std::isfinite(energy_of(out)));
  }
}

}  // namespace
}  // namespace ff::test::streams
