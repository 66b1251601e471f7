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
};

constexpr std::array<MethodStyle, 10> kStyles = {{
    {"search", "#14508c", 7, "●"},
    {"frm", "#d97700", 5, "■"},
    {"pyramid", "#00875f", 9, "▲"},
    {"box3", "#b3261e", 11, "▼"},
    {"yvv", "#a04f96", 13, "◆"},
    {"svd", "#2e9bd6", 5, "■"},
    {"separable", "#222222", 8, "△"},
    {"direct", "#222222", 4, "□"},
    {"fft", "#222222", 12, "◇"},
    {"other", "#888888", 6, "○"},
}};

const MethodStyle& style_of(const Standing& standing) {
  return *std::find_if(kStyles.begin(), kStyles.end() - 1,
                       [&](const MethodStyle& style) { return style.method == standing.method; });
}

// A fit's figure for an exact design is 300 dB, which float32 never reaches.
Point point_of(const Standing& standing) {
  constexpr double kHighestDb = 160;
  return {std::clamp(standing.snr_db, -kHighestDb, kHighestDb),
          std::clamp(standing.speed, 1e-6, 1e9)};
}

std::string axes(const std::vector<Standing>& all) {
  const double top = point_of(all.front()).y * 1.3, bottom = point_of(all.back()).y / 1.3;
  const std::vector<int> steps = top / bottom > 300 ? std::vector{1} : std::vector{1, 2, 5};
  std::string tics;
  for (int power = int(std::floor(std::log10(bottom))); power < std::log10(top); ++power) {
    for (const int step : steps) {
      tics += (tics.empty() ? "" : ",") + significant_text(step * std::pow(10, power), 9);
    }
  }
  return "set xlabel 'SNR, dB'; set ylabel 'million samples a second'; set logscale y\n"
         "set offsets 2, 2, 0, 0; set format y '%g'; set ytics (" +
         tics + "); set yrange [" + significant_text(bottom, 4) + ":" + significant_text(top, 4) +
         "]";
}

}  // namespace

std::string frontier_plot(const TargetStandings& standings, const std::string& prefix) {
  const std::vector<Standing>& all = standings.of_all_methods();
  std::vector<Curve> curves;
  std::string legend;
  for (const MethodStyle& style : kStyles) {
    Curve curve = {{},
                   "linespoints linewidth 1.5 pointsize 0.9 pointtype " +
                       std::to_string(style.point_type) + " linecolor rgb '" + style.colour + "'"};
    for (const Standing& standing : all) {
      if (&style_of(standing) == &style) curve.points.push_back(point_of(standing));
    }
    if (curve.points.empty()) continue;
    curves.insert(curves.begin(), curve);
    legend += "<span><i style=\"color:" + std::string(style.colour) + "\">" + style.glyph +
              "</i> " + std::string(style.method) + "</span> ";
  }
  Curve lowered = {{}, "points pointtype 6 pointsize 2 linecolor rgb '#b3261e'"};
  for (const Standing& standing : all) {
    if (standing.is_lowered()) lowered.points.push_back(point_of(standing));
  }
  if (!lowered.points.empty()) {
    curves.push_back(lowered);
    legend += "<span><i style=\"color:#b3261e\">◯</i> lowered</span>";
  }
  return "<figure>" + draw({curves_plot(axes(all), curves)}, PlotSize::large, prefix).front() +
         "<figcaption class=\"legend\">" + legend + "</figcaption></figure>\n";
}

}  // namespace ff
