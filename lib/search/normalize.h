// The canonical form of a design: equivalent trees become one, the cheapest of them.
#pragma once

#include <string>

#include "design/record.h"

namespace ff::search {

// Parameters are kept, and the response of a fitted tree stays the same at every phase.
Node normalized(Node tree, const Shape& shape);

// Normalizes a design of the search. A baseline keeps the tree that defines it.
void normalize_record(Record& record);

// Equal for two normalized records exactly when one repeats the other.
std::string repeat_key(const Record& record);

}  // namespace ff::search
