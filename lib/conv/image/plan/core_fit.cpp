#include "conv/image/plan/core_fit.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "conv/image/plan/exact.h"

namespace ffconv::image {
namespace {

class CoreFitter {
 public:
  CoreFitter(const Goal& goal, const AxisProblem& x, const AxisProblem& y, const Matrix& projected,
             double most, double& effort)
      : goal_(goal),
        x_(x),
        y_(y),
        projected_(projected),
        effort_(effort),
        resampling_(resampling_cost(x.rate(), y.rate())),
        most_(most) {}

  Design run() {
    Matrix rest = whitened(projected_);
    best_.error = goal_.energy - energy_of(rest.values);
    const double spare = goal_.budget - best_.error;
    if (!(spare > 0)) return std::move(best_);
    // Whitening is causal, so the last rows hold just the energy that is lost without them.
    Matrix reversed = projected_;
    std::reverse(reversed.values.begin(), reversed.values.end());
    ends_ = profile_of(rest), starts_ = profile_of(whitened(std::move(reversed)));

    try_crops(spare, 0);
    const Window smallest = cropped(spare);
    for (int terms = 1, tried = 0; tried < 2 && cost_with(smallest, terms) < most_; ++terms) {
      if (!(energy_of(rest.values) > 0)) break;
      take_term(rest);
      effort_ += double(rest.values.size());
      const double left = spare - energy_of(rest.values);
      if (left > 0) try_crops(left, terms), ++tried;
    }
    return std::move(best_);
  }

 private:
  template <class Step>
  static Matrix along_rows(Matrix matrix, const Step& step) {
    Vector row;
    for (int y = 0; y < matrix.height; ++y) {
      row.assign(matrix[y], matrix[y] + matrix.width);
      step(row);
      std::copy(row.begin(), row.end(), matrix[y]);
    }
    return matrix;
  }

  Matrix solved(Matrix matrix, void (AxisProblem::*step)(Vector&) const) {
    effort_ += double(matrix.values.size());
    if (x_.rate().factor > 1)
      matrix = along_rows(std::move(matrix), [&](Vector& row) { (x_.*step)(row); });
    if (y_.rate().factor == 1) return matrix;
    return transposed(along_rows(transposed(matrix), [&](Vector& column) { (y_.*step)(column); }));
  }
  Matrix whitened(Matrix matrix) { return solved(std::move(matrix), &AxisProblem::whiten); }

  Window cropped(double allowed) const { return cropped_window(starts_, ends_, allowed); }

  // No terms stand for a dense core.
  double cost_with(const Window& window, int terms) const {
    const int width = window.columns.size(), height = window.rows.size();
    return resampling_ + (terms == 0 ? dense_cost(width, height, x_.rate(), y_.rate())
                                     : core_cost(ImageCore::kSeparable, width, height, terms,
                                                 x_.rate(), y_.rate()));
  }

  // What a crop loses is only an estimate, and keeping the kernel's sum costs something too.
  void try_crops(double spare, int terms) {
    int area = 0;
    for (const double share : {0.98, 0.75, 0.5, 0.3, 0.12, 0.03, 0.001}) {
      const Window window = cropped(share * spare);
      if (cost_with(window, terms) >= most_) return;
      const int before = std::exchange(area, window.columns.size() * window.rows.size());
      if (area != before && try_window(window, terms)) return;
    }
  }

  static Vector gains_of(const AxisProblem& axis, int count) {
    Vector gains(count, axis.mean_gain);
    axis.whiten(gains);
    return gains;
  }

