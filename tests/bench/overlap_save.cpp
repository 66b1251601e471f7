// Overlap-save over other libraries' transforms, with all input at hand and no limit on latency.
#include <fftw3.h>

extern "C" {
#include <libavutil/tx.h>
}

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "base/error.h"
#include "bench/peers.h"

namespace ff::bench {
namespace {

// Complex, between two arrays with real and imaginary parts side by side.
using Transform = std::function<void(float* from, float* to)>;

Transform fftw_transform(int size, bool inverse) {
  const auto bins = [](float* values) { return reinterpret_cast<fftwf_complex*>(values); };
  Noise from(2 * size), to(2 * size);
  const std::shared_ptr<fftwf_plan_s> plan(
      fftwf_plan_dft_1d(size, bins(from.data()), bins(to.data()),
                        inverse ? FFTW_BACKWARD : FFTW_FORWARD, FFTW_MEASURE | FFTW_DESTROY_INPUT),
      fftwf_destroy_plan);
  if (!plan) throw Error("FFTW has no plan of size " + std::to_string(size));
  return [=](float* in, float* out) { fftwf_execute_dft(plan.get(), bins(in), bins(out)); };
}

Transform av_tx_transform(int size, bool inverse) {
  AVTXContext* made = nullptr;
  av_tx_fn run = nullptr;
  const float scale = 1;
  if (av_tx_init(&made, &run, AV_TX_FLOAT_FFT, inverse ? 1 : 0, size, &scale, 0) != 0) {
    throw Error("av_tx has no transform of size " + std::to_string(size));
  }
  const std::shared_ptr<AVTXContext> context(made, [](AVTXContext* old) { av_tx_uninit(&old); });
  return [=](float* in, float* out) { run(context.get(), out, in, sizeof(AVComplexFloat)); };
}

const Transform& planned(FftLibrary library, int size, bool inverse) {
  static std::map<std::tuple<FftLibrary, int, bool>, Transform> known;
  Transform& transform = known[{library, size, inverse}];
  if (!transform) {
    transform = (library == FftLibrary::kFftw ? fftw_transform : av_tx_transform)(size, inverse);
  }
  return transform;
}

// Two real blocks ride in one complex transform, which is faster than two real transforms.
class OverlapSave {
 public:
  OverlapSave(FftLibrary library, const std::vector<float>& taps, int size)
      : forward_(planned(library, size, false)),
        inverse_(planned(library, size, true)),
        size_(size),
        overlap_(int(taps.size()) - 1),
        hop_(size - overlap_),
        in_(size + hop_),
        out_(2 * hop_),
        samples_(2 * size),
        spectrum_(2 * size),
        gains_(2 * size) {
    std::fill_n(samples_.data(), 2 * size, 0.0F);
    for (int i = 0; i <= overlap_; ++i) samples_.data()[2 * i] = taps[i] / float(size);
    forward_(samples_.data(), gains_.data());
    check_against_direct_sum(taps);
  }

  double rate() {
    const int repeats = std::max(1, kLongCall / size_);
    const auto work = [&] {
      for (int i = 0; i < repeats; ++i) run(in_.data(), out_.data());
    };
    return 2.0 * hop_ * repeats / best_seconds(work, kTurnSeconds);
  }

 private:
  static void multiply(float* __restrict bins, const float* __restrict gains, int count) {
    for (int i = 0; i < 2 * count; i += 2) {
      const float re = bins[i], im = bins[i + 1];
      bins[i] = re * gains[i] - im * gains[i + 1];
      bins[i + 1] = re * gains[i + 1] + im * gains[i];
    }
  }

  void run(const float* __restrict in, float* __restrict out) {
    const std::ptrdiff_t size = size_, hop = hop_;
    float* samples = samples_.data();
    for (std::ptrdiff_t i = 0; i < size; ++i) {
      samples[2 * i] = in[i];
      samples[2 * i + 1] = in[hop + i];
    }
    forward_(samples, spectrum_.data());
    multiply(spectrum_.data(), gains_.data(), size_);
    inverse_(spectrum_.data(), samples);
    const float* valid = samples + 2 * overlap_;
    for (std::ptrdiff_t i = 0; i < hop; ++i) {
      out[i] = valid[2 * i];
      out[hop + i] = valid[2 * i + 1];
    }
  }

  void check_against_direct_sum(const std::vector<float>& taps) {
    run(in_.data(), out_.data());
    for (const int at : {0, 2 * hop_ - 1}) {
      double sum = 0, energy = 0;
      for (int i = 0; i <= overlap_; ++i) {
        sum += double(taps[i]) * in_.data()[overlap_ + at - i];
        energy += double(taps[i]) * taps[i];
      }
      if (!(std::abs(out_.data()[at] - sum) <= 1e-4 * std::sqrt(energy))) {
        throw Error("overlap-save of size " + std::to_string(size_) + " gives a wrong result");
      }
    }
  }

  const Transform &forward_, &inverse_;
  int size_, overlap_, hop_;
  Noise in_, out_, samples_, spectrum_, gains_;
};

}  // namespace

std::function<double()> fastest_overlap_save(FftLibrary library, const std::vector<float>& taps) {
  // Past these, av_tx has no fast transform, and FFTW's leave the cache and take long to plan.
  constexpr int kLargestAvTx = 1 << 17, kLargestUseful = 1 << 16;
  const int least = int(std::bit_ceil(std::max<std::size_t>(taps.size() * 5 / 4, 64)));
  const int most = std::clamp(kLargestUseful, 2 * least, 16 * least);
  std::vector<std::shared_ptr<OverlapSave>> sizes;
  for (int size = least; size <= most; size *= 2) {
    if (library == FftLibrary::kAvTx && size > kLargestAvTx) break;
    sizes.push_back(std::make_shared<OverlapSave>(library, taps, size));
  }
  if (sizes.empty()) return [] { return 0.0; };
  const auto rates = best_rates(
      sizes.size(), [&](std::size_t i) { return sizes[i]->rate(); }, 2);
  return [best = sizes[std::ranges::max_element(rates) - rates.begin()]] { return best->rate(); };
}

}  // namespace ff::bench
