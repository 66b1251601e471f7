#include "conv/interface.h"

#include <cmath>
#include <cstdint>
#include <cstring>
#include <iterator>

int ffconv::check_taps_and_floor(const float* taps, std::size_t count, double min_snr_db) {
  if (taps == nullptr) return FFCONV_NULL_POINTER;
  if (std::isnan(min_snr_db)) return FFCONV_BAD_FLOOR;
  // By their bits, which holds even in a program that is built with -ffast-math.
  constexpr std::uint32_t kExponent = 0x7f800000;
  bool finite = true;
  for (std::size_t i = 0; i < count; ++i) {
    std::uint32_t bits = 0;
    std::memcpy(&bits, taps + i, sizeof bits);
    finite &= (bits & kExponent) != kExponent;
  }
  return finite ? FFCONV_OK : FFCONV_TAPS_NOT_FINITE;
}

void ffconv_plan_destroy(ffconv_plan* plan) { delete plan; }

int ffconv_latency(const ffconv_plan* plan) { return plan != nullptr ? plan->latency : 0; }

double ffconv_snr_db(const ffconv_plan* plan) { return plan != nullptr ? plan->snr_db : NAN; }

const char* ffconv_structure(const ffconv_plan* plan) {
  return plan != nullptr ? plan->structure.c_str() : "";
}

const char* ffconv_error(int status) {
  static constexpr const char* kSentences[] = {
      "There is no error.",
      "A pointer is null.",
      "The picture's width or height is not between 1 and 268435456.",
      "A stride is shorter than a row, or the picture is not aligned for its type.",
      "The border is not one of 0 to 4.",
      "The input and the output overlap.",
      "There is not enough memory.",
      "The number of channels, the pixel type or the number of threads is out of range.",
      "The filter has no taps.",
      "There are too many taps: a filter may have 16777216, and a bank 268435456 in all.",
      "A tap is infinite or not a number.",
      "The floor on the SNR is not a number.",
      "The latency is negative.",
      "The call size is negative.",
      "A bank needs at least one setting, and 1 to 256 inputs and outputs.",
      "The bank has no such setting.",
      "A plan for pictures was used for a stream, or a plan for streams for a picture."};
  static_assert(std::size(kSentences) == FFCONV_WRONG_PLAN + 1);
  return status >= 0 && status <= FFCONV_WRONG_PLAN ? kSentences[status] : "The status is unknown.";
}
