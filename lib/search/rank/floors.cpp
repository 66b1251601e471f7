#include "search/rank/floors.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/error.h"

namespace ff::search {

Floors floors_of(const Record& record, const Floors& otherwise) {
  const Json* own = record.fields.find("floors");
  if (own == nullptr) return otherwise;
  return in_context("floors", [&] {
    Floors floors;
    if (own->has("snr_db")) floors.snr_db = own->number("snr_db");
    if (own->has("psnr_db")) floors.psnr_db = own->number("psnr_db");
    return floors;
  });
}

Figures figures_of(const Record& record) {
  Figures figures;
  std::optional<double> weighted;
  bool found = false;
  for (const char* field : {"quality", "measured"}) {
    const Json* source = record.fields.find(field);
    if (source == nullptr) continue;
    found = true;
    in_context(field, [&] {
      figures.snr_db = source->number("snr_db");
      figures.psnr_db = source->number("psnr_db");
      if (source->has("flat_error")) figures.flat_error = source->number("flat_error");
      if (source->has("weighted_snr_db")) weighted = source->number("weighted_snr_db");
    });
  }
  if (!found) throw Error("field \"quality\" is missing: run ff-fit on the design");
  figures.snr_db = weighted.value_or(figures.snr_db);
  return figures;
}

double margin_db(const Figures& figures, const Floors& floors, int dims) {
  constexpr double kFlatLimit = 1.0 / 512;
  double margin = std::numeric_limits<double>::infinity();
  if (floors.snr_db) margin = figures.snr_db - *floors.snr_db;
  if (floors.psnr_db) margin = std::min(margin, figures.psnr_db - *floors.psnr_db);
  if (floors.any() && dims == 2 && figures.flat_error > kFlatLimit) {
    margin = std::min(margin, 20 * std::log10(kFlatLimit / figures.flat_error));
  }
  return margin;
}

std::string method_of(const Record& record) {
  return record.fields.has("method") ? record.fields.string("method") : "search";
}

}  // namespace ff::search
