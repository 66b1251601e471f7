// FFTW's complex transforms of one size, there and back.
#pragma once

#include <fftw3.h>

#include <cstdio>

#include "kernels/fft/fft_array.h"

namespace ff::kernels::fft {

struct Bin {
  float re, im;
};

inline void multiply(Bin* __restrict bins, const Bin* __restrict gains, int count) {
  for (int i = 0; i < count; ++i) {
    const float re = bins[i].re, im = bins[i].im;
    bins[i].re = re * gains[i].re - im * gains[i].im;
    bins[i].im = re * gains[i].im + im * gains[i].re;
  }
}

class FftwPlans {
 public:
  FftwPlans() = default;
  FftwPlans(const FftwPlans&) = delete;
  FftwPlans& operator=(const FftwPlans&) = delete;
  ~FftwPlans() {
    const PlannerLock lock;
    if (forward_ != nullptr) fftwf_destroy_plan(forward_);
    if (backward_ != nullptr) fftwf_destroy_plan(backward_);
  }

  // Once only. Measuring a large size would take many seconds.
  bool create(int size) {
    Array<fftwf_complex> from, to;
    if (!from.create(size) || !to.create(size)) return false;
    const unsigned effort = size <= 32768 ? FFTW_MEASURE : FFTW_ESTIMATE;
    const PlannerLock lock;
    forward_ = fftwf_plan_dft_1d(size, from.data(), to.data(), FFTW_FORWARD, effort);
    backward_ = fftwf_plan_dft_1d(size, from.data(), to.data(), FFTW_BACKWARD, effort);
    return forward_ != nullptr && backward_ != nullptr;
  }

  // Between two different arrays, each aligned to 64 bytes.
  void forward(Bin* from, Bin* to) const { execute(forward_, from, to); }
  void backward(Bin* from, Bin* to) const { execute(backward_, from, to); }

 private:
  // FFTW has one planner for the whole program, and only one thread may be in it. Generated files
  // share no symbol, least of all when each is loaded on its own, so they borrow a lock that every
  // program has exactly one of.
  struct PlannerLock {
    PlannerLock() { flockfile(stderr); }
    ~PlannerLock() { funlockfile(stderr); }
  };

  static void execute(fftwf_plan plan, Bin* from, Bin* to) {
    fftwf_execute_dft(plan, reinterpret_cast<fftwf_complex*>(from),
                      reinterpret_cast<fftwf_complex*>(to));
  }

  fftwf_plan forward_ = nullptr, backward_ = nullptr;
};

}  // namespace ff::kernels::fft
