#include "conv/plan/design.h"

namespace ffconv {
namespace {

std::string delayed(const std::string& text, int offset) {
  return offset == 0 ? text : text + "@" + std::to_string(offset);
}

// Such as "[64x15,512x7]": each level's block and partitions, after "near" for what windows take.
std::string levels_text(const Part& part) {
  const ff_layout::Layout& layout = part.layout;
  const int first = layout.largest > 0 ? layout.near : 0;
  std::string text = first > 0 && !layout.absorbs ? "near" + std::to_string(layout.reach) : "";
  for (int k = first; k < layout.levels; ++k) {
    const bool absorbs = k == layout.near ? layout.absorbs : k == 0;
    text += (text.empty() ? "" : ",") + std::to_string(layout.level[k].block) + "x" +
            std::to_string(layout.level[k].partitions() + int(absorbs));
    if (k < int(part.depths.size()) && !part.depths[k].empty()) text += "thin";
  }
  return first == layout.levels ? "" : "[" + text + "]";
}

std::string part_text(const Part& part, int earlier) {
  const std::string width = std::to_string(part.width);
  const std::string name = part.kind == Part::Kind::fir ? "fir" + width
                           : part.kind == Part::Kind::fft
                               ? "fft" + width + levels_text(part)
                               : "sparse" + std::to_string(part.taps.size()) + "/" + width;
  return delayed(name, part.offset + part.layout.delay - earlier);
}

}  // namespace

std::string structure_of(const Design& design) {
  std::string text = part_text(design.full_rate, design.latency);
  if (!design.resamplers.empty()) {
    std::string branch;
    for (const Resampler& resampler : design.resamplers) {
      const std::string fir = "fir" + std::to_string(resampler.prefilter.size());
      std::string name = "resample" + std::to_string(resampler.factor);
      name.append("[").append(fir).append(",").append(fir).append("]");
      branch += delayed(name, branch.empty() ? 1 - design.latency : 1) + "(";
    }
    branch += part_text(design.core, 0) + std::string(design.resamplers.size(), ')');
    text = design.full_rate.kind == Part::Kind::none ? branch : "sum(" + text + "," + branch + ")";
  }
  const Matrix& matrix = design.matrix;
  if (matrix.responses() == 1) return text;
  return "bank" + std::to_string(matrix.settings) + "x" + std::to_string(matrix.outputs) + "x" +
         std::to_string(matrix.inputs) + "(" + text + ")";
}

}  // namespace ffconv
