// A design that is not fitted yet, with the error that it is expected to have.
#pragma once

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <string>
#include <vector>

#include "design/tree.h"

namespace ff::search {

// Errors are shares of the target's energy. Float32 arithmetic cannot do better than this one.
inline constexpr double kLeastError = 1e-14;

inline double snr_of(double error) { return -10 * std::log10(std::max(error, kLeastError)); }
inline double error_of(double snr_db) { return std::pow(10, -snr_db / 10); }

// The errors that are worth planning for.
struct ErrorRange {
  double least = kLeastError;
  double most = 1;
};

struct Candidate {
  Node tree;
  double error = 1;
  double spread_db = 4;  // how far the fit is likely to land from that
  double cost = 0;
};

// Equal for trees that differ only in widths and offsets.
std::string outline(const Node& tree);

// Keeps the items that no other of their kind beats in both `cost` and `error`, and that none at
// all beats at less than `slack` times their cost.
template <class Item, class Kind>
void keep_promising(std::vector<Item>& items, double slack, const Kind& kind_of) {
  std::ranges::stable_sort(items, {},
                           [](const Item& item) { return std::pair(item.cost, item.error); });
  std::map<std::invoke_result_t<Kind, Item>, double> least_of_kind;
  std::vector<Item> kept;
  std::size_t cheaper = 0;
  double least_of_cheaper = INFINITY;
  for (Item& item : items) {
    for (; cheaper < kept.size() && kept[cheaper].cost < slack * item.cost; ++cheaper) {
      least_of_cheaper = std::min(least_of_cheaper, kept[cheaper].error);
    }
    if (item.error >= least_of_cheaper) continue;
    double& least = least_of_kind.try_emplace(kind_of(item), INFINITY).first->second;
    if (item.error >= least) continue;
    least = item.error;
    kept.push_back(std::move(item));
  }
  items = std::move(kept);
}

inline void append(std::vector<Candidate>& all, std::vector<Candidate> more) {
  std::ranges::move(more, std::back_inserter(all));
}

}  // namespace ff::search
