#include "fit/model/slopes.h"

#include <algorithm>

#include "dsp/eigen.h"
#include "dsp/taps.h"

namespace ff {
namespace {

Span shift_span(const SlopeFamily& family) { return {family.shifts.front(), family.shifts.back()}; }

Span plus(Span a, Span b) { return {a.first + b.first, a.last + b.last}; }
Span minus(Span a, Span b) { return {a.first - b.last, a.last - b.first}; }

// Where any column of the family can be other than zero, on its side.
Span reach(const SlopeFamily& family) { return plus(family.base.span(), shift_span(family)); }

// The chain, with the bounds that its columns have.
Span side_reach(const ChainSlopes& slopes, int side) {
  Span span = slopes.chain.sides[side].span();
  for (const SlopeFamily& family : slopes.families) {
    if (family.side == side) span = hull(span, reach(family));
  }
  return span;
}

// result[shift] = sum over lags of weights[lag] correlation(a, b)[lag + shift].
Signal weighted_correlation(const Signal& weights, const Signal& a, const Signal& b, Span shifts,
                            int step, int factor) {
  if (weights.empty()) return {};
  const Signal plain = correlate(a, b, plus(weights.span(), shifts), std::min(step, factor));
  return correlate(weights, plain, shifts, step);
}

// Adds entries for a pair of families, of which the matrix holds one triangle.
struct PairEntries {
  TiledMatrix& gram;
  const SlopeFamily &f, &g;
  double weight;

