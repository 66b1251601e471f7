#include <cstring>

#include "conv/signals.h"

namespace ff::test::streams {
namespace {

constexpr int kKinds = 9;

Samples random_target(Dice& dice, int kind) {
  const int count = int(dice.spread(40, 5000)) | 1;
  const double half_width = std::min(dice.spread(2, 20) / count, 0.2);
  Samples taps = pass_band(count, half_width);
  switch (kind) {
    case 0:
      return taps;
    case 1:
      return pass_band(count, half_width, dice.real(0.02, 0.5));
    case 2:  // a high-pass
      taps[count / 2] -= 1;
      return taps;
    case 3: {  // a rough head with a smooth tail
      const int head = dice.whole(1, 30);
      return tabulate(count, [&](int n) {
        return std::exp(-7.0 * n / count) * std::cos(half_width * n) +
               (n < head ? dice.real(-1, 1) : 0);
      });
    }
    case 4:  // leading silence
      taps.insert(taps.begin(), dice.whole(1, 6000), 0);
      return taps;
    case 5:  // echoes
      taps = tabulate(count, [&](int) { return dice.real(-1e-6, 1e-6) * (count / 2 % 2); });
      for (int echo = dice.whole(1, 12); echo > 0; --echo)
        taps[dice.whole(count / 3, count - 1)] = float(dice.real(-1, 1));
      return taps;
    case 6:
      return noise(dice, int(dice.spread(1, 9000)));
    case 7:
      return room(dice, dice.whole(3000, 30000));
    default:  // two bands
      for (int n = 0; const float tap : pass_band(count, half_width, dice.real(0.05, 0.45)))
        taps[n++] += tap;
      return taps;
  }
}

// Checks every promise of a plan, on a signal that has run long enough to be periodic.
void check_plan(Dice& dice, const Samples& taps, double floor, int latency, int call) {
  const Plan plan(taps, floor, latency, call);
  INFO(taps.size(), " taps, floor ", floor, ", calls of ", call, ": ", plan.structure());
  CHECK(plan.latency() >= 0);
  CHECK(plan.latency() <= latency);
  CHECK(plan.snr_db() >= floor);

  const std::size_t period = std::bit_ceil(std::max<std::size_t>(16384, 2 * taps.size()));
  const Samples one = flat_noise(dice, int(period));
  const std::size_t lead = taps.size() + plan.latency() + 1024;
  Samples signal(one.end() - std::ptrdiff_t(lead - plan.latency()), one.end());
  signal.insert(signal.end(), one.begin(), one.end());
  signal.insert(signal.end(), one.begin(), one.begin() + plan.latency());

  const Stream stream(plan);
  const Samples usual = stream.run(signal, calls_of(call > 0 ? call : int(signal.size())));
  const double energy = energy_of(taps);
  const double snr =
      decibels(energy, power_of(&usual[lead], filtered(one, taps, true).data(), period));
  INFO("measured ", snr, " dB, stated ", plan.snr_db());
  CHECK(snr >= std::min(floor, 110.0) - 0.5);
  if (plan.snr_db() < 110) CHECK(std::abs(snr - plan.snr_db()) < 1);

  ffconv_stream_reset(stream.get());
  const Samples cut = stream.run(signal, ragged(dice), dice.whole(0, 1) == 1);
  CHECK(decibels(energy, power_of(cut.data(), usual.data(), signal.size())) > 105);
}

TEST_CASE("random targets meet their floor and latency, however the stream is cut") {
  // FF_TRIALS asks for a longer run.
  const char* more = std::getenv("FF_TRIALS");
  at_every_width([&](int lanes) {
    for (int trial = 0; trial < (more != nullptr ? std::atoi(more) : 3 * kKinds); ++trial) {
      CAPTURE(trial);
      Dice dice(1000 * lanes + trial);
      const Samples taps = random_target(dice, trial % kKinds);
      const double floor = dice.whole(0, 5) == 0 ? kExact : dice.real(15, 105);
      const int latency = dice.one_of({0, 0, 5, 63, 63, 3000});
      check_plan(dice, taps, floor, latency,
                 dice.one_of({0, 0, 0, 7, 32, 64, 192, 256, 441, 2048}));
    }
  });
}

TEST_CASE("each kind of target gets the structure that suits it") {
  Dice dice(1);
  Samples high_pass = pass_band(1201, 0.005), echoes(8000), late(5000);
  high_pass[600] -= 1;
  echoes[3000] = 1, echoes[7999] = 0.25F;
  for (const float tap : noise(dice, 12)) late.push_back(tap);
  const Samples tail = tabulate(
      30000, [&](int n) { return std::exp(-n / 4000.0) + (n < 20 ? dice.real(-1, 1) : 0); });
  const Samples hall = room(dice, 40000);
  at_every_width([&](int) {
    CHECK(Plan(pass_band(801, 0.004), 80, 63).structure().starts_with("resample"));
    CHECK(Plan(pass_band(901, 0.01, 0.11), 45, 63).structure().starts_with("resample"));
    CHECK(Plan(high_pass, 60, 63).structure().starts_with("sum(sparse1/1@600,resample"));
    CHECK(Plan(tail, 60).has(",resample"));
    CHECK(Plan(echoes, kExact).structure() == "sparse2/5000@3000");
    CHECK(Plan(late, kExact).structure() == "fir12@5000");
    CHECK(Plan(noise(dice, 2000), 60).structure().starts_with("fft"));
    CHECK(Plan(hall, 50, 0, 64).has("thin"));
    // Every even factor would fold this band onto itself.
    const std::string middle = Plan(pass_band(2001, 0.01, 0.25), 50).structure();
    REQUIRE(middle.starts_with("resample"));
    CHECK(std::stoi(middle.substr(std::strlen("resample"))) % 2 == 1);
  });
}

TEST_CASE("the same arguments give the same plan") {
  const Samples taps = pass_band(1500, 0.007, 0.03);
  const Plan first(taps, 70, 63), second(taps, 70, 63);
  CHECK(first.structure() == second.structure());
  CHECK(first.snr_db() == second.snr_db());
}

TEST_CASE("taps of any size are as accurate") {
  Dice dice(2);
  for (const float scale : {1e-33F, 1e-12F, 1e12F, 1e35F}) {
    Samples taps = pass_band(301, 0.02);
    for (float& tap : taps) tap *= scale;
    for (const double floor : {60.0, kExact}) check_plan(dice, taps, floor, 63, 0);
  }
}

TEST_CASE("any floor is met, from none to more than a float can give") {
  Dice dice(3);
  const Samples taps = pass_band(201, 0.02);
  for (const double floor : {-kExact, -20.0, 0.0, 3.0, 115.0, 125.0, 400.0})
    check_plan(dice, taps, floor, 1 << 30, 0);
}

TEST_CASE("long responses are exact in calls of any length") {
  Dice dice(4);
  const Samples taps = noise(dice, 70001);
  at_every_width([&](int) {
    for (const int call : {0, 64, 3000})
      check_plan(dice, taps, kExact, call == 3000 ? 20000 : 0, call);
  });
}

// Too slow for the sanitizers.
TEST_SUITE("long") {
  TEST_CASE("a stream is as accurate after an hour as after a second") {
    constexpr int kPeriod = 1 << 15, kPeriods = 3600 * 48000 / kPeriod + 1;
    Dice dice(5);
    const Samples one = flat_noise(dice, kPeriod);
    at_every_width([&](int) {
      for (const auto& [taps, floor] :
           {std::pair(room(dice, 3000), kExact), std::pair(pass_band(801, 0.01), 80.0)}) {
        const Plan plan(taps, floor, 0, 1024);
        const Stream stream(plan);
        Samples out(kPeriod);
        for (int period = 0; period < kPeriods; ++period)
          ffconv_process(stream.get(), one.data(), out.data(), kPeriod);
        const double error = power_of(out.data(), filtered(one, taps, true).data(), kPeriod);
        CHECK(decibels(energy_of(taps), error) > std::min(floor - 0.5, 110.0));
      }
    });
  }
}

}  // namespace
}  // namespace ff::test::streams
