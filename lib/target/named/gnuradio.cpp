// The CSV of GNU Radio's filter designer: each row has a name and its values.
#include "base/error.h"
#include "target/named/fields.h"
#include "target/named/named.h"
#include "target/text/characters.h"
#include "target/text/clean.h"
#include "target/text/numbers.h"

namespace ff {

MaybeTaps read_gnuradio(std::string_view text, const ReadOptions& options) {
  if (!after(head_of(text), "restype")) return {};
  std::optional<std::vector<double>> taps;
  std::string_view type, count, rate, stray;
  const bool decimal_commas = options.decimal == "comma" || after(head_of(text), "restype;");
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view line = take_line(rest);
    const std::vector<std::string_view> row = split_words(line, decimal_commas);
    if (row.empty()) continue;
    if (row[0] == "restype") type = row.back();
    if (row[0] == "ntaps") count = row.back();
    if (row[0] == "fs") rate = row.back();
    if (starts_like_number(row[0]) || (row[0] == "taps" && taps)) stray = line;
    if (row[0] != "taps" || type.empty()) continue;
    if (line.find('j') != npos)
      fail_at(text, line, "the taps are complex, and a filter here is real");
    taps.emplace();
    for (std::size_t i = 1; i < row.size(); ++i) {
      taps->push_back(
          number_at(text, row[i].empty() ? line.substr(0, 0) : row[i], {.decimal = "comma"}));
    }
  }
  if (type == "iir") fail_at(text, type, kRecursionIsNoTaps);
  if (type != "fir") return {};
  if (!stray.empty()) fail_at(text, stray, "these values are outside the one row named taps");
  if (!taps) throw Error("the file is truncated: no row is named taps");
  if (!count.empty()) check_stated_count(text, count, count_at(text, count), taps->size());
  FileTaps file = list_taps(std::move(*taps), options);
  // A design for fractions of the rate states 1 or 2, and one for radio may pass our limit.
  const double hertz = rate.empty() ? 0 : number_at(text, rate, options);
  if (file.dims == 1 && hertz > 2 && hertz <= limits::kSampleRate) file.sample_rate = hertz;
  return file;
}

}  // namespace ff
