#include "base/error.h"
#include "fuzz/checks.h"
#include "target/read/arrays.h"
#include "target/read/sound_reader.h"

// Covers .npy and the walk over a sound's chunks. Libraries alone parse SOFA and pictures.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  const std::string_view bytes = ff::as_text(data, size);
  if (ff::is_npy(bytes) || ff::is_sound(bytes)) ff::demand_whole(ff::read_taps(bytes));
  return 0;
} catch (const ff::Error&) {
  return 0;
}
