#include <array>

#include "base/error.h"
#include "fuzz/checks.h"
#include "target/containers/containers.h"
#include "target/read/arrays.h"
#include "target/read/sound_reader.h"

// Covers .npy, bare samples, and the walks over a sound's chunks and streams and a .mat file's
// variables. Libraries alone parse the other formats.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  constexpr std::array kRawTypes = {"float32", "float64", "int16", "int24", "int32"};
  const std::string_view bytes = ff::as_text(data, size);
  ff::ReadOptions options;
  if (ff::is_npy(bytes)) {
    if (data[7 % size] != 0) options.index = 1;
  } else if (!ff::is_sound(bytes) && !ff::is_mat(bytes)) {
    options.raw = kRawTypes[size % 7 % kRawTypes.size()];
  }
  ff::demand_whole(ff::read_taps(bytes, options));
  return 0;
} catch (const ff::Error&) {
  return 0;
}