  bool try_window(const Window& window, int count) {
    Matrix rest = whitened(part_of(projected_, window.columns, window.rows));
    double error = goal_.energy - energy_of(rest.values);
    std::vector<Term> terms;
    while (int(terms.size()) < count && energy_of(rest.values) > 0)
      terms.push_back(take_term(rest));
    if (count > 0) error += energy_of(rest.values);
    if (!(error <= goal_.budget) || int(terms.size()) < count) return false;

    // The mean gain is down' W across. Adding a multiple of that product to W mends it at least
    // cost.
    const Vector across = gains_of(x_, rest.width);
    Vector down = gains_of(y_, rest.height);
    if (count > 0) {
      Vector reached;
      for (const Term& term : terms)
        reached.push_back(dot(term.column.data(), down.data(), rest.height));
      down = std::move(reached);
    }
    const auto row = [&](std::size_t i) { return count > 0 ? terms[i].row.data() : rest[int(i)]; };
    double missing = goal_.sum;
    for (std::size_t i = 0; i < down.size(); ++i)
      missing -= down[i] * dot(row(i), across.data(), rest.width);
    const double step = missing / (energy_of(across) * energy_of(down));
    if (error + step * missing <= goal_.budget) {
      error += step * missing;
      for (std::size_t i = 0; i < down.size(); ++i)
        add_scaled(row(i), step * down[i], across.data(), across.size());
    } else if (std::abs(missing) > goal_.drift) {
      return false;
    }

    double sum = 0;
    for (Term& term : terms) {
      y_.unwhiten(term.column), x_.unwhiten(term.row);
      sum += sum_of(term.column) * sum_of(term.row);
    }
    if (count == 0)
      rest = solved(std::move(rest), &AxisProblem::unwhiten), sum = sum_of(rest.values);
    for (const double along_x : {x_.least_gain, x_.most_gain}) {
      for (const double along_y : {y_.least_gain, y_.most_gain}) {
        if (!(std::abs(sum * along_x * along_y - goal_.sum) <= goal_.drift)) return false;
      }
    }
    best_.main = {x_.design(window.columns.first, goal_.kernel.left),
                  y_.design(window.rows.first, goal_.kernel.top),
                  count > 0 ? separable_core(terms) : dense_core(rest, x_.rate(), y_.rate())};
    best_.error = std::max(error, 0.0);
    best_.cost = most_ = cost_with(window, count);
    return true;
  }

  const Goal& goal_;
  const AxisProblem &x_, &y_;
  const Matrix& projected_;
  double& effort_;
  double resampling_, most_;
  Profile starts_, ends_;
  Design best_;
};

}  // namespace

Design fit_core(const Goal& goal, const AxisProblem& x, const AxisProblem& y,
                const Matrix& projected, double most, double& effort) {
  if (!x.is_solvable() || !y.is_solvable()) return {};
  return CoreFitter(goal, x, y, projected, most, effort).run();
}

Design fit_sparse(const Goal& goal, double most) {
  const Vector& taps = goal.kernel.taps.values;
  const auto cost_with = [](std::size_t count) {
    return resampling_cost({}, {}) + core_cost(ImageCore::kSparse, 1, 1, int(count), {}, {});
  };
  std::size_t affordable = 0;
  while (affordable < taps.size() && cost_with(affordable + 1) < most) ++affordable;
  // The strongest taps, in a heap whose top is the weakest of them.
  std::vector<std::pair<double, std::size_t>> strongest;
  for (std::size_t i = 0; affordable > 0 && i < taps.size(); ++i) {
    if (strongest.size() == affordable) {
      if (std::abs(taps[i]) <= strongest.front().first) continue;
      std::pop_heap(strongest.begin(), strongest.end(), std::greater<>());
      strongest.pop_back();
    }
    strongest.emplace_back(std::abs(taps[i]), i);
    std::push_heap(strongest.begin(), strongest.end(), std::greater<>());
  }
  std::sort_heap(strongest.begin(), strongest.end(), std::greater<>());
  double error = goal.energy, missing = goal.sum;
  for (std::size_t count = 1; count <= strongest.size(); ++count) {
    const double tap = taps[strongest[count - 1].second];
    error -= tap * tap, missing -= tap;
    const double step = missing / double(count);
    if (tap == 0 || error + step * missing > goal.budget) continue;
    Kernel kept = {Matrix(goal.kernel.taps.width, goal.kernel.taps.height), goal.kernel.left,
                   goal.kernel.top};
    for (std::size_t i = 0; i < count; ++i)
      kept.taps.values[strongest[i].second] = taps[strongest[i].second] + step;
    Design design = exact_design(trimmed(std::move(kept)));
    design.error = std::max(error + step * missing, 0.0);
    return design;
  }
  return {};
}

}  // namespace ffconv::image
