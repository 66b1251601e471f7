#include "target/mask.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "base/error.h"
#include "dsp/fourier.h"
#include "target/section.h"

namespace ff {
namespace {

// With 16 bins to a lobe, its peak is missed by at most 0.04 dB.
int mask_size(int width) { return int(std::bit_ceil(16 * unsigned(std::max(width, 64)))); }

double amplitude_db(double ratio) { return std::clamp(20 * std::log10(ratio), -300.0, 300.0); }

void mark_stopband(MaskBins& bins, double level, int narrowest) {
  const std::vector<double>& magnitudes = bins.magnitudes;
  const int count = int(magnitudes.size());
  for (int start = 0, end = 0; start < count; start = end + 1) {
    for (end = start; end < count && magnitudes[end] <= level;) ++end;
    if (end - start < narrowest) continue;
    int first = start, last = end - 1;
    while (start > 0 && first <= last && magnitudes[first] > level / 2) ++first;
    while (end < count && last >= first && magnitudes[last] > level / 2) --last;
    std::fill(bins.bands.begin() + first, bins.bands.begin() + last + 1, MaskBand::stop);
  }
}

}  // namespace

Mask read_mask(const Record& record) {
  const Json* field = record.fields.find("mask");
  if (field == nullptr || is_section(record)) return {};
  return in_context("mask", [&] {
    if (target_shape(record).dims != 1) throw Error("only a 1D target can have one");
    Mask mask;
    if (field->has("ripple_db")) mask.ripple_db = field->number("ripple_db");
    if (field->has("stopband_db")) mask.stopband_db = field->number("stopband_db");
    return mask;
  });
}

void set_mask(Record& record, const Mask& mask) {
  // Deeper down, the rounding of float32 would break what the fit has promised.
  constexpr int kDeepestDb = 110;
  if (mask.stopband_db > kDeepestDb) {
    throw UsageError("--min-stopband must be at most " + std::to_string(kDeepestDb));
  }
  Json field;
  if (mask.ripple_db) field.set("ripple_db", *mask.ripple_db);
  if (mask.stopband_db) field.set("stopband_db", *mask.stopband_db);
  record.fields.set("mask", field);
  if (!read_mask(record).stopband_db) return;
  const auto target = load_target(record);
  const MaskBins bins = mask_bins(*target, mask, mask_size(target->shape.width));
  if (std::ranges::count(bins.bands, MaskBand::stop) == 0) {
    throw Error("the target has no stopband that deep: lower --min-stopband, or leave it out");
  }
}

MaskBins mask_bins(const Target& target, const Mask& mask, int size) {
  MaskBins bins;
  for (const auto& bin : transform(wrapped(target.taps, 0, 0, size, 1))) {
    bins.magnitudes.push_back(std::abs(bin));
    const bool passes = std::abs(bin) >= target.peak_gain / std::sqrt(2);
    bins.bands.push_back(passes ? MaskBand::pass : MaskBand::transition);
  }
  if (!mask.stopband_db) return bins;
  // The gap between two louder side lobes is no stopband.
  const int lobe = size / std::max(target.shape.width, 32);
  mark_stopband(bins, target.peak_gain * std::pow(10, -*mask.stopband_db / 20), lobe);
  return bins;
}

Envelope tone_envelope(const std::vector<Patch>& responses, int size) {
  const int period = int(responses.size());
  Envelope envelope = {std::vector(size / 2 + 1, std::numeric_limits<double>::infinity()),
                       std::vector(size / 2 + 1, 0.0)};
  for (int phase = 0; phase < period; ++phase) {
    // An output at this phase takes its tap n from the impulse that came n samples earlier.
    Grid taps = {size, 1, std::vector<double>(size)};
    for (int source = 0; source < period; ++source) {
      const Patch& response = responses[source];
      const int skip = ((phase - source - response.x0) % period + period) % period;
      for (int i = skip; i < response.grid.width; i += period) {
        taps.values[((response.x0 + i) % size + size) % size] += response.grid.values[i];
      }
    }
    const HalfSpectrum spectrum = transform(taps);
    for (std::size_t k = 0; k < spectrum.size(); ++k) {
      const double amplitude = std::sqrt(std::norm(spectrum[k]));
      envelope.least[k] = std::min(envelope.least[k], amplitude);
      envelope.most[k] = std::max(envelope.most[k], amplitude);
    }
  }
  return envelope;
}

Mask kept_mask(const std::vector<Patch>& responses, const Target& target, const Mask& mask) {
  const int size = mask_size(std::max(target.shape.width, responses.front().grid.width));
  const MaskBins bins = mask_bins(target, mask, size);
  const Envelope envelope = tone_envelope(responses, size);
  double ripple = 1, leak = 0;
  for (std::size_t k = 0; k < bins.bands.size(); ++k) {
    if (bins.bands[k] == MaskBand::stop) leak = std::max(leak, envelope.most[k]);
    if (bins.bands[k] != MaskBand::pass) continue;
    const double wanted = bins.magnitudes[k];
    ripple = std::max({ripple, envelope.most[k] / wanted, wanted / envelope.least[k]});
  }
  Mask kept = {amplitude_db(ripple)};
  if (mask.stopband_db) kept.stopband_db = -amplitude_db(leak / target.peak_gain);
  return kept;
}

}  // namespace ff
