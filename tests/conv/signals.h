// Plans, streams, responses and signals for the tests of ffconv's streams.
#pragma once

#include <doctest/doctest.h>

#include <bit>
#include <cmath>
#include <functional>
#include <memory>
#include <numbers>
#include <random>
#include <string>
#include <vector>

#include "conv/ffconv.h"
#include "dsp/fourier.h"
#include "support/lanes.h"

namespace ff::test::streams {

using Samples = std::vector<float>;
using Exact = std::vector<double>;
constexpr double kExact = INFINITY, kTurn = 2 * std::numbers::pi;

struct Dice {
  explicit Dice(unsigned seed) : engine(seed) {}
  int whole(int least, int most) { return least + int(engine() % unsigned(most - least + 1)); }
  double real(double least, double most) {
    return least + (most - least) * double(engine()) / 4294967296.0;
  }
  // As often in each octave.
  double spread(double least, double most) { return least * std::pow(most / least, real(0, 1)); }
  int one_of(const std::vector<int>& values) { return values[whole(0, int(values.size()) - 1)]; }

  std::mt19937 engine;
};

inline Samples tabulate(int count, const std::function<double(int)>& value) {
  Samples values(count);
  for (int n = 0; n < count; ++n) values[n] = float(value(n));
  return values;
}

inline Samples noise(Dice& dice, int count) {
  return tabulate(count, [&](int) { return dice.real(-1, 1); });
}

// A windowed sinc, moved up to `centre`. Frequencies are in cycles a sample.
inline Samples pass_band(int count, double half_width, double centre = 0) {
  return tabulate(count, [&](int n) {
    const double t = n - (count - 1) / 2.0, angle = kTurn * t / (count + 1);
    const double window = 0.42 + 0.5 * std::cos(angle) + 0.08 * std::cos(2 * angle);
    const double sinc =
        t == 0 ? 2 * half_width : std::sin(kTurn * half_width * t) / (kTurn / 2 * t);
    return window * sinc * std::cos(kTurn * centre * t);
  });
}

// Decaying noise that loses its highs first.
inline Samples room(Dice& dice, int count) {
  double state[3] = {};
  return tabulate(count, [&](int n) {
    const double openness = std::exp(-5.0 * n / count);
    double value = dice.real(-1, 1);
    for (double& kept : state) value = kept += openness * (value - kept);
    return value * std::exp(-5.0 * n / count);
  });
}

// Periodic noise of power 1 whose spectrum is flat, so that a short stretch tells an error's power.
inline Samples flat_noise(Dice& dice, int period) {
  HalfSpectrum bins(period / 2 + 1, 1);
  for (int k = 1; k < period / 2; ++k) bins[k] = std::polar(1.0, dice.real(0, kTurn));
  const Grid grid = inverse_transform(bins, period, 1);
  double energy = 0;
  for (const double value : grid.values) energy += value * value;
  return tabulate(period, [&](int n) { return grid.values[n] * std::sqrt(period / energy); });
}

// By FFTW, in double precision: one period of the output, or with zeros before the signal.
inline Exact filtered(const Samples& signal, const Samples& taps, bool is_periodic = false) {
  const int size =
      is_periodic ? int(signal.size()) : int(std::bit_ceil(signal.size() + taps.size()));
  Grid period = {size, 1, Exact(size)};
  const Grid kernel = {int(taps.size()), 1, {taps.begin(), taps.end()}};
  std::copy(signal.begin(), signal.end(), period.values.begin());
  Exact result = convolve_periodic(period, kernel, 0, 0).values;
  result.resize(signal.size());
  return result;
}

// The mean square of a[a_first + n] - b[b_first + n], or of a alone without b.
template <class A, class B = float>
double power_of(const A* a, const B* b, std::size_t count) {
  double sum = 0;
  for (std::size_t n = 0; n < count; ++n) {
    const double difference = double(a[n]) - (b != nullptr ? double(b[n]) : 0);
    sum += difference * difference;
  }
  return sum / double(count);
}

inline double energy_of(const Samples& taps) {
  return power_of<float, float>(taps.data(), nullptr, taps.size()) * double(taps.size());
}
inline double decibels(double signal, double error) { return 10 * std::log10(signal / error); }

struct Shape {
  int settings = 1, outputs = 1, inputs = 1;
};

class Plan {
 public:
  Plan(const Samples& taps, double floor, int latency = 0, int call = 0, Shape shape = {}) {
    const std::size_t count = taps.size() / (shape.settings * shape.outputs * shape.inputs);
    ffconv_plan* plan = nullptr;
    REQUIRE(ffconv_plan_bank(&plan, taps.data(), shape.settings, shape.outputs, shape.inputs, count,
                             floor, latency, call) == FFCONV_OK);
    plan_.reset(plan, ffconv_plan_destroy);
  }

  const ffconv_plan* get() const { return plan_.get(); }
  int latency() const { return ffconv_latency(get()); }
  double snr_db() const { return ffconv_snr_db(get()); }
  std::string structure() const { return ffconv_structure(get()); }
  bool has(const std::string& word) const { return structure().find(word) != std::string::npos; }

 private:
  std::shared_ptr<ffconv_plan> plan_;
};

// Gives the length of each call in turn.
using Cuts = std::function<int()>;
inline Cuts calls_of(int size) {
  return [size] { return size; };
}
// Runs of short calls, of long ones and of whole blocks.
inline Cuts ragged(Dice& dice) {
  return [&dice, left = 0, most = 1.0, block = 0]() mutable {
    if (left-- == 0) {
      most = dice.spread(2, 40000), left = dice.whole(0, most < 2000 ? 30 : 2);
      block = dice.whole(0, 3) == 0 ? int(std::bit_ceil(unsigned(most))) : 0;
    }
    return block > 0 ? block : dice.whole(0, int(most));
  };
}

class Stream {
 public:
  explicit Stream(const Plan& plan, int outputs = 1) : plan_(plan), outputs_(outputs) {
    ffconv_stream* stream = nullptr;
    REQUIRE(ffconv_stream_create(&stream, plan.get()) == FFCONV_OK);
    stream_.reset(stream, ffconv_stream_destroy);
  }

  ffconv_stream* get() const { return stream_.get(); }

  // Each call has buffers of its own exact size, so that the sanitizer sees a step outside them.
  std::vector<Samples> run(const std::vector<Samples>& in, const Cuts& cuts,
                           bool in_place = false) const {
    std::vector<Samples> out(outputs_);
    for (std::size_t at = 0, size = 0; at < in[0].size(); at += size) {
      size = std::min(std::size_t(cuts()), in[0].size() - at);
      std::vector<Samples> buffers;
      std::vector<float*> pointers;
      buffers.reserve(in.size() + outputs_);
      for (const Samples& channel : in) buffers.emplace_back(&channel[at], &channel[at] + size);
      for (int output = 0; output < outputs_; ++output) buffers.emplace_back(size, NAN);
      pointers.reserve(buffers.size());
      for (Samples& buffer : buffers) pointers.push_back(buffer.data());
      float* const* to = &pointers[in_place ? 0 : in.size()];
      ffconv_process_many(get(), pointers.data(), to, size);
      for (int output = 0; output < outputs_; ++output)
        out[output].insert(out[output].end(), to[output], to[output] + size);
    }
    return out;
  }

  Samples run(const Samples& in, const Cuts& cuts, bool in_place = false) const {
    return run(std::vector<Samples>{in}, cuts, in_place)[0];
  }

 private:
  Plan plan_;
  int outputs_;
  std::shared_ptr<ffconv_stream> stream_;
};

}  // namespace ff::test::streams
