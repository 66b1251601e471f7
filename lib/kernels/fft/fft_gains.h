// The spectra of one level's partitions, laid out for the multiply-add loop.
#pragma once

#include "kernels/fft/fft_layout.h"
#include "kernels/fft/fft_routes.h"
#include "kernels/fft/fft_transform.h"

namespace ff::kernels::fft {

// A bin here is one vector of a spectrum: a band of neighbouring frequencies. Its depth is the
// number of partitions that keep it. Bins of like depth form groups, which are summed together.
class Bins {
 public:
  static constexpr int kGroup = 4;
  struct Group {
    Index start;  // of its cells, a cell being one bin of one partition
    int depth;
    int bin[kGroup];
  };

  // Without `depths`, every partition keeps every bin. If groups take turns, the cells of the even
  // ones come first, so that each turn reads one unbroken run.
  bool create(int count, int partitions, const int* depths, bool take_turns = false) {
    // A run of this many bins samples the whole spectrum, so all runs are about equally much work.
    constexpr int kRun = 256;
    groups_ = count / kGroup, cells_ = 0, least_ = most_ = partitions;
    if (!group_.create(groups_)) return false;
    const auto bin = [&](int place) -> int& { return group_[place / kGroup].bin[place % kGroup]; };
    for (int next = 0; next < count; ++next) {
      int place = next;
      for (; depths != nullptr && place % kRun > 0 && depths[bin(place - 1)] < depths[next];
           --place)
        bin(place) = bin(place - 1);
      bin(place) = next;
    }
    for (int g = 0; g < groups_; ++g) {
      Group& group = group_[take_turns ? 2 * g % groups_ + 2 * g / groups_ : g];
      group.start = cells_;
      group.depth = depths != nullptr ? depths[group.bin[0]] : partitions;
      cells_ += group.depth * kGroup;
      least_ = smaller(least_, group.depth);
    }
    return true;
  }

  int groups() const { return groups_; }
  const Group& operator[](int index) const { return group_[index]; }
  Index cells() const { return cells_; }
  int least_depth() const { return least_; }
  int most_depth() const { return most_; }

 private:
  Array<Group> group_;
  Index cells_ = 0;
  int groups_ = 0, least_ = 0, most_ = 0;
};

// The gains of one setting, or of a blend of settings.
struct Voice {
  const Complex* gains;
  const bool* silent;  // for each route, or null
};

// The taps of a level, partition by partition. One that absorbs has a further partition in front.
struct Partitions {
  Partitions(const ff_layout::Layout& layout, int index)
      : block(layout.level[index].block),
        wait(layout.level[index].start - block),
        is_head(index == 0 && layout.near > 0),
        absorbs(is_head || (index == layout.near && layout.absorbs)),
        first(absorbs ? 0 : layout.level[index].start - layout.delay),
        end(layout.level[index].end - layout.delay),
        count(groups(end - first, block)) {}
  Partitions() = default;

  int start(int partition) const { return first + partition * block; }
  int width(int partition) const { return smaller(block, end - start(partition)); }
  // Whether each block reads only half of the groups, and sums those for the next block too.
  bool take_turns(int settings) const {
    return settings == 1 && !is_head && count >= ff_layout::kLeastForTurns;
  }

  int block = 0, wait = 0;
  bool is_head = false, absorbs = false;
  int first = 0, end = 0, count = 0;
};

class Gains {
 public:
  bool create(const Responses& responses, const Partitions& partitions, const Roots& roots,
              const int* depths) {
    partitions_ = partitions, settings_ = responses.settings;
    transform_ = Transform(roots, 2 * partitions.block);
    Array<float> padded;
    Array<Complex> spectrum;
    if (!routes_.create(responses, partitions.first, partitions.end) ||
        !bins_.create(transform_.vectors(), partitions.count, depths, takes_turns()) ||
        !padded.create(transform_.size()) || !spectrum.create(transform_.vectors()))
      return false;
    stride_ = bins_.cells() + (partitions.is_head ? partitions.block / (2 * kLanes) : 0);
    if (!gains_.create(size() * settings_)) return false;
    for (int setting = 0; setting < settings_; ++setting) {
      for (int output = 0; output < routes_.outputs(); ++output) {
        for (int route = routes_.first(output); route < routes_.first(output + 1); ++route) {
          if (routes_.silent(setting)[route]) continue;
          fill(responses.of(setting, output, routes_.input(route)), padded.data(), spectrum.data(),
               &gains_[setting * size() + route * stride_]);
        }
      }
    }
    return true;
  }

  const Partitions& partitions() const { return partitions_; }
  const Transform& transform() const { return transform_; }
  const Routes& routes() const { return routes_; }
  const Bins& bins() const { return bins_; }
  int settings() const { return settings_; }
  bool takes_turns() const { return partitions_.take_turns(settings_); }
  // Of a voice, in vectors.
  Index size() const { return stride_ * routes_.count(); }
  Index stride() const { return stride_; }  // from one route to the next
  Voice voice(int setting) const { return {&gains_[setting * size()], routes_.silent(setting)}; }
  // Group by group, and in each the last partition first.
  const Complex* of(const Voice& voice, int route) const { return voice.gains + route * stride_; }
  // The head has its first block as plain taps too.
  const float* first_taps(const Voice& voice, int route) const {
    return reinterpret_cast<const float*>(of(voice, route) + bins_.cells());
  }

 private:
  void fill(const float* taps, float* padded, Complex* spectrum, Complex* gains) const {
    for (int p = 0; p < partitions_.count; ++p) {
      transform_.taps_spectrum(taps + partitions_.start(p), partitions_.width(p), padded, spectrum);
      for (int g = 0; g < bins_.groups(); ++g) {
        const Bins::Group& group = bins_[g];
        for (int k = 0; k < Bins::kGroup && p < group.depth; ++k)
          gains[group.start + (group.depth - 1 - p) * Bins::kGroup + k] = spectrum[group.bin[k]];
      }
    }
    if (partitions_.is_head)
      copy_floats(reinterpret_cast<float*>(gains + bins_.cells()), taps, partitions_.width(0));
  }

  Partitions partitions_;
  Transform transform_;
  Routes routes_;
  Bins bins_;
  Array<Complex> gains_;
  Index stride_ = 0;
  int settings_ = 0;
};

}  // namespace ff::kernels::fft
