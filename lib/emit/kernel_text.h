// The text of lib/kernels, which the tools carry in order to paste it into generated files.
#pragma once

#include <set>
#include <string>
#include <vector>

namespace ff::lowering {

struct KernelText {
  std::set<std::string> system_includes;  // whole lines
  std::string code;
};

// The named headers, such as "kernels/stream/fir.h", and those that they include, each once and in
// order.
KernelText paste_kernels(const std::vector<std::string>& headers);

}  // namespace ff::lowering
