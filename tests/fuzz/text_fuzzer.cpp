#include "base/error.h"
#include "fuzz/checks.h"
#include "target/text/text.h"

// The first two bytes pick the options.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  if (size < 2) return 0;
  ff::ReadOptions options;
  if ((data[0] & 1) != 0) options.dims = (data[0] & 2) != 0 ? 2 : 1;
  if ((data[0] & 4) != 0) options.decimal = (data[0] & 8) != 0 ? "comma" : "point";
  if ((data[0] & 16) != 0) options.column = 1;
  if ((data[0] & 32) != 0) options.skip = data[0] >> 6;
  if ((data[1] & 1) != 0) options.variable = "a";
  if ((data[1] & 2) != 0) options.index = 1;
  options.as_released = (data[1] & 12) == 12;
  ff::demand_whole(ff::read_text(ff::as_text(data + 2, size - 2), options));
  return 0;
} catch (const ff::Error&) {
  return 0;
}
