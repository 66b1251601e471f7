#include <malloc.h>

#include "cli/floor_options.h"
#include "cli/records.h"
#include "fit/fit.h"
#include "fit/weight_request.h"

int main(int argc, char** argv) {
  // Each step frees its matrices and allocates them again; handing that memory back to the kernel
  // in between costs a third of the time.
  constexpr int kKeptBytes = 32 << 20;
  mallopt(M_MMAP_THRESHOLD, kKeptBytes);
  mallopt(M_TRIM_THRESHOLD, 4 * kKeptBytes);
  std::vector<std::string> sources;
  std::optional<std::string> curve, signal;
  ff::Mask mask;
  int iterations = ff::FitOptions().iterations, threads = 0;
  std::vector<ff::Option> options = {
      {.name = "--iterations",
       .value = &iterations,
       .help = "most steps from each start; 0 only rates a fitted design",
       .least = 0},
      {"--weight", &curve, "weight the error by FREQUENCY:DB pairs, such as 100:-20,1000:0"},
      {"--weight-signal", &signal, "weight the error by the spectrum of the signal in this file"},
      ff::threads_option(threads),
      ff::records_option(sources)};
  ff::add_mask_options(mask, options);
  return ff::run_tool(argc, argv, "Fits each design's parameters, and adds its quality.", options,
                      [&] {
                        const ff::WeightRequest weight(curve, signal);
                        return ff::update_records(sources, threads, [&](ff::Record& record) {
                          weight.apply(record);
                          if (mask.any()) ff::set_mask(record, mask);
                          // A bare target only takes the weight or the mask, which then travels to
                          // every design made of it.
                          if ((weight.empty() && !mask.any()) || ff::is_design(record))
                            ff::fit_record(record, iterations);
                        });
                      });
}
