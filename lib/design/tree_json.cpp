#include "design/tree_json.h"

#include "base/error.h"
#include "base/limits.h"
#include "design/bounds.h"
#include "design/validate.h"

namespace ff {
namespace {

Axis read_axis(const Json& json) {
  if (!json.has("axis") || json.string("axis") == "x") return Axis::x;
  if (json.string("axis") == "y") return Axis::y;
  throw Error("field \"axis\" must be \"x\" or \"y\", not " + in_quotes(json.string("axis")));
}

std::vector<double> read_values(const Json& json, const char* key) {
  if (!json.has(key)) return {};
  if (json.array(key).empty()) throw Error("field " + in_quotes(key) + " is empty");
  return json.numbers(key);
}

Tower read_tower(const Json& json) {
  return {json.integer("order"), json.has("cos_omega") ? json.number("cos_omega") : 1.0};
}

RateFilter read_filter(const Json& parent, const char* key) {
  const Json& json = parent.at(key);
  return in_context(key, [&]() -> RateFilter {
    const std::string& kind = json.string("kind");
    if (kind == "tower") return read_tower(json);
    if (kind == "fir") return FreeFilter{json.integer("width"), read_values(json, "taps")};
    throw Error("unknown kind " + in_quotes(kind));
  });
}

Tiir read_tiir(const Json& json, Axis axis, int offset) {
  Tiir tiir{axis, offset, json.integer("width"), !json.has("causal") || json.boolean("causal")};
  if (json.has("b") || json.has("a")) {
    const std::vector<double> b = json.numbers("b"), a = json.numbers("a");
    if (b.size() != 2 || a.size() != 2)
      throw Error("a tiir's \"b\" and \"a\" hold two numbers each");
    tiir.coefficients = {b[0], b[1], a[0], a[1]};
  }
  return tiir;
}

Node read_node(const Json& json, int depth);

std::vector<Node> read_children(const Json& json, int depth) {
  std::vector<Node> nodes;
  for (const Json& child : json.array("children")) nodes.push_back(read_node(child, depth + 1));
  return nodes;
}

Node read_node(const Json& json, int depth) {
  if (depth > limits::kTreeDepth) {
    throw Error("the tree is deeper than " + std::to_string(limits::kTreeDepth));
  }
  const std::string& op = json.string("op");
  const Axis axis = read_axis(json);
  const int offset = json.integer("offset", 0);
  const bool exact = json.has("exact") && json.boolean("exact");
  if (exact && json.has("taps")) throw Error("an exact node has no \"taps\" of its own");
  if (op == "fir") {
    Fir fir{axis, offset, json.integer("width"), read_values(json, "taps")};
    if (exact) fir.target_term = json.integer("term", 0);
    return fir;
  }
  if (op == "fft") {
    return Fft{offset, json.integer("width"),  json.integer("height", 1), read_values(json, "taps"),
               exact,  json.integer("size", 0)};
  }
  if (op == "tiir") return read_tiir(json, axis, offset);
  if (op == "sparse") {
    return Sparse{axis,
                  offset,
                  json.integer("width"),
                  json.integer("count"),
                  json.has("delays") ? json.integers("delays") : std::vector<int>(),
                  read_values(json, "gains")};
  }
  if (op == "cascade") return Cascade{read_children(json, depth)};
  if (op == "sum") return Sum{read_children(json, depth)};
  if (op == "stride") {
    return Stride{axis, offset, json.integer("factor"), read_tower(json.at("tower")),
                  read_node(json.at("child"), depth + 1)};
  }
  if (op == "resample") {
    return Resample{axis,
                    offset,
                    json.integer("factor"),
                    read_filter(json, "prefilter"),
                    read_filter(json, "interpolator"),
                    read_node(json.at("child"), depth + 1),
                    json.has("aligned") && json.boolean("aligned")};
  }
  throw Error("unknown op " + in_quotes(op));
}

// A node with an axis states its width along it; a cascade or a sum, along each axis that it uses.
std::vector<std::pair<const char*, int>> stated_widths(const Node& node) {
  if (const auto axis = own_axis(node)) return {{"width", support(node, *axis).width()}};
  std::vector<std::pair<const char*, int>> widths = {{"width", support(node, Axis::x).width()}};
  if (works_along(node, Axis::y)) widths.emplace_back("height", support(node, Axis::y).width());
  return widths;
}

void check_widths(const Node& node, const Json& json) {
  const std::vector<const Node*> below = children(node);
  const bool has_one = node.as<Stride>() || node.as<Resample>();
  for (std::size_t i = 0; i < below.size(); ++i) {
    check_widths(*below[i], has_one ? json.at("child") : json.array("children")[i]);
  }
  for (const auto& [key, width] : stated_widths(node)) {
    if (json.integer(key, width) == width) continue;
    throw Error("widths do not add up: a " + json.string("op") + " states " + key + " " +
                std::to_string(json.integer(key)) + ", and its parts make " +
                std::to_string(width));
  }
}

Json tower_json(const Tower& tower) {
  return Json().set("kind", "tower").set("order", tower.order).set("cos_omega", tower.cos_omega);
}

Json filter_json(const RateFilter& filter) {
  if (const auto* tower = std::get_if<Tower>(&filter)) return tower_json(*tower);
  const auto& free = std::get<FreeFilter>(filter);
  Json json = Json().set("kind", "fir").set("width", free.width);
  if (!free.taps.empty()) json.set("taps", free.taps);
  return json;
}

void write_taps(Json& json, const std::vector<double>& taps, bool exact) {
  if (exact) {
    json.set("exact", true);
  } else if (!taps.empty()) {
    json.set("taps", taps);
  }
}

}  // namespace

Node read_tree(const Json& json) {
  Node root = read_node(json, 1);
  validate_nodes(root);
  check_widths(root, json);
  return root;
}

Json tree_json(const Node& root) {
  Json json;
  const auto begin = [&](const char* op, int offset) {
    json.set("op", op);
    if (own_axis(root) == Axis::y) json.set("axis", "y");
    if (offset != 0) json.set("offset", offset);
    for (const auto& [key, width] : stated_widths(root)) json.set(key, width);
  };
  const auto write_group = [&](const char* op, const std::vector<Node>& nodes) {
    begin(op, 0);
    Json::Array items;
    for (const Node& node : nodes) items.push_back(tree_json(node));
    json.set("children", std::move(items));
  };
  match(
      root,
      [&](const Fir& fir) {
        begin("fir", fir.offset);
        write_taps(json, fir.taps, fir.target_term.has_value());
        if (fir.target_term.value_or(0) > 0) json.set("term", *fir.target_term);
      },
      [&](const Fft& fft) {
        begin("fft", fft.offset);
        if (fft.size > 0) json.set("size", fft.size);
        write_taps(json, fft.taps, fft.from_target);
      },
      [&](const Tiir& tiir) {
        begin("tiir", tiir.offset);
        json.set("causal", tiir.causal);
        if (const auto& c = tiir.coefficients) {
          json.set("b", std::vector{c->b0, c->b1}).set("a", std::vector{c->a1, c->a2});
        }
      },
      [&](const Sparse& sparse) {
        begin("sparse", sparse.offset);
        json.set("count", sparse.count);
        if (!sparse.gains.empty()) json.set("delays", sparse.delays).set("gains", sparse.gains);
      },
      [&](const Cascade& cascade) { write_group("cascade", cascade.children); },
      [&](const Sum& sum) { write_group("sum", sum.children); },
      [&](const Stride& stride) {
        begin("stride", stride.offset);
        json.set("factor", stride.factor).set("tower", tower_json(stride.tower));
        json.set("child", tree_json(*stride.child));
      },
      [&](const Resample& resample) {
        begin("resample", resample.offset);
        if (resample.aligned) json.set("aligned", true);
        json.set("factor", resample.factor).set("prefilter", filter_json(resample.prefilter));
        json.set("interpolator", filter_json(resample.interpolator));
        json.set("child", tree_json(*resample.child));
      });
  return json;
}

}  // namespace ff
