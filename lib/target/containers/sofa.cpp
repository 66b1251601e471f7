#include "target/containers/sofa.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "base/error.h"
#include "base/limits.h"

namespace ff {
namespace {

using std::to_string;

// x to the front, y to the left, z up.
using Point = std::array<double, 3>;

double dot_product(const Point& a, const Point& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

Point plus(const Point& a, double factor, const Point& b) {
  return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
}

std::optional<Point> direction_of(const Point& point) {
  const double length = std::sqrt(dot_product(point, point));
  if (!(length > 1e-9 && length < INFINITY)) return {};
  return plus({}, 1 / length, point);
}

Point from_spherical(double azimuth, double elevation, double radius) {
  const double around = azimuth * std::numbers::pi / 180, up = elevation * std::numbers::pi / 180;
  return plus({}, radius,
              {std::cos(around) * std::cos(up), std::sin(around) * std::cos(up), std::sin(up)});
}

// A variable of positions, which SOFA gives once or for each measurement. That of emitters has
// the axes emitter, coordinate, measurement; the others have measurement, coordinate.
class Positions {
 public:
  Positions(const Hdf5File& file, const std::string& name, const std::string& typed_like) {
    if (!file.has(name)) return;
    shape_ = file.variable(name).shape;
    values_ = file.values(name);
    const auto type = file.attribute(typed_like, "Type");
    spherical_ = type ? type->starts_with("spherical")
                      : file.attribute(typed_like, "Units").value_or("").starts_with("degree");
  }

  Point at(std::size_t measurement, const Point& otherwise = {}) const {
    if (values_.size() < 3 || values_.size() % 3 != 0) return otherwise;
    return point(3 * measurement % values_.size(), 1);
  }

  Point of_emitter(std::size_t emitter, std::size_t measurement) const {
    if (shape_.size() < 2 || shape_[1] != 3 || emitter >= shape_[0] || values_.empty()) return {};
    const std::size_t count = values_.size() / shape_[0] / 3;
    return point(emitter * 3 * count + measurement % count, count);
  }

 private:
  Point point(std::size_t first, std::size_t step) const {
    const Point p = {values_[first], values_[first + step], values_[first + 2 * step]};
    // Some files leave the distance at 0 where only the angles are known.
    return spherical_ ? from_spherical(p[0], p[1], p[2] == 0 ? 1e-6 : p[2]) : p;
  }

  Sizes shape_;
  std::vector<double> values_;
  bool spherical_ = false;
};

// The sizes of Data.IR, and where the taps and the emitters lie among its axes.
struct SofaAxes {
  Sizes shape;
  std::size_t tap_axis = 2, emitter_axis = 3;

  std::size_t measurements() const { return shape[0]; }
  std::size_t receivers() const { return shape[1]; }
  std::size_t taps() const { return shape[tap_axis]; }
  std::size_t emitters() const { return shape.size() == 4 ? shape[emitter_axis] : 1; }
};

SofaAxes sofa_axes(const Hdf5File& file) {
  const std::string type = file.attribute(".", "DataType").value_or("");
  if (type.starts_with("TF")) {
    throw Error("the SOFA file holds levels against frequency, not impulse responses");
  }
  if (type == "SOS") throw Error("the SOFA file holds recursive filters, not impulse responses");
  SofaAxes axes{file.variable("Data.IR").shape};
  if (axes.shape.size() < 3 || axes.shape.size() > 4 || value_count(axes.shape) == 0) {
    throw Error("the SOFA file does not hold one impulse response a measurement and receiver");
  }
  // The draft type FIRE has the emitters before the taps, and the standard's FIR-E after them.
  if (axes.shape.size() == 4 && type == "FIRE") std::swap(axes.tap_axis, axes.emitter_axis);
  check_tap_count(axes.taps(), axes.receivers());
  check_value_count(axes.measurements());
  return axes;
}

// Where each measurement's sound comes from, as the listener faces. In rooms it is often the
// listener who turns or moves, while the source stays.
std::vector<std::optional<Point>> source_directions(const Hdf5File& file, const SofaAxes& axes,
                                                    std::size_t emitter) {
  const Positions source(file, "SourcePosition", "SourcePosition"),
      emitters(file, "EmitterPosition", "EmitterPosition"),
      listener(file, "ListenerPosition", "ListenerPosition"),
      view(file, "ListenerView", "ListenerView"), above(file, "ListenerUp", "ListenerView");
  // These conventions put the listener at the origin, whatever a file says.
  const bool is_centred =
      file.attribute(".", "SOFAConventions").value_or("").starts_with("SimpleFreeField");
  std::vector<std::optional<Point>> directions;
  for (std::size_t m = 0; m < axes.measurements(); ++m) {
    Point way = plus(source.at(m), is_centred ? 0 : -1, listener.at(m));
    if (axes.shape.size() == 4) way = plus(way, 1, emitters.of_emitter(emitter, m));
    const Point front = direction_of(view.at(m)).value_or(Point{1, 0, 0});
    const auto upright = [&](const Point& p) {
      return direction_of(plus(p, -dot_product(p, front), front));
    };
    const Point up = upright(above.at(m)).value_or(upright({0, 0, 1}).value_or(Point{-1, 0, 0}));
    const Point left = {up[1] * front[2] - up[2] * front[1], up[2] * front[0] - up[0] * front[2],
                        up[0] * front[1] - up[1] * front[0]};
    directions.push_back(
        direction_of({dot_product(way, front), dot_product(way, left), dot_product(way, up)}));
  }
  return directions;
}

std::size_t nearest_measurement(const std::vector<std::optional<Point>>& directions,
                                const Point& wanted) {
  constexpr double kTie = 1e-6;  // positions are often rounded to float32
  std::size_t nearest = 0;
  double least = INFINITY;
  for (std::size_t m = 0; m < directions.size(); ++m) {
    const Point gap = plus(directions[m].value_or(Point{NAN}), -1, wanted);
    if (const double distance = std::sqrt(dot_product(gap, gap)); distance < least - kTie) {
      least = distance;
      nearest = m;
    }
  }
  return nearest;
}

std::size_t chosen_measurement(const Hdf5File& file, const SofaAxes& axes, std::size_t emitter,
                               const ReadOptions& options) {
  const std::size_t count = axes.measurements();
  if (options.index || count == 1) return chosen_index(count, "measurements", options);
  const auto directions = source_directions(file, axes, emitter);
  const bool differ = std::ranges::count(directions, directions.front()) < std::ssize(directions);
  if (!options.azimuth && !options.elevation) {
    throw Error("the file has " + to_string(count) + " measurements: pick one with --index" +
                (differ ? ", or with --azimuth and --elevation" : ""));
  }
  if (!differ) {
    throw Error("the measurements do not differ in direction: pick one with --index instead");
  }
  return nearest_measurement(
      directions, from_spherical(options.azimuth.value_or(0), options.elevation.value_or(0), 1));
}

std::size_t chosen_emitter(const SofaAxes& axes, const ReadOptions& options) {
  const auto emitter = std::size_t(options.emitter.value_or(0));
  if (emitter < axes.emitters() && (options.emitter || axes.emitters() == 1)) return emitter;
  throw Error("the file has " + to_string(axes.emitters()) +
              " emitters: pick one with --emitter, from 0 to " + to_string(axes.emitters() - 1));
}

// For each receiver. Data.Delay may leave out measurements or emitters, if they are all alike.
std::vector<int> receiver_delays(const Hdf5File& file, const SofaAxes& axes,
                                 std::size_t measurement, std::size_t emitter) {
  std::vector<int> delays(axes.receivers());
  if (!file.has("Data.Delay")) return delays;
  const Sizes shape = file.variable("Data.Delay").shape;
  const std::vector<double> stored = file.values("Data.Delay");
  const std::size_t emitters = shape.size() == 3 ? shape[2] : 1;
  for (std::size_t r = 0; r < delays.size() && !stored.empty(); ++r) {
    const std::size_t at = (measurement * delays.size() + r) * emitters + emitter % emitters;
    const auto delay = float(stored[at % stored.size()]);
    if (!(delay >= 0 && delay <= limits::kTaps)) throw Error("Data.Delay is out of range");
    delays[r] = int(std::lround(delay));
  }
  return delays;
}

}  // namespace

// Values are rounded to float32, as filters are when they run, and as stored records expect.
FileTaps read_sofa(const Hdf5File& file, const ReadOptions& options) {
  const SofaAxes axes = sofa_axes(file);
  const std::size_t emitter = chosen_emitter(axes, options);
  const std::size_t measurement = chosen_measurement(file, axes, emitter, options);
  const std::vector<double> rates = file.values("Data.SamplingRate");
  if (rates.empty()) throw Error("the SOFA file has no sample rate");
  const std::vector<int> delays = receiver_delays(file, axes, measurement, emitter);
  const int width = int(axes.taps()) + std::ranges::max(delays);
  check_tap_count(width, axes.receivers());

  Sizes first(axes.shape.size()), block = axes.shape;
  first[0] = measurement;
  block[0] = 1;
  if (block.size() == 4) {
    first[axes.emitter_axis] = emitter;
    block[axes.emitter_axis] = 1;
  }
  const std::vector<double> responses = file.values("Data.IR", first, block);
  FileTaps taps{1, {}, float(rates[measurement % rates.size()]), int(measurement)};
  for (std::size_t r = 0; r < axes.receivers(); ++r) {
    Grid& channel = taps.channels.emplace_back(Grid{width, 1, std::vector<double>(width)});
    for (std::size_t n = 0; n < axes.taps(); ++n) {
      channel.values[delays[r] + n] = float(responses[r * axes.taps() + n]);
    }
  }
  return taps;
}

}  // namespace ff
