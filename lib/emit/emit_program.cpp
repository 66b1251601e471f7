#include "emit/emit_program.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <map>

#include "base/error.h"

namespace ff::lowering {
namespace {

using std::to_string;

std::string literal(int value) { return to_string(value); }

template <class Real>
requires std::is_floating_point_v<Real> std::string literal(Real value) {
  if (!std::isfinite(value)) throw Error("a coefficient does not fit a 32-bit float");
  if (std::abs(value) < std::numeric_limits<Real>::min()) return "0";
  std::array<char, 32> digits{};
  char* end = std::to_chars(digits.begin(), digits.end(), value, std::chars_format::scientific).ptr;
  return std::string(digits.data(), end) + (std::is_same_v<Real, float> ? "f" : "");
}

template <class Type, class Value>
std::string array_line(const std::string& declaration, const std::vector<Value>& values) {
  constexpr std::size_t kPerLine = 6;
  std::string text = "  static constexpr " + declaration + "[] = {";
  for (std::size_t i = 0; i < values.size(); ++i) {
    text += (i % kPerLine == 0 && values.size() > kPerLine ? "\n      "
             : i > 0                                       ? " "
                                                           : "") +
            literal(Type(values[i]));
    if (i + 1 < values.size()) text += ",";
  }
  return text + (values.empty() ? "0};\n" : "};\n");
}

std::string ints_line(const std::vector<std::pair<std::string, std::int64_t>>& fields) {
  std::string text = "  static constexpr int ";
  for (const auto& [name, value] : fields) {
    text += name + " = " + to_string(value) + (&name == &fields.back().first ? ";\n" : ", ");
  }
  return text;
}

std::string braced(const std::vector<std::int64_t>& values) {
  std::string text;
  for (const std::int64_t value : values) text += (text.empty() ? "{" : ", ") + to_string(value);
  return text + "}";
}

std::string tower_fields(const TowerOp& tower) {
  std::vector<double> rungs;
  double gain = 1;
  for (const std::vector<double>& level : tower.levels) {
    gain *= level.front();
    for (std::size_t j = 1; j < level.size(); ++j) rungs.push_back(level[j] / level.front());
  }
  return ints_line({{"spacing", tower.spacing},
                    {"levels", tower.levels.size()},
                    {"order", tower.levels.front().size() - 1}}) +
         floats_line("rungs", rungs) + "  static constexpr float gain = " + literal(float(gain)) +
         ";\n";
}

std::string tiir_fields(const TiirOp& tiir) {
  const auto [b0, b1, a1, a2] = tiir.recursion;
  return ints_line({{"spacing", tiir.spacing}, {"width", tiir.width}, {"causal", tiir.causal}}) +
         ints_line({{"levels", tiir.rungs.size() / 2},
                    {"order", 2},
                    {"seed_interval", tiir.seed_interval}}) +
         array_line<double>("double recursion", std::vector{b0, b1, a1, a2}) +
         floats_line("taps", tiir.taps) + floats_line("rungs", tiir.rungs) +
         floats_line("feedback", tiir.feedback);
}

std::string own_fields(const Stage& stage) {
  return std::visit(
      Overloaded{[](const FirOp& fir) {
                   return (fir.spacing() > 0 ? ints_line({{"spacing", fir.spacing()}})
                                             : array_line<int>("int delays", fir.delays)) +
                          floats_line("taps", fir.taps);
                 },
                 [](const TowerOp& tower) { return tower_fields(tower); },
                 [](const TiirOp& tiir) { return tiir_fields(tiir); },
                 [](const FftOp& fft) {
                   return std::string("  using Convolver = ") +
                          (fft.size > 0 ? "FftwConvolver;\n" : "FftConvolver;\n") +
                          ints_line({{"size", fft.size}, {"call", fft.call}}) +
                          floats_line("taps", fft.taps);
                 },
                 [](const DownOp& down) {
                   return ints_line({{"factor", down.factor}}) + floats_line("taps", down.taps);
                 },
                 [](const UpOp& up) {
                   return ints_line({{"factor", up.factor}}) + floats_line("taps", up.taps);
                 },
                 [](const SplitOp&) { return std::string(); },
                 [](const MergeOp&) { return std::string(); }},
      stage.op);
}

void add_headers(const Stage& stage, std::vector<std::string>& headers) {
  static const std::map<std::string, std::string> kHeaderOf = {
      {"Fir", "stream/fir"},
      {"Sparse", "stream/sparse"},
      {"Tower", "stream/ladder"},
      {"Tiir", "stream/tiir"},
      {"ConvolverStage", "stream/convolver_stage"},
      {"Down", "stream/down"},
      {"Up", "stream/up"},
      {"Split", "image/image"},
      {"Merge", "image/image"},
      {"VerticalFir", "image/vertical"},
      {"VerticalSparse", "image/vertical"},
      {"VerticalDown", "image/vertical"},
      {"VerticalUp", "image/vertical"},
      {"VerticalTiir", "image/vertical_tiir"}};
  headers.push_back("kernels/" + kHeaderOf.at(kernel_name(stage)) + ".h");
  if (const auto* fft = stage.as<FftOp>()) {
    headers.emplace_back(fft->size > 0 ? "kernels/fft/fft_fftw_stream.h"
                                       : "kernels/fft/fft_stream.h");
  }
}

std::string reach_fields(const Stage& stage) {
  const auto fields = [&](Axis axis) {
    const Reach span = reach(stage, axis);
    return braced({span.down, span.up, span.nearest, span.farthest});
  };
  return ints_line({{"batch", stage.batch}}) + "  static constexpr Reach x = " + fields(Axis::x) +
         ", y = " + fields(Axis::y) + ";\n";
}

// Ends inside the definition of Program. In a family, the FIR gets its taps at run time.
ProgramText emit_stages(const Schedule& schedule, int dims, bool in_family) {
  ProgramText program;
  std::string list, core_line;
  for (int signal = 1; signal <= schedule.output(); ++signal) {
    const Stage& stage = schedule.stages[signal - 1];
    const std::string name = "S" + to_string(signal);
    const FirOp* core = in_family ? stage.as<FirOp>() : nullptr;
    const std::string kernel = core == nullptr ? kernel_name(stage) : "Core";
    if (core == nullptr) {
      add_headers(stage, program.headers);
    } else {
      core_line = ints_line({{"core", signal - 1}});
    }
    program.code +=
        "struct " + name + " {\n" +
        ints_line({{"in", stage.in},
                   {"addend", stage.addend},
                   {"offset", stage.offset},
                   {"skew", stage.skew}}) +
        (dims == 2 ? reach_fields(stage) : "") +
        (core != nullptr ? ints_line({{"width", core->taps.size()}}) : own_fields(stage)) +
        "};\n\n";
    list += (list.empty() ? "\n      Stage<" : ",\n      Stage<") + kernel;
    list += ", " + name + ">";
  }
  program.code += "struct Program {\n  using AllStages = Stages<" + list + ">;\n" + core_line;
  return program;
}

std::string fold_type(const Fold& fold) {
  return "struct Fold {\n" +
         ints_line({{"in", fold.in},
                    {"out", fold.out},
                    {"outputs", fold.outputs},
                    {"oldest", fold.oldest},
                    {"size", fold.taps.size()}}) +
         array_line<int>("int replay", fold.replay) + floats_line("taps", fold.taps) + "  };\n";
}

ProgramText stream_program(const Schedule& schedule, bool in_family) {
  ProgramText program = emit_stages(schedule, 1, in_family);
  program.code += "  static constexpr Signal signals[] = {\n";
  for (const StreamSignal& signal : schedule.stream_signals) {
    program.code +=
        "      " +
        braced({signal.shift, signal.lead, signal.history, signal.period, signal.start}) + ",\n";
  }
  const bool recurs = std::ranges::any_of(
      schedule.stages, [](const Stage& stage) { return stage.as<TiirOp>() != nullptr; });
  program.code +=
      "  };\n  static constexpr Index memory = " + to_string(schedule.memory) + ";\n" +
      ints_line({{"chunk", schedule.chunk}, {"piece", schedule.piece}, {"block", schedule.block}}) +
      ints_line({{"has_recursion", recurs}, {"has_two_ends", has_two_ends(schedule)}}) + "  " +
      fold_type(in_family ? Fold() : schedule.fold) + "};\n";
  return program;
}

ProgramText image_program(const Schedule& schedule) {
  ProgramText program = emit_stages(schedule, 2, false);
  program.code += "  static constexpr RowSignal signals[] = {\n";
  for (const RowSignal& signal : schedule.row_signals) {
    program.code +=
        "      " +
        braced({signal.packed, signal.rows, signal.margin, signal.warm_up, signal.host}) + ",\n";
  }
  program.code +=
      "  };\n" +
      ints_line({{"look_ahead", schedule.look_ahead}, {"read_ahead", schedule.read_ahead}}) +
      "};\n";
  return program;
}

}  // namespace

std::string floats_line(const std::string& name, const std::vector<double>& values) {
  return array_line<float>("float " + name, values);
}

std::string doubles_line(const std::string& name, const std::vector<double>& values) {
  return array_line<double>("double " + name, values);
}

ProgramText emit_stream_program(const Schedule& schedule) {
  ProgramText program = stream_program(schedule, false);
  program.headers.emplace_back("kernels/stream/stream_filter.h");
  program.code += "\nusing Filter = StreamFilter<Program>;\n";
  return program;
}

ProgramText emit_image_program(const Schedule& schedule, int effort) {
  ProgramText program = image_program(schedule);
  program.headers.insert(program.headers.end(),
                         {"kernels/image/image.h", "kernels/image/image_filter.h"});
  program.code += "\nusing Filter = ImageFilter<Band<Program>, " + to_string(effort) + ">;\n";
  return program;
}

ProgramText emit_range_program(const Schedule& schedule, const std::vector<double>& series) {
  ProgramText program = stream_program(schedule, true);
  program.code += "\nstruct Taps {\n" + doubles_line("series", series) + "};\n";
  return program;
}

ProgramText emit_planned_image(const PlannedTree& planned, int effort) {
  std::string arrays;
  const auto array = [&](const std::string& name, const std::vector<double>& values) {
    arrays += floats_line(name, values);
    return name;
  };
  const auto axis_text = [&](const std::string& name, const PlannedAxis& axis) {
    std::string text = braced({axis.factor, axis.start, std::ssize(axis.prefilter) / axis.factor,
                               std::ssize(axis.interpolator) / axis.factor});
    text.back() = ',';
    text += " " + array(name + "_prefilter", axis.prefilter);
    return text + ", " + array(name + "_interpolator", axis.interpolator) + "}";
  };
  std::string branches;
  for (const PlannedBranch& branch : planned) {
    const std::string name = branches.empty() ? "main" : "detail";
    branches += "\n      {" + axis_text(name + "_x", branch.x);
    branches += ",\n       " + axis_text(name + "_y", branch.y);
    branches += std::string(",\n       {image::ImageCore::") +
                (branch.uses_fft ? "kFft, " : "kDirect, ") + to_string(branch.width) + ", " +
                to_string(branch.height) + ", 0, ";
    branches += array(name + "_taps", branch.taps()) + "}},";
  }
  return {{"kernels/image/planned_image.h", "kernels/image/image_filter.h"},
          "struct Planned {\n" + arrays + "  static constexpr image::ImagePlan plan = {" +
              branches + "};\n};\n\nusing Filter = ImageFilter<image::PlannedBand<Planned>, " +
              to_string(effort) + ">;\n"};
}

ProgramText emit_image_fft(const Fft& fft, int effort) {
  return {{"kernels/image/convolver_band.h", "kernels/image/image_filter.h"},
          "struct Kernel {\n" +
              ints_line({{"width", fft.width}, {"height", fft.height}, {"size", fft.size}}) +
              floats_line("taps", fft.taps) +
              "};\n\nusing Filter = ImageFilter<ConvolverBand<Kernel>, " + to_string(effort) +
              ">;\n"};
}

}  // namespace ff::lowering
