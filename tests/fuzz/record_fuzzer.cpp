#include "base/descriptor.h"
#include "base/error.h"
#include "cli/record_reader.h"
#include "design/bounds.h"
#include "design/structure.h"
#include "fuzz/checks.h"

namespace {

// A tree that is accepted has sound bounds, and is the same after it is written and read again.
void check_record(const ff::RecordText& text) {
  ff::Record record;
  std::optional<ff::Node> tree;
  try {
    record = text.parse();
    ff::target_key(record);
    tree = ff::design_tree(record);
  } catch (const ff::Error&) {
    return;
  }
  for (const ff::Axis axis : ff::kAxes) {
    ff::demand(ff::support(*tree, axis).width() > 0 && ff::period(*tree, axis) > 0);
  }
  ff::set_tree(record, *tree);
  const ff::Node again = ff::design_tree(ff::parse_record(record.fields.text()));
  ff::demand(ff::structure_text(again) == ff::structure_text(*tree));
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const ff::Descriptor file = ff::Descriptor::holding(ff::as_text(data, size));
  ff::RecordReader reader({"/proc/self/fd/" + std::to_string(file.number())});
  while (const auto text = reader.next()) check_record(*text);
  return 0;
}
