#include <set>
#include <thread>

#include "conv/signals.h"
#include "support/allocations.h"

namespace ff::test::streams {
namespace {

// One target for each engine: direct, resampled, a sum, windows, and partitions that drop bins.
struct Example {
  Samples taps;
  double floor;
  int call;
};

std::vector<Example> examples() {
  Dice dice(7);
  Samples high_pass = pass_band(401, 0.01);
  high_pass[200] -= 1;
  return {{noise(dice, 9), kExact, 0},
          {pass_band(401, 0.01), 60, 0},
          {high_pass, 50, 0},
          {noise(dice, 700), kExact, 0},
          {room(dice, 5000), 40, 64}};
}

TEST_CASE("each bad argument has its own status, and leaves no plan") {
  const float taps[] = {1, 2}, infinite[] = {1, INFINITY}, not_a_number[] = {NAN, 1};
  const auto status = [](const float* values, Shape shape, std::size_t count, double floor,
                         int latency, int call) {
    auto* plan = reinterpret_cast<ffconv_plan*>(&floor);
    const int result = ffconv_plan_bank(&plan, values, shape.settings, shape.outputs, shape.inputs,
                                        count, floor, latency, call);
    CHECK(plan == nullptr);
    return result;
  };
  CHECK(status(nullptr, {}, 2, 60, 0, 0) == FFCONV_NULL_POINTER);
  CHECK(status(taps, {}, 0, 60, 0, 0) == FFCONV_NO_TAPS);
  CHECK(status(taps, {}, FFCONV_MAX_TAPS + 1, 60, 0, 0) == FFCONV_TOO_MANY_TAPS);
  CHECK(status(taps, {}, SIZE_MAX, 60, 0, 0) == FFCONV_TOO_MANY_TAPS);
  CHECK(status(taps, {1 << 30, 256, 256}, 2, 60, 0, 0) == FFCONV_TOO_MANY_TAPS);
  CHECK(status(infinite, {}, 2, 60, 0, 0) == FFCONV_TAPS_NOT_FINITE);
  CHECK(status(not_a_number, {}, 2, 60, 0, 0) == FFCONV_TAPS_NOT_FINITE);
  CHECK(status(taps, {}, 2, NAN, 0, 0) == FFCONV_BAD_FLOOR);
  CHECK(status(taps, {}, 2, 60, -1, 0) == FFCONV_BAD_LATENCY);
  CHECK(status(taps, {}, 2, 60, 0, -1) == FFCONV_BAD_CALL_SIZE);
  CHECK(status(taps, {0, 1, 1}, 2, 60, 0, 0) == FFCONV_BAD_BANK);
  CHECK(status(taps, {1, 1, 257}, 2, 60, 0, 0) == FFCONV_BAD_BANK);
  CHECK(ffconv_plan_1d(nullptr, taps, 2, 60, 0, 0) == FFCONV_NULL_POINTER);

  const Stream stream(Plan({1, 2}, kExact));
  CHECK(ffconv_select(stream.get(), 0, 10) == FFCONV_OK);
  CHECK(ffconv_select(stream.get(), 1, 10) == FFCONV_BAD_SETTING);
  CHECK(ffconv_select(stream.get(), -1, 10) == FFCONV_BAD_SETTING);
  CHECK(ffconv_select(nullptr, 0, 10) == FFCONV_NULL_POINTER);
  ffconv_stream* none = nullptr;
  CHECK(ffconv_stream_create(&none, nullptr) == FFCONV_NULL_POINTER);
  ffconv_plan* picture = nullptr;
  REQUIRE(ffconv_plan_2d(&picture, taps, 2, 1, kExact) == FFCONV_OK);
  CHECK(ffconv_stream_create(&none, picture) == FFCONV_WRONG_PLAN);
  ffconv_plan_destroy(picture);

  std::set<std::string> sentences;
  for (int code = -1; code <= FFCONV_WRONG_PLAN; ++code) sentences.insert(ffconv_error(code));
  CHECK(sentences.size() == FFCONV_WRONG_PLAN + 2);
}

TEST_CASE("taps that are all zero give silence") {
  Dice dice(8);
  for (const double floor : {60.0, kExact}) {
    for (const Shape shape : {Shape{}, Shape{2, 1, 1}}) {
      const Plan plan(Samples(3000), floor, 63, 0, shape);
      CHECK(plan.snr_db() >= floor);
      CHECK(Stream(plan).run(noise(dice, 5000), ragged(dice)) == Samples(5000));
    }
  }
}

TEST_CASE("the output is clean again once a NaN has left the filter and its blocks") {
  Dice dice(9);
  at_every_width([&](int) {
    for (const auto& [taps, floor, call] : examples()) {
      const Plan plan(taps, floor, 63, call);
      INFO(plan.structure());
      Samples signal = noise(dice, 2000 + 2 * int(taps.size()) + 3000);
      const Samples clean = Stream(plan).run(signal, calls_of(100));
      signal[1990] = NAN, signal[1999] = INFINITY;
      const Samples spoilt = Stream(plan).run(signal, calls_of(100));
      CHECK(!std::isfinite(energy_of(spoilt)));
      CHECK(std::equal(spoilt.end() - 2000, spoilt.end(), clean.end() - 2000));
    }
  });
}

TEST_CASE("a failed allocation is a status, wherever it happens") {
  for (const Example& example : examples()) {
    int status = 0;
    const auto plan_and_stream = [&] {
      ffconv_plan* plan = nullptr;
      ffconv_stream* stream = nullptr;
      status = ffconv_plan_1d(&plan, example.taps.data(), example.taps.size(), example.floor, 63,
                              example.call);
      if (status == FFCONV_OK) status = ffconv_stream_create(&stream, plan);
      ffconv_stream_destroy(stream);
      ffconv_plan_destroy(plan);
    };
    // Every one of the last, which build the plan and the stream, and some of the planner's.
    const int total = allocations_in(plan_and_stream);
    REQUIRE(status == FFCONV_OK);
    for (int failing = 0; failing < total; failing += failing < total - 60 ? 1 + total / 40 : 1) {
      allocations_in(plan_and_stream, failing);
      CHECK(status == FFCONV_NO_MEMORY);
    }
  }
}

TEST_CASE("filtering, selecting and resetting never allocate") {
  Dice dice(10);
  Samples signal = noise(dice, 20000);
  std::vector<Stream> streams = {Stream(Plan(noise(dice, 8000), kExact, 0, 64, {2, 1, 1}))};
  for (const auto& [taps, floor, call] : examples())
    streams.emplace_back(Plan(taps, floor, 0, call));
  for (const Stream& stream : streams) {
    const auto use = [&] {
      for (const int size : {1, 64, 20000, 100, 100, 100}) {
        ffconv_select(stream.get(), size % 2, 300);
        ffconv_process(stream.get(), signal.data(), signal.data(), size);
      }
      ffconv_stream_reset(stream.get());
    };
    CHECK(allocations_in(use) == 0);
  }
}

TEST_CASE("threads share a plan, and the caller's denormals are left alone") {
  Dice dice(11);
  const Samples signal = noise(dice, 30000);
  for (const auto& [taps, floor, call] : examples()) {
    const Plan plan(taps, floor, 0, call);
    const Stream mine(plan), other(plan);
    Samples theirs;
    std::thread thread([&] { theirs = other.run(signal, calls_of(500)); });
    const Samples ours = mine.run(signal, calls_of(500));
    thread.join();
    CHECK(ours == theirs);
  }
  volatile float tiny = 1e-38F;
  CHECK(tiny / 16 > 0);
}

TEST_CASE("ffconv_process gives silence for a bank of several channels") {
  const Stream stream(Plan({1, 2}, kExact, 0, 0, {1, 2, 1}));
  Samples samples(5, 1);
  ffconv_process(stream.get(), samples.data(), samples.data(), samples.size());
  CHECK(samples == Samples(5));
}

}  // namespace
}  // namespace ff::test::streams
