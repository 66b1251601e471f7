// A time-invariant response as a sum of outer products: what a tree, or a part of one, aims at.
#pragma once

#include <array>
#include <vector>

#include "fit/model/network.h"
#include "fit/model/signal.h"
#include "target/target.h"

namespace ff {

using OuterProduct = std::array<Signal, 2>;  // along x and y

// In 1D there is one term, and its y is an impulse.
struct Kernel {
  std::vector<OuterProduct> terms;
};

// What fits aim at: of a kernel of high rank, its leading terms.
Kernel target_kernel(const Target& target);
// What figures refer to: such a kernel has a term for each row.
Kernel whole_kernel(const Target& target);
// Over all phases.
Kernel mean_kernel(const std::vector<Product>& products);
Kernel mean_kernel(Node& tree);
// What lies within the node's support.
Kernel cropped(const Kernel& kernel, const Node& node);

double energy(const Kernel& kernel);
double sum(const Kernel& kernel);
void subtract(Kernel& kernel, const Kernel& part, double gain = 1);

// The kernel along `axis`, after a dot product with `across` along the other.
Signal project(const Kernel& kernel, int axis, const Signal& across);

// The outer product that is nearest to the kernel. Its y has a norm of 1.
OuterProduct leading_term(const Kernel& kernel);

}  // namespace ff
