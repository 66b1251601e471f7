#include "base/error.h"
#include "fuzz/checks.h"
#include "target/text/text.h"

// The first byte picks the options.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  if (size == 0) return 0;
  ff::ReadOptions options;
  if ((data[0] & 1) != 0) options.dims = (data[0] & 2) != 0 ? 2 : 1;
  if ((data[0] & 4) != 0) options.decimal = (data[0] & 8) != 0 ? "comma" : "point";
  if ((data[0] & 16) != 0) options.column = 1;
  if ((data[0] & 32) != 0) options.skip = data[0] >> 6;
  ff::demand_whole(ff::read_text(ff::as_text(data + 1, size - 1), options));
  return 0;
} catch (const ff::Error&) {
  return 0;
}
