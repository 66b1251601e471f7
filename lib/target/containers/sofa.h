// Sets of measured responses in SOFA files (AES69).
#pragma once

#include "target/containers/hdf5_file.h"

namespace ff {

// One measurement, with a channel for each receiver. Its stated delays are put before the taps.
FileTaps read_sofa(const Hdf5File& file, const ReadOptions& options);

}  // namespace ff
