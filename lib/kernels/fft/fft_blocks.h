// Overlap-save for long calls, on the vector FFT. It keeps nothing from one call to the next.
#pragma once

#include "kernels/fft/fft_level.h"

namespace ff::kernels::fft {

// It has the spectra of the near taps at a few sizes, and covers each call with the cheapest mix.
class VectorBlocks {
 public:
  // What each stream needs of its own.
  struct Scratch {
    Array<Complex> work, heard;
    Array<float> padded;
    int planned_count = 0, windows[ff_layout::kMostLevels] = {};
  };

  bool create(const Responses& responses, const ff_layout::Layout& layout, const Roots& roots) {
    overlap_ = round_up(layout.reach - 1, kLanes);
    smallest_ = layout.smallest, largest_ = layout.largest, shortest_call_ = layout.shortest_call;
    Array<float> padded;
    if (!routes_.create(responses, 0, layout.reach) || !padded.create(largest_)) return false;
    for (int size = 0; smallest_ << size <= largest_; ++size) {
      const Transform& transform = transforms_[size] = Transform(roots, smallest_ << size);
      if (!spectra_[size].create(Index{transform.vectors()} * routes_.count())) return false;
      for (int output = 0; output < routes_.outputs(); ++output) {
        for (int route = routes_.first(output); route < routes_.first(output + 1); ++route)
          transform.taps_spectrum(responses.of(0, output, routes_.input(route)), layout.reach,
                                  padded.data(), spectrum(size, route));
      }
    }
    return true;
  }

  bool create(Scratch& scratch) const {
    const int vectors = largest_ / (2 * kLanes);
    return scratch.work.create(vectors) && scratch.padded.create(largest_) &&
           (is_single() || scratch.heard.create(Index{vectors} * routes_.inputs()));
  }

  // The shortest call that it does in less time than the near levels would.
  int shortest_call() const { return shortest_call_; }

  void run(Scratch& scratch, const Place& place, int count, const Borrowed& borrowed = {}) const {
    if (std::exchange(scratch.planned_count, count) != count)
      ff_layout::cover(count, overlap_, smallest_, largest_, kLanes, scratch.windows);
    for (int size = log2_of(largest_ / smallest_), done = 0; done < count; --size) {
      const int hop = smaller(transforms_[size].size() - overlap_, count);
      // The last window slides back to be whole.
      for (int window = 0; window < scratch.windows[size]; ++window, done += hop)
        run_window(scratch, size, place, borrowed, place.at + smaller(done, count - hop), hop);
    }
  }

 private:
  bool is_single() const { return routes_.is_dense() && routes_.inputs() * routes_.outputs() == 1; }
  Complex* spectrum(int size, int route) const {
    return &spectra_[size][Index{route} * transforms_[size].vectors()];
  }

  // A window that the call does not fill goes through the padded buffer.
  void run_window(const Scratch& scratch, int size, const Place& place, const Borrowed& borrowed,
                  Index at, int count) const {
    const Transform& transform = transforms_[size];
    const int vectors = transform.vectors(), spare = transform.size() - overlap_ - count;
    float* padded = scratch.padded.data();
    Complex* work = scratch.work.data();
    const Index start = at - overlap_;
    const int used = overlap_ + count;
    const int seam =
        borrowed.in == nullptr ? used : round_up(larger(0, borrowed.at - int(start)), kLanes);
    const auto samples = [&](int input) -> Pieces {
      const float* early = seam > 0 ? place.in[input] + start : nullptr;
      const float* late = seam < used ? borrowed.in[input] + (start + seam - borrowed.at) : nullptr;
      if (spare == 0) return {early, late, seam};
      if (early != nullptr) copy_floats(padded, early, smaller(seam, used));
      if (late != nullptr) copy_floats(padded + seam, late, used - seam);
      zero_floats(padded + used, spare);
      return {padded};
    };
    AtOnce pace;
    for (int input = 0; input < routes_.inputs() && !is_single(); ++input)
      if (routes_.hear(input))
        transform.forward(pace, samples(input), &scratch.heard[input * vectors]);
    for (int output = 0; output < routes_.outputs(); ++output) {
      float* out = place.out[output] + at;
      if (!routes_.reach(output)) {
        zero_floats(out, count);
        continue;
      }
      if (is_single()) {
        transform.convolve(samples(0), spectrum(size, 0), work, overlap_,
                           spare == 0 ? out : padded);
      } else {
        sum_products(size, output, scratch.heard.data(), work);
        transform.backward(pace, work, overlap_, spare == 0 ? out : padded);
      }
      if (spare > 0) copy_floats(out, padded, count);
    }
  }

  void sum_products(int size, int output, const Complex* heard, Complex* sums) const {
    const int vectors = transforms_[size].vectors();
    constexpr int kStep = 4;
    for (int at = 0; at < vectors; at += kStep) {
      Complex total[kStep] = {};
      for (int route = routes_.first(output); route < routes_.first(output + 1); ++route) {
        const Complex *gains = spectrum(size, route) + at,
                      *input = heard + routes_.input(route) * vectors + at;
        FF_UNROLL
        for (int k = 0; k < kStep; ++k) add_product(total[k], held(gains[k]), held(input[k]));
      }
      copy_vectors<kStep>(sums + at, total);
    }
  }

  Routes routes_;
  Transform transforms_[4];
  Array<Complex> spectra_[4];
  int overlap_ = 0, smallest_ = 0, largest_ = 0, shortest_call_ = 0;
};

}  // namespace ff::kernels::fft
