#include <algorithm>

#include "base/error.h"
#include "target/containers/containers.h"
#include "target/containers/hdf5_file.h"
#include "target/containers/sofa.h"

namespace ff {
namespace {

// As MATLAB shows it: fields after a dot, and the axes in the other order.
Variable as_in_matlab(const Hdf5File& file, Variable variable) {
  const std::string type = file.attribute(variable.name, "MATLAB_class").value_or("");
  const bool is_numeric = type == "double" || type == "single" || type == "logical" ||
                          type.starts_with("int") || type.starts_with("uint");
  // Cells keep their contents under "#refs#", and the parts of a sparse matrix have no class.
  if (variable.name.starts_with('#') || type.empty() || type == "char" || type == "struct" ||
      file.attribute(variable.name, "MATLAB_empty")) {
    variable = {variable.name, {0}, "no array of numbers"};
  } else if (file.attribute(variable.name, "MATLAB_sparse")) {
    variable = {variable.name, {}, "sparse"};
  } else if (!is_numeric) {
    variable = {variable.name, {}, "a cell array or an object"};
  }
  std::ranges::replace(variable.name, '/', '.');
  std::ranges::reverse(variable.shape);
  return variable;
}

}  // namespace

// The signature may follow a block of other data, which MATLAB uses for its own header.
bool is_hdf5(std::string_view bytes) {
  return std::ranges::any_of(
      std::initializer_list<std::size_t>{0, 512, 1024, 2048},
      [&](std::size_t at) { return at < bytes.size() && bytes.substr(at).starts_with("\x89HDF"); });
}

FileTaps read_hdf5(std::string_view bytes, const ReadOptions& options) {
  const Hdf5File file(bytes);
  if (file.has("Data.IR") || file.attribute(".", "Conventions") == "SOFA") {
    refuse_unused(options, kIndexOption | kSofaOptions);
    return read_sofa(file, options);
  }
  refuse_unused(options, kArrayOptions);
  const bool is_matlab = bytes.starts_with("MATLAB");
  std::vector<Variable> variables;
  for (const std::string& path : file.paths()) {
    variables.push_back(is_matlab ? as_in_matlab(file, file.variable(path)) : file.variable(path));
  }
  const std::size_t chosen = chosen_variable(variables, options);
  const Page page =
      chosen_page(variables[chosen].shape, is_matlab ? Layout::matlab : Layout::rows, options);
  const std::vector<double> values = file.values(file.paths()[chosen]);
  return matrix_taps(page_values(page, [&](std::size_t i) { return values[i]; }), options);
}

}  // namespace ff
