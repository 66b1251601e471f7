// Triple box and Young-van Vliet. Both take any target for the Gaussian with the same moments.
#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>

#include "design/interpreter.h"
#include "search/baselines/baselines.h"
#include "search/parts.h"
#include "target/spectrum.h"

namespace ff::search {
namespace {

using Complex = std::complex<double>;
using Poles = std::array<Complex, 3>;

struct Envelope {
  double centre = 0;
  double sigma = 0;
};

Envelope envelope_of(const Target& target, Axis axis) {
  const std::vector<double> profile = axis_profile(target, axis);
  double centre = 0, variance = 0;
  for (int n = 0; n < std::ssize(profile); ++n) centre += n * profile[n] / target.energy;
  for (int n = 0; n < std::ssize(profile); ++n) {
    variance += (n - centre) * (n - centre) * profile[n] / target.energy;
  }
  // Squaring a Gaussian halves its variance. Rounding must not move a centre off its tap.
  return {std::round(2 * centre) / 2, std::max(0.5, std::sqrt(2 * variance))};
}

Node triple_box(Axis axis, const Envelope& envelope, double stretch, double gain) {
  const double sigma = stretch * envelope.sigma;
  int total = std::max(6, int(std::lround(3 * std::sqrt(4 * sigma * sigma + 1))));
  // The parity that lets the boxes share the target's centre.
  total += (total + 1 + int(2 * envelope.centre)) % 2;
  Cascade boxes;
  for (int i = 0; i < 3; ++i) {
    const int width = (total + i) / 3;
    const Tiir::Coefficients running_sum{.b0 = (i == 0 ? gain : 1) / width, .a1 = 1};
    boxes.children.emplace_back(Tiir{axis, 0, width, true, running_sum});
  }
  return centred(boxes, axis, {0, int(2 * envelope.centre)});
}

// Van Vliet, Young and Verbeek (1998) give the poles for sigma 2, and reach other widths by taking
// a root of them.
Poles gaussian_poles(double sigma) {
  const auto rooted = [](double root) {
    Poles poles = {Complex(1.41650, 1.00829), Complex(1.41650, -1.00829), Complex(1.86543)};
    for (Complex& pole : poles) pole = std::pow(pole, -1 / root);
    return poles;
  };
  double low = 0.3, high = 1 + sigma;
  for (int step = 0; step < 50; ++step) {
    const double root = (low + high) / 2;
    Complex variance = 0;
    for (const Complex pole : rooted(root)) variance += 2.0 * pole / ((1.0 - pole) * (1.0 - pole));
    (variance.real() < sigma * sigma ? low : high) = root;
  }
  return rooted(low);
}

// The forward and the backward pass together respond with the sum of residue * pole^|n|.
Complex residue(const Poles& poles, int k) {
  Complex value = 1;
  for (int j = 0; j < 3; ++j) {
    value *= (1.0 - poles[j]) * (1.0 - poles[j]) / (1.0 - poles[j] * poles[k]);
    if (j != k) value /= 1.0 - poles[j] / poles[k];
  }
  return value;
}

// The recursion whose response is the real part of start * pole^n.
Tiir::Coefficients section(Complex start, Complex pole) {
  if (pole.imag() == 0) return {.b0 = start.real(), .a1 = pole.real()};
  const double a1 = 2 * pole.real();
  return {start.real(), (start * pole).real() - a1 * start.real(), a1, -std::norm(pole)};
}

struct Carrier {
  double frequency = 0;
  Complex amplitude = 1;
};

// The carrier under the envelope: none for a blur, that of the strongest band for a Gabor filter.
Carrier carrier_of(const std::vector<double>& taps, const Envelope& envelope) {
  const Spectrum spectrum = energy_spectrum(taps);
  const auto peak = std::max_element(spectrum.begin(), spectrum.begin() + spectrum.size() / 2 + 1);
  double frequency = 2 * std::numbers::pi * double(peak - spectrum.begin()) / spectrum.size();
  if (frequency * envelope.sigma < 1) frequency = 0;
  Complex amplitude = 0;
  for (int n = 0; n < std::ssize(taps); ++n) {
    amplitude += taps[n] * std::polar(1.0, -frequency * (n - envelope.centre));
  }
  return {frequency, frequency == 0 ? amplitude : 2.0 * amplitude};
}

// One side of the response, in second-order sections, from the centre outwards.
Node recursive_half(Tiir half, const Envelope& envelope, const Carrier& carrier) {
  const Poles poles = gaussian_poles(envelope.sigma);
  const int nearest = half.causal ? half.offset : half.offset + half.width - 1;
  const double distance = nearest - envelope.centre;
  const Complex turn = std::polar(1.0, half.causal ? carrier.frequency : -carrier.frequency);
  Sum sections;
  // Without a carrier the two complex poles are conjugate, and one section holds both.
  for (int k = carrier.frequency == 0 ? 1 : 0; k < 3; ++k) {
    const double copies = carrier.frequency == 0 && k == 1 ? 2 : 1;
    const Complex start = copies * carrier.amplitude * residue(poles, k) *
                          std::pow(poles[k], std::abs(distance)) *
                          std::polar(1.0, carrier.frequency * distance);
    half.coefficients = section(start, poles[k] * turn);
    sections.children.emplace_back(half);
  }
  return sections;
}

Node young_van_vliet(const Target& target, Axis axis) {
  const bool is_stream = target.shape.dims == 1;
  const std::vector<double>& taps = is_stream         ? target.taps.values
                                    : axis == Axis::x ? target.terms.front().x
                                                      : target.terms.front().y;
  const Envelope envelope = envelope_of(target, axis);
  const Carrier carrier = carrier_of(taps, envelope);
  const int middle = int(std::ceil(envelope.centre)), before = std::max(2, middle);
  const int after = std::max(2, int(taps.size()) - middle);
  Node forward = recursive_half({axis, middle, after, true}, envelope, carrier);
  const Node backward = recursive_half({axis, middle - before, before, false}, envelope, carrier);
  std::vector<Node>& parts = forward.as<Sum>()->children;
  if (is_stream) {
    // A stream cannot run backwards, so that pass is convolved with its truncated response.
    parts.emplace_back(Fir{axis, middle - before, before, impulse_response(backward).grid.values});
  } else {
    for (const Node* part : children(backward)) parts.push_back(*part);
  }
  return forward;
}

}  // namespace

std::vector<Node> box3_designs(const Target& target) {
  const double gain = std::accumulate(target.taps.values.begin(), target.taps.values.end(), 0.0);
  std::vector<Node> designs;
  // Matching the variance is the usual rule, but does not give the least squared error.
  for (const double stretch : {1.0, 0.97, 1.03}) {
    std::vector<Node> passes;
    for (const Axis axis : axes_of(target.shape)) {
      passes.push_back(
          triple_box(axis, envelope_of(target, axis), stretch, axis == Axis::x ? gain : 1));
    }
    designs.push_back(cascade_of(std::move(passes)));
  }
  return designs;
}

std::vector<Node> yvv_designs(const Target& target) {
  std::vector<Node> passes;
  for (const Axis axis : axes_of(target.shape)) passes.push_back(young_van_vliet(target, axis));
  return {cascade_of(std::move(passes))};
}

}  // namespace ff::search
