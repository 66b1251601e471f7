#include "report/responses.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "design/bounds.h"
#include "design/interpreter.h"
#include "dsp/fourier.h"
#include "report/gnuplot.h"
#include "report/text.h"

namespace ff {
namespace {

constexpr const char* kTargetLine = "lines linewidth 4 linecolor rgb '#c4c4c4'";
constexpr const char* kDesignLine = "lines linewidth 1.3 linecolor rgb '#14508c'";
constexpr const char* kErrorLine = "lines linewidth 1 linecolor rgb '#b3261e'";

// The target, the response at one phase and their difference, all on the same grid.
struct Comparison {
  Grid target, design, error;
  int x0 = 0, y0 = 0;
};

double energy(const Grid& grid) {
  return std::inner_product(grid.values.begin(), grid.values.end(), grid.values.begin(), 0.0);
}

Comparison compare(const Patch& response, const Grid& taps) {
  const int x0 = std::min(response.x0, 0), y0 = std::min(response.y0, 0);
  const int width = std::max(response.x0 + response.grid.width, taps.width) - x0;
  const int height = std::max(response.y0 + response.grid.height, taps.height) - y0;
  Comparison result = {wrapped(taps, -x0, -y0, width, height),
                       wrapped(response.grid, response.x0 - x0, response.y0 - y0, width, height),
                       {},
                       x0,
                       y0};
  result.error = result.design;
  for (std::size_t i = 0; i < result.error.values.size(); ++i) {
    result.error.values[i] -= result.target.values[i];
  }
  return result;
}

// Of a few phases, spread evenly.
Comparison worst_phase(const Node& tree, const Grid& taps) {
  constexpr int kMostPhases = 4;
  const int period_x = period(tree, Axis::x), period_y = period(tree, Axis::y);
  const int phases = std::min(kMostPhases, std::max(period_x, period_y));
  Comparison worst;
  for (int i = 0; i < phases; ++i) {
    Comparison next =
        compare(impulse_response(tree, i * period_x / phases, i * period_y / phases), taps);
    if (i == 0 || energy(next.error) > energy(worst.error)) worst = std::move(next);
  }
  return worst;
}

// The lowest and the highest point in each column of the plot.
std::vector<Point> thinned(const std::vector<Point>& points, bool log_x) {
  constexpr int kColumns = 200;
  if (points.size() <= 2 * kColumns) return points;
  const auto scale = [&](const Point& point) { return log_x ? std::log(point.x) : point.x; };
  const double first = scale(points.front()), span = scale(points.back()) - first;
  const auto column = [&](const Point& point) {
    return int((scale(point) - first) / span * kColumns);
  };
  std::vector<Point> kept;
  for (auto begin = points.begin(); begin != points.end();) {
    const auto end = std::ranges::upper_bound(begin, points.end(), column(*begin), {}, column);
    const auto [low, high] = std::ranges::minmax_element(begin, end, {}, &Point::y);
    kept.push_back(*std::min(low, high));
    if (low != high) kept.push_back(*std::max(low, high));
    begin = end;
  }
  return kept;
}

std::vector<Point> row_points(const Grid& grid, int row, int x0) {
  std::vector<Point> points;
  points.reserve(grid.width);
  for (int x = 0; x < grid.width; ++x) points.push_back({double(x0 + x), grid.at(x, row)});
  return thinned(points, false);
}

std::string tap_axes(const Comparison& pair) {
  return "set xlabel 'tap' offset 0,0.5; set format y '%.3g'; set xrange [" +
         std::to_string(pair.x0 - 1) + ":" + std::to_string(pair.x0 + pair.target.width) +
         "]; set xtics " +
         std::to_string(
             std::max(1L, std::lround(std::stod(significant_text(pair.target.width / 4.0, 1)))));
}

Figure impulse_figure(const Comparison& pair) {
  const auto& values = pair.target.values;
  const auto largest = std::ranges::max_element(values, {}, [](double v) { return std::abs(v); });
  const int row = int(largest - values.begin()) / pair.target.width;
  return {pair.target.height == 1 ? "Impulse response"
                                  : "Impulse response, row " + std::to_string(row + pair.y0),
          curves_plot(tap_axes(pair), {{row_points(pair.target, row, pair.x0), kTargetLine},
                                       {row_points(pair.design, row, pair.x0), kDesignLine}})};
}

Figure frequency_figure(const Comparison& pair, const Target& target) {
  const bool is_image = target.shape.dims == 2;
  // Wrapping the taps samples their transform, however few the samples are.
  const int size = int(
      std::bit_ceil(unsigned(std::clamp(4 * pair.target.width, 512, is_image ? 4096 : 1 << 17))));
  const int rows = std::min(int(std::bit_ceil(unsigned(pair.target.height))), 128),
            bins = size / 2 + 1;
  const auto spectrum = [&](const Grid& grid) {
    return transform(wrapped(grid, 0, 0, size, rows));
  };
  const HalfSpectrum wanted = spectrum(pair.target), error = spectrum(pair.error);
  const auto peak = std::ranges::max_element(wanted, {}, [](auto bin) { return std::norm(bin); });
  const int row = int(peak - wanted.begin()) / bins;
  const double rate = is_image ? 1 : target.sample_rate.value_or(1);
  const bool log_x = pair.target.width > 32;

  constexpr double kLowestDb = -160;
  const auto curve = [&](double of_target, double of_error) {
    std::vector<Point> points;
    for (int k = log_x ? 1 : 0; k < bins; ++k) {
      const auto bin = of_target * wanted[row * bins + k] + of_error * error[row * bins + k];
      const double level = 20 * std::log10(std::abs(bin) / target.peak_gain);
      points.push_back({rate * k / size, std::max(level, kLowestDb)});
    }
    return thinned(points, log_x);
  };
  const std::string settings =
      std::string(log_x ? "set logscale x; " : "") + "set autoscale xfix; set xlabel '" +
      (rate == 1 ? "cycles a sample" : "Hz") + "' offset 0,0.5; set yrange [*:10]";
  return {is_image ? "Frequency response along x, dB" : "Frequency response, dB from its peak",
          curves_plot(
              settings,
              {{curve(1, 0), kTargetLine}, {curve(0, 1), kErrorLine}, {curve(1, 1), kDesignLine}})};
}

// What a tone does at its worst, against the limits. Each band is shaded where it is forbidden.
std::vector<Figure> mask_figures(const Node& tree, const Target& target, const Mask& mask) {
  const int size = int(std::bit_ceil(unsigned(std::clamp(16 * target.shape.width, 1024, 1 << 18))));
  std::vector<Patch> responses(period(tree, Axis::x));
  for (int x = 0; x < std::ssize(responses); ++x) responses[x] = impulse_response(tree, x);
  const Envelope envelope = tone_envelope(responses, size);
  const MaskBins bins = mask_bins(target, mask, size);
  const int count = int(bins.bands.size());
  const double rate = target.sample_rate.value_or(1);
  const auto at = [&](int bin) { return significant_text(rate * bin / size, 7); };
  const auto shade = [&](MaskBand band, double from_db, const char* to) {
    std::string boxes;
    for (int first = 0, end = 0; first < count; first = end + 1) {
      for (end = first; end < count && bins.bands[end] == band;) ++end;
      if (end == first) continue;
      boxes += "set object rect from first " + at(first) + ", first " +
               significant_text(from_db, 7) + " to first " + at(end - 1) + ", graph " + to +
               " behind fillcolor rgb '#f3c9c5' fillstyle solid noborder\n";
    }
    return boxes;
  };
  // In the passband it is against the target, and elsewhere against the peak gain.
  const auto curve = [&](const std::vector<double>& gains, bool of_passband) {
    std::vector<Point> points;
    for (int k = 0; k < count; ++k) {
      if (of_passband && bins.bands[k] != MaskBand::pass) continue;
      const double ratio = gains[k] / (of_passband ? bins.magnitudes[k] : target.peak_gain);
      points.push_back({rate * k / size, 20 * std::log10(std::max(ratio, 1e-15))});
    }
    return thinned(points, false);
  };
  const std::string axis = std::string("set autoscale xfix; set xlabel '") +
                           (rate == 1 ? "cycles a sample" : "Hz") + "' offset 0,0.5; set yrange ";
  std::vector<Figure> figures;
  if (const auto ripple = mask.ripple_db) {
    const std::string edge = significant_text(1.5 * *ripple, 7);
    figures.push_back(
        {"Passband and mask, dB from the target",
         curves_plot(axis + "[-" + edge + ":" + edge + "]; set xtics rotate by 30 right\n" +
                         shade(MaskBand::pass, *ripple, "1") + shade(MaskBand::pass, -*ripple, "0"),
                     {{curve(envelope.most, true), kDesignLine},
                      {curve(envelope.least, true), kDesignLine}})});
  }
  if (const auto depth = mask.stopband_db) {
    figures.push_back({"Stopband and mask, dB, with aliases",
                       curves_plot(axis + "[" + significant_text(-*depth - 40, 7) + ":5]\n" +
                                       shade(MaskBand::stop, -*depth, "1"),
                                   {{curve(bins.magnitudes, false), kTargetLine},
                                    {curve(envelope.most, false), kDesignLine}})});
  }
  return figures;
}

}  // namespace

std::vector<Figure> response_figures(const Node& tree, const Target& target, const Mask& mask) {
  const Comparison pair = worst_phase(tree, target.taps);
  std::vector<Figure> figures = {impulse_figure(pair), frequency_figure(pair, target)};
  if (target.shape.dims == 1) {
    figures.push_back(
        {"Error", curves_plot(tap_axes(pair), {{row_points(pair.error, 0, pair.x0), kErrorLine}})});
  } else {
    figures.push_back({"Impulse response", picture_plot(pair.design, pair.x0, pair.y0)});
    figures.push_back({"Error", picture_plot(pair.error, pair.x0, pair.y0)});
  }
  if (mask.any()) std::ranges::move(mask_figures(tree, target, mask), std::back_inserter(figures));
  return figures;
}

Figure kernel_figure(const Target& target) {
  return {"The target", picture_plot(target.taps, 0, 0)};
}

}  // namespace ff
