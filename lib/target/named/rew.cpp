// Room EQ Wizard's impulse response as text: lines of prose, values with notes, then the samples.
#include <cmath>

#include "target/named/fields.h"
#include "target/named/named.h"
#include "target/text/characters.h"
#include "target/text/clean.h"
#include "target/text/numbers.h"
#include "target/text/rows.h"

namespace ff {

MaybeTaps read_rew(std::string_view text, const ReadOptions& options) {
  if (!after(head_of(text), "// Response length") && !after(head_of(text), "// Peak index"))
    return {};
  std::string_view length, interval, data = text;
  for (std::string_view rest = head_of(text); !rest.empty();) {
    const std::string_view line = trimmed(take_line(rest));
    const std::size_t note = line.find("//");
    const std::string_view value = trimmed(line.substr(0, note));
    if (note == npos && starts_like_number(value)) break;
    if (line.find("// Response length") != npos) length = value;
    if (line.find("// Sample interval") != npos) interval = value;
    data = text.substr(rest.data() - text.data());
  }
  const Grid samples = rows_in(text, data, options).matrix();
  if (samples.width > 1) fail_at(text, data, "REW writes one sample a line");
  if (!length.empty())
    check_stated_count(text, length, count_at(text, length), samples.values.size());
  FileTaps file = matrix_taps(samples, options);
  if (!interval.empty()) {
    const double rate = 1 / number_at(text, interval, options);
    file.sample_rate = std::abs(rate - std::round(rate)) < 1e-6 * rate ? std::round(rate) : rate;
  }
  return file;
}

}  // namespace ff
