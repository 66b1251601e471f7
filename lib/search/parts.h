// Small questions about trees, and ways to put them together, that the whole search shares.
#pragma once

#include <optional>
#include <vector>

#include "design/bounds.h"
#include "design/validate.h"

namespace ff {

// A sum or a cascade, or the one node itself.
Node sum_of(std::vector<Node> nodes);
Node cascade_of(std::vector<Node> nodes);

// Delayed so that the middle of its support is that of `span`, or half a sample earlier.
Node centred(Node node, Axis axis, Span span);

// The axes that a target has.
std::vector<Axis> axes_of(const Shape& shape);

// The axis of a subtree that works along only one.
std::optional<Axis> only_axis(const Node& node);

// The factor of a stride or a resampler; 1 for any other node.
int factor_of(const Node& node);

bool uses_target_taps(const Node& root);
// Whether any parameter has been given a value.
bool has_parameters(const Node& root);
// How many values a fit has to find.
int fitted_values(const Node& root);
bool is_valid(const Node& root, const Shape& shape);

}  // namespace ff
