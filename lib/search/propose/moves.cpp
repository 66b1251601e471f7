#include "search/propose/moves.h"

#include <algorithm>
#include <cmath>

#include "base/limits.h"
#include "design/towers.h"
#include "dsp/taps.h"
#include "search/parts.h"
#include "search/predict/mean_response.h"
#include "search/propose/axis_plan.h"
#include "search/propose/stretch.h"

namespace ff::search {
namespace {

using Taps = std::vector<double>;

// Adds taps at each end, or takes them away. Returns whether any are left.
template <class Filter>
bool grow(Filter& filter, int front, int back) {
  const int width = filter.width + front + back;
  if (width < 1) return false;
  Taps taps(filter.taps.empty() ? 0 : width);
  for (int n = std::max(0, front); n < std::min(int(taps.size()), filter.width + front); ++n) {
    taps[n] = filter.taps[n - front];
  }
  filter.width = width;
  filter.taps = std::move(taps);
  return true;
}

bool grow_leaf(Node& leaf, int front, int back) {
  return match(leaf, [&](auto& op) {
    if constexpr (requires { op.taps; }) {
      op.offset -= front;
      return grow(op, front, back);
    }
    return false;
  });
}

// The same resampler, with its towers' taps set free.
Resample with_free_filters(Resample op, bool keep_taps) {
  const Taps prefilter = prefilter_taps(op), interpolator = interpolator_taps(op);
  const auto release = [&](RateFilter& filter, const Taps& taps) {
    if (std::holds_alternative<Tower>(filter))
      filter = FreeFilter{int(taps.size()), keep_taps ? taps : Taps()};
  };
  release(op.prefilter, prefilter);
  release(op.interpolator, interpolator);
  return op;
}

FreeFilter& free_filter(Resample& op, bool prefilter) {
  return std::get<FreeFilter>(prefilter ? op.prefilter : op.interpolator);
}

bool grow_filter(Resample& op, bool prefilter, int front, int back) {
  op.offset -= front;
  return grow(free_filter(op, prefilter), front, back);
}

// Cuts or pads both ends alike, to the nearest whole number of taps a phase plus `change`.
bool set_taps_per_phase(Resample& op, bool prefilter, int change) {
  const int width = free_filter(op, prefilter).width;
  const int growth = ((width + op.factor / 2) / op.factor + change) * op.factor - width;
  const int front = prefilter ? floor_div(growth, 2) : ceil_div(growth, 2);
  return grow_filter(op, prefilter, front, growth - front);
}

// One resampler with the response of two that are nested.
Resample merged(Resample outer, Resample inner) {
  for (const bool prefilter : {true, false}) {
    FreeFilter &filter = free_filter(outer, prefilter), &low = free_filter(inner, prefilter);
    filter.width += (low.width - 1) * outer.factor;
    filter.taps = convolve(dilate(low.taps, outer.factor), filter.taps);
  }
  outer.offset += inner.offset * outer.factor;
  outer.factor *= inner.factor;
  outer.child = inner.child;
  return outer;
}

Node halved(const Node& node, Axis axis, int taps_per_phase) {
  const Stage stage = {2, 2 * taps_per_phase, 2 * taps_per_phase};
  return centred(resampled(stretched(node, axis, 0.5, {}), axis, stage), axis, support(node, axis));
}

class Mover {
 public:
  Mover(const Node& tree, const MoveContext& context) : tree_(tree), context_(context) {}

  std::vector<Move> all() {
    const std::vector<const Node*> nodes = all_nodes(tree_);
    for (index_ = 0; index_ < nodes.size(); ++index_) {
      if (context_.only_leaf_widths && !children(*nodes[index_]).empty()) continue;
      match(
          *nodes[index_], [&](const Fir& fir) { vary_dense(fir); },
          [&](const Fft& fft) { vary_dense(fft); }, [](const Tiir&) {},
          [&](const Sparse& sparse) { vary(sparse); }, [&](const Cascade& op) { vary(op); },
          [&](const Sum& sum) { vary(sum); }, [&](const Stride& stride) { vary(stride); },
          [&](const Resample& op) { vary(op); });
    }
    return std::move(moves_);
  }

