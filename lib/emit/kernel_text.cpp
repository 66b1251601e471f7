#include "emit/kernel_text.h"

#include <map>
#include <sstream>
#include <string_view>

namespace ff::lowering {
namespace {

void paste(const std::string& name, std::set<std::string>& pasted, KernelText& text) {
  static const std::map<std::string_view, std::string_view> kHeaders = {
#include "kernel_text.inc"
  };
  if (!pasted.insert(name).second) return;
  std::istringstream lines{std::string(kHeaders.at(name))};
  std::string own;
  constexpr std::string_view kInclude = "#include \"";
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(kInclude)) {
      paste(line.substr(kInclude.size(), line.rfind('"') - kInclude.size()), pasted, text);
    } else if (line.starts_with("#include <")) {
      text.system_includes.insert(line);
    } else if (line != "#pragma once" && !(line.empty() && own.ends_with("\n\n"))) {
      own += line + "\n";
    }
  }
  text.code += own + "\n";
}

}  // namespace

KernelText paste_kernels(const std::vector<std::string>& headers) {
  KernelText text;
  std::set<std::string> pasted;
  for (const std::string& header : headers) paste(header, pasted, text);
  return text;
}

}  // namespace ff::lowering
