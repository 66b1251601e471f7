// Records: one JSON object each, with a target and, for a design, a tree.
#pragma once

#include <filesystem>
#include <string>

#include "base/json.h"
#include "design/tree.h"
#include "design/validate.h"

namespace ff {

inline constexpr int kFormat = 1;

// Fields that a tool does not know stay in `fields`, and so pass through it.
struct Record {
  Json fields;
  // Of the file that the record came from; empty for standard input and arguments.
  std::filesystem::path folder = {};
};

// Checks `format`, and the target's `name` and `shape`.
Record parse_record(std::string_view text, std::filesystem::path folder = {});

Record target_record(Json target);
// With the record's `call`.
Shape target_shape(const Record& record);
// Sets `call` in a 1D record, and drops a `cost` and a `speed` that were for another size.
void set_call(Record& record, int samples);
// Equal for records with the same target, wherever its file lies, and the same size of call.
std::string target_key(const Record& record);

bool is_design(const Record& record);
// The tree, validated against the target's shape. Taps that it takes from the target are not set.
Node design_tree(const Record& record);
// The same, or an Error that says to run ff-fit.
Node fitted_tree(const Record& record);

// A hash of the target and the structure.
std::string design_id(const Record& record, const Node& tree);

// Sets `id`, `structure` and `tree`. It drops the fields that described the previous tree: `code`,
// `speed`, `measured` and `quality`, and `cost` too if the structure is another.
void set_tree(Record& record, const Node& tree);

// A new design for the target of `source`.
Record design_record(const Record& source, const std::string& method, const Node& tree);

}  // namespace ff
