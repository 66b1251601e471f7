#include "conv/plan/part.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "conv/plan/cost.h"
#include "conv/plan/sums.h"

namespace ffconv {
namespace {

// The design of the largest taps, if it takes no more than `most` of them.
Design sparse_design(const float* taps, int count, double budget, int most, const Wishes& wishes) {
  // The largest so far, as a heap with the least on top.
  std::vector<std::pair<float, int>> largest;
  double error = 0;
  const auto drop_least = [&] {
    std::pop_heap(largest.begin(), largest.end(), std::greater<>());
    error += double(largest.back().first) * largest.back().first;
    largest.pop_back();
  };
  for (int j = 0; j < count && error <= budget; ++j) {
    if (taps[j] == 0) continue;
    largest.emplace_back(std::abs(taps[j]), j);
    std::push_heap(largest.begin(), largest.end(), std::greater<>());
    if (int(largest.size()) > most) drop_least();
  }
  Design design;
  design.cost = INFINITY;
  if (error > budget || largest.empty()) return design;
  while (largest.size() > 1 && error + double(largest[0].first) * largest[0].first <= budget)
    drop_least();
  Part& part = design.full_rate;
  part.kind = Part::Kind::sparse;
  for (const auto& tap : largest) part.delays.push_back(tap.second);
  std::sort(part.delays.begin(), part.delays.end());
  part.offset = part.delays.front(), part.width = part.delays.back() - part.offset + 1;
  for (int& delay : part.delays) part.taps.push_back(taps[delay]), delay -= part.offset;
  design.cost = part.cost = sparse_cost(int(part.taps.size()), wishes.lanes, wishes.call);
  design.error = error;
  return design;
}

}  // namespace

Excerpt shortest_excerpt(const float* taps, int count, double budget) {
  const auto power = [&](int j) { return double(taps[j]) * taps[j]; };
  // Cut the end as far as it goes, and then trade taps there for taps at the start.
  int end = count;
  std::vector<double> after = {0};
  for (; end > 1 && after.back() + power(end - 1) <= budget; --end)
    after.push_back(after.back() + power(end - 1));
  Excerpt best = {0, end, after.back()};
  double before = 0;
  for (int first = 1; first < count && (before += power(first - 1)) <= budget; ++first) {
    for (; before + after.back() > budget || end <= first; ++end) after.pop_back();
    if (end - first < best.width) best = {first, end - first, before + after.back()};
  }
  return best;
}

Part cheapest_part(int offset, int width, const Wishes& wishes, double call, int latency) {
  Part part = {Part::Kind::fir, offset, width};
  part.cost = fir_cost(width, wishes.lanes, call);
  if (width <= 16) return part;
  const int whole_call = std::max(1, int(call));
  ff_layout::Request request = {width, wishes.lanes, whole_call, whole_call};
  request.latency = offset + std::min(latency, 2 * ff_layout::kLargestBlock);
  request.most_taps = std::max(width, wishes.most_taps - offset / 4);
  const ff_layout::Layout layout = ff_layout::Chooser(request).best();
  // Its input is always copied, which the others can often avoid.
  const double cost = layout.cost + 2.0 / wishes.lanes + kCyclesPerStage / call;
  if (cost < part.cost) {
    part.kind = Part::Kind::fft, part.layout = layout, part.cost = cost;
    part.offset -= layout.delay;
  }
  return part;
}

Design plain_design(const float* taps, int count, double budget, const Wishes& wishes) {
  const Excerpt excerpt = shortest_excerpt(taps, count, budget);
  Design design;
  Part& part = design.full_rate;
  part = cheapest_part(excerpt.first, excerpt.width, wishes, wishes.call, wishes.latency);
  design.latency = std::max(0, -part.offset), part.offset += design.latency;
  design.error = excerpt.error, design.cost = part.cost;

  const double none = sparse_cost(0, wishes.lanes, wishes.call);
  const double most = (part.cost - none) / (sparse_cost(1, wishes.lanes, wishes.call) - none);
  Design sparse = sparse_design(taps, count, budget, int(most), wishes);
  if (sparse.cost < design.cost) return sparse;
  part.taps.assign(taps + excerpt.first, taps + excerpt.first + excerpt.width);
  return design;
}

}  // namespace ffconv
