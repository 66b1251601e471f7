// The design that ffconv's planner would run, as a tree.
#pragma once

#include <vector>

#include "target/target.h"

namespace ff::search {

// One tree with its parameters. It keeps to what a record can hold:
// factors that are powers of two, and FFTs with all their bins. It is the same on every CPU.
std::vector<Node> plan_designs(const Target& target, double min_snr_db, int max_latency);

}  // namespace ff::search