 private:
  Node with(const Node& replacement) const {
    Node tree = tree_;
    *all_nodes(tree)[index_] = replacement;
    return tree;
  }

  void resize(const Node& node, double error_ratio) {
    moves_.push_back({with(node), error_ratio, 0, false});
  }

  void reshape(const Node& node, double error_ratio, double added_error = 0) {
    moves_.push_back({with(node), error_ratio, added_error, true});
  }

  // For a change to resamplers. The ratio is only for want of a diagnosis.
  void resample(const Node& node, double error_ratio, bool reshapes) {
    Move move{with(node), error_ratio, 0, reshapes};
    if (context_.diagnosis != nullptr && period(move.tree, Axis::x) <= limits::kTotalFactor) {
      move.error_ratio = reshapes ? 1.1 : 1.02;
      move.added_error = context_.diagnosis->resampling_change(index_, node);
    }
    moves_.push_back(std::move(move));
  }

  template <class Leaf>
  void move_ends(const Leaf& leaf, Axis axis, int front, int back) {
    Diagnosis* diagnosis = context_.diagnosis;
    if (diagnosis == nullptr) {
      const double guess = 1 + 8.0 * (front + back) / leaf.width;
      resize_dense(axis, -front, -back, guess, 0);
      resize_dense(axis, front, back, 1 / std::sqrt(guess), 0);
      return;
    }
    // The other parts make up for some of a cut, and new taps remove only some of the residual.
    constexpr double kEffect = 0.7;
    Leaf cut = leaf;
    grow(cut, -front, -back);
    const double loss = diagnosis->gain(index_) * (energy_of(leaf.taps) - energy_of(cut.taps));
    resize_dense(axis, -front, -back, 1, kEffect * loss);
    resize_dense(axis, front, back, 1, -kEffect * diagnosis->residual_beside(index_, front, back));
  }

  template <class Leaf>
  void vary_dense(const Leaf& leaf) {
    const Axis axis = own_axis(leaf).value_or(Axis::x);
    for (int step = 1 + leaf.width / 100; step <= 1 + leaf.width / 2; step += 1 + step / 2) {
      for (const auto& [front, back] : {std::pair{step, 0}, {0, step}, {step, step}}) {
        move_ends(leaf, axis, front, back);
      }
    }
    if (context_.only_leaf_widths || uses_target_taps(leaf)) return;
    if (context_.dims == 1) {
      const Node fir = Fir{axis, leaf.offset, leaf.width, leaf.taps};
      reshape(std::is_same_v<Leaf, Fft> ? fir : Fft{leaf.offset, leaf.width, 1, leaf.taps}, 1);
    }
    constexpr int kWidthWorthHalving = 10;
    if (leaf.width < kWidthWorthHalving) return;
    for (const int taps_per_phase : {2, 4, 6}) {
      resample(halved(leaf, axis, taps_per_phase), 1 + 24.0 / taps_per_phase, true);
    }
  }

  // The terms of a 2D sum cover one support, so FIRs that are alike change together.
  void resize_dense(Axis axis, int front, int back, double error_ratio, double added_error) {
    Node tree = tree_;
    const std::vector<Node*> nodes = all_nodes(tree);
    const Span span = support(*nodes[index_], axis);
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const bool alike = context_.dims == 2 && nodes[i]->as<Fir>() && own_axis(*nodes[i]) == axis &&
                         support(*nodes[i], axis) == span;
      if (i != index_ && !alike) continue;
      if (i < index_ || !grow_leaf(*nodes[i], front, back)) return;
    }
    moves_.push_back({std::move(tree), error_ratio, added_error, false});
  }

  void vary(const Sparse& sparse) {
    for (int step = 1; step <= 1 + sparse.count / 3; step *= 2) {
      const double guess = 1 + double(step) / sparse.count;
      resize(Sparse{sparse.axis, sparse.offset, sparse.width, sparse.count + step}, 1 / guess);
      if (step < sparse.count)
        resize(Sparse{sparse.axis, sparse.offset, sparse.width, sparse.count - step}, guess);
    }
  }

