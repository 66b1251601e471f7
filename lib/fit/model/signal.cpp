#include "fit/model/signal.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "dsp/eigen.h"
#include "dsp/taps.h"
#include "fit/model/signal_spectrum.h"

namespace ff {
namespace {

using Values = Eigen::Map<Eigen::VectorXd>;
using ConstValues = Eigen::Map<const Eigen::VectorXd>;

// In chunks that do not depend on the alignment, as Eigen's would: rounding has to be the same on
// every thread's heap.
void add_scaled(double* out, const double* in, double gain, int count) {
  using Chunk = Eigen::Matrix<double, 8, 1>;
  int i = 0;
  for (; i + 8 <= count; i += 8)
    Eigen::Map<Chunk>(out + i) += gain * Eigen::Map<const Chunk>(in + i);
  for (; i < count; ++i) out[i] += gain * in[i];
}

// out[k] = sum over i of a[i] b[start + i a_stride + k out_stride], where b has such an element.
struct Sweep {
  const std::vector<double>& a;
  const std::vector<double>& b;
  int start, a_stride, out_stride;

  Span reach(int from, int count) const {
    return intersection({0, count - 1}, {-from, int(b.size()) - 1 - from});
  }

  void by_rows(std::vector<double>& out) const {
    for (int i = 0; i < std::ssize(a); ++i) {
      const int from = start + i * a_stride;
      const Span k = reach(from, int(out.size()));
      if (k.width() <= 0 || a[i] == 0) continue;
      add_scaled(&out[k.first], &b[from + k.first], a[i], k.width());
    }
  }

  void by_dots(std::vector<double>& out) const {
    for (int k = 0; k < std::ssize(out); ++k) {
      const int from = start + k * out_stride;
      const Span i = reach(from, int(a.size()));
      if (i.width() <= 0) continue;
      out[k] = ConstValues(&a[i.first], i.width()).dot(ConstValues(&b[from + i.first], i.width()));
    }
  }

  void by_transform(std::vector<double>& out, int length) const {
    const Signal spread = {0, a_stride, a};
    const int reach = spread.last() + (int(out.size()) - 1) * out_stride;
    Spectrum product = transform(window({-start, 1, b}, {0, reach}), length);
    const Spectrum of_a = transform(spread, length);
    for (std::size_t k = 0; k < product.size(); ++k) product[k] *= std::conj(of_a[k]);
    const std::vector<double> lags = inverse_transform(product);
    for (std::size_t k = 0; k < out.size(); ++k) out[k] = lags[k * out_stride];
  }

  void run(std::vector<double>& out) const {
    // Where both strides skip elements of b, dropping those makes one of the loops contiguous.
    if (const int shared = std::min(a_stride, out_stride); shared > 1) {
      std::vector<double> used;
      used.reserve(b.size() / shared + 1);
      for (std::size_t i = floor_mod(start, shared); i < b.size(); i += shared)
        used.push_back(b[i]);
      return Sweep{a, used, floor_div(start, shared), a_stride / shared, out_stride / shared}.run(
          out);
    }
    constexpr double kProductsPerTransformPoint = 400;
    const double count = double(out.size()), taps = double(a.size());
    const double extent = taps * a_stride + count * out_stride;
    const double products = std::min(count * std::min(taps, double(b.size()) / a_stride),
                                     taps * std::min(count, double(b.size()) / out_stride));
    if (products > kProductsPerTransformPoint * extent) {
      by_transform(out, transform_length(int(extent)));
    } else if (out_stride == 1 && (a_stride > 1 || count > taps)) {
      by_rows(out);
    } else {
      by_dots(out);
    }
  }
};

}  // namespace

Signal impulse(int index) { return {index, 1, {1}}; }

Signal scaled(Signal signal, double gain) {
  Values(signal.values.data(), signal.size()) *= gain;
  return signal;
}

Signal reversed(Signal signal) {
  signal.first = -signal.last();
  std::ranges::reverse(signal.values);
  return signal;
}

Signal window(const Signal& signal, Span span) {
  Signal result = {span.first, 1, std::vector<double>(std::max(0, span.width()))};
  const int last = std::min(signal.size() - 1, floor_div(span.last - signal.first, signal.step));
  for (int i = std::max(0, ceil_div(span.first - signal.first, signal.step)); i <= last; ++i) {
    result.values[signal.index(i) - span.first] = signal.values[i];
  }
  return result;
}

Signal combed(const Signal& signal, int factor) {
  if (signal.step >= factor) return floor_mod(signal.first, factor) == 0 ? signal : Signal{};
  return correlate(impulse(), signal, signal.span(), factor);
}

void add(Signal& total, const Signal& part, double gain) {
  if (part.empty()) return;
  const Span both = total.empty() ? part.span() : hull(total.span(), part.span());
  if (total.empty() || both != total.span()) total = window(total, both);
  double* out = &total.values[part.first - total.first];
  for (int i = 0; i < part.size(); ++i) out[i * part.step] += gain * part.values[i];
}

double sum(const Signal& signal) { return std::reduce(signal.values.begin(), signal.values.end()); }

double dot(const Signal& a, const Signal& b) { return correlate(a, b, {0, 0}).at(0); }

Span intersection(Span a, Span b) { return {std::max(a.first, b.first), std::min(a.last, b.last)}; }

Span hull(Span a, Span b) { return {std::min(a.first, b.first), std::max(a.last, b.last)}; }

Span lag_span(const Signal& a, const Signal& b) { return {b.first - a.last(), b.last() - a.first}; }

Signal correlate(const Signal& a, const Signal& b, Span lags, int step) {
  if (a.empty() || b.empty()) return {};
  // A lone value lies on every lattice.
  const bool b_is_finer = a.size() == 1 || (b.size() > 1 && b.step <= a.step);
  const bool b_is_shorter = a.step == b.step && b.size() * 2 < a.size();
  if (!b_is_finer || b_is_shorter)
    return reversed(correlate(b, a, {-lags.last, -lags.first}, step));
  lags = intersection(lags, lag_span(a, b));
  const int apart = b.first - a.first, out_step = std::max(step, b.step);
  if (lags.width() <= 0 || floor_mod(apart, std::min(step, b.step)) != 0) return {};
  const int first = lags.first + floor_mod((step >= b.step ? 0 : apart) - lags.first, out_step);
  if (first > lags.last) return {};
  Signal result = {first, out_step, std::vector<double>((lags.last - first) / out_step + 1)};
  const Sweep sweep = {a.values, b.values, (first - apart) / b.step,
                       a.size() == 1 ? 1 : a.step / b.step, out_step / b.step};
  sweep.run(result.values);
  return result;
}

Signal convolve(const Signal& a, const Signal& b) {
  if (a.size() > b.size()) return convolve(b, a);
  return correlate(reversed(a), b, {a.first + b.first, a.last() + b.last()});
}

}  // namespace ff
