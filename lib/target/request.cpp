#include "target/request.h"

#include "design/error.h"
#include "target/families.h"
#include "target/source.h"

namespace ff {

std::vector<Record> target_records(const TargetRequest& request) {
  if (!request.family) throw UsageError("name a family");
  return {target_record(
      family_target({*request.family, request.width, request.dims, request.sigma, request.rate}))};
}

std::string taps_text(const Record& record) {
  const Grid taps = target_taps(record);
  const std::size_t per_line = target_shape(record).dims == 1 ? 1 : taps.width;
  std::string text;
  for (std::size_t i = 0; i < taps.values.size(); ++i) {
    text += Json(taps.values[i]).text();
    text += (i + 1) % per_line == 0 ? '\n' : ' ';
  }
  return text;
}

}  // namespace ff
