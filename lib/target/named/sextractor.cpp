// A filter of Source Extractor: the line "CONV NORM" or "CONV NONORM", comments, then the rows.
#include <cmath>

#include "target/named/fields.h"
#include "target/named/named.h"
#include "target/text/clean.h"
#include "target/text/numbers.h"
#include "target/text/rows.h"

namespace ff {

MaybeTaps read_sextractor(std::string_view source, const ReadOptions& options) {
  if (!after(head_of(source), "CONV")) return {};
  const std::string text = without_comments(source);
  std::string_view rest = trimmed(text);
  const std::vector<std::string_view> words = split_words(take_line(rest), false);
  if (words.empty() || words[0] != "CONV" || !is_among(words.back(), "CONV NORM NONORM")) return {};
  Grid mask = rows_in(text, rest, options).matrix();
  // The program divides by the sum of the magnitudes, and takes a lone CONV for NORM.
  double sum = 0;
  for (const double value : mask.values) sum += std::abs(value);
  if (words.back() != "NONORM" && sum > 0) {
    for (double& value : mask.values) value /= sum;
  }
  return matrix_taps(std::move(mask), options);
}

}  // namespace ff
