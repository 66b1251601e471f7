// A level's way from one setting of a bank to another: a straight line between two outputs.
#pragma once

#include "kernels/fft/fft_gains.h"
#include "kernels/simd/lanes.h"

namespace ff::kernels::fft {

// A fade begins with a block of the level's output. If it interrupts another, it starts from the
// gains as they were mixed just then, so there are never more than two voices.
class Fade {
 public:
  static constexpr int kShortest = 32;

  bool create(const Gains& gains) {
    gains_ = &gains;
    fetches_ =
        gains.partitions().is_head && bytes() <= 16384 && bytes() * gains.settings() > 1 << 19;
    return gains.settings() == 1 || blend_.create(gains.size());
  }

  void reset(int setting) {
    voices_[0] = voices_[1] = gains_->voice(setting);
    pending_ = due_ = {}, elapsed_ = length_ = 0, blends_ = false;
  }

  // A request that comes just as a block begins has lost no time in waiting for one.
  void select(int setting, double length, bool is_on_edge) {
    pending_ = {setting, length, is_on_edge};
  }

  FF_INLINE void next_block(int block) {
    blends_ = false;
    if (is_on()) elapsed_ += block;
    if (pending_.setting >= 0 || due_.setting >= 0) take_request();
    if (is_on()) first_left_ = float(1 - (elapsed_ + 1) * step_);
  }

  bool is_on() const { return elapsed_ < length_; }
  const Voice& from() const { return voices_[1]; }
  const Voice& to() const { return voices_[0]; }
  const Voice* voices() const { return voices_; }

  // Fetches a little more of the setting that is due.
  FF_INLINE void fetch_ahead() const {
    constexpr int kLines = 14;
    for (int i = 0; i < pieces_ && due_.setting >= 0 && fetched_ < bytes(); ++i) {
      const char* piece =
          reinterpret_cast<const char*>(gains_->voice(due_.setting).gains) + fetched_;
      fetched_ += kLines * kCacheLine;
      FF_UNROLL
      for (int line = 0; line < kLines; ++line) __builtin_prefetch(piece + line * kCacheLine);
    }
  }

  // Comes before any use of from() in a block.
  template <class Pace>
  FF_INLINE void prepare(Pace& pace) const {
    if (blends_) pace(int(gains_->size()), 16, 6, [&](int first, int end) { blend(first, end); });
  }

  // Mixes `from` into `to`, in whole vectors. They begin `start` samples into the block.
  FF_INLINE void mix(const float* from, float* to, int start, int count) const {
    const Vec step = splat(float(step_)),
              first = first_left_ - step * __builtin_convertvector(lanes_from(start), Vec);
    Vec done = {};
    for (int at = 0; at < count; at += kLanes, done += float(kLanes)) {
      const Vec left = first - step * done, target = load(to + at);
      store(to + at, multiply_add(left > Vec{} ? left : Vec{}, load(from + at) - target, target));
    }
  }

 private:
  struct Request {
    int setting = -1;
    double length = 0;
    bool can_wait = false;  // for a second block
  };

  // Of one setting.
  Index bytes() const { return gains_->size() * Index{sizeof(Complex)}; }

  // The shortest fade has no block to spare, so it begins at once.
  void take_request() {
    if (pending_.setting < 0 && std::exchange(due_.can_wait, false)) return;
    Request now = std::exchange(due_, {});
    if (const Request newest = std::exchange(pending_, {}); newest.setting >= 0)
      (fetches_ && newest.length > kShortest ? due_ : now) = newest;
    fetched_ = 0, pieces_ = due_.can_wait ? 1 : 2;
    if (now.setting >= 0) begin(now);
  }

  void begin(const Request& request) {
    const Voice next = gains_->voice(request.setting);
    blends_ = is_on();
    if (!blends_ && next.gains == to().gains) return;
    if (blends_)
      sources_[0] = from().gains, sources_[1] = to().gains, share_ = float(elapsed_ * step_);
    voices_[1] = blends_ ? Voice{blend_.data(), nullptr} : to();
    voices_[0] = next;
    elapsed_ = 0, length_ = request.length, step_ = 1 / length_;
  }

  void blend(int first, int end) const {
    const Vec share = splat(share_);
    const Complex *from = sources_[0], *to = sources_[1];
    Complex* mixed = blend_.data();
    for (int k = first; k < end; ++k) {
      mixed[k] = {multiply_add(share, to[k].re - from[k].re, from[k].re),
                  multiply_add(share, to[k].im - from[k].im, from[k].im)};
    }
  }

  const Gains* gains_ = nullptr;
  Voice voices_[2] = {};
  double elapsed_ = 0, length_ = 0;  // in samples, at the start of the block
  double step_ = 0;                  // the share of one sample
  float first_left_ = 0;             // the share of from() in the block's first sample
  Request pending_, due_;
  // The settings of a large bank lie in far caches, so the head waits while one is fetched.
  bool fetches_ = false;
  mutable Index fetched_ = 0;  // bytes of due_
  int pieces_ = 0;             // that are fetched at a time
  bool blends_ = false;
  const Complex* sources_[2] = {};
  float share_ = 0;
  Array<Complex> blend_;
};

}  // namespace ff::kernels::fft
