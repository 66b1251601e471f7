// Each design against itself: on awkward buffers, and from other compilers.
#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "base/error.h"
#include "bench/bench.h"
#include "design/bounds.h"
#include "measure/compiled.h"

namespace ff::bench {
namespace {

constexpr int kArea = 2048 * 2048;

struct Layout {
  int width = 2048;  // of an image, or of a call
  int shift = 0;     // floats past a cache line
  int threads = 1;
};

class Buffers {
 public:
  // Samples a second. An image has the same area at any width.
  double rate(const CompiledFilter& filter, int dims, Layout layout) {
    const float* in = in_.data() + layout.shift;
    float* out = out_.data() + layout.shift;
    if (dims == 2) {
      const Apply apply = image_function(filter);
      const int height = kArea / layout.width;
      return layout.width * height /
             best_seconds([&] { apply(in, out, layout.width, height, layout.threads); });
    }
    constexpr int kRepeats = 16;
    const Process process = generated_stream(filter, layout.width).process;
    const int count = kLongCall / layout.width * layout.width;
    return count * kRepeats / best_seconds([&] {
             for (int k = 0; k < kRepeats; ++k) process(in, out, count);
           });
  }

 private:
  Noise in_{kArea}, out_{kArea};
};

void print_cliffs(const std::vector<Design>& designs, int dims,
                  const std::vector<Layout>& layouts) {
  std::vector<std::string> headings = {"design", std::to_string(layouts[0].width) + ": M/s"};
  for (std::size_t i = 1; i < layouts.size(); ++i) {
    headings.push_back(layouts[i].threads > 1  ? std::to_string(layouts[i].threads) + " threads"
                       : layouts[i].shift != 0 ? "unaligned"
                                               : std::to_string(layouts[i].width));
  }
  const Table table(std::string("Time a sample, against the first column, by ") +
                        (dims == 1 ? "call length" : "image width"),
                    headings);
  Buffers buffers;
  for (const Design& design : designs) {
    if (design.target->shape.dims != dims) continue;
    const CompiledFilter filter(lower(design.tree, design.target->shape));
    const std::vector<double> rates = best_rates(
        layouts.size(), [&](std::size_t i) { return buffers.rate(filter, dims, layouts[i]); });
    std::vector<std::string> cells = {design.name, figure(rates[0] / 1e6)};
    for (std::size_t i = 1; i < rates.size(); ++i) cells.push_back(fixed(rates[0] / rates[i], 2));
    table.print(cells);
  }
}

// An empty cache for as long as it lives, so that compiling takes its real time.
class FreshCache {
 public:
  FreshCache() : folder_(std::filesystem::temp_directory_path() / "ff-benchmark-XXXXXX") {
    if (mkdtemp(folder_.data()) == nullptr) throw Error("cannot make " + folder_);
    setenv("XDG_CACHE_HOME", folder_.c_str(), 1);
    setenv("CCACHE_DISABLE", "1", 1);
  }
  FreshCache(const FreshCache&) = delete;
  ~FreshCache() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

 private:
  std::string folder_;
};

std::vector<Compiler> compilers() {
  std::vector<std::string> targets = {"-march=native"};
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) targets.emplace_back("-march=x86-64-v3");
#endif
  std::vector<Compiler> all;
  for (const std::string& target : targets) {
    for (const char* command : {"g++", "clang++"}) all.push_back({{command}, {"-O3", target}});
  }
  return all;
}

}  // namespace

void look_for_cliffs(const std::vector<Design>& designs) {
  print_cliffs(designs, 1,
               {{kLongCall}, {kLongCall - 1}, {10000}, {kLongCall, 1}, {480}, {64}, {32}});
  print_cliffs(designs, 2, {{2048}, {1920}, {2047}, {4096}, {2048, 1}, {2048, 0, 2}});
}

void compare_compilers(const std::vector<Design>& designs) {
  const FreshCache cache;
  const std::vector<Compiler> all = compilers();
  Buffers buffers;
  const Table table("Million samples a second from each compiler",
                    {"design", "compiler", "SNR, dB", "speed", "times the first", "compiling, s"});
  for (const Design& design : designs) {
    const Target& target = *design.target;
    const int dims = target.shape.dims;
    std::vector<CompiledFilter> filters;
    std::vector<double> seconds(all.size());
    for (std::size_t i = 0; i < all.size(); ++i) {
      seconds[i] = seconds_of([&] {
        filters.emplace_back(lower(design.tree, target.shape), LowerOptions().name, all[i]);
      });
    }
    const std::vector<double> rates = best_rates(all.size(), [&](std::size_t i) {
      return buffers.rate(filters[i], dims, {dims == 1 ? kLongCall : 2048});
    });
    for (std::size_t i = 0; i < all.size(); ++i) {
      const double snr =
          dims == 1 ? stream_snr(target.taps, generated_stream(filters[i], kLongCall).process,
                                 latency(design.tree))
                    : image_snr(target.taps, image_function(filters[i]));
      table.print({design.name, all[i].command.front() + " " + all[i].flags.back(), fixed(snr, 1),
                   figure(rates[i] / 1e6), fixed(rates[i] / rates[0], 2), fixed(seconds[i], 1)});
    }
  }
}

}  // namespace ff::bench
