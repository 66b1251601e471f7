#include "fit/model/problem.h"

#include <algorithm>
#include <numeric>

namespace ff {

Goal::Goal(Kernel wanted, double weight_of_flat_error)
    : kernel(std::move(wanted)),
      energy(ff::energy(kernel)),
      sum(ff::sum(kernel)),
      flat_weight(weight_of_flat_error) {}

Problem::Problem(Node& tree, const Goal& goal, const Freedom& is_free)
    : network_(tree), goal_(goal), columns_(network_.parts.size()) {
  const std::vector<Part>& parts = network_.parts;
  std::vector<int> order;
  for (int p = 0; p < std::ssize(parts); ++p) {
    if (parts[p].is_exact) continue;
    columns_[p].assign(parts[p].values().size(), kFixed);
    order.push_back(p);
  }
  // Long FIRs come first, so that their bands do not fill in when the Gram matrix is factored.
  constexpr std::size_t kLong = 128;
  std::stable_partition(order.begin(), order.end(), [&](int p) {
    return columns_[p].size() > kLong && !parts[p].node->as<Resample>();
  });
  for (const int p : order) {
    for (int value = 0; value < std::ssize(columns_[p]); ++value) {
      if (is_free(parts[p], value)) columns_[p][value] = size_++;
    }
    if (std::ranges::max(columns_[p]) == kFixed) columns_[p].clear();
  }
}

std::vector<double> Problem::values() const {
  std::vector<double> all(size_);
  for (std::size_t p = 0; p < columns_.size(); ++p) {
    if (columns_[p].empty()) continue;
    const std::vector<double> own = network_.parts[p].values();
    for (std::size_t i = 0; i < own.size(); ++i) {
      if (columns_[p][i] != kFixed) all[columns_[p][i]] = own[i];
    }
  }
  return all;
}

void Problem::set_values(const std::vector<double>& values) const {
  for (std::size_t p = 0; p < columns_.size(); ++p) {
    if (columns_[p].empty()) continue;
    std::vector<double> own = network_.parts[p].values();
    for (std::size_t i = 0; i < own.size(); ++i) {
      if (columns_[p][i] != kFixed) own[i] = values[columns_[p][i]];
    }
    network_.parts[p].set_values(own.data());
  }
}

Evaluation Problem::evaluate() const {
  Evaluation result = {network_.products(), {}, 0};
  double overlap = 0;
  for (const auto& [x, y] : mean_kernel(result.products).terms) {
    for (const OuterProduct& term : goal_.kernel.terms)
      overlap += dot(x, term[0]) * dot(y, term[1]);
  }
  result.loss = mean_energy(result.products) - 2 * overlap + goal_.energy;
  if (goal_.flat_weight > 0) {
    const std::vector<double>& d = result.flat_errors =
        flat_errors(result.products, network_.period, goal_.sum);
    result.loss += goal_.flat_weight * std::inner_product(d.begin(), d.end(), d.begin(), 0.0) /
                   double(d.size());
  }
  return result;
}

std::vector<double> flat_errors(const std::vector<Product>& products, std::array<int, 2> period,
                                double wanted) {
  std::vector<double> errors(period[0] * period[1], -wanted);
  for (const Product& product : products) {
    const std::vector<double> row = flat_response(product[0], period[0]);
    const std::vector<double> column = flat_response(product[1], period[1]);
    for (int y = 0; y < period[1]; ++y) {
      for (int x = 0; x < period[0]; ++x) errors[y * period[0] + x] += row[x] * column[y];
    }
  }
  return errors;
}

double mean_energy(const std::vector<Product>& products) {
  double total = 0;
  for (std::size_t k = 0; k < products.size(); ++k) {
    for (std::size_t l = 0; l <= k; ++l) {
      const double along_x = mean_dot(products[k][0], products[l][0]);
      if (along_x != 0)
        total += (k == l ? 1 : 2) * along_x * mean_dot(products[k][1], products[l][1]);
    }
  }
  return total;
}

}  // namespace ff
