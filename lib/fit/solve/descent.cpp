#include "fit/solve/descent.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "fit/model/jacobian.h"

namespace ff {
namespace {

// A change of structure has to lower the loss to this share.
constexpr double kWorthwhile = 0.998;

double loss(Node& tree, const Goal& goal) { return Problem(tree, goal, no_values).evaluate().loss; }

// Leaf FIRs along the axis, the widest first, of which no product has two.
std::set<const Node*> cores(const Network& network, int axis) {
  std::vector<int> reach(network.parts.size());
  std::vector<std::vector<int>> users(network.parts.size());
  std::vector<int> order;
  for (int k = 0; k < std::ssize(network.paths); ++k) {
    for (const std::vector<Stage>& side : network.paths[k][axis].sides) {
      for (const Stage& stage : side) {
        if (stage.part == Stage::kComb) continue;
        const Part& part = network.parts[stage.part];
        if (part.is_exact || !part.is_linear() || part.node->as<Resample>()) continue;
        if (users[stage.part].empty()) order.push_back(stage.part);
        users[stage.part].push_back(k);
        reach[stage.part] = stage.spacing * support(*part.node, kAxes[axis]).width();
      }
    }
  }
  std::ranges::stable_sort(order, {}, [&](int part) { return -reach[part]; });
  std::set<const Node*> chosen;
  std::set<int> taken;
  for (const int part : order) {
    if (std::ranges::any_of(users[part], [&](int k) { return taken.contains(k); })) continue;
    taken.insert(users[part].begin(), users[part].end());
    chosen.insert(network.parts[part].node);
  }
  return chosen;
}

// A pattern search on the width.
bool shorten(Tiir& tiir, Node& tree, const Goal& goal) {
  const int longest = tiir.width;
  const double before = loss(tree, goal);
  double least = before;
  int best = longest;
  for (int step = longest / 2; step >= 1; step /= 2) {
    for (const int width : {best - step, best + step}) {
      if (width < 2 || width >= longest) continue;
      set_width(tiir, width);
      if (const double now = loss(tree, goal); now < least) least = now, best = width;
    }
  }
  set_width(tiir, least < kWorthwhile * before ? best : longest);
  return tiir.width != longest;
}

// Trades the weakest taps for the places where the loss falls most steeply.
bool move_taps(Node& node, Node& tree, const Goal& goal) {
  const Sparse old = *node.as<Sparse>();
  const double before = loss(tree, goal);
  const auto only_node = [&](const Part& part, int) { return part.node == &node; };
  // The slope at every delay is that of an FIR with the same taps, and its curvature is one number.
  node = Sparse{old.axis, old.offset, old.width, 1, {0}, {0}};
  const Problem single(tree, goal, only_node);
  const double curvature = Jacobian(single, single.evaluate()).gram().at(0, 0);
  std::vector<double> taps(old.width);
  for (int j = 0; j < old.count; ++j) taps[old.delays[j]] = old.gains[j];
  node = Fir{old.axis, old.offset, old.width, taps};
  const Problem dense(tree, goal, only_node);
  const Evaluation here = dense.evaluate();
  const std::vector<double> gradient = Jacobian(dense, here).gradient(here);
  for (int n = 0; n < old.width && curvature > 0; ++n) taps[n] -= gradient[n] / curvature;
  Sparse moved = old;
  keep_largest_taps(moved, taps);
  node = moved;
  if (moved.delays != old.delays &&
      solve_linear(Problem(tree, goal, only_node)) < kWorthwhile * before)
    return true;
  node = old;
  return false;
}

bool improve_nodes(Node& tree, const Goal& goal) {
  bool changed = false;
  for (Node* node : all_nodes(tree)) {
    if (auto* tiir = node->as<Tiir>()) changed |= shorten(*tiir, tree, goal);
    if (node->as<Sparse>()) changed |= move_taps(*node, tree, goal);
  }
  return changed;
}

bool has_delays(const Node& tree) {
  return std::ranges::any_of(
      all_nodes(tree), [](const Node* node) { return node->as<Tiir>() || node->as<Sparse>(); });
}

// Each branch against what the others leave near it, so that a trial costs no more than its branch.
bool improve_branches(Node& tree, const Goal& goal) {
  Kernel left = goal.kernel;
  subtract(left, mean_kernel(tree));
  bool changed = false;
  Node alone = tree;
  Node& last_stage = *children(alone).back();
  for (Node* branch : children(*children(tree).back())) {
    if (!has_delays(*branch)) continue;
    last_stage = *branch;
    subtract(left, mean_kernel(alone), -1);
    changed |= improve_nodes(alone, Goal(cropped(left, alone), 0));
    subtract(left, mean_kernel(alone));
    *branch = last_stage;
  }
  return changed;
}

}  // namespace

void solve_cores(Node& tree, const Goal& goal, const Freedom& is_free) {
  for (const int axis : {0, 1}) {
    const std::set<const Node*> chosen = cores(Network(tree), axis);
    if (chosen.empty()) continue;
    solve_linear(Problem(tree, goal, [&](const Part& part, int value) {
      return chosen.contains(part.node) && is_free(part, value);
    }));
  }
}

bool improve_delays(Node& tree, const Goal& goal) {
  if (!has_delays(tree)) return false;
  const bool ends_in_sum = tree.as<Cascade>() && children(tree).back()->as<Sum>();
  return ends_in_sum && !works_along(tree, Axis::y) ? improve_branches(tree, goal)
                                                    : improve_nodes(tree, goal);
}

}  // namespace ff
