#include "fit/model/network.h"

#include <algorithm>
#include <string>

#include "base/error.h"
#include "base/limits.h"

namespace ff {
namespace {

using Route = std::array<std::vector<Stage>, 2>;  // along x and y, in the order of the signal
using Spacing = std::array<int, 2>;

// Cascades of sums multiply out to exponentially many routes.
void check_size(const std::vector<Route>& routes) {
  constexpr std::size_t kMostStages = 4 * limits::kTreeNodes;
  std::size_t stages = 0;
  for (const Route& route : routes) stages += route[0].size() + route[1].size();
  if (stages <= kMostStages) return;
  throw Error("multiplied out, the tree's sums have more than " + std::to_string(kMostStages) +
              " stages");
}

class Expander {
 public:
  explicit Expander(std::vector<Part>& parts) : parts_(parts) {}

  // Extends every route by the node.
  void extend(std::vector<Route>& routes, Node& node, Spacing spacing) {
    const int axis = int(own_axis(node).value_or(Axis::x));
    const auto append = [&](Stage stage) {
      for (Route& route : routes) route[axis].push_back(stage);
    };
    const auto filter = [&](decltype(Part::source) source, int offset, bool is_exact = false) {
      append({int(parts_.size()), spacing[axis], offset * spacing[axis]});
      parts_.push_back({source, &node, is_exact});
    };
    const auto rate_filter = [&](RateFilter& rate, int offset, int factor, double tower_gain) {
      if (auto* free = std::get_if<FreeFilter>(&rate)) return filter(&free->taps, offset);
      filter(TowerPart{&std::get<Tower>(rate), factor, tower_gain}, offset);
    };
    const auto slower = [&](int factor) {
      Spacing wider = spacing;
      wider[axis] *= factor;
      return wider;
    };
    match(
        node, [&](Fir& fir) { filter(&fir.taps, fir.offset, fir.target_term.has_value()); },
        [&](Fft& fft) { filter(&fft.taps, fft.offset, fft.from_target); },
        [&](Tiir& tiir) { filter(&tiir, tiir.offset); },
        [&](Sparse& sparse) { filter(&sparse, sparse.offset); },
        [&](Cascade& cascade) {
          for (Node& child : cascade.children) extend(routes, child, spacing);
        },
        [&](Sum& sum) { routes = branched(routes, sum, spacing); },
        [&](Stride& op) {
          extend(routes, *op.child, slower(op.factor));
          filter(TowerPart{&op.tower, op.factor, double(op.factor)}, op.offset);
        },
        [&](Resample& op) {
          rate_filter(op.prefilter, op.offset, op.factor, 1);
          append({Stage::kComb, spacing[axis] * op.factor});
          extend(routes, *op.child, slower(op.factor));
          rate_filter(op.interpolator, 0, op.factor, op.factor);
        });
  }

 private:
  std::vector<Route> branched(const std::vector<Route>& routes, Sum& sum, Spacing spacing) {
    std::vector<Route> all;
    for (Node& child : sum.children) {
      std::vector<Route> branch = routes;
      extend(branch, child, spacing);
      all.insert(all.end(), branch.begin(), branch.end());
      check_size(all);
    }
    return all;
  }

  std::vector<Part>& parts_;
};

Path split_at_deepest_comb(const std::vector<Stage>& stages) {
  Path path;
  auto deepest = stages.begin();
  for (auto stage = stages.begin(); stage != stages.end(); ++stage) {
    if (stage->part != Stage::kComb || stage->spacing <= path.factor) continue;
    path.factor = stage->spacing;
    deepest = stage;
  }
  path.sides[kBefore].assign(std::make_reverse_iterator(deepest), stages.rend());
  path.sides[kAfter].assign(deepest + (path.factor > 1 ? 1 : 0), stages.end());
  return path;
}

}  // namespace

Span Chain::span() const {
  return {sides[kBefore].first + sides[kAfter].first, sides[kBefore].last() + sides[kAfter].last()};
}

Network::Network(Node& tree) {
  std::vector<Route> routes(1);
  Expander(parts).extend(routes, tree, {1, 1});
  check_size(routes);
  for (const Route& route : routes) {
    paths.push_back({split_at_deepest_comb(route[0]), split_at_deepest_comb(route[1])});
    for (const int axis : {0, 1}) period[axis] = std::max(period[axis], paths.back()[axis].factor);
  }
}

std::vector<Signal> Network::part_taps() const {
  std::vector<Signal> taps;
  taps.reserve(parts.size());
  for (const Part& part : parts) taps.push_back(part.taps());
  return taps;
}

std::vector<Product> Network::products() const {
  const std::vector<Signal> taps = part_taps();
  std::vector<Product> result(paths.size());
  for (std::size_t k = 0; k < paths.size(); ++k) {
    for (const int axis : {0, 1}) {
      const Path& path = paths[k][axis];
      result[k][axis].factor = path.factor;
      for (const int side : {kBefore, kAfter}) {
        const std::vector<Stage>& stages = path.sides[side];
        result[k][axis].sides[side] = run_stages(impulse(), stages, 0, int(stages.size()), taps);
      }
    }
  }
  return result;
}

int Network::stage_count() const {
  std::size_t count = 0;
  for (const auto& product : paths) {
    for (const Path& path : product)
      count += path.sides[kBefore].size() + path.sides[kAfter].size();
  }
  return int(count);
}

Signal placed(Signal taps, const Stage& stage) {
  taps.first = taps.first * stage.spacing + stage.delay;
  taps.step *= stage.spacing;
  return taps;
}

Signal run_stages(Signal signal, const std::vector<Stage>& stages, int from, int to,
                  const std::vector<Signal>& part_taps) {
  for (int i = from; i < to; ++i) {
    const Stage& stage = stages[i];
    signal = stage.part == Stage::kComb ? combed(signal, stage.spacing)
                                        : convolve(signal, placed(part_taps[stage.part], stage));
  }
  return signal;
}

Chain time_invariant(Signal taps) { return {1, {impulse(), std::move(taps)}}; }

Signal mean_response(const Chain& chain) {
  return scaled(convolve(chain.sides[kBefore], chain.sides[kAfter]), 1.0 / chain.factor);
}

Signal opposite_correlation(const Chain& a, const Chain& b, int side, Span lags) {
  return scaled(correlate(b.sides[1 - side], a.sides[1 - side], lags, std::min(a.factor, b.factor)),
                1.0 / std::max(a.factor, b.factor));
}

double mean_dot(const Chain& a, const Chain& b) {
  const Signal &own = a.sides[kAfter], &others = b.sides[kAfter];
  const Signal weights = opposite_correlation(a, b, kAfter, lag_span(own, others));
  return dot(weights, correlate(own, others, weights.span(), std::min(a.factor, b.factor)));
}

std::vector<double> flat_response(const Chain& chain, int period) {
  std::vector<double> output(period);
  const Signal& after = chain.sides[kAfter];
  const int mask = chain.factor - 1;
  for (int i = 0; i < after.size(); ++i) output[after.index(i) & mask] += after.values[i];
  const double gain = sum(chain.sides[kBefore]);
  for (int phase = period - 1; phase >= 0; --phase) output[phase] = gain * output[phase & mask];
  return output;
}

}  // namespace ff
