#include "cli/target_options.h"

#include "target/families.h"

namespace ff {

std::vector<Option> target_options(TargetRequest& request) {
  ReadOptions& reading = request.reading;
  return {
      {"family", &request.family, "a filter family", false, family_names()},
      {"--width",
       &reading.width,
       "a family's taps along each axis, or a raw kernel's in a row",
       false,
       {},
       1},
      {"--dims", &reading.dims, "1 for a signal, 2 for an image", false, {"1", "2"}},
      {"--sigma", &request.sigma, "of gaussian and gabor, in taps (default: width / 10)"},
      {"--radius", &request.shape.radius, "of disk and polygon, in pixels (default: width / 2)"},
      {"--sides", &request.shape.sides, "of polygon (default: 6)"},
      {"--length", &request.shape.length, "of motion, in pixels (default: the width)"},
      {"--angle", &request.shape.angle, "of polygon and motion, in degrees anticlockwise"},
      {"--file", &request.file, "a format of ff-files(5); - is standard input"},
      {"--channel", &reading.channel, "the file's channel (default: each)", false, {}, 0},
      {"--rate", &request.rate, "converts to this sample rate in Hz, or states it", false, {}, 1},
      {"--unit-sum", &request.unit_sum, "scales the file's taps so that they sum to 1"},
      {"--variable", &reading.variable, "the array to take, in a file that has several"},
      {"--index", &reading.index, "the page, frame or measurement", false, {}, 0},
      {"--emitter", &reading.emitter, "the loudspeaker, in a SOFA file", false, {}, 0},
      {"--azimuth", &reading.azimuth, "takes the nearest SOFA measurement; degrees to the left"},
      {"--elevation", &reading.elevation, "the same; degrees up"},
      {"--column", &reading.column, "the column of a table that holds the taps", false, {}, 0},
      {"--skip", &reading.skip, "lines of text to pass over", false, {}, 0},
      {"--decimal", &reading.decimal, "the decimal mark in text", false, {"point", "comma"}},
      {"--raw",
       &reading.raw,
       "the file is bare little-endian samples",
       false,
       {"float32", "float64", "int16", "int24", "int32"}},
  };
}

}  // namespace ff
