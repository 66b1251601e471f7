// Plots as SVG. Only numbers and the program's own words reach gnuplot, never a record's text.
#pragma once

#include <string>
#include <vector>

#include "dsp/taps.h"

namespace ff {

struct Point {
  double x = 0, y = 0;
};

struct Curve {
  std::vector<Point> points;
  std::string style;  // what follows "with"
};

// Each returns a script for draw(). `settings` are gnuplot commands.
std::string curves_plot(const std::string& settings, const std::vector<Curve>& curves);
// Red above zero and blue below, with its first value at (x0, y0).
std::string picture_plot(const Grid& values, int x0, int y0);

enum class PlotSize { small, large };

// One <svg> element for each script. Their ids start with `prefix`.
std::vector<std::string> draw(const std::vector<std::string>& scripts, PlotSize size,
                              const std::string& prefix);

}  // namespace ff
