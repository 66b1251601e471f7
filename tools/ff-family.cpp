#include "base/error.h"
#include "cli/records.h"
#include "family/find_family.h"
#include "family/formulas.h"

int main(int argc, char** argv) {
  using namespace ff;
  FamilyRequest request;
  const std::vector<Option> options = {
      {"family", &request.family, "a filter with a parameter", true, formula_names()},
      {"--from", &request.from, "the parameter's least value", true},
      {"--to", &request.to, "its greatest value", true},
      {"--dims", &request.dims, "1 for a stream, 2 for an image with a value for each axis"},
      {"--min-snr", &request.min_snr, "the least SNR along one axis, in dB", false, {}, 0},
      {"--max-l1-error",
       &request.max_l1_error,
       "the most that the taps' errors may add up to",
       false,
       {},
       0},
  };
  return run_tool(argc, argv, "Find a design whose parameter is set at run time.", options, [&] {
    if (request.dims != 1 && request.dims != 2) throw UsageError("--dims must be 1 or 2");
    print_record(family_record(find_family(request)));
    return 0;
  });
}
