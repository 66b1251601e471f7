#include "emit/harness.h"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>

#include "base/error.h"
#include "base/files.h"
#include "design/bounds.h"
#include "design/interpreter.h"
#include "emit/lower.h"
#include "kernels/image/border.h"

namespace ff::test {
namespace {

// Buffers have exactly the size of each call, so that the sanitizer sees any overshoot.
constexpr const char* kStreamDriver = R"(
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static float signal_in[1 << 20];
int main() {
  const size_t size = fread(signal_in, 4, 1 << 20, stdin);
  filter_state* state = filter_create();
  for (int way = 0; way < 7; ++way) {
    unsigned seed = 1;
    for (size_t at = 0, n; at < size; at += n) {
      seed = seed * 1664525 + 1013904223;
      const size_t lengths[] = {size, size, 64, (seed >> 8) % 300, size_t{16} << (seed >> 8) % 11,
                                seed >> 30 ? 64 : (seed >> 8) % 5000,
                                at % 32 ? 32 - at % 32 : seed >> 26 ? 32 + (seed >> 8) % 3 * 32 : (seed >> 8) % 700};
      n = lengths[way] < size - at ? lengths[way] : size - at;
      float* in = static_cast<float*>(malloc(4 * n + 1));
      float* out = way % 2 ? in : static_cast<float*>(malloc(4 * n + 1));
      memcpy(in, signal_in + at, 4 * n);
      filter_process(state, in, out, n);
      fwrite(out, 4, n, stdout);
      if (out != in) free(out);
      free(in);
    }
    filter_reset(state);
  }
  filter_destroy(state);
})";
constexpr int kStreamWays = 7;

// Each case is its Call and its pixels.
constexpr const char* kImageDriver = R"(
#include <stdio.h>
#include <stdlib.h>
int main() {
  for (int c[6]; fread(c, 4, 6, stdin) == 6;) {
    const int width = c[0], height = c[1], border = c[2], channels = c[3], type = c[4], way = c[5];
    const size_t row = size_t(width) * channels * (type == 2 ? 4 : type + 1), size = row * height;
    void *in = malloc(size), *out = way == 2 ? in : malloc(size);
    if (fread(in, 1, size, stdin) != size) return 1;
    int status = way == 1 ? 0 : filter_apply_pixels(in, row, out, row, width, height, channels, type, border, 2);
    for (int y = 0; way == 1 && y < height; y += 23) {
      status |= filter_apply_rows(static_cast<float*>(in), width, static_cast<float*>(out), width, width,
                                  height, border, y, y + 23 < height ? y + 23 : height);
    }
    if (status != 0) return 1;
    fwrite(out, 1, size, stdout);
    if (out != in) free(out);
    free(in);
  }
})";

struct Call {
  enum Way { kWhole, kInBands, kInPlace };
  int width, height, border, channels = 1, type = 2, way = kWhole;

  std::size_t values() const { return std::size_t(width) * height * channels; }
  int bytes() const { return type == 2 ? 4 : type + 1; }
  double brightest() const { return type == 0 ? 255 : type == 1 ? 65535 : 1; }
};

std::string run_program(const RandomDesign& design, const Toolchain& toolchain, const char* driver,
                        const std::string& input) {
  std::string folder = std::filesystem::temp_directory_path() / "ff-lower-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) throw Error("cannot make a folder");
  const GeneratedCode code = lower(design.tree, design.shape, {.dispatch = toolchain.dispatch});
  write_file(folder + "/main.cpp", code.source + driver);
  write_file(folder + "/in", input);
  std::string command = "cd '" + folder + "' && " + toolchain.command +
                        " -std=c++17 -Wall -Wextra -Werror -pthread main.cpp" +
                        (code.needs_fftw ? " -lfftw3f" : "");
  for (const std::string& emulator : toolchain.emulators)
    command += " && " + emulator + " ./a.out <in >>out";
  if (std::system(command.c_str()) != 0) throw Error("failed: " + command);
  std::string output = read_file(folder + "/out", 1 << 30);
  std::filesystem::remove_all(folder);
  return output;
}