  template <class Group>
  void drop_each_child(const Group& group, bool can_weigh) {
    for (std::size_t i = 0; i < group.children.size() && group.children.size() > 1; ++i) {
      Group rest = group;
      rest.children.erase(rest.children.begin() + i);
      Node node = rest;
      if constexpr (std::is_same_v<Group, Cascade>) {
        const std::optional<Axis> axis = only_axis(group.children[i]);
        if (!axis || !works_along(node, *axis)) continue;
        node = centred(node, *axis, support(group, *axis));
      }
      reshape(node, can_weigh ? 1 : 4, can_weigh ? context_.diagnosis->change(index_, node) : 0);
    }
  }

  void vary(const Cascade& cascade) {
    drop_each_child(cascade, false);
    const Node node = cascade;
    const bool is_only_term =
        std::ranges::none_of(all_nodes(tree_), [](const Node* n) { return n->as<Sum>(); });
    if (!only_axis(node) && is_only_term) reshape(Sum{{node, unfitted(node)}}, 0.5);
  }

  void vary(Sum sum) {
    drop_each_child(sum, context_.diagnosis != nullptr);
    const Node last = sum.children.back();
    if (!last.as<Tiir>() && only_axis(last)) return;
    sum.children.push_back(unfitted(last));
    reshape(sum, 0.5);
  }

  void vary(const Stride& stride) {
    for (const int change : {-1, 1}) {
      Stride other = stride;
      other.tower.order += change;
      reshape(centred(other, stride.axis, support(stride, stride.axis)), std::pow(4, -change));
      reshape(stretched(stride, stride.axis, 1, {change}), std::pow(8, change));
    }
    const int width = stride.tower.order * stride.factor;
    const Node resampler =
        resampled(unfitted(*stride.child), stride.axis, {stride.factor, width, width});
    reshape(centred(resampler, stride.axis, support(stride, stride.axis)), 2);
  }

  void vary_filters(const Resample& op) {
    for (const int pre : {-1, 0, 1}) {
      for (const int post : {-1, 0, 1}) {
        Resample other = op;
        if (!set_taps_per_phase(other, true, pre) || !set_taps_per_phase(other, false, post))
          continue;
        const auto effect = [](int change) { return change < 0 ? 1.6 : change > 0 ? 0.85 : 1; };
        resample(other, effect(pre) * effect(post), false);
      }
    }
    const int half = op.factor / 2;
    for (const bool prefilter : {true, false}) {
      // Half a tap a phase less or more, and the same width earlier or later.
      for (const auto& [front, back] : {std::pair{-half / 2, half / 2 - half},
                                        {half / 2, half - half / 2},
                                        {half, -half},
                                        {-half, half}}) {
        Resample other = op;
        if (grow_filter(other, prefilter, front, back))
          resample(other, std::pow(0.85, (front + back) / half), false);
      }
    }
  }

  void vary(const Resample& given) {
    const Resample op = with_free_filters(given, has_parameters(*given.child));
    vary_filters(op);
    for (const int change : {-1, 1}) {
      resample(stretched(op, op.axis, 1, {change, 0}), change > 0 ? 6 : 0.6, true);
      if (period(*op.child, op.axis) > 1)
        resample(stretched(op, op.axis, 1, {change, -change}), 1.2, true);
    }
    if (op.factor > 2) {
      Node split = stretched(op, op.axis, 1, {-1, 0});
      Node& inside = *split.as<Resample>()->child;
      inside = halved(inside, op.axis, ceil_div(width(op.prefilter, op.factor), op.factor));
      resample(split, 1.2, true);
    }
    const auto* inner = op.child->as<Resample>();
    if (inner == nullptr || inner->axis != op.axis) return;
    for (const int change : {0, -1, -2}) {
      Resample one = merged(op, with_free_filters(*inner, has_parameters(*inner->child)));
      if (set_taps_per_phase(one, true, change) && set_taps_per_phase(one, false, change)) {
        resample(one, std::pow(2, -change), true);
      }
    }
  }

  const Node& tree_;
  const MoveContext& context_;
  std::size_t index_ = 0;  // of the node being varied, in all_nodes()
  std::vector<Move> moves_;
};

}  // namespace

std::vector<Move> moves_of(const Node& tree, const MoveContext& context) {
  return Mover(tree, context).all();
}

}  // namespace ff::search
