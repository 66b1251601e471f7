#include "report/outline.h"

namespace ff {
namespace {

using std::to_string;

std::string filter_words(const RateFilter& filter) {
  if (const auto* free = std::get_if<FreeFilter>(&filter)) return to_string(free->width) + " taps";
  return "a tower of order " + to_string(std::get<Tower>(filter).order);
}

std::string node_words(const Node& node) {
  return match(
      node,
      [](const Fir& fir) {
        return "<b>fir</b> of " + to_string(fir.width) +
               (fir.target_term ? " exact taps" : " taps");
      },
      [](const Fft& fft) {
        return "<b>fft</b> convolution with " + to_string(fft.width * fft.height) + " taps";
      },
      [](const Tiir& tiir) {
        return "<b>tiir</b> cut at " + to_string(tiir.width) + (tiir.causal ? "" : ", anticausal");
      },
      [](const Sparse& op) {
        return "<b>sparse</b> " + to_string(op.count) + " taps among " + to_string(op.width);
      },
      [](const Cascade&) { return std::string("<b>cascade</b>"); },
      [](const Sum&) { return std::string("<b>sum</b>"); },
      [](const Stride& op) {
        return "<b>stride</b> " + to_string(op.factor) + ", filled by " + filter_words(op.tower);
      },
      [](const Resample& op) {
        return "<b>resample</b> by " + to_string(op.factor) + ", down with " +
               filter_words(op.prefilter) + ", up with " + filter_words(op.interpolator);
      });
}

std::string item(const Node& node, int dims) {
  std::string html = "<li>" + node_words(node);
  if (const auto axis = own_axis(node); axis && dims == 2) {
    html += axis == Axis::x ? ", along x" : ", along y";
  }
  match(node, [&](const auto& op) {
    if constexpr (requires { op.offset; }) {
      if (op.offset != 0) html += ", offset " + to_string(op.offset);
    }
  });
  std::string below;
  for (const Node* child : children(node)) below += item(*child, dims);
  return html + (below.empty() ? "" : "<ul>" + below + "</ul>") + "</li>";
}

}  // namespace

std::string tree_outline(const Node& root, int dims) {
  return "<ul class=\"tree\">" + item(root, dims) + "</ul>\n";
}

}  // namespace ff
