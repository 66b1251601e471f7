#include "fit/start/start_filters.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "dsp/taps.h"
#include "fit/model/signal_spectrum.h"

namespace ff {
namespace {

using std::numbers::pi;

// Boxes of `factor` taps, and a shorter one for the rest: zeros at all images of frequency 0.
std::vector<double> spline(int width, int factor) {
  std::vector<double> taps = {1};
  while (std::ssize(taps) < width) {
    const int box = std::min(factor, width - int(taps.size()) + 1);
    taps = convolve(std::vector<double>(box, 1.0 / box), taps);
  }
  return taps;
}

// A Kaiser-like window, the stronger the more room there is for a transition band.
std::vector<double> windowed_sinc(int width, double cutoff) {
  const double lobes = width * cutoff / pi, strength = std::min(1.2 * lobes, 9.0);
  std::vector<double> taps(width);
  for (int n = 0; n < width; ++n) {
    const double x = n - 0.5 * (width - 1), t = 2 * x / (width + 1);
    taps[n] = std::cosh(strength * std::sqrt(1 - t * t)) *
              (x == 0 ? 1 : std::sin(cutoff * x) / (cutoff * x));
  }
  return taps;
}

// The multiples of `factor`, at the low rate.
Signal decimated(Signal combed_signal, int factor) {
  combed_signal.first /= factor;
  combed_signal.step = std::max(1, combed_signal.step / factor);
  return combed_signal;
}

}  // namespace

Band strongest_band(const Kernel& kernel, int axis, int factor) {
  constexpr int kLeastBinsInBand = 8;
  const int length = transform_length(
      std::max(kernel.terms.front()[axis].span().width(), 2 * kLeastBinsInBand * factor));
  std::vector<double> power(length / 2 + 1);
  for (const OuterProduct& term : kernel.terms) {
    // Terms need not be orthogonal: what counts is each one's part in the whole.
    const Spectrum own = transform(term[axis], length);
    const Spectrum all =
        kernel.terms.size() == 1 ? own : transform(project(kernel, axis, term[1 - axis]), length);
    for (std::size_t k = 0; k < power.size(); ++k) power[k] += (own[k] * std::conj(all[k])).real();
  }
  power.front() /= 2, power.back() /= 2;
  const int bins = length / 2 / factor;
  Band best = {0, true, false};
  double most = 0;
  for (int zone = 0; zone < factor; ++zone) {
    double total = 0, moment = 0;
    for (int k = zone * bins; k <= (zone + 1) * bins; ++k)
      total += power[k], moment += k * power[k];
    if (total > most) {
      most = total;
      best = {2 * pi * moment / total / length, zone == 0, zone == factor - 1};
    }
  }
  return best;
}

std::vector<double> band_filter(const Band& band, int width, int factor, FilterShape shape,
                                double tilt) {
  const bool is_inner = !band.is_low && !band.is_high;
  // A B-spline of high order is so narrow that the core would have to make up for much.
  constexpr int kHighestOrder = 12;
  std::vector<double> taps = shape == FilterShape::spline && width <= kHighestOrder * factor
                                 ? spline(width, factor)
                                 : windowed_sinc(width, pi / factor / (is_inner ? 2 : 1));
  for (int n = 0; n < width; ++n) taps[n] *= std::exp(tilt * ((2.0 * n + 1) / width - 1));
  const double gain = std::accumulate(taps.begin(), taps.end(), 0.0);
  for (int n = 0; n < width; ++n) {
    if (is_inner) taps[n] *= 2 * std::cos(band.centre * (n - 0.5 * (width - 1)));
    taps[n] /= band.is_high && n % 2 == 1 ? -gain : gain;
  }
  return taps;
}

Signal core_for(const Chain& around, const Signal& wanted, Span span) {
  const int factor = around.factor;
  const Signal both = convolve(around.sides[kBefore], around.sides[kAfter]);
  const Signal seen = decimated(correlate(both, wanted, lag_span(both, wanted), factor), factor);
  if (seen.empty() || span.width() <= 0) return window({}, span);
  const int length =
      transform_length(hull(seen.span(), span).width() + both.span().width() / factor + 16);
  Spectrum core = transform(seen, length);
  for (const Signal& side : around.sides) {
    const Spectrum power =
        transform(decimated(correlate(side, side, lag_span(side, side), factor), factor), length);
    double floor = 0;
    for (const auto& bin : power) floor = std::max(floor, 1e-6 * bin.real());
    for (std::size_t k = 0; k < core.size(); ++k)
      core[k] = floor > 0 ? core[k] / (power[k].real() + floor) : 0;
  }
  return unwrapped(inverse_transform(core), span);
}

Signal strongest_excerpt(const Signal& wanted, Span span) {
  int best = wanted.first;
  double energy = 0, most = 0;
  for (int last = wanted.first; last <= wanted.last(); ++last) {
    energy += std::pow(wanted.at(last), 2) - std::pow(wanted.at(last - span.width()), 2);
    if (energy > most) most = energy, best = last;
  }
  Signal excerpt = window(wanted, {best - span.width() + 1, best});
  excerpt.first = span.first;
  return excerpt;
}

Signal spectral_root(const Signal& wanted, double power, Span span) {
  const int length = transform_length(2 * std::max(wanted.span().width(), span.width()));
  Spectrum root = transform(wanted, length);
  double peak = 0;
  for (const auto& bin : root) peak = std::max(peak, std::abs(bin));
  // Below this, a spectrum is mostly the ripple of its truncation, which the root would bring up.
  constexpr double kFloor = 1e-4;
  for (std::size_t k = 0; k < root.size(); ++k) {
    const double gain = peak > 0 ? std::abs(root[k]) / peak : 1;
    root[k] = std::polar(std::pow(gain, power) * gain / (gain + kFloor),
                         -pi * double(k) * (span.first + span.last) / length);
  }
  return unwrapped(inverse_transform(root), span);
}

}  // namespace ff
