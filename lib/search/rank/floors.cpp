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
  double unweighted = 0;
  bool found = false;
  for (const char* field : {"quality", "measured"}) {
    const Json* source = record.fields.find(field);
    if (source == nullptr) continue;
    found = true;
    in_context(field, [&] {
      figures.snr_db = source->number("snr_db");
      figures.psnr_db = source->number("psnr_db");
      if (source->has("flat_error")) figures.flat_error = source->number("flat_error");
      if (source->has("weighted_snr_db")) {
        weighted = source->number("weighted_snr_db");
        unweighted = figures.snr_db;
      }
    });
  }
  if (!found) throw Error("field \"quality\" is missing: run ff-fit on the design");
  if (weighted) figures.snr_db = *weighted - std::max(0.0, unweighted - figures.snr_db);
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

bool is_exact_method(const std::string& method) {
  return method == "direct" || method == "fft" || method == "separable";
}

double speed_of(const Record& record) {
  if (!record.fields.has("speed")) {
    throw Error("field \"speed\" is missing: run ff-bench on the design");
  }
  return in_context("speed", [&] {
    const double speed = record.fields.at("speed").number("msamples_per_s");
    if (speed <= 0) throw Error("field \"msamples_per_s\" must be above 0");
    return speed;
  });
}

}  // namespace ff::search
