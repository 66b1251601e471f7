#include "search/candidate.h"

namespace ff::search {

std::string outline(const Node& tree) {
  std::string text;
  for (const Node* node : all_nodes(tree)) {
    text += char((own_axis(*node) == Axis::y ? 'A' : 'a') + node->op.index());
    match(*node, [&](const auto& op) {
      if constexpr (requires { op.factor; }) text += std::to_string(op.factor);
    });
  }
  return text;
}

}  // namespace ff::search
