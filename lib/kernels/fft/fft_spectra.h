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
    gains_ = &gains, takes_turns_ = gains.takes_turns();
    const Index kept = Index{gains.transform().vectors()} / 2 * gains.routes().outputs();
    return past_.create(gains.bins().cells() * gains.routes().inputs() + kAhead) &&
           newest_.create(gains.bins().most_depth() + 1) && (!takes_turns_ || kept_.create(kept));
  }
  void reset() { past_.clear(), kept_skip_ = -1; }

  // Comes once before the groups of a task, and makes room for its block.
  FF_INLINE void begin(bool pushes, int skip, bool sums) {
    resumes_ = pushes && kept_skip_ == skip;
    kept_skip_ = sums ? skip : -1, turn_ ^= 1;
    const Bins& bins = gains_->bins();
    for (int depth = bins.least_depth(); pushes && depth <= bins.most_depth(); ++depth)
      newest_[depth] = newest_[depth] + 1 < depth ? newest_[depth] + 1 : 0;
  }

  // Does the groups [first, end).
  FF_INLINE void multiply(const Task& task, int first, int end) const {
    const Routes& routes = gains_->routes();
    const int sums = routes.outputs() * task.voices;
    const bool is_near = gains_->partitions().is_head;
    if (takes_turns_ && sums > 0) {
      routes.is_dense() && sums % 2 == 0 ? multiply_by_turns<2>(task, first / 2, end / 2)
                                         : multiply_by_turns<1>(task, first / 2, end / 2);
    } else if (routes.is_dense() && sums * routes.inputs() == 1) {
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

    // All but the newest spectrum. `next` gets what the same gains give a block later.
    FF_INLINE void add_older(Sums& next, const Complex* gain, Index apart, const Complex* past,
                             const Ring& ring) {
      const Complex *at = past + ring.oldest, *ring_end = past + ring.size;
      _Pragma("GCC unroll 1") for (Index cell = 0; cell < ring.used - kGroup; cell += kGroup) {
        const Complex* later = at + kGroup == ring_end ? past : at + kGroup;
        FF_UNROLL
        for (int k = 0; k < Count; ++k) {
          const Complex heard = held(at[k]), heard_later = held(later[k]);
          FF_UNROLL
          for (int output = 0; output < Outputs; ++output) {
            const Complex weight = held(gain[output * apart + cell + k]);
            add_product(values[output * Count + k], weight, heard);
            add_product(next.values[output * Count + k], weight, heard_later);
          }
          if (k * sizeof(Complex) % kCacheLine == 0) __builtin_prefetch(past + cell + kAhead + k);
        }
        at = later;
      }
    }

    FF_INLINE void add_newest(const Complex* gain, Index apart, const Complex* past,
                              const Ring& ring) {
      FF_UNROLL
      for (int k = 0; k < Outputs * Count; ++k) {
        add_product(values[k], held(gain[k / Count * apart + ring.used - kGroup + k % Count]),
                    held(past[ring.newest + k % Count]));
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

  // A far level waits for memory. So of each two groups, one is read and summed for this block and
  // the next. The other had its turn a block ago, and lacks only the newest spectrum.
  template <int Outputs>
  __attribute__((noinline)) void multiply_by_turns(const Task task, int first, int end) const {
    const Bins& bins = gains_->bins();
    const Index kept = Index{kGroup} * gains_->routes().outputs();
    for (int couple = first; couple < end; ++couple) {
      const int resting = 2 * couple + (turn_ ^ 1);
      if (resting + 2 < bins.groups()) fetch_newest(bins[resting + 2], task.skip);
      _Pragma("GCC unroll 1") for (int own = 0; own < 2; ++own) take_turn<Outputs>(
          task, bins[resting ^ own], resumes_ && own == 0, &kept_[couple * kept]);
    }
  }

  FF_INLINE void fetch_newest(const Bins::Group& group, int skip) const {
    const auto fetch = [](const Complex* cells) FF_INLINE_LAMBDA {
      FF_UNROLL
      for (Index at = 0; at < Index{kGroup * sizeof(Complex)}; at += kCacheLine)
        __builtin_prefetch(reinterpret_cast<const char*>(cells) + at);
    };
    const Routes& routes = gains_->routes();
    const Ring ring(group, newest_.data(), skip);
    if (ring.used <= 0) return;
    for (int input = 0; input < routes.inputs(); ++input)
      fetch(&past_[input * gains_->bins().cells() + group.start + ring.newest]);
    for (int route = 0; route < routes.count(); ++route)
      fetch(gains_->of(gains_->voice(0), route) + group.start + ring.used - kGroup);
  }

  template <int Outputs>
  FF_INLINE void take_turn(const Task& task, const Bins::Group& group, bool resumes,
                           Complex* kept) const {
    constexpr int kCount = kRegisters / 8 / Outputs;
    const Routes& routes = gains_->routes();
    const Index vectors = gains_->transform().vectors(), cells = gains_->bins().cells();
    const Index stride = gains_->stride(), apart = routes.inputs() * stride;
    const Ring ring(group, newest_.data(), task.skip);
    Complex* past = &past_[group.start];
    for (int input = 0; input < routes.inputs() && task.pushes && ring.size > 0; ++input)
      if (routes.hear(input))
        push(group, task.spectra + input * vectors, past + input * cells + ring.newest);
    for (int output = 0; output < routes.outputs(); output += Outputs) {
      const int first = routes.first(output), end = routes.first(output + 1);
      for (int k = 0; k < kGroup && first < end; k += kCount, kept += Outputs * kCount) {
        const Complex* gains = task.voice->gains + group.start + k;
        Sums<Outputs, kCount> sums, next;
        if (resumes) {
          copy_vectors<Outputs * kCount>(sums.values, kept);
        } else {
          for (int route = first; route < end; ++route)
            sums.add_older(next, gains + route * stride, apart,
                           past + routes.input(route) * cells + k, ring);
          copy_vectors<Outputs * kCount>(kept, next.values);
        }
        for (int route = first; route < end && ring.used > 0; ++route)
          sums.add_newest(gains + route * stride, apart, past + routes.input(route) * cells + k,
                          ring);
        sums.hand_out(group.bin + k, task.spectra + output * vectors, vectors);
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
  bool takes_turns_ = false, resumes_ = false;
  int turn_ = 0;         // 1 if the odd groups have it
  int kept_skip_ = -1;   // of the task that kept_ is for, or -1
  Array<Complex> kept_;  // the sums of the groups whose turn it last was
};

}  // namespace ff::kernels::fft
