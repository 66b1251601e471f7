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

  // Field by field. g++ would copy it in one load, which stalls behind the stores that made it.
  FF_INLINE Place after(int count) const { return {in, out, opaque(at + count), time + count}; }
};

// The inputs of a call where its caller has them. Their first samples stand at `at` of the call.
struct Borrowed {
  const float* const* in = nullptr;
  int at = 0;
};

// Each block of input starts a job: transform it, multiply and transform back. The job's output is
// due partitions().wait samples later, and each call until then does its share.
class Level {
 public:
  bool create(const Gains& gains) {
    gains_ = &gains;
    block_ = gains.partitions().block, wait_ = gains.partitions().wait;
    ring_ = wait_ > 0 ? 2 * block_ : block_;
    const int outputs = gains.routes().outputs(), voices = gains.settings() > 1 ? 2 : 1;
    const Index spectra = larger(gains.routes().inputs(), voices * outputs);
    if (!spectra_.create(gains) || !fade_.create(gains) ||
        !work_.create(spectra * gains.transform().vectors()) ||
        !ready_.create(Index{ring_} * outputs + kLanes) || !rings_.create(outputs) ||
        (voices > 1 && !faded_.create(block_)))
      return false;
    for (int output = 0; output < outputs; ++output)
      rings_[output] = &ready_[Index{output} * ring_];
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
    if (!std::exchange(is_current_, true)) do_at_once({place.in, place.at, nullptr, 0, 0});
    fade_.next_block(block_);
    do_at_once({place.in, place.at + block_, place.out, place.at, 0});
    for (int output = 0; output < gains_->routes().outputs(); ++output)
      if (!gains_->routes().reach(output)) zero_floats(place.out[output] + place.at, block_);
  }

  // Adds the output of the taps from the level's start on.
  FF_INLINE void run(const Place& start, int count) {
    const Routes& routes = gains_->routes();
    for (int done = 0; done < count;) {
      const Place place = start.after(done);
      const int into = filled(place),
                part = smaller(count - done, (into < wait_ ? wait_ : block_) - into);
      work(place, into, into + part);
      for (int output = 0; output < routes.outputs(); ++output)
        add(ready(output, place.time), place.out[output] + place.at, part);
      done += part;
    }
  }

  // Does what is due while the block that holds `place` fills from `from` to `to` samples.
  FF_INLINE void work(const Place& place, int from, int to) {
    if (from == 0 || from < wait_) work_on_job(place, from, to);
  }

  // The output from `time` on, once work() has been that far.
  const float* ready(int output, std::uint64_t time) const {
    return rings_[output] + (int(time - wait_) & (ring_ - 1));
  }

  // Restores the state from the input's history, after calls that went past this level.
  void catch_up(const Place& place) {
    const int into = filled(place);
    for (int age = gains_->partitions().count; age > 1; --age)
      do_at_once({place.in, place.at - into - age * block_, nullptr, 0, 0});
    is_current_ = false;
    work({place.in, nullptr, place.at - block_, place.time - block_}, 0, block_);
    if (into > 0) work(place, 0, into);
  }

 private:
  // Takes in the two blocks before in[][end], and writes a block to out[][at]. Either may be null.
  struct Job {
    const float* const* in;
    Index end;
    float* const* out;
    Index at;
    int skip;  // partitions
  };

  static FF_INLINE void add(const float* from, float* to, int count) {
    int at = 0;
    for (; at + 2 * kLanes <= count; at += 2 * kLanes) {
      store(to + at, load(to + at) + load(from + at));
      store(to + at + kLanes, load(to + at + kLanes) + load(from + at + kLanes));
    }
    for (; at < count; ++at) to[at] += from[at];
  }

  __attribute__((noinline)) void work_on_job(const Place& place, int from, int to) {
    const bool absorbs = gains_->partitions().absorbs;
    const Job job = {absorbs && is_current_ ? nullptr : place.in, place.at - filled(place),
                     rings_.data(), (int(place.time) & (ring_ - 1)) - filled(place), int(absorbs)};
    is_current_ = false;
    if (from == 0) fade_.next_block(block_);
    if (from == 0 && to >= wait_) return do_at_once(job);
    if (from == 0) begin(job), cycles_ = do_share(job, {0, 0});
    const int shift = log2_of(wait_);
    do_share(job, {cycles_ * from >> shift, cycles_ * smaller(to, wait_) >> shift});
  }

  FF_INLINE void begin(const Job& job) {
    spectra_.begin(job.in != nullptr, job.skip, job.out != nullptr);
  }

  __attribute__((noinline)) void do_at_once(const Job& job) {
    AtOnce pace;
    begin(job);
    do_job(job, pace);
  }

  // Returns the cycles of the whole job.
  __attribute__((noinline)) std::int64_t do_share(const Job& job, Share share) const {
    do_job(job, share);
    return share.total;
  }

  template <class Pace>
  FF_INLINE void do_job(const Job& job, Pace& pace) const {
    const Routes& routes = gains_->routes();
    const Transform& transform = gains_->transform();
    const auto spectrum = [&](int index) { return &work_[Index{index} * transform.vectors()]; };
    for (int input = 0; input < routes.inputs() && job.in != nullptr; ++input)
      if (routes.hear(input))
        transform.forward(pace, {job.in[input] + job.end - 2 * block_}, spectrum(input));

    const int voices = job.out == nullptr ? 0 : fade_.is_on() ? 2 : 1;
    if (voices == 2) fade_.prepare(pace);
    fade_.fetch_ahead();
    const Spectra::Task task = {work_.data(), job.in != nullptr, job.skip, voices, fade_.voices()};
    const Bins& bins = gains_->bins();
    const Index cells = (Index{routes.count()} * voices + routes.inputs()) * bins.cells();
    pace(bins.groups(), 1, 24 + int(3 * cells >> log2_of(bins.groups())),
         [&](int first, int end) FF_INLINE_LAMBDA { spectra_.multiply(task, first, end); });

    for (int output = 0; output < routes.outputs(); ++output) {
      if (voices == 0 || !routes.reach(output)) continue;
      float* out = job.out[output] + job.at;
      _Pragma("GCC unroll 1") for (int voice = 0; voice < voices; ++voice) {
        fade_.fetch_ahead();
        transform.backward(pace, spectrum(voice * routes.outputs() + output), block_,
                           voice == 0 ? out : faded_.data());
      }
      if (voices == 1) continue;
      pace(block_ / kLanes, 1, 2, [&](int first, int end) FF_INLINE_LAMBDA {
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
  Array<float*> rings_;  // in ready_, by output
};

}  // namespace ff::kernels::fft
