// The known methods that the search is measured against, as trees.
#pragma once

#include <vector>

#include "search/random.h"
#include "target/target.h"

namespace ff::search {

// The exact methods. Each list is empty if the method does not suit the target.
std::vector<Node> direct_designs(const Target& target);
std::vector<Node> separable_designs(const Target& target);
std::vector<Node> fft_designs(const Target& target);
// The cost of the cheapest of them.
double exact_cost(const Target& target);

// The target's first 1, 2, ... separable terms.
std::vector<Node> svd_designs(const Target& target);
// Frequency response masking: a stride round an FIR, for every factor and order.
std::vector<Node> frm_designs(const Target& target);
// One convolution pyramid.
Node sample_pyramid(const Target& target, Random& random);

// These two come with their parameters, from the target's centre, spread and gain.
std::vector<Node> box3_designs(const Target& target);
std::vector<Node> yvv_designs(const Target& target);

}  // namespace ff::search
