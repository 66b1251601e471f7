#include "search/rank/floors.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/error.h"

namespace ff::search {
namespace {

// The size of the error that makes this much ripple, against the target's gain.
double ripple_error_db(double ripple_db) {
  return 20 * std::log10(std::max(std::pow(10, ripple_db / 20) - 1, 1e-15));
}

}  // namespace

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

double aim_db(const Floors& floors, const Target& target) {
  const double bandwidth_db = 10 * std::log10(target.energy / std::pow(target.peak_gain, 2));
  // Uniform noise has a variance of 1/12. The fit removes most of the error on its mean.
  const double psnr_above_snr = 10 * std::log10(12) - bandwidth_db;
  double aim = floors.snr_db.value_or(0);
  if (floors.psnr_db) aim = std::max(aim, *floors.psnr_db - psnr_above_snr);
  // By about this much the worst frequency's error stands above the mean.
  constexpr double kCrestDb = 10;
  const auto& [ripple_db, stopband_db] = floors.mask;
  if (ripple_db) aim = std::max(aim, kCrestDb - ripple_error_db(*ripple_db));
  if (stopband_db) aim = std::max(aim, kCrestDb + *stopband_db + bandwidth_db);
  return aim;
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
      if (source->has("ripple_db")) figures.mask.ripple_db = source->number("ripple_db");
      if (source->has("stopband_db")) figures.mask.stopband_db = source->number("stopband_db");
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
  if (const auto most = floors.mask.ripple_db) {
    const double ripple_db = figures.mask.ripple_db.value_or(300);
    margin = std::min(margin, ripple_error_db(*most) - ripple_error_db(ripple_db));
  }
  if (const auto least = floors.mask.stopband_db) {
    margin = std::min(margin, figures.mask.stopband_db.value_or(-300) - *least);
  }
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
