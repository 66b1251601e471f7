// Later taps of a partitioned convolution, with the work spread evenly over the samples.
#pragma once

#include "kernels/fft/fft_transform.h"

namespace ff::kernels::fft {

// Equal partitions that begin two blocks into the response. So while one block comes in, the one
// before it is transformed, multiplied and transformed back, a few steps in each call, and the
// result is not needed until the next.
class Tail {
 public:
  // Takes taps [2 * block, end).
  bool create(const float* taps, int end, int block) {
    block_ = block;
    transform_ = Transform(roots_, 2 * block);
    partitions_ = (end - 1) / block - 1;
    const int vectors = transform_.vectors();
    if (!roots_.create(vectors) || !work_.create(vectors) || !inputs_.create(3 * block) ||
        !outputs_.create(2 * block) || !gains_.create(std::size_t(vectors) * partitions_) ||
        !spectra_.create(std::size_t(vectors) * partitions_))
      return false;
    for (int p = 0; p < partitions_; ++p) {
      const int first = (p + 2) * block;
      transform_.taps_spectrum(taps + first, smaller(block, end - first), inputs_.data(),
                               work_.data());
      for (int bin = 0; bin < vectors; ++bin) gains_[Index(bin) * partitions_ + p] = work_[bin];
    }
    products_ = transform_.inner_passes() + 1;
    total_effort_ = 0;
    for (int pass = 0; pass <= 2 * products_; ++pass) total_effort_ += effort(pass);
    reset();
    return true;
  }

  void reset() {
    spectra_.clear(), inputs_.clear(), outputs_.clear();
    filled_ = pass_ = done_ = credit_ = 0;
  }

  // Adds to `out`.
  void run(const float* in, float* out, int count) {
    while (count > 0) {
      const int part = smaller(count, block_ - filled_);
      exchange(in, out, part);
      credit_ += part * total_effort_;
      work();
      filled_ += part;
      if (filled_ == block_) {
        turn_ = (turn_ + 1) % 6;
        newest_ = (newest_ == 0 ? partitions_ : newest_) - 1;
        filled_ = pass_ = 0;
      }
      in += part, out += part, count -= part;
    }
  }

 private:
  float* input(int age) const { return &inputs_[(turn_ + 3 - age) % 3 * block_]; }
  float* output(int ahead) const { return &outputs_[(turn_ + ahead) % 2 * block_]; }

  void exchange(const float* in, float* out, int count) const {
    float* kept = input(0) + filled_;
    const float* ready = output(0) + filled_;
    int at = 0;
    for (; at + kLanes <= count; at += kLanes) {
      store(kept + at, load(in + at));
      store(out + at, load(out + at) + load(ready + at));
    }
    for (; at < count; ++at) kept[at] = in[at], out[at] += ready[at];
  }

  // In proportion to the time that a pass takes for one vector.
  int effort(int pass) const {
    if (pass == products_) return 2 + 2 * partitions_;
    return pass == 0 || pass == 2 * products_ ? 5 : 2;
  }

  // A whole block earns the credit for exactly all the passes.
  void work() {
    while (credit_ > 0) {
      const int price = effort(pass_) * kLanes;
      const int affordable = (credit_ + price - 1) / price;
      const int wanted = pass_ == products_ ? affordable : round_up(affordable, Transform::kStep);
      const int end = smaller(done_ + wanted, transform_.vectors());
      run_pass(done_, end);
      credit_ -= (end - done_) * price;
      done_ = end;
      if (done_ == transform_.vectors()) done_ = 0, ++pass_;
    }
  }

  void run_pass(int first, int end) const {
    Complex* work = work_.data();
    if (pass_ == 0) {
      transform_.read(input(2), input(1), work, first, end);
    } else if (pass_ < products_) {
      transform_.inner_pass<false>(pass_ - 1, work, first, end);
    } else if (pass_ == products_) {
      for (int bin = first; bin < end; ++bin) sum_partitions(bin);
    } else if (pass_ < 2 * products_) {
      transform_.inner_pass<true>(2 * products_ - 1 - pass_, work, first, end);
    } else {
      transform_.write(work, block_, output(1), first, end);
    }
  }

  FF_INLINE void sum_partitions(int bin) const {
    const Complex* gain = &gains_[Index(bin) * partitions_];
    Complex* past = &spectra_[Index(bin) * partitions_];
    past[newest_] = work_[bin];
    Vec re_re = {}, im_im = {}, re_im = {}, im_re = {};
    for (int p = 0, slot = newest_; p < partitions_; ++p) {
      re_re += gain[p].re * past[slot].re, im_im += gain[p].im * past[slot].im;
      re_im += gain[p].re * past[slot].im, im_re += gain[p].im * past[slot].re;
      slot = slot + 1 == partitions_ ? 0 : slot + 1;
    }
    work_[bin] = {re_re - im_im, re_im + im_re};
  }

  Roots roots_;
  Transform transform_;
  Array<Complex> gains_, spectra_;  // by bin, then partition; each bin's spectra are a ring
  Array<Complex> work_;
  Array<float> inputs_, outputs_;  // rings of three blocks and of two
  int block_ = 0, partitions_ = 0;
  int products_ = 0;  // the pass in the middle, which multiplies
  int total_effort_ = 0;
  int turn_ = 0, newest_ = 0, filled_ = 0;
  int pass_ = 0, done_ = 0, credit_ = 0;
};

}  // namespace ff::kernels::fft
