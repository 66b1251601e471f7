// The first taps of a partitioned convolution, with no latency.
#pragma once

#include "kernels/fft/fft_level.h"
#include "kernels/simd/lane_sums.h"

namespace ff::kernels::fft {

// A level whose transform is small enough for the registers. A call that holds a whole block does
// it all in the frequency domain. Otherwise the first partition is a direct FIR.
class Head {
 public:
  static constexpr int kBlock = Transform::kSmallSize / 2;

  bool create(const Gains& gains) {
    gains_ = &gains;
    const Routes& routes = gains.routes();
    if (gains.settings() * routes.inputs() * routes.outputs() == 1 && routes.count() == 1)
      only_taps_ = gains.first_taps(gains.voice(0), 0);
    spreads_few_ = kLanes > kFew && only_taps_ != nullptr;
    if (!level_.create(gains) || (spreads_few_ && !few_weights_.create(kFewSteps * kLanes)))
      return false;
    for (int i = 0; i < kFewSteps * kLanes && spreads_few_; ++i) {
      const int lane = i % kLanes, input = i / kLanes * kFewGroup + lane % kFewGroup - kBlock;
      const int tap = lane / kFewGroup - input;
      if (tap >= 0 && tap < kBlock) few_weights_[i] = only_taps_[tap];
    }
    return true;
  }

  Level& level() { return level_; }

  FF_INLINE void run(const Place& start, int count) {
    for (int done = 0; done < count;) {
      const Place place = start.after(done);
      const int into = level_.filled(place), part = smaller(count - done, kBlock - into);
      if (part == kBlock) {
        level_.run_whole(place);
      } else {
        level_.work(place, into, into + part);
        if (only_taps_ != nullptr) {
          run_direct(only_taps_, *place.in + place.at, level_.ready(0, place.time),
                     *place.out + place.at, part);
        } else {
          run_parts(place, part);
        }
      }
      done += part;
    }
  }

 private:
  // A short call brings this few samples to a low rate. Each has a group of lanes for its taps.
  static constexpr int kFew = 4, kFewGroup = kLanes / kFew, kFewSteps = (kBlock + kFew) / kFewGroup;

  __attribute__((noinline)) void run_parts(const Place& place, int count) {
    for (int output = 0; output < gains_->routes().outputs(); ++output)
      run_part(place, output, count);
  }

  FF_INLINE void run_part(const Place& place, int output, int count) {
    const Fade& fade = level_.fade();
    float* out = place.out[output] + place.at;
    if (!fade.is_on()) return run_voice(fade.to(), place, output, out, count);
    float from[kBlock] = {}, to[kBlock] = {};
    run_voice(fade.from(), place, output, from, count);
    run_voice(fade.to(), place, output, to, count);
    fade.mix(from, to, level_.filled(place), count);
    copy_floats(out, to, count);
  }

  __attribute__((noinline)) void run_voice(const Voice& voice, const Place& place, int output,
                                           float* out, int count) const {
    const Routes& routes = gains_->routes();
    if (!routes.reach(output)) return zero_floats(out, count);
    float sum[kBlock];
    const float* earlier = level_.ready(output, place.time);
    for (int route = routes.first(output), end = routes.first(output + 1); route < end; ++route) {
      const float* in = place.in[routes.input(route)] + place.at;
      const bool is_last = route + 1 == end;
      run_direct(gains_->first_taps(voice, route), in, earlier, is_last ? out : sum,
                 is_last ? count : round_up(count, kLanes));
      earlier = sum;
    }
  }

  // Adds the taps that reach Furthest to Nearest samples back, in steps of a vector. Neighbouring
  // outputs share both taps and windows, and no load spans two of the stores that just came.
  template <int Furthest, int Nearest, int Vectors, int Ways>
  static FF_INLINE void add_direct(const float* taps, const float* in, Vec (&sums)[Vectors][Ways]) {
    constexpr int kSteps = (Furthest - Nearest) / kLanes + 1;
    repeat<kLanes>([&](auto phase) FF_INLINE_LAMBDA {
      constexpr int kFirst = decltype(phase)::value + 1;
      const auto window_at = [&](int back) FF_INLINE_LAMBDA {
        return kLanes == 16 || back < 16 ? slide<kFirst>(load(in - back - kLanes), load(in - back))
                                         : pinned(load(in - back - kLanes + kFirst));
      };
      Vec values = window_at(Furthest);
      FF_UNROLL
      for (int step = 0; step < kSteps; ++step) {
        const int back = Furthest - step * kLanes, way = (phase * kSteps + step) % Ways;
        const Vec tap = splat(taps[back + kLanes - kFirst]);
        sums[0][way] = multiply_add(tap, values, sums[0][way]);
        if (Vectors == 2 || back > Nearest) values = window_at(back - kLanes);
        if constexpr (Vectors == 2) sums[1][way] = multiply_add(tap, values, sums[1][way]);
      }
    });
  }

  template <int Vectors>
  static FF_INLINE void direct_vectors(const float* taps, const float* in, const float* later,
                                       float* out) {
    constexpr int kWays = 8 / Vectors;
    Vec sums[Vectors][kWays] = {};
    // The newest samples come last.
    add_direct<kBlock - kLanes, 16>(taps, in, sums);
    add_direct<16 - kLanes, 0>(taps, in, sums);
    FF_UNROLL
    for (int v = 0; v < Vectors; ++v) {
      Vec* s = sums[v];
      if constexpr (kWays == 8) s[0] += s[4], s[1] += s[5], s[2] += s[6], s[3] += s[7];
      store(out + v * kLanes, (s[0] + s[1]) + (s[2] + s[3]) + load(later + v * kLanes));
    }
  }

  FF_INLINE void direct_few(const float* in, const float* later, float* out) const {
    Vec sums[4] = {};
    FF_UNROLL
    for (int step = 0; step < kFewSteps; ++step) {
      const Vec values = broadcast<kFewGroup>(in - kBlock + step * kFewGroup);
      sums[step % 4] = multiply_add(load(&few_weights_[step * kLanes]), values, sums[step % 4]);
    }
    const Vec total[] = {(sums[0] + sums[1]) + (sums[2] + sums[3])};
    store_first<kFew>(out, hold_sums<kFewGroup, kFew>(total).in_order() + load(later));
  }

  // Adds the direct taps to `later`, the output of the later ones.
  __attribute__((noinline)) void run_direct(const float* taps, const float* in, const float* later,
                                            float* out, int count) const {
    if (count == kFew && spreads_few_) return direct_few(in, later, out);
    int at = 0;
    for (; at + 2 * kLanes <= count; at += 2 * kLanes)
      direct_vectors<2>(opaque(taps), in + at, later + at, out + at);
    for (; at < count; at += kLanes) {
      float last[kLanes];
      const bool whole = at + kLanes <= count;
      direct_vectors<1>(opaque(taps), in + at, later + at, whole ? out + at : last);
      if (!whole) copy_floats(out + at, last, count - at);
    }
  }

  const Gains* gains_ = nullptr;
  Level level_;
  // Set if there is just one response, which spares a call its routing.
  const float* only_taps_ = nullptr;
  bool spreads_few_ = false;
  Array<float> few_weights_;
};

}  // namespace ff::kernels::fft
