// Owners of ffconv's objects, and its statuses as errors.
#pragma once

#include <memory>
#include <new>

#include "base/error.h"
#include "conv/ffconv.h"

namespace ff {

using SharedPlan = std::shared_ptr<const ffconv_plan>;

inline void check_planned(int status) {
  if (status == FFCONV_NO_MEMORY) throw std::bad_alloc();
  if (status != FFCONV_OK)
    throw Error(std::string("cannot plan the filter: ") + ffconv_error(status));
}

// `planner` is one of the ffconv_plan functions, and `arguments` are those after its first.
template <class Planner, class... Arguments>
SharedPlan make_plan(Planner* planner, Arguments... arguments) {
  ffconv_plan* plan = nullptr;
  check_planned(planner(&plan, arguments...));
  return {plan, ffconv_plan_destroy};
}

}  // namespace ff
