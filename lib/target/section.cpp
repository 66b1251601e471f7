#include "target/section.h"

#include "base/error.h"
#include "base/limits.h"
#include "target/source.h"

namespace ff {
namespace {

struct Placement {
  Span span;
  int whole_width = 0;
};

Placement placement(const Record& record) {
  const Shape shape = target_shape(record);
  if (!is_section(record)) return {{0, shape.width - 1}, shape.width};
  return in_context("target: section", [&] {
    if (shape.dims != 1) throw Error("only a 1D target has sections");
    const Json& section = record.fields.at("target").at("section");
    const int first = section.integer("first"), whole = section.integer("of");
    if (whole < 1 || whole > limits::kTaps) {
      throw Error("field \"of\" must be from 1 to " + std::to_string(limits::kTaps));
    }
    if (first < 0 || first > whole - shape.width) {
      throw Error(std::to_string(shape.width) + " taps from tap " + std::to_string(first) +
                  " are not among the response's " + std::to_string(whole));
    }
    return Placement{{first, first + shape.width - 1}, whole};
  });
}

Record with_target(const Record& source, Json target) {
  Record record = source;
  for (const char* stale : {"floors", "id", "method", "structure", "tree", "cost", "quality",
                            "measured", "speed", "code"}) {
    record.fields.erase(stale);
  }
  record.fields.set("target", std::move(target));
  return record;
}

}  // namespace

bool is_section(const Record& record) { return record.fields.at("target").has("section"); }

Span section_span(const Record& record) { return placement(record).span; }

Record section_record(const Record& record, Span span) {
  const Placement place = placement(record);
  Json target = record.fields.at("target");
  target.set("shape", std::vector{span.width()});
  target.set("section",
             Json().set("first", place.span.first + span.first).set("of", place.whole_width));
  return with_target(record, std::move(target));
}

Record whole_record(const Record& record) {
  Json target = record.fields.at("target");
  if (is_section(record)) target.set("shape", std::vector{placement(record).whole_width});
  target.erase("section");
  return with_target(record, std::move(target));
}

Grid section_taps(const Record& record) {
  const Span span = section_span(record);
  const std::vector<double> whole = target_taps(whole_record(record)).values;
  return {span.width(), 1, {whole.begin() + span.first, whole.begin() + span.last + 1}};
}

}  // namespace ff
