// Kernels of ImageMagick: "3x3: 0,1,0 ...", or several with semicolons between them.
#include <algorithm>

#include "base/json.h"
#include "target/named/fields.h"
#include "target/named/named.h"
#include "target/read/choice.h"
#include "target/text/characters.h"
#include "target/text/clean.h"
#include "target/text/numbers.h"

namespace ff {
namespace {

struct MagickKernel {
  std::string_view geometry, width, height, x, y, flags, values;
};

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of(kDigits));
  text.remove_prefix(digits.size());
  return digits;
}

std::optional<MagickKernel> magick_kernel(std::string_view text) {
  MagickKernel kernel;
  kernel.geometry = text = trimmed(text);
  kernel.width = kernel.height = take_digits(text);
  if (take(text, "x") || take(text, "X")) kernel.height = take_digits(text);
  if (take(text, "+")) kernel.x = take_digits(text);
  if (take(text, "+")) kernel.y = take_digits(text);
  kernel.flags = text.substr(0, text.find_first_not_of("@<>"));
  text.remove_prefix(kernel.flags.size());
  if (kernel.width.empty() || kernel.height.empty() || !take(text, ":")) return {};
  kernel.values = trimmed(text);
  const std::string_view first = kernel.values.substr(0, kernel.values.find_first_of(", \t\n"));
  // Lines such as "1: 0.5" and "12:30" are something else.
  const bool is_square = kernel.width.data() == kernel.height.data();
  if (is_square &&
      (text.find(':') != npos || first == kernel.values.substr(0, kernel.values.find('\n'))))
    return {};
  return is_number(first) || first == "-" ? std::optional(kernel) : std::nullopt;
}

}  // namespace

MaybeTaps read_magick(std::string_view source, const ReadOptions& options) {
  if (head_of(source).find(':') == npos) return {};
  std::string text = without_comments(source);
  std::ranges::replace_if(
      text, [](char c) { return c == '"' || c == '\''; }, ' ');
  std::vector<MagickKernel> kernels;
  for (std::string_view rest = text; take(rest, "") && !rest.empty();) {
    const std::string_view part = rest.substr(0, rest.find(';'));
    const auto kernel = magick_kernel(part);
    if (!kernel && kernels.empty()) return {};
    if (!kernel) fail_at(text, part, "a kernel should start here with its size, as in 3x3:");
    kernels.push_back(*kernel);
    rest.remove_prefix(std::min(part.size() + 1, rest.size()));
  }
  if (kernels.empty()) return {};
  const MagickKernel& kernel = kernels[chosen_index(kernels.size(), "kernels", options)];
  Grid taps{count_at(text, kernel.width), count_at(text, kernel.height)};
  if (!kernel.flags.empty()) {
    fail_at(
        text, kernel.flags,
        in_quotes(kernel.flags) + " asks for several turned kernels: remove it to take the first");
  }
  if ((!kernel.x.empty() && count_at(text, kernel.x) != (taps.width - 1) / 2) ||
      (!kernel.y.empty() && count_at(text, kernel.y) != (taps.height - 1) / 2)) {
    fail_at(text, kernel.x,
            "a filter's origin is its centre: pad the kernel with zeros to move it there");
  }
  // "nan" and "-" mark places that take no part in a convolution.
  for (const std::string_view word : listed_words(text, kernel.values)) {
    taps.values.push_back(word == "-" || lowered(word) == "nan" ? 0
                                                                : number_at(text, word, options));
  }
  check_stated_count(text, kernel.geometry, std::size_t(taps.width) * taps.height,
                     taps.values.size());
  return matrix_taps(std::move(taps), options);
}

}  // namespace ff
