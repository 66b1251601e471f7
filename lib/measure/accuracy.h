// The error of compiled code against exact convolution.
#pragma once

#include <memory>

#include "base/json.h"
#include "measure/compiled.h"
#include "target/target.h"

namespace ff {

// A record's `measured` field. `filter` is the compiled `tree`.
Json measure_accuracy(const CompiledFilter& filter, const Node& tree,
                      const std::shared_ptr<const Target>& target);

}  // namespace ff
