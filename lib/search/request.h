// One target's search: what is asked for, what has been tried, and the designs to try next.
#pragma once

#include <string>
#include <unordered_set>
#include <vector>

#include "search/rank/floors.h"
#include "target/weight.h"

namespace ff::search {

struct FittedDesign {
  Node tree;
  double cost = 0;
  Figures figures;
};

// A design that was found for a target of another size.
struct Example {
  Node tree;
  Shape shape;
  std::optional<double> snr_db;
};

struct Request {
  const Target& target;
  std::string method;
  int count = 0;
  Floors floors;
  int max_latency = 0;
  const std::vector<FittedDesign>& fitted;
  const std::vector<Example>& examples;
  std::optional<Weight> weight = {};  // the SNR is then a weighted one
  bool aligns = false;                // spends latency that is left over on aligned loads
};

// Collects the new designs that obey the request.
class Proposals {
 public:
  // `tried` holds the structures that must not come again.
  Proposals(const Request& request, std::unordered_set<std::string> tried);

  // Returns whether the tree was taken.
  bool offer(Node tree);
  // Refuses dearer trees from now on.
  void limit_cost(double most) { most_cost_ = std::min(most_cost_, most); }

  int missing() const { return request_.count - int(trees_.size()); }
  const std::vector<Node>& trees() const { return trees_; }

 private:
  const Request& request_;
  std::unordered_set<std::string> tried_;
  double most_cost_;
  std::vector<Node> trees_;
};

}  // namespace ff::search
