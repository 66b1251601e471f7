#include "lower/lower_family.h"

#include <algorithm>

#include "design/bounds.h"
#include "design/error.h"
#include "design/structure.h"
#include "lower/emit_files.h"
#include "lower/plan_rings.h"
#include "lower/plan_stream.h"
#include "lower/schedule_tree.h"

namespace ff {
namespace {

using namespace lowering;
using std::to_string;

std::string number(double value) { return Json(value).text(); }

// Below 0.26 a Gaussian is one tap, to 56 dB. From 32 on, the runtime's coarse grid is accurate.
bool takes_any_sigma(const FamilyDesign& design) {
  return design.family == "gaussian" && design.dims == 2 && design.ranges.front().from <= 0.26 &&
         design.ranges.back().to >= 32;
}

// In 2D this is the vertical program, in which every signal has the image's own layout.
Schedule schedule_range(Node tree, int dims, int latency) {
  std::ranges::fill(core_of(tree).taps, 1);  // a zero would be dropped
  if (dims == 1) delay(tree, Axis::x, latency);
  Schedule schedule = schedule_tree(dims == 1 ? tree : along_y(tree));
  if (dims == 1) {
    plan_stream(schedule, 0);
  } else {
    schedule.row_signals.assign(schedule.stages.size() + 1, {.packed = true});
    plan_rings(schedule);
  }
  return schedule;
}

ProgramText emit_family(const FamilyDesign& design, int latency, const LowerOptions& options) {
  const bool is_2d = design.dims == 2;
  std::vector<FamilyRange> ranges = design.ranges;
  if (is_2d) ranges.insert(ranges.begin(), {0, 0, Fir{.taps = {1}}, {{1}}});
  ProgramText text = {{is_2d ? "runtime/family_image.h" : "runtime/family_stream.h"}, ""};
  std::string table;
  std::size_t widest_core = 0;
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    const FamilyRange& range = ranges[i];
    const std::string space = "range" + to_string(i);
    const Schedule schedule = schedule_range(range.tree, design.dims, latency);
    if (options.dump) options.dump(space + ":\n" + schedule_text(schedule));
    std::vector<double> series;
    for (const std::vector<double>& tap : range.series)
      series.insert(series.end(), tap.begin(), tap.end());
    const ProgramText program = emit_range_program(schedule, design.dims, series);
    text.headers.insert(text.headers.end(), program.headers.begin(), program.headers.end());
    text.code += "namespace " + space + " {\n\n" + program.code + "\n}\n\n";
    table += std::string(is_2d ? "      image_range<" : "      stream_range<") + space +
             "::Program>({" + number(range.from) + ", " + number(range.to) + ", " +
             to_string(range.series.size()) + ", " + to_string(range.series[0].size());
    table += ", " + space + "::Taps::series}),\n";
    widest_core = std::max(widest_core, range.series.size());
  }
  text.code +=
      "struct Family {\n  static constexpr double from = " + number(design.ranges.front().from) +
      ", to = " + number(design.ranges.back().to) + ";\n  static constexpr int " +
      (is_2d
           ? "widest_core = " + to_string(widest_core) + ";\n  static constexpr bool any_sigma = " +
                 (takes_any_sigma(design) ? "true" : "false") + ";\n  static constexpr ImageRange"
           : "history = " + to_string(2 * latency + 1) + ";\n  static constexpr StreamRange") +
      " ranges[] = {\n" + table +
      "  };\n};\n\nusing Filter = " + (is_2d ? "FamilyImage" : "FamilyStream") + "<Family>;\n";
  return text;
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
              (takes_any_sigma(design) ? "of any size" : limits_text(design)) +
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
  return emit_files(
      emit_family(design, late, options), structure,
      design.dims == 1 ? stream_family_interface(design, late) : image_family_interface(design),
      late, options);
}

}  // namespace ff
