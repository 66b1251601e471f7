#include "search/normalize.h"

#include <algorithm>
#include <tuple>

#include "base/limits.h"
#include "design/interpreter.h"
#include "design/structure.h"
#include "schedule/cost/cost.h"
#include "search/offsets.h"
#include "search/parts.h"
#include "search/rank/floors.h"

namespace ff::search {
namespace {

// Filters commute along an axis unless one of them resamples it and the other works along it.
bool commute(const Node& a, const Node& b) {
  return std::ranges::all_of(kAxes, [&](Axis axis) {
    return (period(a, axis) == 1 && period(b, axis) == 1) || !works_along(a, axis) ||
           !works_along(b, axis);
  });
}

// Whether the child at `from` can be moved next to the one at `to`.
bool can_reach(const std::vector<Node>& nodes, int from, int to) {
  for (int i = std::min(from, to) + 1; i < std::max(from, to); ++i) {
    if (!commute(nodes[from], nodes[i])) return false;
  }
  return true;
}

template <class Group>
void flatten_group(Node& node) {
  auto* group = node.as<Group>();
  if (group == nullptr) return;
  std::vector<Node> flat;
  for (Node& child : group->children) {
    if (auto* inner = child.as<Group>()) {
      std::ranges::move(inner->children, std::back_inserter(flat));
    } else {
      flat.push_back(std::move(child));
    }
  }
  node = flat.size() == 1 ? std::move(flat.front()) : Node(Group{std::move(flat)});
}

void flatten(Node& node) {
  for (Node* child : children(node)) flatten(*child);
  flatten_group<Cascade>(node);
  flatten_group<Sum>(node);
}

// The FIR with the support of `node`, unless parameters would be lost in it.
std::optional<Fir> equivalent_fir(const Node& node) {
  const auto axis = only_axis(node);
  if (!axis) return {};
  const Span span = support(node, *axis);
  if (span.width() > limits::kFittedValues) return {};
  if (has_parameters(node) && (!is_fitted(node) || period(node, *axis) > 1)) return {};
  return Fir{*axis, span.first, span.width()};
}

Fir with_taps_of(const Node& node, Fir fir) {
  if (!is_fitted(node)) return fir;
  const Patch response = impulse_response(node);
  for (int n = fir.offset; n < fir.offset + fir.width; ++n) {
    fir.taps.push_back(fir.axis == Axis::x ? response.at(n, 0) : response.at(0, n));
  }
  return fir;
}

// An FIR can do all that a subtree of its width can, so it takes the place of one that saves
// nothing, or wherever it costs less than `negligible`.
bool replace_by_fir(Node& node, int dims, double negligible) {
  if (node.as<Fir>()) return false;
  if (const auto fir = equivalent_fir(node)) {
    if (subtree_cost(*fir, dims) <= std::max(negligible, subtree_cost(node, dims))) {
      node = with_taps_of(node, *fir);
      return true;
    }
  }
  const int factor = node.as<Resample>() ? factor_of(node) : 1;
  bool changed = false;
  for (Node* child : children(node)) changed |= replace_by_fir(*child, dims, negligible * factor);
  return changed;
}

// Two FIRs of one sum or one cascade become one, unless they lie too far apart for that to pay.
template <class Group>
bool merge_firs(Node& node, int dims) {
  auto* group = node.as<Group>();
  if (group == nullptr) return false;
  std::vector<Node>& nodes = group->children;
  for (int i = 0; i < std::ssize(nodes); ++i) {
    for (int j = i + 1; j < std::ssize(nodes) && nodes[i].as<Fir>(); ++j) {
      if (!nodes[j].as<Fir>() || (node.as<Cascade>() && !can_reach(nodes, j, i))) continue;
      const Node pair = Group{{nodes[i], nodes[j]}};
      const auto fir = equivalent_fir(pair);
      if (!fir || subtree_cost(*fir, dims) > subtree_cost(pair, dims)) continue;
      nodes[i] = with_taps_of(pair, *fir);
      nodes.erase(nodes.begin() + j);
      return true;
    }
  }
  return false;
}

// A horizontal resampler needs shuffles, so it should see the rows that a vertical one has left.
// Below the first vertical resampler the cost decides.
bool lift_vertical(Node& node, bool below_vertical) {
  const auto* outer = node.as<Resample>();
  if (outer == nullptr || outer->axis != Axis::x) return false;
  const auto* inner = outer->child->as<Resample>();
  if (inner == nullptr || inner->axis != Axis::y) return false;
  Resample horizontal = *outer, vertical = *inner;
  *horizontal.child = *inner->child;
  *vertical.child = std::move(horizontal);
  if (below_vertical && subtree_cost(vertical, 2) >= subtree_cost(node, 2)) return false;
  node = std::move(vertical);
  return true;
}

// Makes the cheapest move of one axis's work into a resampler of the other axis.
bool move_inside(Node& node) {
  const auto* cascade = node.as<Cascade>();
  if (cascade == nullptr) return false;
  const std::vector<Node>& nodes = cascade->children;
  std::optional<Node> best;
  std::pair<bool, double> best_rank;
  for (int host = 0; host < std::ssize(nodes); ++host) {
    if (!nodes[host].as<Resample>()) continue;
    const Axis axis = nodes[host].as<Resample>()->axis;
    for (int guest = 0; guest < std::ssize(nodes); ++guest) {
      if (works_along(nodes[guest], axis) || !can_reach(nodes, guest, host)) continue;
      std::vector<Node> moved = nodes;
      Node& inside = *moved[host].as<Resample>()->child;
      inside = guest < host ? Cascade{{nodes[guest], inside}} : Cascade{{inside, nodes[guest]}};
      moved.erase(moved.begin() + guest);
      Node result = cascade_of(std::move(moved));
      const std::pair rank = {axis == Axis::x, subtree_cost(result, 2)};
      if (best && rank >= best_rank) continue;
      best = std::move(result);
      best_rank = rank;
    }
  }
  if (best) node = std::move(*best);
  return best.has_value();
}

bool rewrite(Node& node, int dims, bool below_vertical) {
  if (merge_firs<Sum>(node, dims) || merge_firs<Cascade>(node, dims)) return true;
  if (dims == 2 && (lift_vertical(node, below_vertical) || move_inside(node))) return true;
  below_vertical = below_vertical || (node.as<Resample>() && own_axis(node) == Axis::y);
  bool changed = false;
  for (Node* child : children(node)) changed |= rewrite(*child, dims, below_vertical);
  return changed;
}

// Horizontal work first. Offsets only break ties, since they move when the order does.
using SortKey = std::tuple<bool, std::string, int, int>;

SortKey sort_key(Node node, bool in_sum) {
  const bool movable = !uses_target_taps(node);
  const int x = movable ? take_offset(node, Axis::x) : 0;
  const int y = movable ? take_offset(node, Axis::y) : 0;
  return {works_along(node, Axis::y), structure_text(node), in_sum ? x : 0, in_sum ? y : 0};
}

// Each place gets the least child that can move there.
void sort_children(std::vector<Node>& nodes, bool in_sum) {
  std::vector<SortKey> keys;
  keys.reserve(nodes.size());
  for (const Node& node : nodes) keys.push_back(sort_key(node, in_sum));
  for (int place = 0; place < std::ssize(nodes); ++place) {
    int least = place;
    for (int i = place + 1; i < std::ssize(nodes); ++i) {
      if (keys[i] < keys[least] && (in_sum || can_reach(nodes, i, place - 1))) least = i;
    }
    std::rotate(nodes.begin() + place, nodes.begin() + least, nodes.begin() + least + 1);
    std::rotate(keys.begin() + place, keys.begin() + least, keys.begin() + least + 1);
  }
}

void sort_tree(Node& node) {
  for (Node* child : children(node)) sort_tree(*child);
  if (auto* sum = node.as<Sum>()) sort_children(sum->children, true);
  if (auto* cascade = node.as<Cascade>()) sort_children(cascade->children, false);
}

}  // namespace

Node normalized(Node tree, const Shape& shape) {
  constexpr double kNegligibleShare = 0.01;
  flatten(tree);
  // The offset of such a node says which taps it has, so it must stay as it is.
  if (uses_target_taps(tree)) {
    sort_tree(tree);
    return tree;
  }
  do {
    flatten(tree);
    sort_tree(tree);
  } while (rewrite(tree, shape.dims, false) ||
           replace_by_fir(tree, shape.dims, kNegligibleShare * cost(tree, shape)));
  for (const Axis axis : axes_of(shape)) delay(tree, axis, take_offset(tree, axis));
  return tree;
}

void normalize_record(Record& record) {
  const Node tree = design_tree(record);
  const Shape shape = target_shape(record);
  Node canonical = method_of(record) == "search" ? normalized(tree, shape) : tree;
  // At the very limits of depth or reach, the canonical form can be past them.
  if (!is_valid(canonical, shape)) canonical = tree;
  const bool same = structure_text(canonical) == structure_text(tree);
  Json::Object still_true;
  for (const auto& field : record.fields.object()) {
    const std::string& name = field.first;
    if (name == "quality" || (same && (name == "code" || name == "speed" || name == "measured"))) {
      still_true.push_back(field);
    }
  }
  set_tree(record, canonical);
  for (auto& [name, value] : still_true) record.fields.set(name, std::move(value));
}

std::string repeat_key(const Record& record) {
  return record.fields.string("id") + method_of(record);
}

}  // namespace ff::search
