// Plain random sampling of trees, as in the paper: it knows the target's size only.
#pragma once

#include <optional>

#include "design/validate.h"
#include "search/random.h"

namespace ff::search {

// One tree as wide as the target, or none if the draw broke a constraint.
std::optional<Node> sample_tree(const Shape& shape, Random& random);

}  // namespace ff::search
