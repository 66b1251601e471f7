#include "emit/lower.h"

#include <algorithm>

#include "base/error.h"
#include "base/json.h"
#include "design/bounds.h"
#include "design/structure.h"
#include "emit/emit_files.h"
#include "emit/link_fft.h"
#include "schedule/cost/model.h"
#include "schedule/passes.h"

namespace ff {
namespace {

using namespace lowering;

// From the built-in weights, so that the code is the same on every machine.
int effort(const Node& tree, const Shape& shape) {
  constexpr double kCopyNanoseconds = 0.15, kMost = 1000;
  const CostModel& model = built_in_model(kWidestVector);
  const double time = model.time(design_work(tree, shape, model.lanes), shape.dims);
  return int(std::clamp(time / kCopyNanoseconds, 1.0, kMost));
}

ProgramText emit_program(const Node& tree, const Shape& shape, const LowerOptions& options) {
  if (shape.dims == 1) return emit_stream_program(make_schedule(tree, shape, options.dump));
  if (const PlannedTree planned = as_planned(tree, shape); !planned.empty())
    return emit_planned_image(planned, effort(tree, shape));
  if (const Fft* whole = tree.as<Fft>()) return emit_image_fft(*whole, effort(tree, shape));
  return emit_image_program(make_schedule(tree, shape, options.dump), effort(tree, shape));
}

}  // namespace

void check_filter_name(const std::string& name) {
  constexpr std::size_t kLongest = 100;
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  const auto is_allowed = [&](char c) {
    return is_letter(c) || c == '_' || (c >= '0' && c <= '9');
  };
  if (name.empty() || name.size() > kLongest || !is_letter(name.front()) ||
      !std::ranges::all_of(name, is_allowed)) {
    throw UsageError(
        "the name " + in_quotes(name) +
        " is not a C identifier: use a letter, then up to 99 letters, digits and underscores");
  }
  // pthread_create would be declared twice.
  if (name == "pthread" || name == "timer" || name.starts_with("pthread_")) {
    throw UsageError("the name " + in_quotes(name) +
                     " would clash with functions of the C library");
  }
}

GeneratedCode lower(const Node& tree, const Shape& shape, const LowerOptions& options) {
  check_filter_name(options.name);
  const int late = shape.dims == 1 ? latency(tree) : 0;
  ProgramText program = emit_program(tree, shape, options);
  const bool is_linked = options.links_fft && link_fft(program);
  GeneratedCode code =
      emit_files(program, structure_text(tree),
                 shape.dims == 1 ? stream_interface(late) : image_interface(), late, options);
  if (is_linked) code.source.insert(0, fft_declarations()), code.library = fft_library_source();
  return code;
}

}  // namespace ff
