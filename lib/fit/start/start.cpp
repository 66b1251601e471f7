#include "fit/start/start.h"

#include <algorithm>
#include <cmath>

#include "design/towers.h"
#include "fit/solve/solver.h"
#include "fit/start/gain.h"
#include "fit/start/pencil.h"

namespace ff {
namespace {

int area(const Node& node) {
  return std::min(1.0 * support(node, Axis::x).width() * support(node, Axis::y).width(), 1e9);
}

void match_gain(Node& node, const Kernel& wanted) {
  const Kernel own = mean_kernel(node);
  double overlap = 0;
  for (const auto& [x, y] : own.terms) overlap += dot(x, project(wanted, 0, y));
  if (const double gain = overlap / energy(own); std::isnormal(gain)) amplify(node, gain);
}

void start_tower(Tower& tower, const Band& band) {
  if (tower.cos_omega == 1 && tower.order > 1) tower.cos_omega = std::cos(band.centre);
}

class Starter {
 public:
  explicit Starter(const StartStyle& style) : style_(style) {}

  void start(Node& node, const Kernel& everywhere) const {
    if (is_fitted(node)) return;
    const Kernel wanted = cropped(everywhere, node);
    const auto taps = [&](Axis axis) { return project(wanted, int(axis), impulse()).values; };
    match(
        node, [&](Fir& fir) { fir.taps = taps(fir.axis); },
        [&](Fft& fft) { fft.taps = taps(Axis::x); },
        [&](Tiir& tiir) {
          std::vector<double> samples = taps(tiir.axis);
          if (!tiir.causal) std::ranges::reverse(samples);
          const Resonance resonance = strongest_resonance(samples, style_.shortens_tiirs);
          tiir.coefficients = resonance.coefficients;
          set_width(tiir, resonance.width);
        },
        [&](Sparse& sparse) { keep_largest_taps(sparse, taps(sparse.axis)); },
        [&](Cascade& cascade) {
          start_cascade(cascade.children, wanted);
          match_gain(node, wanted);
        },
        [&](Sum& sum) { start_sum(sum.children, wanted); },
        [&](Stride& op) {
          start_tower(op.tower, strongest_band(wanted, int(op.axis), op.factor));
          const Signal fill = {0, 1, interpolator_taps(op)};
          start_core(*op.child, op.axis, {op.factor, {impulse(op.offset), fill}}, wanted);
        },
        [&](Resample& op) {
          const bool has_core = is_fitted(*op.child);
          const Band band = strongest_band(wanted, int(op.axis), op.factor);
          start_filter(op.prefilter, band, op.factor, 1, style_.prefilter_tilt);
          start_filter(op.interpolator, band, op.factor, op.factor, style_.interpolator_tilt);
          const Signal before = {op.offset, 1, prefilter_taps(op)},
                       after = {0, 1, interpolator_taps(op)};
          start_core(*op.child, op.axis, {op.factor, {before, after}}, wanted);
          if (has_core) match_gain(node, wanted);
        });
  }

 private:
  void start_filter(RateFilter& filter, const Band& band, int factor, double gain,
                    double tilt) const {
    auto* free = std::get_if<FreeFilter>(&filter);
    if (free == nullptr) return start_tower(std::get<Tower>(filter), band);
    if (!free->taps.empty()) return;
    free->taps =
        scaled({0, 1, band_filter(band, free->width, factor, style_.shape, tilt)}, gain).values;
  }

  void start_core(Node& core, Axis axis, const Chain& around, Kernel wanted) const {
    for (OuterProduct& term : wanted.terms) {
      term[int(axis)] = core_for(around, term[int(axis)], support(core, axis));
    }
    start(core, wanted);
  }

