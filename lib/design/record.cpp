#include "design/record.h"

#include <algorithm>

#include "base/error.h"
#include "base/hash.h"
#include "base/limits.h"
#include "design/structure.h"
#include "design/tree_json.h"

namespace ff {
namespace {

Shape read_shape(const Json& target) {
  const std::vector<int> sizes = target.integers("shape");
  if (sizes.empty() || sizes.size() > 2) throw Error("field \"shape\" holds one size, or two");
  const Shape shape = {int(sizes.size()), sizes.back(), sizes.size() == 2 ? sizes.front() : 1};
  const int longest = shape.dims == 1 ? limits::kTaps : limits::kKernelSide;
  for (const int size : sizes) {
    if (size >= 1 && size <= longest) continue;
    throw Error("field \"shape\": a size must be from 1 to " + std::to_string(longest));
  }
  if (shape.width * shape.height > limits::kKernelArea) {
    throw Error("field \"shape\": more than " + std::to_string(limits::kKernelArea) + " taps");
  }
  return shape;
}

int read_call(const Json& fields) {
  const int call = fields.integer("call", kLongCall);
  if (call >= 1 && call <= limits::kCall) return call;
  throw Error("field \"call\" must be from 1 to " + std::to_string(limits::kCall));
}

// Sorted, because jq -S reorders fields and must not make another target.
std::string canonical_target(const Record& record) {
  Json::Object fields = record.fields.at("target").object();
  std::erase_if(fields,
                [](const auto& field) { return field.first == "path" || field.first == "name"; });
  std::ranges::sort(fields, {}, &Json::Object::value_type::first);
  return Json(std::move(fields)).text();
}

}  // namespace

Record parse_record(std::string_view text, std::filesystem::path folder) {
  Record record{Json::parse(text), std::move(folder)};
  if (!record.fields.is_object()) throw Error("a record is a JSON object");
  const int format = record.fields.integer("format");
  if (format != kFormat) {
    throw Error("format " + std::to_string(format) +
                (format > kFormat
                     ? " is newer than this release reads (" + std::to_string(kFormat) + ")"
                     : " does not exist"));
  }
  const Json& target = record.fields.at("target");
  in_context("target", [&] {
    target.string("name");
    read_shape(target);
  });
  read_call(record.fields);
  return record;
}

Record target_record(Json target) {
  return {Json().set("format", kFormat).set("target", std::move(target))};
}

Shape target_shape(const Record& record) {
  Shape shape = read_shape(record.fields.at("target"));
  if (shape.dims == 1) shape.call = read_call(record.fields);
  return shape;
}

void set_call(Record& record, int samples) {
  if (samples < 1 || samples > limits::kCall)
    throw UsageError("--call must be from 1 to " + std::to_string(limits::kCall));
  const Shape shape = target_shape(record);
  if (shape.dims != 1) throw Error("the target is 2D, and has no calls: leave out --call");
  if (shape.call != samples) {
    for (const char* stale : {"cost", "speed"}) record.fields.erase(stale);
  }
  record.fields.set("call", samples);
}

std::string target_key(const Record& record) {
  const int call = target_shape(record).call;
  return canonical_target(record) + (call == kLongCall ? "" : std::to_string(call));
}

bool is_design(const Record& record) { return record.fields.has("tree"); }

Node design_tree(const Record& record) {
  if (!is_design(record))
    throw Error("field \"tree\" is missing: ff-enum makes designs of a target");
  return in_context("tree", [&] {
    Node tree = read_tree(record.fields.at("tree"));
    validate(tree, target_shape(record));
    return tree;
  });
}

Node fitted_tree(const Record& record) {
  Node tree = design_tree(record);
  if (!is_fitted(tree)) throw Error("the design has no parameters yet: run ff-fit on it");
  return tree;
}

std::string design_id(const Record& record, const Node& tree) {
  constexpr int kDigits = 16;
  return sha256(canonical_target(record) + structure_text(tree)).substr(0, kDigits);
}

void set_tree(Record& record, const Node& tree) {
  const std::string structure = structure_text(tree);
  const Json* before = record.fields.find("structure");
  if (before == nullptr || !before->is_string() || before->string() != structure) {
    record.fields.erase("cost");
  }
  for (const char* stale : {"code", "speed", "measured", "quality"}) record.fields.erase(stale);
  record.fields.set("id", design_id(record, tree));
  record.fields.set("structure", structure).set("tree", tree_json(tree));
}

Record design_record(const Record& source, const std::string& method, const Node& tree) {
  Record record = source;
  record.fields.erase("cost");
  record.fields.set("method", method);
  set_tree(record, tree);
  return record;
}

}  // namespace ff
