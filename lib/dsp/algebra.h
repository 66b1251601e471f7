// The little dense linear algebra that predictions need.
#pragma once

#include <vector>

namespace ff::search {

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

}  // namespace ff::search
