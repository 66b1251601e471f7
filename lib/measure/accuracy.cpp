#include "measure/accuracy.h"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>

#include "base/error.h"
#include "design/bounds.h"
#include "dsp/figures.h"
#include "measure/probe.h"

namespace ff {
namespace {

// Replaces one period of input with the steady output, with the latency taken out.
void filter_periodic(const CompiledFilter& filter, const Node& tree, std::vector<float>& samples) {
  const int count = int(samples.size());
  Stream stream(filter);
  std::vector<float> out(count);
  // The lead-in ends where the period starts again.
  const int memory = support(tree, Axis::x).last + 1;
  for (int left = memory; left > 0;) {
    const int length = (left - 1) % count + 1;
    stream.process(samples.data() + count - length, out.data(), length);
    left -= length;
  }
  stream.process(samples.data(), out.data(), count);
  const int latency = stream.latency();
  // The first outputs still lack part of their history, so their next period takes their place.
  for (int done = 0; done < latency; done += count) {
    stream.process(samples.data(), out.data(), std::min(count, latency - done));
  }
  std::ranges::rotate_copy(out, out.begin() + latency % count, samples.begin());
}

std::vector<float> periodic_output(const CompiledFilter& filter, const Node& tree,
                                   const Shape& shape, std::vector<float> in) {
  if (shape.dims == 1) {
    filter_periodic(filter, tree, in);
    return in;
  }
  std::vector<float> out(in.size());
  Image(filter).apply(in.data(), out.data(), shape.width, shape.height, Image::kWrap, 1);
  return out;
}

double error_power(const std::vector<float>& out, const Grid& exact, double exact_offset) {
  double sum = 0;
  for (std::size_t i = 0; i < out.size(); ++i) {
    const double error = out[i] - (exact.values[i] + exact_offset);
    sum += error * error;
  }
  if (!std::isfinite(sum)) throw Error("the compiled filter gives values that are not finite");
  return sum / double(out.size());
}

double largest_flat_error(const CompiledFilter& filter, const Node& tree, int dims, double gain) {
  const Shape phases = {dims, period(tree, Axis::x), period(tree, Axis::y)};
  constexpr int kLeastStream = 4096;
  const int count = dims == 1 ? std::max(phases.width, kLeastStream) : phases.width * phases.height;
  double largest = 0;
  for (const float value : periodic_output(filter, tree, phases, std::vector<float>(count, 1))) {
    largest = std::max(largest, std::abs(value - gain));
  }
  return largest;
}

}  // namespace

Json measure_accuracy(const CompiledFilter& filter, const Node& tree,
                      const std::shared_ptr<const Target>& target) {
  // One at a time, which bounds the memory on any number of cores. Compiling takes far longer.
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  const std::shared_ptr<const Probe> probe = probe_for(target);
  const Grid& exact = probe->exact;
  const Shape shape = {target->shape.dims, exact.width, exact.height};
  const double gain = std::accumulate(target->taps.values.begin(), target->taps.values.end(), 0.0);
  const double peak = target->peak_gain;

  std::vector<float> samples = probe->noise;
  for (float& value : samples) value += 0.5F;
  samples = periodic_output(filter, tree, shape, std::move(samples));
  Json measured =
      Json().set("psnr_db", decibels(peak * peak, error_power(samples, exact, gain / 2)));
  samples = periodic_output(filter, tree, shape, probe->noise);
  measured.set("snr_db", decibels(target->energy / 12, error_power(samples, exact, 0)));
  measured.set("flat_error", largest_flat_error(filter, tree, shape.dims, gain) / peak);
  return measured;
}

}  // namespace ff
