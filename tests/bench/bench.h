// What the parts of `make bench` share: designs, test data, timing and tables.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "target/target.h"

namespace ff {
class CompiledFilter;
}

namespace ff::bench {

// What ff-find allows by default.
inline constexpr int kUsualLatency = 63;
// For each of several close rivals, before the next has its turn.
inline constexpr double kTurnSeconds = 0.005;

struct Design {
  std::string name;
  Record record;
  std::shared_ptr<const Target> target;
  Node tree;
};

// Each part prints its tables.
void compare_streams(const std::vector<Design>& designs);
void compare_images(const std::vector<Design>& designs);
void compare_image_peers(const std::vector<Design>& designs);
void compare_blurs(const std::vector<Design>& designs);
void look_for_cliffs(const std::vector<Design>& designs);
void compare_compilers(const std::vector<Design>& designs);

// The same white noise of zero mean every time, on a cache line, with room to start one float on.
class Noise {
 public:
  static constexpr double kPower = 1.0 / 12;

  explicit Noise(std::size_t count);
  Noise(const Noise&) = delete;
  float* data() { return data_; }

 private:
  std::vector<float> storage_;
  float* data_;
};

double seconds_of(const std::function<void()>& work);
// The best of as many runs as fit in `enough` seconds. Only very slow work runs just once.
double best_seconds(const std::function<void()>& work, double enough = 0.05);
// The best of rate(i) for each i below `count`. They take turns, so that a busy moment hits all.
std::vector<double> best_rates(std::size_t count, const std::function<double(std::size_t)>& rate,
                               std::size_t turns = 6);

// It cuts what it is given into calls itself, so that std::function is not timed with each.
using Process = std::function<void(const float* in, float* out, int count)>;
using Apply = std::function<void(const float* in, float* out, int width, int height, int threads)>;

struct StreamFilter {
  Process process;
  std::function<void()> reset;
  int latency = 0;
};

// Noise to time a stream on. It is short enough to stay in the cache, and holds whole calls.
class Signal {
 public:
  explicit Signal(int call, float scale = 1);

  float* in() { return in_.data(); }
  float* out() { return out_.data(); }
  int length() const { return length_; }

  // Repeats itself up to at least so many samples, and returns how many those were.
  int feed(const Process& process, int samples);
  // Samples a second: the best of a few feeds by the clock, or one by the CPU time of all threads.
  double rate(const Process& process, int samples);
  double cpu_rate(const Process& process, int samples);

 private:
  int length_;
  Noise in_, out_;
};

// Any partitioned method has done every kind of its work within this many samples.
int whole_cycle(const Grid& taps);

// Of the real output, against the exact one from FFTW in double precision.
double stream_snr(const Grid& taps, const Process& process, int latency);
double image_snr(const Grid& taps, const Apply& apply);

// With the mirror border.
Apply image_function(const CompiledFilter& filter);
StreamFilter generated_stream(const CompiledFilter& filter, int call);

// In Markdown, as the manual has it. Rows are printed as they come, since some take seconds.
class Table {
 public:
  Table(const std::string& title, const std::vector<std::string>& headings);
  void print(const std::vector<std::string>& cells) const;
};

std::string fixed(double value, int decimals);
// At least three significant digits.
std::string figure(double value);

}  // namespace ff::bench
