// The engine of a design that is one FFT convolver, with any number of channels and settings.
#pragma once

#include "conv/stream/runner.h"
#include "kernels/simd/denormals.h"

namespace stream {

struct BankPlan final : StreamPlan {
  BankPlan(const Design& design, int call)
      : StreamPlan(design), runner(design.full_rate, design.matrix), chunk(larger(call, 1024)) {}
  std::unique_ptr<ffconv_stream> make_stream() const override;

  Runner runner;
  int chunk;
};

class BankStream final : public ffconv_stream {
 public:
  explicit BankStream(const BankPlan& bank)
      : ffconv_stream(bank),
        bank_(bank),
        convolver_(bank.runner.make_state()),
        inputs_(bank.matrix.inputs),
        borrowed_(bank.matrix.inputs),
        from_(bank.matrix.inputs),
        to_(bank.matrix.outputs) {
    for (History& input : inputs_) input.create(bank.runner.history(), bank.chunk);
  }

  void reset() override {
    convolver_->reset();
    for (History& input : inputs_) input.reset();
  }

  void select(int setting, std::size_t fade) override { convolver_->select(setting, double(fade)); }

  void process(const float* const* in, float* const* out, std::size_t size) override {
    const FlushDenormals flush;
    for (std::size_t done = 0; done < size;) {
      const int count = size - done <= std::size_t(bank_.chunk) ? int(size - done) : long_piece();
      for (std::size_t output = 0; output < to_.size(); ++output) to_[output] = out[output] + done;
      if (count < inputs_[0].length() || !convolver_->can_borrow(count) ||
          !run_borrowed(in, done, count)) {
        take_in(in, done, count);
        convolver_->run(from_.data(), to_.data(), count);
        for (History& input : inputs_) input.advance(count);
      }
      done += count;
    }
    flush.restore();
  }

 private:
  FF_INLINE void take_in(const float* const* in, std::size_t first, int count) {
    for (std::size_t input = 0; input < inputs_.size(); ++input) {
      inputs_[input].append(in[input] + first, count);
      from_[input] = inputs_[input].next() - bank_.runner.offset();
    }
  }

  // Spares a long call the copy of its input. False if an output would overwrite that.
  __attribute__((noinline)) bool run_borrowed(const float* const* in, std::size_t first,
                                              int count) {
    for (std::size_t input = 0; input < inputs_.size(); ++input) {
      borrowed_[input] = in[input] + first;
      for (const float* out : to_)
        if (!are_apart(borrowed_[input], out, count)) return false;
    }
    take_in(in, first, kLanes);
    convolver_->run_borrowed(from_.data(), {borrowed_.data(), bank_.runner.offset()}, to_.data(),
                             count);
    for (std::size_t input = 0; input < inputs_.size(); ++input)
      inputs_[input].refill(borrowed_[input] + count);
    return true;
  }

  // Of a call that is longer than a chunk. It ends with a block, since whole blocks cost least.
  int long_piece() const {
    const ff_layout::Layout& layout = bank_.runner.layout();
    const int block = layout.absorbs ? layout.reach : layout.largest > 0 ? 1 : fft::Head::kBlock;
    return bank_.chunk - int((convolver_->time() + bank_.chunk) & (block - 1));
  }

  const BankPlan& bank_;
  std::unique_ptr<Convolver> convolver_;
  std::vector<History> inputs_;
  std::vector<const float*> borrowed_, from_;
  std::vector<float*> to_;
};

inline std::unique_ptr<ffconv_stream> BankPlan::make_stream() const {
  return std::make_unique<BankStream>(*this);
}

}  // namespace stream
