// Filters with one parameter. Nothing else in the search knows one from another.
#pragma once

#include <string>
#include <vector>

namespace ff {

struct Formula {
  const char *name, *parameter;
  double least, most;  // of the parameter
  double (*reach)(double value);
  double (*tap)(double value, int x);

  // Centred, of odd length, with a sum of 1.
  std::vector<double> taps(double value) const;
};

std::vector<std::string> formula_names();
const Formula& formula_named(const std::string& name);

}  // namespace ff
