#include "target/shapes.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace ff {
namespace {

using Corner = std::array<double, 2>;  // x to the right, y downwards
using Outline = std::vector<Corner>;

Corner turned(double x, double y, double degrees) {
  const double angle = std::fmod(degrees, 360) * std::numbers::pi / 180;
  return {x * std::cos(angle) + y * std::sin(angle), y * std::cos(angle) - x * std::sin(angle)};
}

// The part of a convex outline whose coordinate `axis` lies on one side, 1 or -1, of `edge`.
Outline cut_at(const Outline& outline, int axis, double edge, double side) {
  Outline kept;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Corner &from = outline[i], &to = outline[(i + 1) % outline.size()];
    const double start = side * (from[axis] - edge), end = side * (to[axis] - edge);
    if (start >= 0) kept.push_back(from);
    if (start * end >= 0) continue;
    Corner& crossing = kept.emplace_back(Corner{edge, edge});
    crossing[1 - axis] = std::lerp(from[1 - axis], to[1 - axis], start / (start - end));
  }
  return kept;
}

Outline within_pixel(const Outline& outline, int axis, double start) {
  return cut_at(cut_at(outline, axis, start, 1), axis, start + 1, -1);
}

double outline_area(const Outline& outline) {
  double twice = 0;
  for (std::size_t i = 2; i < outline.size(); ++i) {
    const Corner &a = outline[0], &b = outline[i - 1], &c = outline[i];
    twice += (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  }
  return std::abs(twice) / 2;
}

// The least and the greatest x of the corners whose y is from `top` to `bottom`.
std::pair<double, double> extent_between(const Outline& outline, double top, double bottom) {
  double left = INFINITY, right = -INFINITY;
  for (const auto& [x, y] : outline) {
    if (y < top || y > bottom) continue;
    left = std::min(left, x);
    right = std::max(right, x);
  }
  return {left, right};
}

Grid outline_coverage(int width, const Outline& outline) {
  constexpr double kRounding = 1e-12;
  Grid grid{width, width, std::vector<double>(std::size_t(width) * width)};
  for (int row = 0; row < width; ++row) {
    const double y = row - width / 2.0;
    const Outline strip = within_pixel(outline, 1, y);
    const auto [left, right] = extent_between(strip, y, y + 1);
    const auto [top_left, top_right] = extent_between(strip, y, y);
    const auto [low_left, low_right] = extent_between(strip, y + 1, y + 1);
    for (int column = 0; column < width; ++column) {
      const double x = column - width / 2.0;
      if (x + 1 <= left || x >= right) continue;
      const bool inside =
          x >= std::max(top_left, low_left) && x + 1 <= std::min(top_right, low_right);
      const double area = inside ? 1 : outline_area(within_pixel(strip, 0, x));
      grid.at(column, row) = area > kRounding ? area : 0;
    }
  }
  return grid;
}

// The signed area of the disk within the rectangle from its centre to (x, y).
double disk_area_to(double x, double y, double radius) {
  const auto height_at = [&](double u) { return std::sqrt((radius - u) * (radius + u)); };
  const auto under_arc = [&](double u) {
    return (u * height_at(u) + radius * radius * std::atan2(u, height_at(u))) / 2;
  };
  const double wide = std::min(std::abs(x), radius), high = std::min(std::abs(y), radius);
  const double flat = std::min(wide, height_at(high));
  return std::copysign(flat * high + under_arc(wide) - under_arc(flat), x * y);
}

}  // namespace

Grid disk_coverage(int width, double radius) {
  Grid grid{width, width, std::vector<double>(std::size_t(width) * width)};
  for (int row = 0; row < width; ++row) {
    for (int column = 0; column < width; ++column) {
      // Folded into one octant, so that the symmetry is exact.
      const auto [x, y] = std::minmax(
          {std::abs(column - (width - 1) / 2.0) + 0.5, std::abs(row - (width - 1) / 2.0) + 0.5});
      const double near_x = std::max(x - 1, 0.0), near_y = std::max(y - 1, 0.0);
      if (near_x * near_x + near_y * near_y >= radius * radius) continue;
      grid.at(column, row) =
          x * x + y * y <= radius * radius
              ? 1
              : std::max(0.0, disk_area_to(x, y, radius) - disk_area_to(x - 1, y, radius) -
                                  disk_area_to(x, y - 1, radius) +
                                  disk_area_to(x - 1, y - 1, radius));
    }
  }
  return grid;
}

Grid polygon_coverage(int width, double radius, int sides, double angle) {
  Outline outline(sides);
  for (int i = 0; i < sides; ++i)
    outline[i] = turned(radius, 0, std::fmod(angle, 360) + 360.0 * i / sides);
  return outline_coverage(width, outline);
}

Grid line_coverage(int width, double length, double angle) {
  const double half = length / 2;
  return outline_coverage(width, {turned(half, 0.5, angle), turned(half, -0.5, angle),
                                  turned(-half, -0.5, angle), turned(-half, 0.5, angle)});
}

}  // namespace ff
