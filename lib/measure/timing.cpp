#include "measure/timing.h"

#if defined(__SSE2__)
#include <immintrin.h>
#endif

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstring>
#include <functional>
#include <memory>
#include <random>
#include <thread>

#include "dsp/figures.h"
#include "measure/cache.h"

namespace ff {
namespace {

constexpr int kTurns = 12;  // many, so that every design meets a quiet moment
constexpr int kShortCall = 64;
constexpr double kShortCallShare = 0.25;  // of a stream's time

// Starts on a cache line.
class NoiseBuffer {
 public:
  explicit NoiseBuffer(std::size_t count) : storage_(count + kLine / sizeof(float)) {
    std::minstd_rand random;
    for (float& value : storage_) value = float(random()) / float(std::minstd_rand::max());
  }
  float* data() {
    return storage_.data() +
           -reinterpret_cast<std::uintptr_t>(storage_.data()) % kLine / sizeof(float);
  }

 private:
  static constexpr std::size_t kLine = 64;
  std::vector<float> storage_;
};

// The best rate seen, in millions of samples a second.
class BestRate {
 public:
  // `work` filters that many samples. It runs at least once, unless earlier turns overran.
  void take_turn(double seconds, double samples, const std::function<void()>& work) {
    using Clock = std::chrono::steady_clock;
    constexpr double kShortestRun = 2e-4;
    constexpr int kLeastRuns = 2;  // the first may fault pages in
    seconds_left_ += seconds;
    for (; seconds_left_ > 0 || runs_ < kLeastRuns; ++runs_) {
      const Clock::time_point start = Clock::now();
      for (int i = 0; i < repeats_; ++i) work();
      const double taken = std::chrono::duration<double>(Clock::now() - start).count();
      seconds_left_ -= taken;
      if (taken > 0) best_ = std::max(best_, samples * repeats_ / taken / 1e6);
      if (taken < kShortestRun) repeats_ *= 2;
    }
  }
  // To five digits, more than timing can tell.
  double best() const { return with_digits(best_, 5); }

 private:
  double best_ = 0, seconds_left_ = 0;
  int repeats_ = 1, runs_ = 0;
};

class Bench {
 public:
  Bench(const TimingOptions& options, bool has_images, int longest_call)
      : options_(options),
        turn_(options.seconds / kTurns),
        pixels_(has_images ? std::size_t(options.image_width) * options.image_height : 0),
        in_(std::max(pixels_, std::size_t(longest_call))),
        out_(std::max(pixels_, std::size_t(longest_call))) {}

  void time_stream(Stream& stream, int call, BestRate& own_calls, BestRate& short_calls) {
    time_calls(stream, call, turn_ * (1 - kShortCallShare), own_calls);
    time_calls(stream, kShortCall, turn_ * kShortCallShare, short_calls);
  }

  void time_image(const Image& image, BestRate& rate) {
    rate.take_turn(turn_, double(pixels_), [&] {
      image.apply(in_.data(), out_.data(), options_.image_width, options_.image_height,
                  Image::kMirror, options_.image_threads);
    });
  }

  void time_copy(BestRate& rate, void (*copy)(const float*, float*, std::size_t)) {
    rate.take_turn(turn_ / 2, double(pixels_), [&] { copy(in_.data(), out_.data(), pixels_); });
  }

 private:
  void time_calls(Stream& stream, std::size_t length, double seconds, BestRate& rate) {
    const std::size_t span = std::max<std::size_t>(length, kLongCall) / length * length;
    const float* in = in_.data();
    float* out = out_.data();
    rate.take_turn(seconds, double(span), [&] { stream.process_in_calls(in, out, span, length); });
  }

  const TimingOptions& options_;
  double turn_;
  std::size_t pixels_;
  NoiseBuffer in_, out_;
};

struct Entrant {
  std::unique_ptr<Stream> stream;  // none for an image filter
  int call = 0;
  BestRate rate, short_call_rate;
};

Json speed_json(const Entrant& entrant, double copy_rate, const TimingOptions& options) {
  Json speed = Json().set("msamples_per_s", entrant.rate.best());
  if (entrant.stream) {
    speed.set("call_length", entrant.call);
    speed.set("msamples_per_s_64", entrant.short_call_rate.best()).set("threads", 1);
  } else {
    const int cores = int(std::thread::hardware_concurrency());
    speed.set("image_shape", std::vector{options.image_height, options.image_width});
    speed.set("copy_msamples_per_s", copy_rate);
    speed.set("threads", options.image_threads == 0 ? cores : options.image_threads);
  }
  speed.set("cpu", cpu_name()).set("compiler", compiler_version(options.compiler));
  return speed.set("flags", join_words(options.compiler.flags));
}

}  // namespace

void copy_with_libc(const float* in, float* out, std::size_t count) {
  std::memcpy(out, in, count * sizeof(float));
}

void copy_past_caches(const float* in, float* out, std::size_t count) {
  std::size_t at = 0;
#if defined(__AVX__)
  for (; at + 8 <= count; at += 8) _mm256_stream_ps(out + at, _mm256_loadu_ps(in + at));
#endif
#if defined(__SSE2__)
  for (; at + 4 <= count; at += 4) _mm_stream_ps(out + at, _mm_loadu_ps(in + at));
  _mm_sfence();
#endif
  copy_with_libc(in + at, out + at, count - at);
}

std::vector<Json> measure_speeds(const std::vector<TimedFilter>& filters,
                                 const TimingOptions& options) {
  if (filters.empty()) return {};
  std::vector<Entrant> entrants(filters.size());
  bool has_images = false;
  int longest_call = kLongCall;
  for (std::size_t i = 0; i < filters.size(); ++i) {
    has_images = has_images || filters[i].shape.dims == 2;
    entrants[i].call = options.call_length.value_or(filters[i].shape.call);
    longest_call = std::max(longest_call, entrants[i].call);
  }
  Bench bench(options, has_images, longest_call);
  BestRate libc_copy, streaming_copy;
  const CacheLock lock("timing");
  for (int turn = 0; turn < kTurns; ++turn) {
    for (std::size_t i = 0; i < filters.size(); ++i) {
      Entrant& entrant = entrants[i];
      if (filters[i].shape.dims == 2) {
        bench.time_image(Image(filters[i].filter), entrant.rate);
        continue;
      }
      if (!entrant.stream) entrant.stream = std::make_unique<Stream>(filters[i].filter);
      bench.time_stream(*entrant.stream, entrant.call, entrant.rate, entrant.short_call_rate);
    }
    if (!has_images) continue;
    bench.time_copy(libc_copy, copy_with_libc);
    bench.time_copy(streaming_copy, copy_past_caches);
  }
  const double copy = has_images ? std::max(libc_copy.best(), streaming_copy.best()) : 0;
  std::vector<Json> speeds;
  speeds.reserve(entrants.size());
  for (const Entrant& entrant : entrants) speeds.push_back(speed_json(entrant, copy, options));
  return speeds;
}

}  // namespace ff
