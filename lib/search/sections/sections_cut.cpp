// The budget is spread over time and frequency by reverse water-filling: whatever lies under one
// common level is given up. As a response decays, less of its band stays above that level, so it
// can run at a lower rate. The cuts are those that make the least work of this.
#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <limits>
#include <numbers>
#include <numeric>

#include "search/sections/sections.h"

namespace ff {
namespace {

constexpr int kBands = 32, kWindow = 2 * kBands, kHop = kWindow / 4;
constexpr int kFrames = 96, kEdgeTaps = 4;
constexpr int kLargestFactor = 16;
// Work is counted in multiply-adds a sample. This is what one more section costs in itself.
constexpr double kSectionWork = 24;
// The share of a budget that trimming one quiet end may take.
constexpr double kTrimmedShare = 0.02;

using Bands = std::array<double, kBands>;

double total(const Bands& bands) { return std::accumulate(bands.begin(), bands.end(), 0.0); }

struct Frame {
  Span span;
  Bands energy = {};
  double allowance = 0;  // its share of the budget
  bool audible = false;
  double first_power = 0, last_power = 0;  // per tap, at its two ends
};

// Power by band, through Hann windows that overlap evenly.
Bands band_powers(const std::vector<double>& taps, Span span) {
  static const auto basis = [] {
    std::vector<std::complex<double>> rows;
    for (int band = 0; band < kBands; ++band) {
      for (int i = 0; i < kWindow; ++i) {
        const double hann = std::pow(std::sin(std::numbers::pi * (i + 0.5) / kWindow), 2);
        rows.push_back(std::polar(hann, std::numbers::pi * (band + 0.5) * i / kBands));
      }
    }
    return rows;
  }();
  Bands powers = {};
  for (int start = span.first + (kHop - kWindow) / 2; start + kWindow / 2 <= span.last + kHop;
       start += kHop) {
    const int first = std::max(0, -start), end = std::min(kWindow, int(taps.size()) - start);
    for (int band = 0; band < kBands; ++band) {
      std::complex<double> sum;
      for (int i = first; i < end; ++i) sum += taps[start + i] * basis[band * kWindow + i];
      powers[band] += std::norm(sum);
    }
  }
  return powers;
}

// Frames grow along the response, which changes fastest at its start.
std::vector<Frame> analyse(const std::vector<double>& taps, const RunningEnergy& energy,
                           Span span) {
  std::vector<Frame> frames;
  for (int k = 1, first = span.first; first <= span.last; ++k) {
    const int planned = span.first + int(span.width() * std::pow(1.0 * k / kFrames, 2));
    const int end = std::min(std::max(planned, first + kHop), span.last + 1);
    Frame frame = {{first, end - 1}};
    frame.energy = band_powers(taps, frame.span);
    const double power = total(frame.energy);
    for (double& band : frame.energy) band *= power > 0 ? energy.between(first, end) / power : 0;
    const int edge = std::min(kEdgeTaps, end - first);
    frame.first_power = energy.between(first, first + edge) / edge;
    frame.last_power = energy.between(end - edge, end) / edge;
    frames.push_back(frame);
    first = end;
  }
  return frames;
}

// Sets every frame's allowance for a water level, in energy per tap, and returns their sum.
double flood(std::vector<Frame>& frames, double level) {
  double sum = 0;
  for (Frame& frame : frames) {
    const double water = level * frame.span.width() / kBands;
    frame.allowance = 0;
    for (const double band : frame.energy) frame.allowance += std::min(band, water);
    frame.audible = std::ranges::max(frame.energy) > water;
    sum += frame.allowance;
  }
  return sum;
}

void share_budget(std::vector<Frame>& frames, double budget, double energy) {
  double low = energy * 1e-60, high = energy * kBands;
  for (int step = 0; step < 40; ++step) {
    const double level = std::sqrt(low) * std::sqrt(high);
    (flood(frames, level) > budget ? high : low) = level;
  }
  flood(frames, low);
}

// A resampler keeps one band, the narrower the larger its factor, and the rest is lost. So is the
// step at either end, as far as it lies outside the band: about a fifth of its power for each
// sample that is skipped.
double section_work(const Frame& run) {
  const int width = run.span.width();
  double work = width;
  for (int factor = 2; factor <= kLargestFactor; factor *= 2) {
    const double steps = (run.first_power + run.last_power) * (factor - 1) / 5;
    const double needed = total(run.energy) + steps - run.allowance;
    for (auto band = run.energy.begin(); band != run.energy.end(); band += kBands / factor) {
      if (std::accumulate(band, band + kBands / factor, 0.0) < needed) continue;
      work = std::min(work, kSectionWork + 1.0 * width / factor / factor);
    }
  }
  return kSectionWork + work;
}

struct Plan {
  double work = std::numeric_limits<double>::infinity();
  std::vector<Span> runs = {};  // of frames
};

std::vector<Span> cheapest_runs(const std::vector<Frame>& frames, int most) {
  const int count = int(frames.size());
  most = std::min(most, count);
  // best[end][n] covers the frames before `end` with n sections or fewer.
  std::vector best(count + 1, std::vector<Plan>(most + 1));
  for (Plan& plan : best[0]) plan.work = 0;
  for (int end = 1; end <= count; ++end) {
    if (!frames[end - 1].audible) best[end] = best[end - 1];
    Frame run = {.span = frames[end - 1].span, .last_power = frames[end - 1].last_power};
    for (int first = end - 1; first >= 0; --first) {
      run.span.first = frames[first].span.first;
      run.first_power = frames[first].first_power;
      run.allowance += frames[first].allowance;
      std::ranges::transform(run.energy, frames[first].energy, run.energy.begin(), std::plus());
      const double work = section_work(run);
      for (int n = 1; n <= most; ++n) {
        const Plan& before = best[first][n - 1];
        if (before.work + work >= best[end][n].work) continue;
        best[end][n] = {before.work + work, before.runs};
        best[end][n].runs.push_back({first, end - 1});
      }
    }
  }
  return best[count][most].runs;
}

// A cut spreads energy over all frequencies, the less the nearer the response is to zero there.
int quietest_cut(const std::vector<double>& taps, int near, Span allowed) {
  const auto step = [&](int at) { return std::abs(taps[at - 1]) + std::abs(taps[at]); };
  int best = near;
  for (int at = std::max(near - kHop / 2, allowed.first + 1);
       at <= std::min(near + kHop / 2, allowed.last); ++at) {
    if (step(at) < step(best)) best = at;
  }
  return best;
}

}  // namespace

std::vector<Section> cut_sections(const std::vector<double>& taps, double budget, int most) {
  const RunningEnergy energy(taps);
  const int width = int(taps.size());
  budget = std::min(budget, energy.between(0, width) / 2);
  const Span kept = energy.trimmed({0, width - 1}, kTrimmedShare * budget, kTrimmedShare * budget);
  std::vector<Frame> frames = analyse(taps, energy, kept);
  share_budget(frames, (1 - 2 * kTrimmedShare) * budget, energy.between(0, width));

  std::vector<Span> spans;
  std::vector<double> allowances;
  for (const Span run : cheapest_runs(frames, most)) {
    Span span = {frames[run.first].span.first, frames[run.last].span.last};
    if (!spans.empty() && spans.back().last + 1 == span.first) {
      span.first = quietest_cut(taps, span.first, {spans.back().first, span.last});
      spans.back().last = span.first - 1;
    }
    spans.push_back(span);
    allowances.push_back(0);
    for (int k = run.first; k <= run.last; ++k) allowances.back() += frames[k].allowance;
  }

  std::vector<Section> sections;
  for (std::size_t k = 0; k < spans.size(); ++k) {
    // Only an end that faces a gap is trimmed, so that neighbours stay neighbours.
    const bool joined_before = k > 0 && spans[k - 1].last + 1 == spans[k].first;
    const bool joined_after = k + 1 < spans.size() && spans[k].last + 1 == spans[k + 1].first;
    const double spare = kTrimmedShare * allowances[k];
    const Span span = energy.trimmed(spans[k], joined_before ? 0 : spare, joined_after ? 0 : spare);
    const double own = energy.between(span.first, span.last + 1);
    if (own <= 0) continue;
    const double allowed = std::clamp(allowances[k] - 2 * spare, own * 1e-30, own);
    sections.push_back({span, std::ceil(100 * std::log10(own / allowed)) / 10});
  }
  return sections;
}

}  // namespace ff
