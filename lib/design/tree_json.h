// The `tree` field of a record.
#pragma once

#include "base/json.h"
#include "design/tree.h"

namespace ff {

// Validates the nodes, and checks each stated `width` against bounds inference.
Node read_tree(const Json& json);
Json tree_json(const Node& root);

}  // namespace ff
