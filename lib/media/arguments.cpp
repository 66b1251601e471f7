#include <algorithm>

#include "base/error.h"
#include "media/apply.h"

namespace ff {
namespace {

bool is_family(const std::string& name) {
  const std::vector<std::string> names = family_names();
  return std::ranges::find(names, name) != names.end();
}

bool names_a_file(const std::string& name) {
  std::error_code ignored;
  return std::filesystem::exists(name, ignored) && !std::filesystem::is_directory(name, ignored);
}

// --sigma aside, which also stands alone.
bool has_options_for_taps(const PlanRequest& request) {
  const TargetRequest& target = request.target;
  return target.reading != ReadOptions{} || target.shape != ShapeArguments{} || target.rate ||
         target.unit_sum || request.min_snr_db || request.trim || !request.directions.empty();
}

void check_sources(const std::vector<std::string>& sources, const ApplyJob& job) {
  if (std::ranges::count(sources, "-") > 1) throw UsageError("only one file can be standard input");
  for (const std::string& source : sources) {
    std::error_code ignored;
    if (job.out != "-" &&
        std::filesystem::equivalent(source == "-" ? "/dev/stdin" : source, job.out, ignored)) {
      throw UsageError("the output is the same file as " + in_quotes(source) +
                       ": give it another name");
    }
  }
}

void check_gains(const PlanRequest& request, const ApplyJob& job) {
  constexpr double kMostGain = 300;
  const std::size_t count = job.gains_db.size();
  if (count > 1 && count != request.files.size())
    throw UsageError("give --gain once, or once for each --file");
  if (count == 1 && job.normalize) throw UsageError("--normalize sets the level: leave out --gain");
  if (std::ranges::any_of(job.gains_db, [](double db) { return std::abs(db) > kMostGain; }))
    throw UsageError("--gain must be from -300 to 300");
}

}  // namespace

FilterSource settle_arguments(const std::vector<std::string>& arguments, PlanRequest& request,
                              ApplyJob& job) {
  TargetRequest& target = request.target;
  const bool has_filter = !request.files.empty();
  const bool is_blur = !has_filter && target.sigma && arguments.size() == 2;
  const bool has_family = !has_filter && arguments.size() == 3 && is_family(arguments.front()) &&
                          (has_options_for_taps(request) || !names_a_file(arguments.front()));
  if (arguments.size() != (has_filter || is_blur ? 2 : 3) ||
      (target.sigma && !has_filter && !is_blur && !has_family)) {
    throw UsageError("give DESIGN, FAMILY, --file PATH or --sigma S, and then IN OUT");
  }
  job.in = arguments[arguments.size() - 2];
  job.out = arguments.back();
  if (has_family) target.family = arguments.front();
  if (request.files.size() == 1 && is_family(request.files[0]) && !names_a_file(request.files[0])) {
    target.family = request.files[0];
    request.files.clear();
  }
  std::vector<std::string> sources = request.files;
  sources.insert(sources.end(), arguments.begin() + (has_family ? 1 : 0), arguments.end() - 1);
  check_sources(sources, job);
  check_gains(request, job);
  if (has_filter || has_family) return FilterSource::taps;
  if (has_options_for_taps(request)) {
    throw UsageError(
        "--min-snr, --trim, --direction and the options of ff-target are for a family or a --file");
  }
  return is_blur ? FilterSource::blur : FilterSource::design;
}

}  // namespace ff
