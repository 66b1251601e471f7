#include "dsp/algebra.h"

#include "dsp/scalar_eigen.h"

namespace ff {

using Values = Eigen::Map<const Eigen::VectorXd>;

std::vector<double> solve_definite(const std::vector<double>& matrix,
                                   const std::vector<double>& right) {
  const int size = int(right.size());
  const Eigen::MatrixXd square = Eigen::Map<const Eigen::MatrixXd>(matrix.data(), size, size);
  const Eigen::VectorXd solution = square.ldlt().solve(Values(right.data(), size));
  return {solution.begin(), solution.end()};
}

std::vector<double> solve_toeplitz(const std::vector<double>& row,
                                   const std::vector<double>& right) {
  constexpr double kRidge = 1e-14;
  const int size = int(right.size());
  std::vector<double> matrix;
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i)
      matrix.push_back(row[std::abs(i - j)] * (i == j ? 1 + kRidge : 1));
  }
  return solve_definite(matrix, right);
}

std::vector<double> principal_energies(const std::vector<double>& signal,
                                       const std::vector<int>& starts, int length) {
  const int size = int(starts.size());
  Eigen::MatrixXd gram(size, size);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j <= i; ++j) {
      gram(i, j) = Values(&signal[starts[i]], length).dot(Values(&signal[starts[j]], length));
    }
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(gram, Eigen::EigenvaluesOnly);
  return {solver.eigenvalues().begin(), solver.eigenvalues().end()};
}

std::vector<std::vector<std::complex<double>>> pencil_poles(const double* now, const double* next,
                                                            int size,
                                                            const std::vector<int>& modes) {
  using Eigen::MatrixXd;
  const auto square = [&](const double* values) -> MatrixXd {
    return Eigen::Map<const MatrixXd>(values, size, size);
  };
  const Eigen::SelfAdjointEigenSolver<MatrixXd> squares(square(now));
  const Eigen::VectorXd& powers = squares.eigenvalues();
  const int rank = int((powers.array() > 1e-12 * powers[size - 1]).count());
  std::vector<std::vector<std::complex<double>>> found;
  for (const int most : modes) {
    const int kept = std::min(rank, most);
    if (kept == 0) continue;
    const MatrixXd basis = squares.eigenvectors().rightCols(kept);
    MatrixXd shift = MatrixXd(basis.transpose() * square(next)) * basis;
    for (int mode = 0; mode < kept; ++mode) shift.col(mode) /= powers[size - kept + mode];
    const Eigen::EigenSolver<MatrixXd> poles(shift, false);
    if (poles.info() == Eigen::Success)
      found.emplace_back(poles.eigenvalues().begin(), poles.eigenvalues().end());
  }
  return found;
}

}  // namespace ff
