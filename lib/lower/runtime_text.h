// The text of lib/runtime, which the tools carry in order to paste it into generated files.
#pragma once

#include <set>
#include <string>
#include <vector>

namespace ff::lowering {

struct RuntimeText {
  std::set<std::string> system_includes;  // whole lines
  std::string code;
};

// The named headers, such as "runtime/fir.h", and those that they include, each once and in order.
RuntimeText paste_runtime(const std::vector<std::string>& headers);

}  // namespace ff::lowering
