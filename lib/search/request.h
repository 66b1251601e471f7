// One target's search: what is asked for, and what has been tried.
#pragma once

#include <vector>

#include "search/floors.h"
#include "target/target.h"

namespace ff {

struct FittedDesign {
  Node tree;
  double cost = 0;
  Figures figures;
};

// A design for a target of another size.
struct Example {
  Node tree;
  Shape shape;
};

struct Request {
  const Target& target;
  int count = 0;
  Floors floors;
  int max_latency = 0;
  std::vector<FittedDesign> fitted;
  std::vector<Example> examples;
};

}  // namespace ff
