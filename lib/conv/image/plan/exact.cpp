#include "conv/image/plan/exact.h"

#include <algorithm>
#include <utility>

namespace ffconv::image {
namespace {

// The steps from each row to the next, which are few where the columns are runs of one value.
Matrix steps_of(const Matrix& taps) {
  Matrix steps(taps.width, taps.height + 1);
  add_scaled(steps[1], 1, taps[0], taps.values.size());
  add_scaled(steps[0], -1, taps[0], taps.values.size());
  return steps;
}

// None if they would cost more than `most`.
std::vector<Term> exact_terms(const Matrix& taps, double most) {
  constexpr double kRounding =
      1e-14;  // of the energy: a few times what float taps have lost already
  const double each = core_cost(ImageCore::kSeparable, taps.width, taps.height, 1, {}, {});
  if (each >= most) return {};
  const double negligible = kRounding * energy_of(taps.values);
  Matrix rest = taps;
  std::vector<Term> terms;
  while (energy_of(rest.values) > negligible) {
    if (each * double(terms.size() + 1) >= most) return {};
    terms.push_back(take_term(rest));
  }
  return terms;
}

}  // namespace

CoreDesign dense_core(const Matrix& taps, Rate x, Rate y) {
  return {dense_kind(taps.width, taps.height, x, y), taps.width, taps.height, 0,
          std::vector<float>(taps.values.begin(), taps.values.end())};
}

CoreDesign separable_core(const std::vector<Term>& terms) {
  CoreDesign core = {ImageCore::kSeparable, int(terms[0].row.size()), int(terms[0].column.size()),
                     int(terms.size())};
  for (const Term& term : terms) {
    core.taps.insert(core.taps.end(), term.column.begin(), term.column.end());
    core.taps.insert(core.taps.end(), term.row.begin(), term.row.end());
  }
  return core;
}

CoreDesign sparse_core(const Matrix& taps) {
  CoreDesign core = {ImageCore::kSparse, taps.width, taps.height};
  for (int y = 0; y < taps.height; ++y) {
    for (int x = 0; x < taps.width; ++x) {
      if (taps[y][x] == 0) continue;
      core.taps.push_back(float(taps[y][x]));
      core.places.push_back(x), core.places.push_back(y), ++core.terms;
    }
  }
  return core;
}

Matrix taps_of(const CoreDesign& core) {
  Matrix taps(core.width, core.height);
  if (core.terms == 0) std::copy(core.taps.begin(), core.taps.end(), taps.values.begin());
  for (int term = 0; term < core.terms; ++term) {
    if (core.kind == ImageCore::kSeparable) {
      const float *column = &core.taps[std::size_t(term) * (core.height + core.width)],
                  *row = column + core.height;
      for (int y = 0; y < core.height; ++y) {
        for (int x = 0; x < core.width; ++x) taps[y][x] += double{column[y]} * row[x];
      }
      continue;
    }
    const int x = core.places[2 * term], end = core.places[2 * term + 1];
    if (core.kind == ImageCore::kSparse) taps[end][x] = core.taps[term];
    for (int y = 0; core.kind == ImageCore::kRuns && y < end; ++y) taps[y][x] += core.taps[term];
  }
  return taps;
}

double cost_of(const CoreDesign& core, Rate x, Rate y) {
  return core_cost(core.kind, core.width, core.height, core.terms, x, y);
}

Kernel trimmed(Kernel kernel) {
  const Matrix& taps = kernel.taps;
  Range columns = {taps.width, 0}, rows = {taps.height, 0};
  for (int y = 0; y < taps.height; ++y) {
    int first = 0, end = taps.width;
    while (first < end && taps[y][first] == 0) ++first;
    while (first < end && taps[y][end - 1] == 0) --end;
    if (first == end) continue;
    columns = {std::min(columns.first, first), std::max(columns.end, end)};
    rows = {std::min(rows.first, y), y + 1};
  }
  if (rows.size() <= 0) return {Matrix(1, 1)};
  if (columns.size() == taps.width && rows.size() == taps.height) return kernel;
  return {part_of(taps, columns, rows), kernel.left + columns.first, kernel.top + rows.first};
}

Design exact_design(const Kernel& kernel, bool is_detail) {
  const Matrix& taps = kernel.taps;
  CoreDesign best = dense_core(taps, {}, {});
  if (is_detail) best.kind = ImageCore::kDirect;
  const auto is_cheaper = [&](ImageCore::Kind kind, int terms) {
    return terms > 0 && core_cost(kind, taps.width, taps.height, terms, {}, {}) < cost_of(best);
  };
  int used = 0, steps = 0;
  for (std::size_t i = 0; i < taps.values.size(); ++i) {
    used += taps.values[i] != 0 ? 1 : 0;
    steps +=
        taps.values[i] != (i < std::size_t(taps.width) ? 0 : taps.values[i - taps.width]) ? 1 : 0;
  }
  for (int x = 0; x < taps.width; ++x) steps += taps[taps.height - 1][x] != 0 ? 1 : 0;
  if (is_cheaper(ImageCore::kSparse, used)) best = sparse_core(taps);
  if (!is_detail && is_cheaper(ImageCore::kRuns, steps)) {
    best = sparse_core(steps_of(taps));
    best.kind = ImageCore::kRuns, best.height = taps.height;
  }
  if (const std::vector<Term> terms = exact_terms(taps, cost_of(best)); !terms.empty())
    best = separable_core(terms);
  Design design;
  design.cost = resampling_cost({}, {}) + cost_of(best);
  design.main = {{1, kernel.left}, {1, kernel.top}, std::move(best)};
  return design;
}

}  // namespace ffconv::image
