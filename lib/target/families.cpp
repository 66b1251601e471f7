#include "target/families.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <random>

#include "base/error.h"
#include "base/limits.h"
#include "target/shapes.h"

namespace ff {
namespace {

using std::numbers::pi;
using Taps = std::vector<double>;

Taps with_unit_sum(Taps taps) {
  const double sum = std::accumulate(taps.begin(), taps.end(), 0.0);
  for (double& tap : taps) tap /= sum;
  return taps;
}

// `formula` at x from -(width - 1) / 2 to (width - 1) / 2.
template <class Formula>
Taps sampled(int width, const Formula& formula) {
  Taps taps(width);
  for (int i = 0; i < width; ++i) taps[i] = formula(i - (width - 1) / 2.0);
  return taps;
}

Grid outer(const Taps& x, const Taps& y) {
  Grid grid{int(x.size()), int(y.size()), Taps(x.size() * y.size())};
  for (int j = 0; j < grid.height; ++j) {
    for (int i = 0; i < grid.width; ++i) grid.at(i, j) = x[i] * y[j];
  }
  return grid;
}

Taps bell(const FamilyArguments& arguments, int width) {
  const double sigma = arguments.sigma.value_or(width / 10.0);
  // Relative to the middle taps, so that a narrow bell of even width does not underflow.
  const double middle = width % 2 == 0 ? 0.25 : 0;
  return with_unit_sum(
      sampled(width, [&](double x) { return std::exp(-0.5 * (x * x - middle) / sigma / sigma); }));
}

Grid gaussian(const FamilyArguments& arguments, int width) {
  const Taps taps = bell(arguments, width);
  return outer(taps, arguments.dims == 2 ? taps : Taps{1});
}

Grid lanczos(const FamilyArguments& /*arguments*/, int width) {
  const auto sinc = [](double t) { return t == 0 ? 1 : std::sin(pi * t) / (pi * t); };
  const double step = 6.0 / (width - 1);
  const auto kernel = [&](double x) { return sinc(x * step) * sinc(x * step / 3); };
  return {width, 1, with_unit_sum(sampled(width, kernel))};
}

Grid gabor(const FamilyArguments& arguments, int width) {
  const Taps envelope = bell(arguments, width);
  Taps wave = sampled(width, [&](double x) { return 2 * std::cos(15 * pi * x / (width - 1)); });
  for (int i = 0; i < width; ++i) wave[i] *= envelope[i];
  return outer(wave, envelope);
}

// The real part of the inverse DFT. At an even width, bin 0 and tap 0 both lie half a step past the
// middle, as they do in a shifted FFT.
Grid lowpass(const FamilyArguments& /*arguments*/, int width) {
  constexpr double kRadius = 4;
  const double shift = width % 2 == 0 ? 0.5 : 0;
  const auto windowed_wave = [&](double bin, double phase) {
    return sampled(width, [&](double x) {
      const double angle = 2 * pi * x / (width - 1);
      const double blackman = 0.42 + 0.5 * std::cos(angle) + 0.08 * std::cos(2 * angle);
      return blackman * std::cos(2 * pi * (bin - shift) * (x - shift) / width + phase);
    });
  };
  const auto add = [](Taps& sum, const Taps& more) {
    std::ranges::transform(sum, more, sum.begin(), std::plus());
  };
  Taps bins = sampled(width, [](double x) { return x; });
  std::erase_if(bins, [&](double bin) { return std::abs(bin) > kRadius; });
  Grid grid{width, width, Taps(std::size_t(width) * width)};
  // cos(a + b) = cos(a) cos(b) + cos(a + pi/2) cos(b - pi/2); the second part cancels at odd
  // widths.
  for (const double phase : width % 2 == 0 ? Taps{0, pi / 2} : Taps{0}) {
    for (const double v : bins) {
      Taps row(width);
      for (const double u : bins) {
        if (u * u + v * v <= kRadius * kRadius) add(row, windowed_wave(u, phase));
      }
      add(grid.values, outer(row, windowed_wave(v, -phase)).values);
    }
  }
  grid.values = with_unit_sum(std::move(grid.values));
  return grid;
}

// Order 4, by the bilinear transform. The cutoff is in cycles per sample.
void butterworth(Taps& signal, double cutoff, bool high_pass) {
  const double k = std::tan(pi * cutoff);
  for (const double pole_angle : {pi / 8, 3 * pi / 8}) {
    const double damping = 2 * std::cos(pole_angle) * k, scale = 1 / (1 + damping + k * k);
    const double b0 = (high_pass ? 1 : k * k) * scale, b1 = (high_pass ? -2 : 2) * b0;
    const double a1 = 2 * (k * k - 1) * scale, a2 = (1 - damping + k * k) * scale;
    double state1 = 0, state2 = 0;
    for (double& value : signal) {
      const double in = value;
      value = b0 * in + state1;
      state1 = b1 * in - a1 * value + state2;
      state2 = b0 * in - a2 * value;
    }
  }
}

constexpr double kTelephoneRate = 44100, kTelephoneLow = 300, kTelephoneHigh = 3400;

Grid telephone(const FamilyArguments& arguments, int width) {
  // The standard fixes this engine's output, but not that of its distributions.
  std::mt19937 engine(1);
  const auto uniform = [&] { return (double(engine()) + 0.5) * 0x1p-32; };
  Taps taps(width);
  for (int i = 0; i < width; ++i) {
    const double radius = std::sqrt(-2 * std::log(uniform()));
    taps[i] = radius * std::cos(2 * pi * uniform()) * std::pow(1e-3, double(i) / (width - 1));
  }
  const double energy = std::inner_product(taps.begin(), taps.end(), taps.begin(), 0.0);
  for (double& tap : taps) tap *= std::sqrt(0.01 / energy);
  taps[0] += 1;
  const double rate = arguments.sample_rate.value_or(kTelephoneRate);
  butterworth(taps, kTelephoneLow / rate, true);
  butterworth(taps, kTelephoneHigh / rate, false);
  return {width, 1, std::move(taps)};
}

Grid flat_kernel(Grid coverage) {
  coverage.values = with_unit_sum(std::move(coverage.values));
  return coverage;
}

Grid disk(const FamilyArguments& arguments, int width) {
  return flat_kernel(disk_coverage(width, arguments.shape.radius.value_or(width / 2.0)));
}

Grid polygon(const FamilyArguments& arguments, int width) {
  const ShapeArguments& shape = arguments.shape;
  return flat_kernel(polygon_coverage(width, shape.radius.value_or(width / 2.0),
                                      shape.sides.value_or(6), shape.angle.value_or(0)));
}

Grid motion(const FamilyArguments& arguments, int width) {
  const ShapeArguments& shape = arguments.shape;
  return flat_kernel(line_coverage(width, shape.length.value_or(width), shape.angle.value_or(0)));
}

constexpr std::pair<const char*, std::optional<double> ShapeArguments::*> kShapeFields[] = {
    {"radius", &ShapeArguments::radius},
    {"length", &ShapeArguments::length},
    {"angle", &ShapeArguments::angle},
};

struct Family {
  const char* name;
  Grid (*taps)(const FamilyArguments&, int width);
  int least_dims, most_dims;
  int least_width;
  std::string_view options = "";  // besides --width, --dims and --rate
  // For a family that is defined in hertz and seconds.
  double sample_rate = 0, least_rate = 0;
  int default_width = 0;
};

constexpr Family kFamilies[] = {
    {"gaussian", gaussian, 1, 2, 1, "--sigma"},
    {"lanczos", lanczos, 1, 1, 3},
    {"gabor", gabor, 2, 2, 2, "--sigma"},
    {"lowpass", lowpass, 2, 2, 3},
    {"telephone", telephone, 1, 1, 2, "", kTelephoneRate, 8000, 8001},
    {"disk", disk, 2, 2, 1, "--radius"},
    {"polygon", polygon, 2, 2, 1, "--radius --sides --angle"},
    {"motion", motion, 2, 2, 1, "--length --angle"},
};

const Family& family_named(const std::string& name) {
  for (const Family& family : kFamilies) {
    if (name == family.name) return family;
  }
  throw Error("there is no family " + in_quotes(name));
}

void check_family_takes(const Family& family, const FamilyArguments& arguments) {
  const auto check = [&](bool is_given, const std::string& option) {
    if (is_given && family.options.find("--" + option) == std::string_view::npos)
      throw Error(std::string(family.name) + " takes no --" + option);
  };
  check(arguments.sigma.has_value(), "sigma");
  check(arguments.shape.sides.has_value(), "sides");
  for (const auto& [key, member] : kShapeFields) check((arguments.shape.*member).has_value(), key);
}

// Without --width, a shape gets the least odd width that holds it.
void fit_shape(FamilyArguments& arguments) {
  constexpr int kMostSides = 1000;
  constexpr double kLeastSize = 0.01;
  const ShapeArguments& shape = arguments.shape;
  if (shape.sides && (*shape.sides < 3 || *shape.sides > kMostSides))
    throw Error("--sides must be from 3 to " + std::to_string(kMostSides));
  if (!shape.radius && !shape.length) return;
  const std::string option = shape.radius ? "--radius" : "--length";
  const double size = shape.radius.value_or(shape.length.value_or(0)), span = shape.radius ? 2 : 1;
  const double most = (std::sqrt(limits::kKernelArea) - 1) / span;
  if (!(size >= kLeastSize && size <= most))
    throw Error(option + " must be from 0.01 to " + Json(most).text());
  if (!arguments.width) arguments.width = int(std::ceil(span * size)) | 1;
  if (*arguments.width < span * size)
    throw Error("the shape does not fit: leave out --width, or give a smaller " + option);
}

// Fills in the defaults, checks the arguments and returns the width.
int complete(const Family& family, FamilyArguments& arguments) {
  const std::string name = family.name;
  const int dims = arguments.dims.value_or(family.least_dims);
  arguments.dims = dims;
  if (dims < family.least_dims || dims > family.most_dims) {
    throw Error(name + " does not exist with --dims " + std::to_string(dims));
  }
  check_family_takes(family, arguments);
  fit_shape(arguments);
  if (arguments.sigma && !(*arguments.sigma > 0)) throw Error("--sigma must be above 0");
  if (arguments.sample_rate && dims == 2) throw Error("--rate is for 1D filters");
  const double rate = arguments.sample_rate.value_or(family.sample_rate);
  if (rate < family.least_rate) {
    throw Error(name + " needs a --rate of at least " + Json(family.least_rate).text());
  }
  if (rate > 0) arguments.sample_rate = rate;
  if (!arguments.width && family.default_width == 0) throw Error(name + " needs --width");
  const double width = arguments.width
                           ? *arguments.width
                           : std::round((family.default_width - 1) * rate / family.sample_rate) + 1;
  const int most = dims == 1 ? limits::kTaps : int(std::sqrt(limits::kKernelArea));
  if (width < family.least_width || width > most) {
    throw Error("the --width of " + name + " must be from " + std::to_string(family.least_width) +
                " to " + std::to_string(most));
  }
  return int(width);
}

}  // namespace

std::vector<std::string> family_names() {
  std::vector<std::string> names;
  for (const Family& family : kFamilies) names.emplace_back(family.name);
  return names;
}

Json family_target(const FamilyArguments& arguments) try {
  FamilyArguments full = arguments;
  const int width = complete(family_named(full.family), full);
  const bool is_2d = full.dims == 2;
  const std::string size = std::to_string(width);
  Json target;
  target.set("name", full.family + size + (is_2d ? "x" + size : ""));
  target.set("shape", std::vector<int>(is_2d ? 2 : 1, width));
  target.set("family", full.family).set("width", width);
  if (full.sigma) target.set("sigma", *full.sigma);
  if (full.shape.sides) target.set("sides", *full.shape.sides);
  for (const auto& [key, member] : kShapeFields) {
    if (const auto& value = full.shape.*member) target.set(key, *value);
  }
  if (full.sample_rate) target.set("sample_rate", *full.sample_rate);
  return target;
} catch (const Error& error) {
  throw UsageError(error.what());
}

Grid family_taps(const Json& target) {
  const std::vector<int> shape = target.integers("shape");
  if (shape.empty()) throw Error("field \"shape\" is empty");
  FamilyArguments arguments{target.string("family"), target.integer("width", shape.back()),
                            int(shape.size())};
  if (target.has("sigma")) arguments.sigma = target.number("sigma");
  if (target.has("sides")) arguments.shape.sides = target.integer("sides");
  for (const auto& [key, member] : kShapeFields) {
    if (target.has(key)) arguments.shape.*member = target.number(key);
  }
  if (target.has("sample_rate")) arguments.sample_rate = target.number("sample_rate");
  const Family& family = family_named(arguments.family);
  const int width = complete(family, arguments);
  return family.taps(arguments, width);
}

}  // namespace ff