  // Each branch takes what the ones before it have left.
  void start_sum(std::vector<Node>& branches, const Kernel& wanted) const {
    std::vector<Node*> order;
    order.reserve(branches.size());
    for (Node& branch : branches) order.push_back(&branch);
    // An FIR takes all of its window, which would leave a hole in what a smooth branch sees.
    std::ranges::stable_sort(order, {}, [](const Node* node) {
      const int kind = node->as<Tiir>()                     ? 3
                       : node->as<Sparse>()                 ? 2
                       : node->as<Fir>() || node->as<Fft>() ? 1
                                                            : 0;
      return std::tuple(!is_fitted(*node), kind, -area(*node));
    });
    Kernel left = wanted;
    for (std::size_t i = 0; i < order.size(); ++i) {
      const bool has_new_poles = !is_fitted(*order[i]) && holds_tiir(*order[i]);
      start(*order[i], left);
      if (i + 1 == order.size()) break;
      if (has_new_poles) {
        left = refine_together({order.begin(), order.begin() + std::ptrdiff_t(i) + 1}, wanted);
      } else {
        subtract(left, mean_kernel(*order[i]));
      }
    }
  }

  // Poles are only roughly right at first, and the next branch would go after their error.
  // Returns what is left.
  static Kernel refine_together(const std::vector<Node*>& branches, const Kernel& wanted) {
    constexpr int kIterations = 20, kWidestFir = 128, kMostBranches = 6;
    std::vector<Node*> moving;
    Kernel left = wanted;
    Sum together;
    const Span newest = support(*branches.back(), Axis::x);
    for (Node* branch : std::vector(branches.rbegin(), branches.rend())) {
      const Span span = support(*branch, Axis::x);
      if (std::ssize(moving) < kMostBranches && intersection(span, newest).width() > 0 &&
          (holds_tiir(*branch) || span.width() <= kWidestFir)) {
        moving.push_back(branch);
        together.children.push_back(*branch);
      } else {
        subtract(left, mean_kernel(*branch));
      }
    }
    Node sum = std::move(together);
    const Goal goal(cropped(left, sum), 0);
    minimise(Problem(sum, goal, all_values), {.iterations = kIterations});
    for (std::size_t i = 0; i < moving.size(); ++i) *moving[i] = *children(sum)[i];
    subtract(left, mean_kernel(sum));
    return left;
  }

  // Along each axis the widest stage makes up for the others, which start as roots of the response.
  void start_cascade(std::vector<Node>& stages, const Kernel& wanted) const {
    std::vector<Node*> open;
    std::array<Chain, 2> done;
    const auto finish = [&](Node& stage) {
      const OuterProduct own = leading_term(mean_kernel(stage));
      for (const int axis : {0, 1})
        done[axis].sides[kAfter] = convolve(done[axis].sides[kAfter], own[axis]);
    };
    for (Node& stage : stages) is_fitted(stage) ? finish(stage) : open.push_back(&stage);
    std::ranges::stable_sort(open, {}, [](const Node* node) { return area(*node); });
    const OuterProduct leading = leading_term(wanted);
    for (auto stage = open.begin(); stage != open.end(); ++stage) {
      std::array<bool, 2> is_last{};
      for (const Axis axis : kAxes) {
        is_last[int(axis)] = std::none_of(
            stage + 1, open.end(), [&](const Node* later) { return works_along(*later, axis); });
      }
      const bool takes_all = is_last[0] && is_last[1] && works_along(**stage, Axis::x) &&
                             works_along(**stage, Axis::y);
      Kernel share = takes_all ? wanted : Kernel{{leading}};
      for (const Axis axis : kAxes) {
        const Span span = support(**stage, axis);
        for (OuterProduct& term : share.terms) {
          Signal& along = term[int(axis)];
          if (!works_along(**stage, axis)) {
            along = impulse();
          } else if (is_last[int(axis)]) {
            along = core_for(done[int(axis)], along, span);
          } else if (open.back()->as<Sparse>()) {
            along = strongest_excerpt(along, span);
          } else {
            along = spectral_root(
                along, std::pow(1.0 * span.width() / std::max(span.width(), along.size()), 2),
                span);
          }
        }
      }
      start(**stage, share);
      finish(**stage);
    }
  }

  StartStyle style_;
};

}  // namespace

void start(Node& tree, const Kernel& wanted, const StartStyle& style) {
  Starter(style).start(tree, wanted);
}

}  // namespace ff
