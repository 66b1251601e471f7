#include "fit/model/jacobian.h"

#include <algorithm>

#include "dsp/eigen.h"

namespace ff {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

Eigen::Map<const VectorXd> as_vector(const std::vector<double>& values) {
  return {values.data(), std::ssize(values)};
}

Eigen::Map<const MatrixXd> as_matrix(const std::vector<double>& values, int rows) {
  return {values.data(), rows, std::ssize(values) / rows};
}

void scatter(double* total, const std::vector<int>& columns, const double* values, double weight) {
  for (std::size_t i = 0; i < columns.size(); ++i) total[columns[i]] += weight * values[i];
}

// The columns that one axis of the products has, and the place of each among them.
struct AxisColumns {
  std::vector<int> columns, place;

  template <class Products>
  AxisColumns(const Products& products, int axis, int size) : place(size, -1) {
    for (const auto& product : products) {
      for (const int column : product[axis].slopes.columns) place[column] = 0;
    }
    for (int column = 0; column < size; ++column) {
      if (place[column] < 0) continue;
      place[column] = int(columns.size());
      columns.push_back(column);
    }
  }
};

}  // namespace

Jacobian::Jacobian(const Problem& problem, const Evaluation& here)
    : problem_(problem), products_(here.products.size()), towards_goal_(problem.size()) {
  const Network& network = problem.network();
  const std::vector<Signal> taps = network.part_taps();
  for (std::size_t k = 0; k < products_.size(); ++k) {
    for (const int axis : {0, 1}) {
      Along& along = products_[k][axis];
      const Chain& chain = here.products[k][axis];
      along.slopes = chain_slopes(problem, network.paths[k][axis], chain, taps);
      if (problem.goal().flat_weight > 0) {
        along.flat = flat_response(chain, network.period[axis]);
        along.flat_slopes = flat_slopes(along.slopes, network.period[axis]);
      }
      if (along.slopes.columns.empty()) continue;
      const Signal across = mean_response(here.products[k][1 - axis]);
      const Chain wanted = time_invariant(project(problem.goal().kernel, axis, across));
      scatter(towards_goal_.data(), along.slopes.columns, slope_dots(along.slopes, wanted).data(),
              1);
    }
  }
}

TiledMatrix Jacobian::gram() const {
  TiledMatrix gram(problem_.size());
  for (const int axis : {0, 1}) {
    for (std::size_t k = 0; k < products_.size(); ++k) {
      if (products_[k][axis].slopes.columns.empty()) continue;
      for (std::size_t l = 0; l <= k; ++l) {
        const auto &a = products_[k], &b = products_[l];
        add_gram(gram, a[axis].slopes, b[axis].slopes,
                 mean_dot(a[1 - axis].slopes.chain, b[1 - axis].slopes.chain));
      }
    }
    if (problem_.goal().flat_weight > 0) add_flat_gram(gram, axis);
  }
  add_gram_across_axes(gram);
  return gram;
}

void Jacobian::add_flat_gram(TiledMatrix& gram, int axis) const {
  const std::array<int, 2> period = problem_.network().period;
  const double weight = problem_.goal().flat_weight / (period[0] * period[1]);
  const AxisColumns own(products_, axis, problem_.size());
  if (own.columns.empty()) return;
  // Gram-Schmidt on the other axis's outputs: they span few directions, and in 1D just one.
  MatrixXd across(period[1 - axis], products_.size());
  for (int k = 0; k < across.cols(); ++k) across.col(k) = as_vector(products_[k][1 - axis].flat);
  const double negligible = 1e-26 * across.squaredNorm();
  MatrixXd slopes(period[axis], own.columns.size());
  MatrixXd block = MatrixXd::Zero(slopes.cols(), slopes.cols());
  for (int largest = 0; across.colwise().squaredNorm().maxCoeff(&largest) > negligible;) {
    const VectorXd direction = across.col(largest).normalized();
    slopes.setZero();
    for (int k = 0; k < across.cols(); ++k) {
      const double share = direction.dot(across.col(k));
      across.col(k) -= share * direction;
      const Along& along = products_[k][axis];
      const auto table = as_matrix(along.flat_slopes, period[axis]);
      for (int i = 0; i < table.cols(); ++i) {
        slopes.col(own.place[along.slopes.columns[i]]) += share * table.col(i);
      }
    }
    block.selfadjointView<Eigen::Lower>().rankUpdate(slopes.transpose(), weight);
  }
  for (int j = 0; j < block.cols(); ++j) {
    for (int i = j; i < block.rows(); ++i) gram.at(own.columns[i], own.columns[j]) += block(i, j);
  }
}

