// One level of a partitioned convolution: equal partitions, with their work spread over the calls.
#pragma once

#include "kernels/fft/fft_fade.h"
#include "kernels/fft/fft_spectra.h"

namespace ff::kernels::fft {

// Sample `at` of every channel, which stands at `time` in the stream.
struct Place {
  const float* const* in;
  float* const* out;
  Index at;
  std::uint64_t time;

  void advance(int count) { at += count, time += count; }
};

// Each block of input starts a job: transform it, multiply and transform back. The job's output is
// due partitions().wait samples later, and each call until then does its share.
class Level {
 public:
  bool create(const Gains& gains) {
    gains_ = &gains;
    block_ = gains.partitions().block, wait_ = gains.partitions().wait;
    ring_ = wait_ > 0 ? 2 * block_ : block_;
    if (!spectra_.create(gains) || !fade_.create(gains) ||
        !work_.create(gains.transform().vectors()) ||
        !ready_.create(Index{ring_} * gains.routes().outputs() + kLanes) ||
        (gains.settings() > 1 && !faded_.create(block_)))
      return false;
    fade_.reset(0);
    return true;
  }

  void reset() {
    spectra_.reset();
    ready_.clear();
    fade_.reset(0);
    is_current_ = true;
  }

  int block() const { return block_; }
  int filled(const Place& place) const { return int(place.time) & (block_ - 1); }
  Fade& fade() { return fade_; }

  // For a level that absorbs: writes the output of a whole block, from the first tap on.
  FF_INLINE void run_whole(const Place& place) {
    AtOnce pace;
    if (!is_current_) take_in(place.in, place.at);
    take_in(place.in, place.at + block_);
    is_current_ = true;
    fade_.next_block(block_);
    give_out(pace, 0, [&](int output) { return place.out[output] + place.at; });
    for (int output = 0; output < gains_->routes().outputs(); ++output)
      if (!gains_->routes().reach(output)) zero_floats(place.out[output] + place.at, block_);
  }

  // Adds the output of the taps from the level's start on.
  void run(Place place, int count) {
    const Routes& routes = gains_->routes();
    while (count > 0) {
      const int into = filled(place), part = smaller(count, (into < wait_ ? wait_ : block_) - into);
      work(place, into, into + part);
      for (int output = 0; output < routes.outputs(); ++output)
        if (routes.reach(output))
          add(ready(output, place.time), place.out[output] + place.at, part);
      place.advance(part), count -= part;
    }
  }

  // Does what is due while the block that holds `place` fills from `from` to `to` samples.
  FF_INLINE void work(const Place& place, int from, int to) {
    if (from == 0 || from < wait_) work_on_job(place, from, to);
  }

  // The output from `time` on, once work() has been that far.
  float* ready(int output, std::uint64_t time) const {
    return &ready_[Index{output} * ring_ + (int(time - wait_) & (ring_ - 1))];
  }

  // Restores the state from the input's history, after calls that went past this level.
  void catch_up(const Place& place) {
    const int into = filled(place);
    for (int age = gains_->partitions().count; age > 1; --age)
      take_in(place.in, place.at - into - age * block_);
    is_current_ = false;
    work({place.in, nullptr, place.at - block_, place.time - block_}, 0, block_);
    if (into > 0) work(place, 0, into);
  }

 private:
  static FF_INLINE void add(const float* from, float* to, int count) {
    int at = 0;
    for (; at + kLanes <= count; at += kLanes) store(to + at, load(to + at) + load(from + at));
    for (; at < count; ++at) to[at] += from[at];
  }

  __attribute__((noinline)) void work_on_job(const Place& place, int from, int to) {
    const Index end = place.at - filled(place);
    const std::uint64_t due = place.time - filled(place) + wait_;
    const auto destination = [&](int output) { return ready(output, due); };
    if (from == 0) fade_.next_block(block_);
    if (from == 0 && to >= wait_) {
      AtOnce pace;
      if (!is_current_) take_in(place.in, end);
      is_current_ = false;
      return give_out(pace, int(gains_->partitions().absorbs), destination);
    }
    const auto job = [&](Share share) {
      take_in(share, place.in, end);
      give_out(share, 0, destination);
      return share.total;
    };
    if (from == 0) spectra_.turn(), cycles_ = job({0, 0}), is_current_ = false;
    const int shift = log2_of(wait_);
    job({cycles_ * from >> shift, cycles_ * smaller(to, wait_) >> shift});
  }

  __attribute__((noinline)) void take_in(const float* const* in, Index end) const {
    AtOnce pace;
    spectra_.turn();
    take_in(pace, in, end);
  }

  // The two blocks before sample `end`.
  template <class Pace>
  FF_INLINE void take_in(Pace& pace, const float* const* in, Index end) const {
    for (int input = 0; input < gains_->routes().inputs(); ++input) {
      if (!gains_->routes().hear(input)) continue;
      gains_->transform().forward(pace, in[input] + end - 2 * block_, work_.data());
      pace(gains_->bins().groups(), 1, 24, [&](int first, int stop) FF_INLINE_LAMBDA {
        spectra_.push(input, work_.data(), first, stop);
      });
    }
  }

  template <class Pace, class Destination>
  FF_INLINE void give_out(Pace& pace, int skip, const Destination& destination) const {
    const Routes& routes = gains_->routes();
    const Bins& bins = gains_->bins();
    fade_.prepare(pace);
    for (int output = 0; output < routes.outputs(); ++output) {
      const int sources = routes.first(output + 1) - routes.first(output);
      if (sources == 0) continue;
      float* out = destination(output);
      const int price = 16 + int(6 * sources * bins.cells() >> log2_of(bins.groups()));
      for (int fading = 0; fading <= int(fade_.is_on()); ++fading) {
        pace(bins.groups(), 1, price, [&](int first, int end) FF_INLINE_LAMBDA {
          spectra_.sum(fading != 0 ? fade_.from() : fade_.to(), output, skip, work_.data(), first,
                       end);
        });
        gains_->transform().backward(pace, work_.data(), block_, fading != 0 ? faded_.data() : out);
      }
      if (!fade_.is_on()) continue;
      pace(block_ / kLanes, 1, 3, [&](int first, int end) FF_INLINE_LAMBDA {
        fade_.mix(&faded_[first * kLanes], out + first * kLanes, first * kLanes,
                  (end - first) * kLanes);
      });
    }
  }

  const Gains* gains_ = nullptr;
  int block_ = 0, wait_ = 0, ring_ = 0;
  bool is_current_ = true;   // the last whole block is among the spectra already
  std::int64_t cycles_ = 0;  // of the job under way
  Spectra spectra_;
  Fade fade_;
  Array<Complex> work_;
  Array<float> ready_, faded_;
};

}  // namespace ff::kernels::fft
