#include "dsp/separable.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <random>

#include "dsp/scalar_eigen.h"

namespace ff {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double kNegligibleEnergy = 0x1p-48;  // as a share of the whole

// An orthonormal basis of the columns by pivoted Gram-Schmidt, if a small one exists.
std::optional<MatrixXd> small_basis(MatrixXd rest) {
  constexpr Eigen::Index kMostVectors = 40;
  const double negligible = kNegligibleEnergy / 2 * rest.squaredNorm();
  MatrixXd basis = MatrixXd::Zero(rest.rows(), kMostVectors);
  for (Eigen::Index rank = 0; rank < kMostVectors; ++rank) {
    const VectorXd energies = rest.colwise().squaredNorm();
    if (energies.sum() <= negligible) return basis.leftCols(rank);
    Eigen::Index pivot = 0;
    energies.maxCoeff(&pivot);
    VectorXd next = rest.col(pivot);
    for (Eigen::Index k = 0; k < rank; ++k) next -= basis.col(k).dot(next) * basis.col(k);
    next.normalize();
    for (Eigen::Index k = 0; k < rest.cols(); ++k) rest.col(k) -= next.dot(rest.col(k)) * next;
    basis.col(rank) = next;
  }
  return {};
}

MatrixXd orthonormal(const MatrixXd& columns) {
  const Eigen::HouseholderQR<MatrixXd> factors(columns);
  return factors.householderQ() * MatrixXd::Identity(columns.rows(), columns.cols());
}

// Subspace iteration from a random start, which no pattern in the taps can hide from. The basis
// also spans the constant vector, so a projection onto it keeps the sum of each column.
MatrixXd dominant_basis(const MatrixXd& matrix, int size) {
  constexpr int kIterations = 2;
  std::mt19937 engine;
  MatrixXd across(matrix.cols(), size - 1);
  for (double& value : across.reshaped()) value = double(engine()) * 0x1p-31 - 1;
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    across = orthonormal(matrix.transpose() * orthonormal(matrix * across));
  }
  MatrixXd columns = MatrixXd::Ones(matrix.rows(), size);
  columns.leftCols(size - 1) = matrix * across;
  return orthonormal(columns);
}

// Through the Gram matrix, whose precision is just what kNegligibleEnergy asks for.
MatrixXd left_singular_vectors(const MatrixXd& matrix) {
  const MatrixXd gram = matrix * matrix.transpose();
  return Eigen::SelfAdjointEigenSolver<MatrixXd>(gram).eigenvectors();
}

void fix_sign(SeparableTerm& term) {
  const double peak = std::abs(std::ranges::max(term.x, {}, [](double v) { return std::abs(v); }));
  if (*std::ranges::find_if(term.x, [&](double v) { return std::abs(v) >= peak / 3; }) > 0) return;
  for (double& value : term.x) value = -value;
  for (double& value : term.y) value = -value;
}

void drop_negligible(std::vector<SeparableTerm>& terms, double dropped, double energy) {
  while (terms.size() > 1) {
    dropped += std::pow(terms.back().singular_value, 2);
    if (dropped > kNegligibleEnergy * energy) return;
    terms.pop_back();
  }
}

}  // namespace

Separation separate(const Grid& taps, int most) {
  // The matrix's columns run along the shorter axis, which keeps the Gram matrix small.
  const bool columns_along_x = taps.width <= taps.height;
  MatrixXd matrix = Eigen::Map<const MatrixXd>(taps.values.data(), taps.width, taps.height);
  if (!columns_along_x) matrix.transposeInPlace();
  const double energy = matrix.squaredNorm();

  std::optional<MatrixXd> basis = small_basis(matrix);
  if (!basis && most < matrix.rows()) basis = dominant_basis(matrix, most);
  const MatrixXd left = basis
                            ? MatrixXd(*basis * left_singular_vectors(basis->transpose() * matrix))
                            : left_singular_vectors(matrix);
  const MatrixXd right = matrix.transpose() * left;
  // Not a difference of energies, whose rounding would hide what is negligible.
  matrix.noalias() -= left * right.transpose();
  const double energy_left = matrix.squaredNorm();

  std::vector<SeparableTerm> terms;
  for (Eigen::Index k = left.cols() - 1; k >= 0; --k) {
    const double value = right.col(k).norm();
    if (value == 0) continue;
    const VectorXd a = left.col(k) * std::sqrt(value), b = right.col(k) / std::sqrt(value);
    SeparableTerm term{value, {a.data(), a.data() + a.size()}, {b.data(), b.data() + b.size()}};
    if (!columns_along_x) std::swap(term.x, term.y);
    fix_sign(term);
    terms.push_back(std::move(term));
  }
  std::ranges::stable_sort(terms, std::greater(), &SeparableTerm::singular_value);
  if (energy_left > kNegligibleEnergy * energy) return {std::move(terms), energy_left};
  drop_negligible(terms, energy_left, energy);
  return {std::move(terms)};
}

}  // namespace ff
