#include <ffblur.h>

#include <algorithm>

#include "cli/records.h"
#include "cli/target_options.h"
#include "media/apply.h"
#include "media/picture_kernel.h"
#include "target/read/picture_taps.h"

int main(int argc, char** argv) {
  using namespace ff;
  use_picture_decoder(decode_picture_kernel);
  std::vector<std::string> files;
  PlanRequest request;
  ApplyJob job;
  std::vector<Option> options = {
      {"files", &files, "[DESIGN or FAMILY] IN OUT; - is standard input or output", true},
      {"--file", &request.files, "a response or a kernel; several responses are blended"},
      {"--sigma", &request.target.sigma, "blur a picture by this many pixels", false, {}, 0},
      {"--min-snr", &request.min_snr_db, "the least SNR of a --file or family (default: exact)"},
      {"--gain", &job.gains_db, "in dB, for the sound or for each --file"},
      {"--normalize", &job.normalize, "bring the sound's peak to -1 dBFS"},
      {"--trim", &request.trim, "drop the silence at the start of a response"},
      {"--route", &job.route, "hesuvi, matrix, or IN:OUT,IN:OUT,... for each response"},
      {"--direction", &request.directions, "AZIMUTH[,ELEVATION] in a SOFA set, for each channel"},
      {"--float", &job.as_float, "write sound as 32-bit floats, which never clip"},
      {"--border", &job.border, "what lies outside a picture", false, kBorderNames},
      {"--page", &job.page, "the one page or frame to filter (default: all)", false, {}, 0},
      {"--threads", &job.threads, "for a picture; 0 for all cores", false, {}, 0},
  };
  for (const Option& option : target_options(request.target)) {
    if (option.name != "family" && std::ranges::count(options, option.name, &Option::name) == 0)
      options.push_back(option);
  }
  return run_tool(argc, argv, "Filters a sound file or a picture.", options, [&] {
    const FilterSource source = settle_arguments(files, request, job);
    std::vector<Record> designs;
    const auto take = [&](Record design) {
      fitted_tree(design);
      designs.push_back(std::move(design));
    };
    if (source == FilterSource::design && for_each_record({files.front()}, take) != 0) return 1;
    const Remarks remarks =
        source == FilterSource::design ? apply_designs(std::move(designs), job)
        : source == FilterSource::taps
            ? apply_taps(request, job)
            : apply_blur(blur_filter(ffblur, request.target.sigma.value_or(0)), job);
    for (const std::string& remark : remarks) print_message(remark);
    return 0;
  });
}
