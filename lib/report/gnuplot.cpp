#include "report/gnuplot.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/program.h"
#include "report/text.h"

namespace ff {
namespace {

constexpr const char* kStyle = R"(reset
unset key
set border 3 linecolor rgb '#777777'
set tics nomirror out scale 0.5 textcolor rgb '#444444'
set grid linetype 1 linecolor rgb '#e4e4e4'
)";

std::string number(double value) { return significant_text(value, 7); }

// The largest in magnitude of each square of values, so that a lone spike stays visible.
Grid shrunk(const Grid& values, int step_x, int step_y) {
  Grid small = {ceil_div(values.width, step_x), ceil_div(values.height, step_y)};
  // gnuplot cannot size the pixels of a single row or column.
  small.width = std::max(small.width, 2);
  small.height = std::max(small.height, 2);
  small.values.resize(std::size_t(small.width) * small.height);
  for (int y = 0; y < values.height; ++y) {
    for (int x = 0; x < values.width; ++x) {
      double& kept = small.at(x / step_x, y / step_y);
      if (std::abs(values.at(x, y)) > std::abs(kept)) kept = values.at(x, y);
    }
  }
  return small;
}

// Without gnuplot's prologue, and with ids that no other plot on the page has.
std::string inline_svg(std::string svg, const std::string& view, const std::string& prefix) {
  svg.erase(0, svg.find("<g "));
  for (const char* lead : {" id=\"", " id='", "href='#", "href=\"#", "url(#"}) {
    const std::string prefixed = lead + prefix;
    svg = replace_all(std::move(svg), lead, prefixed);
  }
  for (std::size_t at = 0; (at = svg.find("<title>", at)) != std::string::npos;) {
    svg.erase(at, svg.find("</title>", at) + std::string_view("</title>").size() - at);
  }
  std::erase(svg, '\t');
  return "<svg role=\"img\" viewBox=\"0 0 " + view + "\">" + svg;
}

}  // namespace

std::string curves_plot(const std::string& settings, const std::vector<Curve>& curves) {
  std::string command, data;
  for (const Curve& curve : curves) {
    command += (command.empty() ? "plot '-' with " : ", '-' with ") + curve.style;
    for (const Point& point : curve.points) data += number(point.x) + " " + number(point.y) + "\n";
    data += "e\n";
  }
  return settings + "\n" + command + "\n" + data;
}

std::string picture_plot(const Grid& values, int x0, int y0) {
  constexpr int kMostPixels = 81, kLevels = 127;
  const int step_x = ceil_div(values.width, kMostPixels);
  const int step_y = ceil_div(values.height, kMostPixels);
  const Grid pixels = shrunk(values, step_x, step_y);
  double peak = 0;
  for (const double value : pixels.values) peak = std::max(peak, std::abs(value));
  if (peak == 0) peak = 1;
  std::string script =
      "unset grid; set border 15; set size ratio -1; set autoscale fix; set yrange [*:*] reverse\n"
      "set palette defined (-1 '#14508c', 0 'white', 1 '#b3261e'); set format cb '%.1g'\n"
      "peak = " +
      number(peak) + "; set cbrange [-peak:peak]; set cbtics (-peak, 0, peak)\n" +
      "plot '-' matrix using (" + std::to_string(x0) + " + $1 * " + std::to_string(step_x) + "):(" +
      std::to_string(y0) + " + $2 * " + std::to_string(step_y) + "):($3 * peak / " +
      std::to_string(kLevels) + ") with image\n";
  for (int y = 0; y < pixels.height; ++y) {
    for (int x = 0; x < pixels.width; ++x) {
      script += std::to_string(std::lround(pixels.at(x, y) / peak * kLevels)) + " ";
    }
    script += "\n";
  }
  return script + "e\n";
}

std::vector<std::string> draw(const std::vector<std::string>& scripts, PlotSize size,
                              const std::string& prefix) {
  const std::string view = size == PlotSize::large ? "640 420" : "360 250";
  const std::string terminal = "set terminal svg size " + replace_all(view, " ", ",") +
                               " noenhanced font 'sans-serif," +
                               (size == PlotSize::large ? "14" : "11") + "'\n";
  std::string all;
  // "set output" ends the document.
  for (const std::string& script : scripts) {
    all.append(terminal).append(kStyle).append(script).append("set output\n");
  }
  const auto result = run_program({"gnuplot", "--default-settings", "/dev/stdin"}, all);
  if (!result) throw Error("cannot run gnuplot, which draws the plots: install gnuplot-nox");
  std::vector<std::string> plots;
  constexpr std::string_view kEnd = "</svg>";
  const std::string& output = result->output;
  for (std::size_t at = 0, end = 0; (end = output.find(kEnd, at)) != std::string::npos;) {
    end += kEnd.size();
    plots.push_back(inline_svg(output.substr(at, end - at), view,
                               prefix + "-" + std::to_string(plots.size()) + "-"));
    at = end;
  }
  if (!result->succeeded || plots.size() != scripts.size()) {
    throw Error("gnuplot failed: " + first_line(result->errors, "line "));
  }
  return plots;
}

}  // namespace ff
