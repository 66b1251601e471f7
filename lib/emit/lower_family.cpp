#include "emit/lower_family.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "design/bounds.h"
#include "design/structure.h"
#include "design/towers.h"
#include "emit/emit_files.h"
#include "schedule/place_signals.h"
#include "schedule/plan_stream.h"
#include "schedule/schedule_text.h"
#include "schedule/schedule_tree.h"

namespace ff {
namespace {

using namespace lowering;
using std::to_string;

std::string number(double value) { return Json(value).text(); }

// A sigma is a length, so a wider filter is a stretched one. That is accurate from 32 on, and below
// 0.26 a bell is one tap, to 56 dB.
bool stretches(const FamilyDesign& design) {
  return design.parameter == "sigma" && design.dims == 2 && design.ranges.front().from <= 0.26 &&
         design.ranges.back().to >= 32;
}

std::vector<double> joined(const std::vector<std::vector<double>>& series) {
  std::vector<double> terms;
  for (const std::vector<double>& tap : series) terms.insert(terms.end(), tap.begin(), tap.end());
  return terms;
}

Schedule schedule_range(Node tree, int latency) {
  std::ranges::fill(core_of(tree).taps, 1);  // a zero would be dropped
  delay(tree, Axis::x, latency);
  return schedule_tree(tree);
}

std::string family_opening(const FamilyDesign& design) {
  return "struct Family {\n  static constexpr double from = " + number(design.ranges.front().from) +
         ", to = " + number(design.ranges.back().to) + ";\n";
}

ProgramText emit_stream_family(const FamilyDesign& design, int latency,
                               const LowerOptions& options) {
  ProgramText text = {{"kernels/stream/family_stream.h"}, ""};
  std::string table;
  for (std::size_t i = 0; i < design.ranges.size(); ++i) {
    const FamilyRange& range = design.ranges[i];
    const std::string space = "range" + to_string(i);
    Schedule schedule = schedule_range(range.tree, latency);
    plan_stream(schedule, 0, kLongCall);
    place_signals(schedule);
    if (options.dump) options.dump(space + ":\n" + schedule_text(schedule));
    const ProgramText program = emit_range_program(schedule, joined(range.series));
    text.headers.insert(text.headers.end(), program.headers.begin(), program.headers.end());
    text.code += "namespace " + space + " {\n\n" + program.code + "\n}\n\n";
    table += "      stream_range<" + space + "::Program>({" + number(range.from) + ", " +
             number(range.to) + ", " + to_string(range.series.size()) + ", " +
             to_string(range.series[0].size());
    table += ", " + space + "::Taps::series}),\n";
  }
  text.code += family_opening(design) +
               "  static constexpr int history = " + to_string(2 * latency + 1) +
               ";\n  static constexpr StreamRange ranges[] = {\n" + table +
               "  };\n};\n\nusing Filter = FamilyStream<Family>;\n";
  return text;
}

// The image kernels rely on it, to keep flat areas exact.
void check_gain(const std::vector<double>& taps, int phases) {
  std::vector<double> sums(phases);
  for (std::size_t i = 0; i < taps.size(); ++i) sums[i % phases] += taps[i];
  if (!std::ranges::all_of(sums, [](double sum) { return std::abs(sum - 1) < 1e-4; }))
    throw Error("in 2D the prefilter, the core and each phase of the interpolator must sum to 1");
}

// The fields of the kernels' ImageRange.
std::string image_range_fields(const FamilyRange& range) {
  const auto* resample = range.tree.as<Resample>();
  const PlannedAxis axis = planned_axis(resample, support(core_of(range.tree), Axis::x).last, 0);
  const int factor = axis.factor, width = int(range.series.size());
  check_gain(axis.prefilter, 1);
  check_gain(resample != nullptr ? interpolator_taps(*resample) : axis.interpolator, factor);
  for (const double value : {range.from, range.to})
    check_gain(core_of(family_member(range, value)).taps, 1);
  const std::vector<std::vector<double>> series(range.series.rbegin(), range.series.rend());
  return "  static constexpr double from = " + number(range.from) + ", to = " + number(range.to) +
         ";\n  static constexpr int factor = " + to_string(factor) +
         ", start = " + to_string(axis.start) + ", width = " + to_string(width) + ";\n" +
         floats_line("prefilter", axis.prefilter) + floats_line("interpolator", axis.interpolator) +
         doubles_line("series", joined(series));
}

ProgramText emit_image_family(const FamilyDesign& design, const LowerOptions& options) {
  std::vector<FamilyRange> ranges = design.ranges;
  ranges.insert(ranges.begin(), {0, design.ranges.front().from / 2, Fir{.taps = {1}}, {{1}}});
  std::string code, table;
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    if (options.dump)
      options.dump("range" + to_string(i) + ":\n" +
                   schedule_text(schedule_range(ranges[i].tree, 0)));
    const std::string name = "Range" + to_string(i);
    in_context("range " + to_string(int(i) - 1), [&] {
      code += "struct " + name + " {\n" + image_range_fields(ranges[i]) + "};\n\n";
    });
    table += "      image::image_range<" + name + ">(),\n";
  }
  return {{"kernels/image/family_image.h", "kernels/image/planned_image.h"},
          code + family_opening(design) +
              "  static constexpr bool stretches = " + (stretches(design) ? "true" : "false") +
              ";\n  static constexpr image::ImageRange ranges[] = {\n" + table +
              "  };\n};\n\nusing Filter = image::FamilyImage<Family, image::run_planned>;\n"};
}

// The record's own words stay out of the code, so the parameter has one of a few fixed names.
std::string parameter_name(const FamilyDesign& design) {
  return design.parameter == "sigma" ? "sigma" : design.parameter == "cutoff" ? "cutoff" : "value";
}

std::string limits_text(const FamilyDesign& design) {
  return "from " + number(design.ranges.front().from) + " to " + number(design.ranges.back().to);
}

Interface stream_family_interface(const FamilyDesign& design, int latency) {
  const std::string name = parameter_name(design);
  const std::string set = "int @_set(@_state* state, float " + name + ")";
  Interface interface = stream_interface(latency, "float " + name, name);
  interface.declarations +=
      "\n/* Changes the " + name + " between two calls. Never allocates or waits. It must be " +
      limits_text(design) + ":\n   otherwise this returns 1 and changes nothing, and @_create " +
      "returns NULL. */\n" + set + ";\n";
  interface.definitions += set + " { return FF_CALL(set(state, " + name + ")); }\n";
  return interface;
}

Interface image_family_interface(const FamilyDesign& design) {
  const std::string x = parameter_name(design) + "_x", y = parameter_name(design) + "_y";
  const std::string function =
      "int @(const void* in, ptrdiff_t in_stride, void* out, ptrdiff_t out_stride,\n"
      "    int width, int height, int channels, int type,\n    float " +
      x + ", float " + y + ", int border, int threads)";
  return {std::string(kImageCodes) +
              "/* For 1 to 4 interleaved channels of type 0 (uint8), 1 (uint16) or 2 (float), each "
              "filtered\n   on its own. Strides count bytes. Integers are rounded and clamped. The "
              "images may overlap.\n   " +
              x + " and " + y + " are " +
              (stretches(design) ? "of any size" : limits_text(design)) +
              ", or 0 to leave that axis as it is. */\n" + function + ";\n",
          "\n" + function +
              " {\n  return FF_CALL(apply(in, in_stride, out, out_stride, width, height, channels, "
              "type,\n      " +
              x + ", " + y + ", border, threads));\n}\n"};
}

}  // namespace

GeneratedCode lower_family(const FamilyDesign& design, const LowerOptions& options) {
  check_filter_name(options.name);
  int late = 0;
  std::string structure = "one structure for each range of " + parameter_name(design);
  for (const FamilyRange& range : design.ranges) {
    if (design.dims == 1) late = std::max(late, latency(range.tree));
    structure += "\n   up to " + number(range.to) + ": " + structure_text(range.tree);
  }
  if (design.dims == 2) {
    return emit_files(emit_image_family(design, options), structure, image_family_interface(design),
                      0, options);
  }
  return emit_files(emit_stream_family(design, late, options), structure,
                    stream_family_interface(design, late), late, options);
}

}  // namespace ff