// The sum over k and l of <dx_k, x_l> <y_k, dy_l>, and the same for the constant input.
void Jacobian::add_gram_across_axes(TiledMatrix& gram) const {
  const AxisColumns vertical(products_, 1, problem_.size());
  if (vertical.columns.empty()) return;
  const std::array<int, 2> period = problem_.network().period;
  const double flat_weight = problem_.goal().flat_weight / (period[0] * period[1]);
  const int count = int(products_.size());
  for (const auto& [x, y] : products_) {
    if (x.slopes.columns.empty()) continue;
    MatrixXd of_x = MatrixXd::Zero(std::ssize(x.slopes.columns), 2 * count);
    MatrixXd of_y = MatrixXd::Zero(std::ssize(vertical.columns), 2 * count);
    for (int l = 0; l < count; ++l) {
      const auto& [other_x, other_y] = products_[l];
      const auto place = [&, &columns = other_y.slopes.columns](int slot, const double* dots) {
        for (std::size_t i = 0; i < columns.size(); ++i)
          of_y(vertical.place[columns[i]], slot) = dots[i];
      };
      of_x.col(l) = as_vector(slope_dots(x.slopes, other_x.slopes.chain));
      place(l, slope_dots(other_y.slopes, y.slopes.chain).data());
      if (flat_weight == 0) continue;
      of_x.col(count + l).noalias() =
          as_matrix(x.flat_slopes, period[0]).transpose() * as_vector(other_x.flat);
      of_x.col(count + l) *= flat_weight;
      const VectorXd dots =
          as_matrix(other_y.flat_slopes, period[1]).transpose() * as_vector(y.flat);
      place(count + l, dots.data());
    }
    const MatrixXd block = of_x * of_y.transpose();
    for (int j = 0; j < block.cols(); ++j) {
      for (int i = 0; i < block.rows(); ++i) {
        gram.at(x.slopes.columns[i], vertical.columns[j]) += block(i, j);
      }
    }
  }
}

std::vector<double> Jacobian::gradient(const Evaluation& at) const {
  std::vector<double> gradient(problem_.size());
  for (const auto& own : products_) {
    for (const int axis : {0, 1}) {
      const ChainSlopes& slopes = own[axis].slopes;
      if (slopes.columns.empty()) continue;
      for (const Product& other : at.products) {
        scatter(gradient.data(), slopes.columns, slope_dots(slopes, other[axis]).data(),
                mean_dot(own[1 - axis].slopes.chain, other[1 - axis]));
      }
    }
  }
  for (std::size_t i = 0; i < gradient.size(); ++i) gradient[i] -= towards_goal_[i];
  if (!at.flat_errors.empty()) add_flat_gradient(gradient, at.flat_errors);
  return gradient;
}

void Jacobian::add_flat_gradient(std::vector<double>& gradient,
                                 const std::vector<double>& errors) const {
  const std::array<int, 2> period = problem_.network().period;
  const auto by_phase = as_matrix(errors, period[0]);
  for (const auto& own : products_) {
    const std::array<VectorXd, 2> along = {by_phase * as_vector(own[1].flat),
                                           by_phase.transpose() * as_vector(own[0].flat)};
    for (const int axis : {0, 1}) {
      const VectorXd dots =
          as_matrix(own[axis].flat_slopes, period[axis]).transpose() * along[axis];
      scatter(gradient.data(), own[axis].slopes.columns, dots.data(),
              problem_.goal().flat_weight / double(errors.size()));
    }
  }
}

}  // namespace ff
