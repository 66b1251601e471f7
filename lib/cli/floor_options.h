// The options that state what a design has to reach.
#pragma once

#include <vector>

#include "cli/options.h"
#include "search/rank/floors.h"

namespace ff {

inline void add_mask_options(Mask& mask, std::vector<Option>& options) {
  options.push_back({"--max-ripple",
                     &mask.ripple_db,
                     "1D: the most ripple in the passband, in dB",
                     false,
                     {},
                     0.001});
  options.push_back({"--min-stopband",
                     &mask.stopband_db,
                     "1D: the least depth of the stopband, in dB",
                     false,
                     {},
                     6});
}

inline void add_floor_options(search::Floors& floors, std::vector<Option>& options) {
  options.push_back({"--min-snr", &floors.snr_db, "the least SNR, in dB"});
  options.push_back({"--min-psnr", &floors.psnr_db, "the least PSNR, in dB"});
  add_mask_options(floors.mask, options);
}

}  // namespace ff
