// rePhase's C array, under a comment that gives its sample rate and its length.
#include "target/named/fields.h"
#include "target/named/named.h"
#include "target/text/clean.h"
#include "target/text/numbers.h"
#include "target/text/text.h"

namespace ff {

MaybeTaps read_rephase(std::string_view text, const ReadOptions& options) {
  auto rate = after(head_of(text), "sampling frequency:"),
       length = after(head_of(text), "impulse length:");
  if (!rate || !after(head_of(text), "rePhase")) return {};
  FileTaps file = read_unnamed_text(text, options);
  if (length && file.dims == 1) {
    const std::string_view count = take_name(*length);
    check_stated_count(text, count, count_at(text, count), file.channels.front().values.size());
  }
  if (rate->ends_with(" Hz"))
    file.sample_rate = number_at(text, rate->substr(0, rate->find(' ')), options);
  return file;
}

}  // namespace ff
