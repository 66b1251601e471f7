#include "schedule/cost/model.h"

#include <cstdlib>
#include <numeric>

#include "base/error.h"
#include "base/files.h"

namespace ff {
namespace {

constexpr std::array<const char*, 2> kSections = {"1d", "2d"};

CostModel load_active_model() {
  const std::filesystem::path path = calibration_path();
  std::error_code ignored;
  if (std::getenv("FF_COST_MODEL") == nullptr && !std::filesystem::exists(path, ignored)) {
    return built_in_model(machine_lanes());
  }
  const std::string text = read_file(path, 1 << 20);
  CostModel model = in_context("cost model " + in_quotes(path.string()),
                               [&] { return read_model(Json::parse(text)); });
  // A model from before calls had a size knows only long ones.
  for (int kind = kLongCallKinds; kind < kWorkKinds; ++kind) {
    double& weight = model.weights[0][kind];
    if (weight == 0) weight = built_in_model(model.lanes).weights[0][kind];
  }
  return model;
}

}  // namespace

double CostModel::time(const WorkVector& work, int dims) const {
  return std::inner_product(work.begin(), work.end(), weights[dims - 1].begin(), 0.0);
}

CostModel read_model(const Json& json) {
  const int lanes = json.integer("lanes");
  if (lanes != 4 && lanes != 8 && lanes != 16) throw Error("field \"lanes\" must be 4, 8 or 16");
  CostModel model = {lanes};
  for (int section = 0; section < 2; ++section) {
    const Json& weights = json.at(kSections[section]);
    for (int kind = 0; kind < kWorkKinds; ++kind) {
      const char* name = work_name(Work(kind));
      const double weight = weights.has(name) ? weights.number(name) : 0;
      if (weight < 0) throw Error("the weight " + in_quotes(name) + " is negative");
      model.weights[section][kind] = weight;
    }
  }
  return model;
}

Json model_json(const CostModel& model) {
  Json json = Json().set("lanes", model.lanes);
  for (int section = 0; section < 2; ++section) {
    Json weights = Json::Object();
    for (int kind = 0; kind < kWorkKinds; ++kind) {
      if (const double weight = model.weights[section][kind]; weight > 0)
        weights.set(work_name(Work(kind)), weight);
    }
    json.set(kSections[section], weights);
  }
  return json;
}

const CostModel& built_in_model(int lanes) {
  static const CostModel kAvx2 = read_model(Json::parse(
#include "cost-avx2.inc"
      ));
  static const CostModel kAvx512 = read_model(Json::parse(
#include "cost-avx512.inc"
      ));
  return lanes == 16 ? kAvx512 : kAvx2;
}

int machine_lanes() {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return __builtin_cpu_supports("avx512bw") ? 16 : 8;
#endif
  return 4;
}

std::filesystem::path calibration_path() {
  if (const char* named = std::getenv("FF_COST_MODEL")) return named;
  const char *config = std::getenv("XDG_CONFIG_HOME"), *home = std::getenv("HOME");
  const std::filesystem::path folder =
      config != nullptr && *config == '/'
          ? config
          : std::filesystem::path(home != nullptr ? home : "/") / ".config";
  return folder / "fast-filters" / "cost.json";
}

const CostModel& active_model() {
  static const CostModel kModel = load_active_model();
  return kModel;
}

}  // namespace ff
