#include "cli/target_options.h"

#include "target/families.h"

namespace ff {

std::vector<Option> target_options(TargetRequest& request) {
  return {
      {"family", &request.family, "a filter family", false, family_names()},
      {"--width", &request.width, "a family's taps along each axis", false, {}, 1},
      {"--dims", &request.dims, "1 for a signal, 2 for an image", false, {"1", "2"}},
      {"--sigma", &request.sigma, "of gaussian and gabor, in taps (default: width / 10)"},
      {"--rate", &request.rate, "the sample rate in Hz", false, {}, 1},
  };
}

}  // namespace ff
