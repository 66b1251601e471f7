// A matrix of libvips: a line with its width, height and perhaps scale and offset, then its rows.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.h"
#include "target/named/named.h"
#include "target/text/clean.h"
#include "target/text/doubts.h"
#include "target/text/numbers.h"
#include "target/text/rows.h"

namespace ff {

MaybeTaps read_vips_matrix(std::string_view text, const ReadOptions& options) {
  std::string_view rest = trimmed(text);
  const std::string_view header = take_line(rest);
  const std::vector<std::string_view> words = split_words(header.substr(0, 256), false);
  if (words.size() < 2 || words.size() > 4 || !std::ranges::all_of(words, is_number)) return {};
  const auto width = parse_digits(words[0], 10), height = parse_digits(words[1], 10);
  if (width.value_or(0) == 0 || height.value_or(0) == 0) return {};
  Grid matrix;
  try {
    matrix = rows_in(text, rest, options).matrix();
  } catch (const Error&) {
    return {};
  }
  if (std::size_t(matrix.width) != width || std::size_t(matrix.height) != height) return {};
  const double scale = words.size() > 2 ? number_at(text, words[2], options) : 1;
  const double offset = words.size() > 3 ? number_at(text, words[3], options) : 0;
  const double sum = std::accumulate(matrix.values.begin(), matrix.values.end(), 0.0);
  const bool scales_to_one = words.size() > 2 && scale != 0 && std::abs(sum / scale - 1) < 1e-4;
  // A header that is as long as the rows may be one of them.
  if (words.size() == width && options.skip) return {};
  const std::string drop = "read the rows below it, unscaled, with " + skip_past(text, header);
  if (words.size() == width && !scales_to_one) {
    fail_at(text, header,
            "this may be the header of a libvips matrix: " + drop +
                ", or keep it as a row with --skip 0");
  }
  if (scale == 0 || offset != 0) {
    fail_at(text, header,
            std::string(scale == 0 ? "the matrix has a scale of 0: "
                                   : "a filter cannot add the matrix's offset: ") +
                drop);
  }
  for (double& value : matrix.values) value /= scale;
  return matrix_taps(std::move(matrix), options);
}

}  // namespace ff
