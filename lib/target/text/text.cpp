#include "target/text/text.h"

#include "base/error.h"
#include "target/code/object.h"
#include "target/code/source_code.h"
#include "target/named/named.h"
#include "target/text/clean.h"
#include "target/text/table.h"

namespace ff {
namespace {

struct NamedFormat {
  MaybeTaps (*read)(std::string_view text, const ReadOptions& options);
  unsigned served = 0;
};

// Those that state their name come before those that only their layout gives away.
constexpr NamedFormat kNamedFormats[] = {
    {read_octave, kVariableOption | kIndexOption},
    {read_opencv, kVariableOption},
    {read_fcf, kIndexOption},
    {read_coe},
    {read_rew},
    {read_rephase, kVariableOption},
    {read_gnuradio},
    {read_sextractor},
    {read_magick, kIndexOption},
    {read_minidsp},
    {read_vips_matrix},
};

constexpr unsigned kServedForText = kTextOptions | kColumnOption;

}  // namespace

FileTaps read_unnamed_text(std::string_view source, const ReadOptions& options) {
  refuse_unused(options, kServedForText | kVariableOption);
  if (auto taps = read_object(source, options)) return matrix_taps(std::move(*taps), options);
  std::string text = without_comments(source);
  if (auto taps = read_source_code(source, text, options)) {
    return matrix_taps(std::move(*taps), options);
  }
  refuse_unused(options, kServedForText);
  ReadOptions rest = options;
  rest.column.reset();
  return matrix_taps(read_table(source, std::move(text), options), rest);
}

FileTaps read_text(std::string_view bytes, const ReadOptions& options) {
  refuse_unused(options, kServedForText | kArrayOptions);
  std::string text = plain_text(bytes);
  blank_first_lines(text, options.skip.value_or(0));
  for (const NamedFormat& format : kNamedFormats) {
    if (MaybeTaps file = options.as_released ? std::nullopt : format.read(text, options)) {
      refuse_unused(options, kServedForText | format.served);
      return std::move(*file);
    }
  }
  return read_unnamed_text(text, options);
}

}  // namespace ff
