// A shortest path from the first tap to the last, through the sections' ends, that keeps at each of
// them every way there that no other beats in both cost and error.
#include <algorithm>
#include <cmath>
#include <map>

#include "base/limits.h"
#include "schedule/cost/cost.h"
#include "search/parts.h"
#include "search/sections/sections.h"

namespace ff {
namespace {

// The shares of the budget that dropping a quiet start may take.
constexpr double kStartShares[] = {0, 0.02, 0.2};

// An exact node's offset also names its taps, so it can move only if the delay goes to that offset.
bool can_move(const Node& node) {
  return std::ranges::all_of(children(node), [&](const Node* child) {
    return node.as<Sum>() ? can_move(*child) : !uses_target_taps(*child);
  });
}

struct Part {
  Span span;
  Node tree;  // in the whole target's indices
  int call;   // what it is priced for
  double error = 0;
  double cost = subtree_cost(tree, 1, call);
  int values = fitted_values(tree);
};

Part exact_part(Span span, int call) {
  const Part direct = {span, Fir{.offset = span.first, .width = span.width(), .target_term = 0},
                       call};
  const Part fft = {span, Fft{.offset = span.first, .width = span.width(), .from_target = true},
                    call};
  return direct.cost <= fft.cost ? direct : fft;
}

struct Path {
  double cost = 0, error = 0;
  int values = 0;
  std::vector<int> parts = {};
};

// Cheapest first.
void keep_undominated(std::vector<Path>& paths, double budget) {
  std::ranges::stable_sort(paths, {}, [](const Path& p) { return std::pair(p.cost, p.error); });
  std::vector<Path> kept;
  for (Path& path : paths) {
    if (path.error > budget || path.values > limits::kFittedValues) continue;
    // Asking for a real gain bounds the number of paths, and the one without error always stays.
    if (!kept.empty() && path.error >= kept.back().error - (path.error > 0 ? budget / 500 : 0)) {
      continue;
    }
    kept.push_back(std::move(path));
  }
  paths = std::move(kept);
}

class Joiner {
 public:
  Joiner(const Target& whole, double budget)
      : energy_(whole.taps.values),
        width_(whole.shape.width),
        call_(whole.shape.call),
        budget_(budget) {
    paths_[0] = {Path()};
    for (const double share : kStartShares) {
      paths_.try_emplace(energy_.trimmed({0, width_ - 1}, share * budget, 0).first);
    }
    paths_.try_emplace(width_);
  }

  void offer(const SectionDesign& design, int max_latency) {
    const Span span = design.span;
    paths_.try_emplace(span.first);
    paths_.try_emplace(span.last + 1);
    if (!can_move(design.tree)) return;
    Node tree = design.tree;
    delay(tree, Axis::x, span.first);
    if (latency(tree) > max_latency) return;
    const double own = energy_.between(span.first, span.last + 1);
    parts_.push_back({span, std::move(tree), call_, own * std::pow(10, -design.snr_db / 10)});
  }

  Node cheapest() {
    const int offered = int(parts_.size());
    for (auto at = paths_.begin(); at->first < width_; ++at) {
      keep_undominated(at->second, budget_);
      const int first = at->first;
      const auto next = std::next(at);
      for (Path path : at->second) {
        finish_exactly(path, first);
        path.error += energy_.between(first, next->first);
        next->second.push_back(std::move(path));
      }
      for (int part = 0; part < offered; ++part) {
        if (parts_[part].span.first == first) extend(at->second, part);
      }
      for (auto end = next; end != paths_.end(); ++end) {
        extend(at->second, add(exact_part({first, end->first - 1}, call_)));
      }
    }
    std::vector<Path>& complete = paths_[width_];
    std::erase_if(complete, [](const Path& path) { return path.parts.empty(); });
    keep_undominated(complete, budget_);
    return tree_of(complete.front());
  }

 private:
  int add(Part part) {
    parts_.push_back(std::move(part));
    return int(parts_.size()) - 1;
  }

  Path extended(Path path, int part) const {
    path.cost += parts_[part].cost;
    path.error += parts_[part].error;
    path.values += parts_[part].values;
    path.parts.push_back(part);
    return path;
  }

  void extend(const std::vector<Path>& paths, int part) {
    std::vector<Path>& there = paths_[parts_[part].span.last + 1];
    for (const Path& path : paths) there.push_back(extended(path, part));
  }

  // With exact taps from `first` to wherever the rest fits in what is left of the budget.
  void finish_exactly(const Path& path, int first) {
    const Span span = energy_.trimmed({first, width_ - 1}, 0, budget_ - path.error);
    Path finished = extended(path, add(exact_part(span, call_)));
    finished.error += energy_.between(span.last + 1, width_);
    paths_[width_].push_back(std::move(finished));
  }

  Node tree_of(const Path& path) const {
    std::vector<Node> terms;
    for (const int part : path.parts) {
      const Node& tree = parts_[part].tree;
      const Sum* sum = tree.as<Sum>();
      for (const Node& term : sum != nullptr ? sum->children : std::vector{tree})
        terms.push_back(term);
    }
    return sum_of(std::move(terms));
  }

  RunningEnergy energy_;
  int width_, call_;
  double budget_;
  std::vector<Part> parts_;
  std::map<int, std::vector<Path>> paths_;  // by the first tap that they do not cover
};

}  // namespace

Node join_sections(const Target& whole, const std::vector<SectionDesign>& designs, double budget,
                   int max_latency) {
  Joiner joiner(whole, budget);
  for (const SectionDesign& design : designs) joiner.offer(design, max_latency);
  return joiner.cheapest();
}

}  // namespace ff
