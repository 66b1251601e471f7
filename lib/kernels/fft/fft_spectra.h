// The spectra of a level's past input, and the loop that multiplies them by its gains.
#pragma once

#include "kernels/fft/fft_gains.h"

namespace ff::kernels::fft {

// Each group of bins has a ring as long as its depth. One visit to a group serves every output and
// voice, so its rings come from the further caches only once.
class Spectra {
 public:
  // `spectra` comes with one for each input if it `pushes`, and is left with one for each output of
  // each voice. The newest block meets partition `skip`, and those before that are left out.
  struct Task {
    Complex* spectra;
    bool pushes;
    int skip, voices;
    const Voice* voice;
  };

  bool create(const Gains& gains) {
    gains_ = &gains;
    return past_.create(gains.bins().cells() * gains.routes().inputs() + kAhead) &&
           newest_.create(gains.bins().most_depth() + 1);
  }
  void reset() { past_.clear(); }

  // Makes room for the next block.
  FF_INLINE void turn() const {
    const Bins& bins = gains_->bins();
    for (int depth = bins.least_depth(); depth <= bins.most_depth(); ++depth)
      newest_[depth] = newest_[depth] + 1 < depth ? newest_[depth] + 1 : 0;
  }

  // Does the groups [first, end).
  FF_INLINE void multiply(const Task& task, int first, int end) const {
    const Routes& routes = gains_->routes();
    const int sums = routes.outputs() * task.voices;
    const bool is_near = gains_->partitions().is_head;
    if (routes.is_dense() && sums * routes.inputs() == 1) {
      is_near ? multiply_one<false>(task, first, end) : multiply_one<true>(task, first, end);
    } else if (routes.is_dense() && sums > 0 && routes.outputs() % 2 == 0) {
      is_near ? multiply_pairs<false>(task, first, end) : multiply_pairs<true>(task, first, end);
    } else {
      multiply_routes(task, first, end);
    }
  }

 private:
  static constexpr int kGroup = Bins::kGroup;
  // A ring is read from its middle, which the processor's own prefetching does not follow.
  static constexpr int kAhead = 1024 / sizeof(Complex);

  // Where a group's ring stands.
  struct Ring {
    FF_INLINE Ring(const Bins::Group& group, const int* newest_by_depth, int skip)
        : size(group.depth * kGroup),
          newest(newest_by_depth[group.depth] * kGroup),
          oldest(newest + (1 + skip) * kGroup),
          used(size - skip * kGroup) {
      oldest -= oldest >= size ? size : 0;
    }
    Index size, newest, oldest, used;
  };

  // Of Count bins of a group, for each of Outputs.
  template <int Outputs, int Count>
  struct Sums {
    FF_INLINE Sums() {
      FF_UNROLL
      for (int k = 0; k < Outputs * Count; ++k) values[k] = {Vec{}, Vec{}};
    }

    // The gains of the second output lie `apart` cells on. The newest spectrum comes last, since it
    // may still be on its way through the processor.
    template <bool Prefetches>
    FF_INLINE void add(const Complex* gain, Index apart, const Complex* past, const Ring& ring) {
      const Complex *at = past + ring.oldest, *ring_end = past + ring.size;
      _Pragma("GCC unroll 1") for (Index cell = 0; cell < ring.used; cell += kGroup) {
        FF_UNROLL
        for (int k = 0; k < Count; ++k) {
          const Complex heard = held(at[k]);
          FF_UNROLL
          for (int output = 0; output < Outputs; ++output)
            add_product(values[output * Count + k], held(gain[output * apart + cell + k]), heard);
          if (Prefetches && k * sizeof(Complex) % kCacheLine == 0)
            __builtin_prefetch(past + cell + kAhead + k);
        }
        at += kGroup;
        at = at == ring_end ? past : at;
      }
    }

    FF_INLINE void hand_out(const int* bins, Complex* spectra, Index vectors) const {
      FF_UNROLL
      for (int k = 0; k < Outputs * Count; ++k)
        spectra[k / Count * vectors + bins[k % Count]] = values[k];
    }

