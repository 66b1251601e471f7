#include "search/predict/candidate.h"

#include "search/parts.h"

namespace ff::search {

std::string outline(const Node& tree) {
  std::string text;
  for (const Node* node : all_nodes(tree)) {
    text += char((own_axis(*node) == Axis::y ? 'A' : 'a') + node->op.index());
    if (factor_of(*node) > 1) text += std::to_string(factor_of(*node));
  }
  return text;
}

}  // namespace ff::search
