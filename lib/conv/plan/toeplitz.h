// A symmetric, banded Toeplitz matrix A, factored as L L'.
#pragma once

#include <vector>

namespace ffconv {

// The factor of a leading block of A is the same block of L, so a vector may be shorter than A.
class BandedToeplitz {
 public:
  // A has lags[k] on the kth diagonals.
  BandedToeplitz(const std::vector<double>& lags, int size);

  // False if A is not positive definite, to rounding.
  bool is_factored() const { return !columns_.empty(); }
  // Divide by L, and by L'.
  void forward(std::vector<double>& x) const;
  void backward(std::vector<double>& x) const;

 private:
  const double* column(int index) const;

  int band_;
  std::vector<double> columns_;  // from the diagonal down, until they no longer change
};

}  // namespace ffconv