    Complex values[Outputs * Count];
  };

  static FF_INLINE void push(const Bins::Group& group, const Complex* spectrum, Complex* slot) {
    FF_UNROLL
    for (int k = 0; k < kGroup; ++k) slot[k] = spectrum[group.bin[k]];
  }

  template <bool Prefetches>
  __attribute__((noinline)) void multiply_one(const Task task, int first, int end) const {
    const Bins::Group* groups = &gains_->bins()[0];
    const Complex* gains = task.voice->gains;
    for (const Bins::Group *group = groups + first, *stop = groups + end; group < stop; ++group) {
      const Ring ring(*group, newest_.data(), task.skip);
      Complex* past = &past_[group->start];
      if (task.pushes && ring.size > 0) push(*group, task.spectra, past + ring.newest);
      Sums<1, kGroup> sums;
      sums.add<Prefetches>(gains + group->start, 0, past, ring);
      sums.hand_out(group->bin, task.spectra, 0);
    }
  }

  // Two outputs at a time share their loads of the past.
  template <bool Prefetches>
  __attribute__((noinline)) void multiply_pairs(const Task task, int first, int end) const {
    constexpr int kCount = kRegisters / 8;
    const Bins::Group* groups = &gains_->bins()[0];
    const Index vectors = gains_->transform().vectors(), cells = gains_->bins().cells();
    const Index stride = gains_->stride(), inputs = gains_->routes().inputs(), all = gains_->size();
    for (const Bins::Group *group = groups + first, *stop = groups + end; group < stop; ++group) {
      const Ring ring(*group, newest_.data(), task.skip);
      Complex *past = &past_[group->start], *spectra = task.spectra;
      for (Index input = 0; input < inputs && task.pushes && ring.size > 0; ++input)
        push(*group, spectra + input * vectors, past + input * cells + ring.newest);
      for (const Voice* voice = task.voice; voice < task.voice + task.voices; ++voice) {
        for (Index pair = 0; pair < all; pair += 2 * inputs * stride, spectra += 2 * vectors) {
          FF_UNROLL
          for (int k = 0; k < kGroup; k += kCount) {
            const Complex* gain = voice->gains + pair + group->start + k;
            Sums<2, kCount> sums;
            for (Index input = 0; input < inputs; ++input, gain += stride)
              sums.template add<Prefetches>(gain, inputs * stride, past + input * cells + k, ring);
            sums.hand_out(group->bin + k, spectra, vectors);
          }
        }
      }
    }
  }

  __attribute__((noinline)) void multiply_routes(const Task& task, int first, int end) const {
    const Bins& bins = gains_->bins();
    const Routes& routes = gains_->routes();
    const Index vectors = gains_->transform().vectors(), cells = bins.cells();
    for (int index = first; index < end; ++index) {
      const Bins::Group& group = bins[index];
      const Ring ring(group, newest_.data(), task.skip);
      Complex *past = &past_[group.start], *spectrum = task.spectra;
      for (int input = 0; input < routes.inputs() && task.pushes && ring.size > 0; ++input)
        if (routes.hear(input))
          push(group, spectrum + input * vectors, past + input * cells + ring.newest);
      for (const Voice* voice = task.voice; voice < task.voice + task.voices; ++voice) {
        for (int output = 0; output < routes.outputs(); ++output, spectrum += vectors) {
          if (!routes.reach(output)) continue;
          Sums<1, kGroup> sums;
          for (int route = routes.first(output); route < routes.first(output + 1); ++route) {
            if (voice->silent == nullptr || !voice->silent[route])
              sums.add<true>(gains_->of(*voice, route) + group.start, 0,
                             past + routes.input(route) * cells, ring);
          }
          sums.hand_out(group.bin, spectrum, 0);
        }
      }
    }
  }

  const Gains* gains_ = nullptr;
  Array<Complex> past_;
  Array<int> newest_;  // by depth
};

}  // namespace ff::kernels::fft