template <class Value>
void append(std::string& bytes, const Value& value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

template <class Value>
Value take(const std::string& bytes, std::size_t& at) {
  Value value;
  std::memcpy(&value, &bytes.at(at + sizeof value - 1) - (sizeof value - 1), sizeof value);
  at += sizeof value;
  return value;
}

double worse(double so_far, double error) {
  return std::isnan(error) ? INFINITY : std::max(so_far, error);
}

// The output is centred, which moves the input ahead.
Patch expected_plane(const RandomDesign& design, const Call& call,
                     const std::vector<double>& pixels, int channel) {
  const Span xs = support(design.tree, Axis::x), ys = support(design.tree, Axis::y);
  Patch in = {{call.width + xs.width() - 1, call.height + ys.width() - 1}, -xs.last, -ys.last};
  for (int y = in.y0; y < in.y0 + in.grid.height; ++y) {
    for (int x = in.x0; x < in.x0 + in.grid.width; ++x) {
      const int row =
          kernels::border_index(y + (design.shape.height - 1) / 2, call.height, call.border);
      const int column =
          kernels::border_index(x + (design.shape.width - 1) / 2, call.width, call.border);
      in.grid.values.push_back(row < 0 || column < 0
                                   ? 0
                                   : pixels[(row * call.width + column) * call.channels + channel]);
    }
  }
  return interpret(design.tree, in);
}

}  // namespace

Toolchain sanitizing_toolchain(const std::string& target) {
  return {"g++ -O1 " + target + " -fsanitize=address,undefined -fno-sanitize-recover=all"};
}

std::vector<std::string> wide_targets() {
  std::vector<std::string> targets = {"-march=native"};
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512bw") != 0) targets.emplace_back("-mavx2 -mfma");
#endif
  return targets;
}

std::vector<Toolchain> toolchains() {
  std::vector<Toolchain> found = {{"g++ -O3 -march=native"},
                                  {"clang++ -O3 -march=native"},
                                  sanitizing_toolchain(),
                                  {"g++ -O2"}};
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") != 0) {
    found.insert(found.end(), {{"g++ -O3 -mavx2 -mfma"}, {"clang++ -O2 -mavx2 -mfma"}});
  }
  found.push_back({"aarch64-linux-gnu-g++ -O2 -static", {"qemu-aarch64"}});
  found.push_back({"clang++ --target=aarch64-linux-gnu -O2 -static", {"qemu-aarch64"}});
#endif
  return found;
}

double stream_error(const RandomDesign& design, const Toolchain& toolchain, int samples) {
  std::mt19937 random(1);
  Patch signal = {{samples, 1, random_values(random, samples)}, latency(design.tree)};
  std::string input;
  for (double& value : signal.grid.values) append(input, float(value));
  const std::string output = run_program(design, toolchain, kStreamDriver, input);
  const Patch expected = interpret(design.tree, signal);
  double error = 0, peak = 0;
  std::size_t at = 0;
  for (int n = 0; n < samples * kStreamWays * std::ssize(toolchain.emulators); ++n) {
    peak = std::max(peak, std::abs(expected.at(n % samples)));
    error = worse(error, std::abs(take<float>(output, at) - expected.at(n % samples)));
  }
  return error / peak;
}

double image_error(const RandomDesign& design, const Toolchain& toolchain) {
  const std::vector<Call> calls = {{1, 1, 2},
                                   {2, 70, 3},
                                   {131, 3, 2},
                                   {97, 5, 4},
                                   {75, 90, 0, 1, 2, Call::kInBands},
                                   {160, 37, 1, 1, 2, Call::kInPlace},
                                   {41, 19, 2, 3, 0},
                                   {150, 9, 3, 1, 0},
                                   {19, 21, 1, 4, 1},
                                   {33, 17, 0, 2, 2}};
  std::mt19937 random(1);
  std::vector<std::vector<double>> images;
  std::string input;
  for (const Call& call : calls) {
    append(input, call);
    for (double& value : images.emplace_back(random_values(random, int(call.values())))) {
      if (call.type != 2) value = std::round(std::abs(value) * call.brightest());
      if (call.type == 0) append(input, std::uint8_t(value));
      if (call.type == 1) append(input, std::uint16_t(value));
      if (call.type == 2) append(input, float(value));
    }
  }
  const std::string output = run_program(design, toolchain, kImageDriver, input);
  double error = 0, peak = 0;
  std::size_t at = 0;
  for (std::size_t i = 0; i < calls.size(); ++i) {
    const Call& call = calls[i];
    std::vector<Patch> planes(call.channels);
    for (int c = 0; c < call.channels; ++c) planes[c] = expected_plane(design, call, images[i], c);
    for (int n = 0; n < int(call.values()); ++n) {
      const int pixel = n / call.channels;
      const double exact = planes[n % call.channels].at(pixel % call.width, pixel / call.width);
      peak = std::max(peak, std::abs(exact) / call.brightest());
      if (call.type == 2) {
        error = worse(error, std::abs(take<float>(output, at) - exact));
      } else {
        const double got =
            call.type == 0 ? take<std::uint8_t>(output, at) : take<std::uint16_t>(output, at);
        error = worse(error, (std::abs(got - std::clamp(exact, 0.0, call.brightest())) - 0.5) /
                                 call.brightest());
      }
    }
  }
  return error / peak;
}

}  // namespace ff::test