  // value(i) is for f's column i, from `first` to `end`, with g's column j.
  template <class Value>
  void add(int first, int end, int j, const Value& value) const {
    const int doubled = &f != &g ? g.columns[j] : -1;
    const int* rows = f.columns.data();
    gram.add_along(g.columns[j], f.columns, first, end, [=, factor = weight](int i) {
      return (rows[i] == doubled ? 2 : 1) * factor * value(i);
    });
  }
};

// Two families on the same side give a Toeplitz block, and often a banded one.
void add_same_side(const PairEntries& entries, const Signal& weights, int factor) {
  const SlopeFamily &f = entries.f, &g = entries.g;
  const Signal by_distance =
      weighted_correlation(weights, f.base, g.base, minus(shift_span(f), shift_span(g)),
                           std::min(f.step, g.step), factor);
  if (by_distance.empty()) return;
  const int count = int(f.shifts.size()), last = by_distance.last();
  int nearest = 0, end = 0;
  for (int j = 0; j < std::ssize(g.shifts); ++j) {
    while (nearest < count && f.shifts[nearest] - g.shifts[j] < by_distance.first) ++nearest;
    while (end < count && f.shifts[end] - g.shifts[j] <= last) ++end;
    entries.add(&f == &g ? std::max(j, nearest) : nearest, end, j,
                [&, shift = g.shifts[j]](int i) { return by_distance.at(f.shifts[i] - shift); });
  }
}

// Entry (i, n) is the correlation of column i's side with `other`, at lag first + n factor.
Eigen::MatrixXd lag_table(const SlopeFamily& family, const Signal& other, Span lags, int factor) {
  const Signal correlation =
      correlate(family.base, other, plus(lags, shift_span(family)), std::min(family.step, factor));
  Eigen::MatrixXd table(family.shifts.size(), (lags.last - lags.first) / factor + 1);
  for (int n = 0; n < table.cols(); ++n) {
    for (int i = 0; i < table.rows(); ++i) {
      table(i, n) = correlation.at(lags.first + n * factor + family.shifts[i]);
    }
  }
  return table;
}

void add_opposite_sides(const PairEntries& entries, const Chain& a, const Chain& b) {
  const SlopeFamily &f = entries.f, &g = entries.g;
  const Signal &facing_f = b.sides[f.side], &facing_g = a.sides[g.side];
  const int factor = std::min(a.factor, b.factor);
  Span lags = intersection(minus(facing_f.span(), reach(f)), minus(facing_g.span(), reach(g)));
  lags.first = ceil_div(lags.first, factor) * factor;
  if (lags.width() <= 0) return;
  Eigen::MatrixXd block =
      lag_table(f, facing_f, lags, factor) * lag_table(g, facing_g, lags, factor).transpose();
  block /= std::max(a.factor, b.factor);
  for (int j = 0; j < block.cols(); ++j) {
    entries.add(0, int(block.rows()), j,
                [values = block.col(j).data()](int i) { return values[i]; });
  }
}

// The families of the part at stages[at], whose input is `inner`.
void add_families(std::vector<SlopeFamily>& families, const Problem& problem, int side,
                  const std::vector<Stage>& stages, int at, const Signal& inner,
                  const std::vector<Signal>& part_taps) {
  const Stage& stage = stages[at];
  const Part& part = problem.network().parts[stage.part];
  const std::vector<int>& columns = problem.columns(stage.part);
  const auto keep = [&](SlopeFamily family, const Signal& slope) {
    if (family.columns.empty() || family.columns.front() == Problem::kFixed) return;
    family.base = run_stages(convolve(inner, placed(slope, stage)), stages, at + 1,
                             int(stages.size()), part_taps);
    if (!family.base.empty()) families.push_back(std::move(family));
  };
  if (!part.is_linear()) {
    const std::vector<Signal> slopes = part.slopes();
    constexpr int kAnyStep = 1 << 20;
    for (std::size_t i = 0; i < slopes.size(); ++i)
      keep({side, {}, kAnyStep, {0}, {columns[i]}}, slopes[i]);
    return;
  }
  // A comb further out lets only delays by its own spacing through unchanged.
  int step = stage.spacing;
  for (std::size_t i = at + 1; i < stages.size(); ++i) {
    if (stages[i].part == Stage::kComb) step = std::max(step, stages[i].spacing);
  }
  const int phases = step / stage.spacing;
  std::vector<SlopeFamily> by_phase(phases, {side, {}, step, {}, {}});
  for (int value = 0; value < std::ssize(columns); ++value) {
    if (columns[value] == Problem::kFixed) continue;
    const int tap = part.tap_index(value);
    by_phase[tap % phases].shifts.push_back(tap / phases * step);
    by_phase[tap % phases].columns.push_back(columns[value]);
  }
  for (int phase = 0; phase < phases; ++phase) keep(std::move(by_phase[phase]), impulse(phase));
}

}  // namespace

ChainSlopes chain_slopes(const Problem& problem, const Path& path, const Chain& chain,
                         const std::vector<Signal>& part_taps) {
  ChainSlopes slopes = {chain, {}, {}};
  for (const int side : {kBefore, kAfter}) {
    const std::vector<Stage>& stages = path.sides[side];
    Signal inner = impulse();
    for (int at = 0; at < std::ssize(stages); ++at) {
      if (at > 0) inner = run_stages(std::move(inner), stages, at - 1, at, part_taps);
      if (stages[at].part == Stage::kComb || problem.columns(stages[at].part).empty()) continue;
      add_families(slopes.families, problem, side, stages, at, inner, part_taps);
    }
  }
  for (const SlopeFamily& family : slopes.families) {
    slopes.columns.insert(slopes.columns.end(), family.columns.begin(), family.columns.end());
  }
  return slopes;
}

std::vector<double> slope_dots(const ChainSlopes& slopes, const Chain& other) {
  std::vector<double> dots;
  dots.reserve(slopes.columns.size());
  const int factor = std::min(slopes.chain.factor, other.factor);
  Signal weights;
  int side = -1;
  for (const SlopeFamily& family : slopes.families) {
    const Signal& facing = other.sides[family.side];
    if (side != family.side) {
      side = family.side;
      weights = opposite_correlation(slopes.chain, other, side,
                                     minus(facing.span(), side_reach(slopes, side)));
    }
    const Signal by_shift =
        weighted_correlation(weights, family.base, facing, shift_span(family), family.step, factor);
    for (const int shift : family.shifts) dots.push_back(by_shift.at(shift));
  }
  return dots;
}

std::vector<double> flat_slopes(const ChainSlopes& slopes, int period) {
  std::vector<double> table;
  table.reserve(slopes.columns.size() * period);
  for (const SlopeFamily& family : slopes.families) {
    Chain undelayed = slopes.chain;
    undelayed.sides[family.side] = family.base;
    const std::vector<double> output = flat_response(undelayed, period);
    for (const int shift : family.shifts) {
      const auto turn = output.begin() + (family.side == kAfter ? floor_mod(-shift, period) : 0);
      std::rotate_copy(output.begin(), turn, output.end(), std::back_inserter(table));
    }
  }
  return table;
}

void add_gram(TiledMatrix& gram, const ChainSlopes& a, const ChainSlopes& b, double weight) {
  if (weight == 0 || a.families.empty() || b.families.empty()) return;
  std::array<Signal, 2> weights;
  for (const int side : {kBefore, kAfter}) {
    weights[side] = opposite_correlation(a.chain, b.chain, side,
                                         minus(side_reach(b, side), side_reach(a, side)));
  }
  for (const SlopeFamily& f : a.families) {
    for (const SlopeFamily& g : b.families) {
      const PairEntries entries = {gram, f, g, weight};
      if (f.side == g.side) {
        add_same_side(entries, weights[f.side], std::min(a.chain.factor, b.chain.factor));
      } else {
        add_opposite_sides(entries, a.chain, b.chain);
      }
      if (&f == &g) break;
    }
  }
}

}  // namespace ff
