#include "report/frontier_plot.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "report/gnuplot.h"
#include "report/text.h"

namespace ff {
namespace {

struct MethodStyle {
  std::string_view method;
  const char* colour;
  int point_type;
  const char* glyph;  // the same shape, for the legend
  const char* label;
};

constexpr std::array<MethodStyle, 11> kStyles = {{
    {"search", "#14508c", 7, "●", "search"},
    {"plan", "#14508c", 6, "○", "planner"},
    {"frm", "#d97700", 5, "■", "frequency response masking"},
    {"pyramid", "#00875f", 9, "▲", "convolution pyramid"},
    {"box3", "#b3261e", 11, "▼", "triple box"},
    {"yvv", "#a04f96", 13, "◆", "Young and van Vliet"},
    {"svd", "#2e9bd6", 5, "■", "leading SVD terms"},
    {"separable", "#222222", 8, "△", "exact, separable"},
    {"direct", "#222222", 4, "□", "exact, direct"},
    {"fft", "#222222", 12, "◇", "exact, by FFT"},
    {"other", "#888888", 6, "○", "other"},
}};

const MethodStyle& style_of(const Standing& standing) {
  return *std::find_if(kStyles.begin(), kStyles.end() - 1,
                       [&](const MethodStyle& style) { return style.method == standing.method; });
}

// A fit's figure for an exact design is 300 dB, which float32 never reaches.
constexpr double kHighestDb = 160;

Point point_of(const Standing& standing) {
  return {std::clamp(standing.figures.snr_db, -kHighestDb, kHighestDb),
          std::clamp(standing.speed, 1e-6, 1e9)};
}

std::string decimal(double value) { return significant_text(value, 9); }

std::string snr_axis(const std::vector<Point>& points, std::optional<double> floor_db) {
  constexpr double kStep = 20;
  double low = floor_db.value_or(kStep), high = low;
  for (const Point& point : points) {
    low = std::min(low, point.x);
    high = std::max(high, point.x);
  }
  low = kStep * std::floor((low - 2) / kStep);
  high = kStep * std::ceil((high + 4) / kStep);
  return "set xlabel 'SNR, dB'; set xrange [" + decimal(low) + ":" + decimal(high) +
         "]; set xtics " + decimal(high - low > 4 * kStep ? kStep : kStep / 2) + "\n";
}

// From zero, which shows ratios truly, unless that would press the slow designs flat.
std::string speed_axis(const std::vector<Point>& points) {
  const double top = std::ranges::max(points, {}, &Point::y).y,
               bottom = std::ranges::min(points, {}, &Point::y).y;
  const std::string label = "set ylabel 'million samples a second'; set format y '%g'\n";
  if (top < 25 * bottom) return label + "set yrange [0:" + decimal(1.15 * top) + "]\n";
  const std::vector<int> steps = top > 1e4 * bottom ? std::vector{1} : std::vector{1, 2, 5};
  std::string tics;
  for (int power = int(std::log10(bottom)) - 2; power < std::log10(top) + 1; ++power) {
    for (const int step : steps) {
      tics += (tics.empty() ? "" : ",") + decimal(step * std::pow(10, power));
    }
  }
  return label + "set logscale y; set ytics (" + tics + "); set yrange [" + decimal(bottom / 1.5) +
         ":" + decimal(top * 1.5) + "]\n";
}

std::string floor_line(double floor_db) {
  const std::string x = "first " + decimal(floor_db);
  return "set arrow from " + x + ", graph 0 to " + x +
         ", graph 1 nohead dashtype 2 linecolor rgb '#777777'\nset label 'floor' at " + x +
         ", graph 1 offset 0.6,-0.6 textcolor rgb '#555555'\n";
}

// The numbers of the page's table, where they have room.
std::string point_labels(const std::vector<const Standing*>& frontier) {
  constexpr double kRoomDb = 5;
  std::string labels;
  double last_db = -INFINITY;
  for (std::size_t i = 0; i < frontier.size(); ++i) {
    const Point point = point_of(*frontier[i]);
    if (std::abs(point.x - last_db) < kRoomDb) continue;
    last_db = point.x;
    labels += "set label '" + std::to_string(i + 1) + "' at " + decimal(point.x) + "," +
              decimal(point.y) + " offset 0.9,0.7 front textcolor rgb '#444444'\n";
  }
  return labels;
}

std::string legend_item(const char* colour, const char* glyph, const char* label) {
  return "<span><i style=\"color:" + std::string(colour) + "\">" + glyph + "</i> " + label +
         "</span> ";
}

}  // namespace

std::string frontier_plot(const TargetStandings& standings, std::optional<double> floor_db,
                          const std::string& prefix) {
  const std::vector<Standing>& all = standings.of_all_methods();
  std::vector<Curve> curves = {{{}, "lines linewidth 4 linecolor rgb '#bcd0e4'"}};
  for (const Standing* standing : standings.frontier()) {
    std::vector<Point>& steps = curves[0].points;
    if (steps.empty() || point_of(*standing).x > steps.back().x)
      steps.push_back(point_of(*standing));
  }
  std::string legend = legend_item("#bcd0e4", "━", "the frontier");
  for (const MethodStyle& style : kStyles) {
    Curve curve = {{},
                   "linespoints linewidth 1 pointsize 0.8 pointtype " +
                       std::to_string(style.point_type) + " linecolor rgb '" + style.colour + "'"};
    for (const Standing& standing : all) {
      if (&style_of(standing) == &style) curve.points.push_back(point_of(standing));
    }
    if (curve.points.empty()) continue;
    std::ranges::sort(curve.points, {}, &Point::x);
    curves.insert(curves.begin() + 1, curve);
    legend += legend_item(style.colour, style.glyph, style.label);
  }
  std::vector<Point> points;
  points.reserve(all.size());
  for (const Standing& standing : all) points.push_back(point_of(standing));
  Curve beaten = {{}, "points pointtype 7 pointsize 0.6 linecolor rgb '#9db4cc'"};
  for (const Standing& standing : standings.background()) {
    const Point point = point_of(standing);
    const auto is_same = [&](const Point& other) {
      return other.x == point.x && other.y == point.y;
    };
    if (std::ranges::any_of(points, is_same)) continue;
    points.push_back(point);
    beaten.points.push_back(point);
  }
  if (!beaten.points.empty()) {
    curves.insert(curves.begin() + 1, beaten);
    legend += legend_item("#9db4cc", "●", "also tried");
  }
  Curve lowered = {{}, "points pointtype 6 pointsize 2 linewidth 2 linecolor rgb '#b3261e'"};
  for (const Standing& standing : all) {
    if (standing.is_lowered()) lowered.points.push_back(point_of(standing));
  }
  if (!lowered.points.empty()) {
    curves.push_back(lowered);
    legend += legend_item("#b3261e", "◯", "chosen");
  }
  if (floor_db && std::abs(*floor_db) > kHighestDb) floor_db.reset();
  const std::string settings = snr_axis(points, floor_db) + speed_axis(points) +
                               (floor_db ? floor_line(*floor_db) : "") +
                               point_labels(standings.frontier());
  return "<figure>" + draw({curves_plot(settings, curves)}, PlotSize::large, prefix).front() +
         "<figcaption class=\"legend\">" + legend + "</figcaption></figure>\n";
}

}  // namespace ff
