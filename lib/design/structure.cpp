#include "design/structure.h"

namespace ff {
namespace {

using std::to_string;

std::string filter_text(const RateFilter& filter) {
  if (const auto* free = std::get_if<FreeFilter>(&filter)) return "fir" + to_string(free->width);
  return "tower" + to_string(std::get<Tower>(filter).order);
}

std::string head_text(const Node& node) {
  return match(
      node,
      [](const Fir& fir) {
        const int term = fir.target_term.value_or(0);
        return (fir.target_term ? "exact" : "fir") + to_string(fir.width) +
               (term > 0 ? "#" + to_string(term) : "");
      },
      [](const Fft& fft) {
        return (fft.from_target ? "exactfft" : "fft") +
               (fft.height > 1 ? to_string(fft.height) + "x" : "") + to_string(fft.width) +
               (fft.size > 0 ? "/" + to_string(fft.size) : "");
      },
      [](const Tiir& tiir) { return (tiir.causal ? "tiir" : "antitiir") + to_string(tiir.width); },
      [](const Sparse& op) { return "sparse" + to_string(op.count) + "/" + to_string(op.width); },
      [](const Cascade&) { return std::string("cascade"); },
      [](const Sum&) { return std::string("sum"); },
      [](const Stride& op) {
        return "stride" + to_string(op.factor) + "[" + filter_text(op.tower) + "]";
      },
      [](const Resample& op) {
        return "resample" + to_string(op.factor) + "[" + filter_text(op.prefilter) + "," +
               filter_text(op.interpolator) + "]";
      });
}

}  // namespace

std::string structure_text(const Node& root) {
  std::string text = head_text(root);
  if (own_axis(root) == Axis::y) text += ".y";
  match(root, [&](const auto& op) {
    if constexpr (requires { op.offset; }) {
      if (op.offset != 0) text += "@" + to_string(op.offset);
    }
  });
  char separator = '(';
  for (const Node* child : children(root)) {
    text += separator + structure_text(*child);
    separator = ',';
  }
  return separator == '(' ? text : text + ")";
}

}  // namespace ff
