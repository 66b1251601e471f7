// The engine of one response that is direct, sparse or resampled.
#pragma once

#include "conv/stream/runner.h"
#include "kernels/simd/denormals.h"
#include "kernels/stream/run_time.h"

namespace stream {

struct ChainPlan final : StreamPlan {
  struct Stage {
    int factor;
    Decimator down;
    Interpolator up;
  };

  ChainPlan(const Design& design, int call)
      : StreamPlan(design),
        full_rate(design.full_rate, {}),
        core(design.core, {}),
        stages(design.resamplers.size()) {
    for (std::size_t k = 0; k < stages.size(); ++k) {
      const auto& [factor, taps] = design.resamplers[k];
      const std::vector<float> reversed(taps.rbegin(), taps.rend());
      stages[k].factor = factor;
      require_memory(stages[k].down.create(taps.data(), int(taps.size()), factor) &&
                     stages[k].up.create(reversed.data(), int(taps.size()), factor));
    }
    const int factor = stages.empty() ? 1 : stages[0].factor;
    block = factor * kLanes;
    // The lower rates' buffers stay in the nearest cache, unless an FFT wants its calls long.
    const bool has_fft = full_rate.is_fft() || core.is_fft();
    const int most = has_fft ? kLongCall : full_rate.exists() ? 2048 : 1024 * factor;
    chunk = groups(smaller(larger(call, 1024), smaller(most, kLongCall)), block) * block;
  }
  std::unique_ptr<ffconv_stream> make_stream() const override;

  // How far back stage `index`, or after the last the core, reads its input.
  int history(std::size_t index) const {
    return index < stages.size() ? stages[index].down.history() + 1 : core.history();
  }

  Runner full_rate, core;
  std::vector<Stage> stages;
  int block;  // no kernel reads past the end of whole blocks
  int chunk;
};

class ChainStream final : public ffconv_stream {
 public:
  explicit ChainStream(const ChainPlan& chain)
      : ffconv_stream(chain),
        chain_(chain),
        full_rate_(chain.full_rate.make_state()),
        core_(chain.core.make_state()),
        rates_(chain.stages.size()) {
    input_.create(larger(chain.full_rate.history(), chain.history(0)), chain.chunk);
    int chunk = chain.chunk;
    for (std::size_t k = 0; k < rates_.size(); ++k) {
      chunk = chunk / chain.stages[k].factor + 1;
      rates_[k].down.create(chain.history(k + 1), chunk);
      // The next stage writes from the start of its granule.
      rates_[k].up.create(chain.stages[k].up.history() + History::kMargin, chunk);
    }
    require_memory(output_.create(chain.chunk + 2 * History::kMargin));
    if (chain.full_rate.exists() && !rates_.empty())
      require_memory(addend_.create(chain.chunk + 2 * History::kMargin));
  }

  void reset() override {
    input_.reset();
    for (Rate& rate : rates_) rate.down.reset(), rate.up.reset(), rate.phase = 0;
    if (full_rate_) full_rate_->reset();
    if (core_) core_->reset();
  }

  void process(const float* const* in, float* const* out, std::size_t size) override {
    const FlushDenormals flush;
    if (size >= std::size_t{4} * (smaller(input_.length(), 512) + chain_.block)) {
      run_long_call(*in, *out, size);
    } else {
      for (std::size_t done = 0; done < size; done += chain_.chunk)
        run_buffered(*in + done, *out + done, smaller(int(size - done), chain_.chunk), false);
    }
    flush.restore();
  }

 private:
  // The signals inside a resampler.
  struct Rate {
    History down, up;
    int phase = 0;  // of the next sample at the rate above
  };

  int phase() const { return rates_.empty() ? 0 : rates_[0].phase; }

  // After a first piece, the kernels work on whole blocks of the caller's own memory.
  void run_long_call(const float* in, float* out, std::size_t size) {
    const bool is_apart = are_apart(in, out, size);
    const bool borrows = is_apart && !full_rate_ && input_.length() <= chain_.chunk / 2 &&
                         size >= std::size_t{3} * (input_.length() + chain_.block);
    const int lead = borrows ? input_.length() : 0;
    std::size_t done = groups(lead + phase(), chain_.block) * chain_.block - phase();
    if (done > 0) run_buffered(in, out, int(done), false);
    while (size - done >= std::size_t(chain_.block)) {
      const int count = size - done >= std::size_t(chain_.chunk)
                            ? chain_.chunk
                            : int(size - done) / chain_.block * chain_.block;
      const bool has_room = is_apart && size - done - count >= History::kMargin;
      borrows ? run(in + done, out + done, count, has_room)
              : run_buffered(in + done, out + done, count, has_room);
      done += count;
    }
    if (borrows) input_.refill(in + done);
    if (done < size) run_buffered(in + done, out + done, int(size - done), false);
  }

  FF_INLINE void run_buffered(const float* in, float* out, int count, bool has_room) {
    input_.append(in, count);
    run(input_.next(), out, count, has_room);
    input_.advance(count);
  }

  // With room after `out`, the last kernel may overshoot there.
  void run(const float* in, float* out, int count, bool has_room) {
    const Interpolator* last = rates_.empty() ? nullptr : &chain_.stages[0].up;
    const bool fits =
        last == nullptr ? count % kLanes == 0 : last->is_tidy() && count % last->granule() == 0;
    float* to = phase() == 0 && (fits || has_room) ? out : &output_[History::kMargin];
    float* addend =
        chain_.full_rate.exists() && last != nullptr ? &addend_[History::kMargin] : nullptr;
    if (chain_.full_rate.exists())
      chain_.full_rate.run(full_rate_.get(), in, last != nullptr ? addend : to, count);
    if (last != nullptr) resample(0, in, addend, to, count);
    if (to != out) std::memcpy(out, to, count * sizeof(float));
  }

  // The way up starts again at the low-rate sample that holds its first output, so it writes up to
  // a factor of samples before `out`.
  void resample(std::size_t index, const float* in, const float* addend, float* out, int count) {
    const ChainPlan::Stage& stage = chain_.stages[index];
    Rate& rate = rates_[index];
    const int phase = rate.phase, skip = phase > 0 ? stage.factor - phase : 0;
    const int low = (count - skip + stage.factor - 1) / stage.factor;
    if (low > 0) {
      stage.down.run(in + skip - 1, rate.down.next(), low);
      if (index + 1 < rates_.size()) {
        resample(index + 1, rate.down.next(), nullptr, rate.up.next(), low);
      } else {
        chain_.core.run(core_.get(), rate.down.next(), rate.up.next(), low);
      }
    }
    stage.up.run(rate.up.next() - int(phase > 0), addend != nullptr ? addend - phase : nullptr,
                 out - phase, count + phase);
    rate.down.advance(low), rate.up.advance(low);
    const int ahead = skip + low * stage.factor - count;
    rate.phase = ahead > 0 ? stage.factor - ahead : 0;
  }

  const ChainPlan& chain_;
  std::unique_ptr<Convolver> full_rate_, core_;
  History input_;
  std::vector<Rate> rates_;
  Array<float> output_, addend_;
};

inline std::unique_ptr<ffconv_stream> ChainPlan::make_stream() const {
  return std::make_unique<ChainStream>(*this);
}

}  // namespace stream
