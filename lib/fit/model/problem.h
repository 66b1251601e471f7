// The least-squares problem: which values of a tree are free, and the loss that they give.
#pragma once

#include <functional>
#include <vector>

#include "fit/model/kernel.h"
#include "fit/model/network.h"

namespace ff {

struct Goal {
  Goal(Kernel wanted, double weight_of_flat_error);

  Kernel kernel;
  double energy, sum;
  double flat_weight;  // of the mean squared error on a constant input
};

// The tree's responses at one set of values.
struct Evaluation {
  std::vector<Product> products;
  std::vector<double> flat_errors;  // by output phase, row by row; empty if they have no weight
  double loss = 0;                  // mean |e|^2 + flat_weight mean d^2
};

// Whether the fit may change a value of a part.
using Freedom = std::function<bool(const Part& part, int value)>;
inline bool all_values(const Part&, int) { return true; }
inline bool no_values(const Part&, int) { return false; }

class Problem {
 public:
  static constexpr int kFixed = -1;

  // Both the tree, whose values it changes, and the goal have to outlive it.
  Problem(Node& tree, const Goal& goal, const Freedom& is_free);

  const Network& network() const { return network_; }
  const Goal& goal() const { return goal_; }
  int size() const { return size_; }
  // For each value of the part, its place among the free ones.
  const std::vector<int>& columns(int part) const { return columns_[part]; }

  std::vector<double> values() const;
  void set_values(const std::vector<double>& values) const;
  Evaluation evaluate() const;

 private:
  Network network_;
  const Goal& goal_;
  std::vector<std::vector<int>> columns_;
  int size_ = 0;
};

// The sum of the products' outputs for a constant input of 1, less `wanted`.
std::vector<double> flat_errors(const std::vector<Product>& products, std::array<int, 2> period,
                                double wanted);

// The mean of the squared response, over all phases.
double mean_energy(const std::vector<Product>& products);

}  // namespace ff
