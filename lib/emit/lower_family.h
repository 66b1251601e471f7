// From a family design to C++ that takes the parameter at run time.
#pragma once

#include "design/family.h"
#include "emit/lower.h"

namespace ff {

GeneratedCode lower_family(const FamilyDesign& design, const LowerOptions& options = {});

}  // namespace ff
