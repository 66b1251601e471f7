#include "conv/plan/toeplitz.h"

#include <algorithm>
#include <cmath>

#include "conv/plan/sums.h"

namespace ffconv {

// Schur's algorithm: each column is the one before, turned against a second vector that dies away.
BandedToeplitz::BandedToeplitz(const std::vector<double>& lags, int size)
    : band_(int(lags.size())) {
  std::vector<double> column = lags;
  for (double& value : column) value /= std::sqrt(lags[0]);
  std::vector<double> rest = column;
  rest.push_back(0);
  for (int index = 0; index < size; ++index) {
    columns_.insert(columns_.end(), column.begin(), column.end());
    if (energy_of(rest.data() + 1, band_) < 1e-18 * lags[0]) return;
    const double reflection = rest[1] / column[0];
    if (!(std::abs(reflection) < 1)) {
      columns_.clear();
      return;
    }
    const double shrink = std::sqrt((1 - reflection) * (1 + reflection)), grow = 1 / shrink;
    for (int k = 0; k < band_; ++k) {
      column[k] = (column[k] - reflection * rest[k + 1]) * grow;
      rest[k] = rest[k + 1] * shrink - reflection * column[k];
    }
  }
}

const double* BandedToeplitz::column(int index) const {
  return &columns_[std::min(std::size_t(index) * band_, columns_.size() - band_)];
}

void BandedToeplitz::forward(std::vector<double>& x) const {
  const int size = int(x.size());
  for (int j = 0; j < size; ++j) {
    const double* below = column(j);
    const double value = x[j] /= below[0];
    for (int k = 1; k < std::min(band_, size - j); ++k) x[j + k] -= below[k] * value;
  }
}

void BandedToeplitz::backward(std::vector<double>& x) const {
  const int size = int(x.size());
  for (int j = size - 1; j >= 0; --j) {
    const double* below = column(j);
    x[j] = (x[j] - dot(below + 1, &x[j] + 1, std::min(band_, size - j) - 1)) / below[0];
  }
}

}  // namespace ffconv
