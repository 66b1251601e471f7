// The little dense linear algebra that is not worth compiling for each vector width.
#pragma once

#include <complex>
#include <vector>

namespace ff {

// Solves a positive semidefinite Toeplitz system that is given by its first row.
std::vector<double> solve_toeplitz(const std::vector<double>& row,
                                   const std::vector<double>& right);

// Solves a positive definite system, whose matrix is given row by row.
std::vector<double> solve_definite(const std::vector<double>& matrix,
                                   const std::vector<double>& right);

// The energies, ascending, along the principal directions of `length` values of `signal` taken from
// each of `starts`.
std::vector<double> principal_energies(const std::vector<double>& signal,
                                       const std::vector<int>& starts, int length);

// The poles of a matrix pencil, whose two square matrices are given column by column. For each
// count of `modes`, it keeps at most that many principal directions of `now`, which is symmetric.
std::vector<std::vector<std::complex<double>>> pencil_poles(const double* now, const double* next,
                                                            int size,
                                                            const std::vector<int>& modes);

}  // namespace ff
