// Bounds inference: where a tree's response lies, and how often it repeats.
#pragma once

#include "design/tree.h"

namespace ff {

// Indices first to last, both included.
struct Span {
  int first = 0;
  int last = 0;

  int width() const { return last - first + 1; }
  bool operator==(const Span&) const = default;
};

// The indices at which the response can be other than zero, at any phase.
Span support(const Node& root, Axis axis);

// The number of phases: the response to an impulse repeats when it is moved by this much.
int period(const Node& root, Axis axis);

// How long a stream has to wait for the part of the response that comes before tap 0. An
// `aligned` resampler waits up to 15 samples more, until its prefilter ends where a vector does.
int latency(const Node& root);

}  // namespace ff
