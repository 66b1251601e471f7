// Convolution of streams through FFTs, for one response or a bank of them.
#pragma once

#include "kernels/fft/fft_head.h"

namespace ff::kernels::fft {

// What all streams of a filter share. `Blocks` does the near taps of long calls.
template <class Blocks>
struct Filter {
  // False if there is no memory. depths[k], if there is one, has the depth of each bin of level k.
  bool create(const Responses& responses, const ff_layout::Layout& chosen,
              const int* const* depths = nullptr) {
    layout = chosen;
    const int size = larger(layout.largest, 2 * layout.level[layout.levels - 1].block);
    if (!roots.create(size / (2 * kLanes))) return false;
    for (int k = 0; k < layout.levels; ++k) {
      if (!gains[k].create(responses, {layout, k}, roots, depths != nullptr ? depths[k] : nullptr))
        return false;
    }
    return layout.largest == 0 || blocks.create(responses, layout, roots);
  }

  ff_layout::Layout layout;
  Roots roots;
  Gains gains[ff_layout::kMostLevels];
  Blocks blocks;
};

template <class Blocks>
class Convolver {
 public:
  bool create(const Filter<Blocks>& filter) {
    filter_ = &filter;
    const ff_layout::Layout& layout = filter.layout;
    for (int k = 0; k < layout.levels; ++k)
      if (!(k == 0 && layout.near > 0 ? head_.create(filter.gains[0])
                                      : level(k).create(filter.gains[k])))
        return false;
    return layout.largest == 0 || filter.blocks.create(scratch_);
  }

  void reset() {
    for (int k = 0; k < filter_->layout.levels; ++k) level(k).reset();
    time_ = 0;
  }

  std::uint64_t time() const { return time_; }

  // Each level fades over `length` samples, from the next block of its output on.
  void select(int setting, double length) {
    for (int k = 0; k < filter_->layout.levels; ++k) {
      if (time_ == 0 && length == 0) {
        level(k).fade().reset(setting);
      } else {
        level(k).fade().select(setting, length < Fade::kShortest ? Fade::kShortest : length,
                               time_ % Head::kBlock == 0);
      }
    }
  }

  // out[o][n] is the sum of taps[o][i][j] in[i][n - delay - j]. It reads the layout's history()
  // before each input and a vector past its end, and no output may overlap that.
  void run(const float* const* in, float* const* out, int count) {
    const ff_layout::Layout& layout = filter_->layout;
    const Place place = {in, out, 0, time_};
    layout.absorbs ? run_absorbing(level(layout.near), place, count) : run_near(place, count);
    for (int k = layout.near + int(layout.absorbs); k < layout.levels; ++k)
      level(k).run(place, count);
    time_ += count;
  }

  // Whether windows do all of such a call, which can then read its input where the caller has it.
  bool can_borrow(int count) const {
    const ff_layout::Layout& layout = filter_->layout;
    return layout.largest > 0 && layout.levels == layout.near && time_ > 0 && resting_ &&
           count >= filter_->blocks.shortest_call();
  }

  // As run(), but `in` needs to hold only a vector of what is borrowed.
  void run_borrowed(const float* const* in, const Borrowed& borrowed, float* const* out,
                    int count) {
    filter_->blocks.run(scratch_, {in, out, 0, time_}, count, borrowed);
    time_ += count, waste_ = 0;
  }

 private:
  Level& level(int index) {
    return index == 0 && filter_->layout.near > 0 ? head_.level() : levels_[index];
  }

  void run_absorbing(Level& absorbing, const Place& start, int count) {
    for (int done = 0; done < count;) {
      const Place place = start.after(done);
      const int part = smaller(count - done, absorbing.block() - absorbing.filled(place));
      if (part == absorbing.block()) {
        absorbing.run_whole(place);
        resting_ = true, waste_ = 0;
      } else {
        run_near(place, part);
        absorbing.run(place, part);
      }
      done += part;
    }
  }

  FF_INLINE void run_near(const Place& place, int count) {
    const ff_layout::Layout& layout = filter_->layout;
    if (layout.near == 0) {
      for (int output = 0; output < filter_->gains[0].routes().outputs(); ++output)
        zero_floats(place.out[output], count);
    } else if (layout.largest > 0 && rests(place, count)) {
      filter_->blocks.run(scratch_, place, count);
    } else {
      head_.run(place, count);
      for (int k = 1; k < layout.near; ++k) levels_[k].run(place, count);
    }
  }

  // Whether the near levels leave this call to the blocks. To catch up costs them about as much as
  // `reach` samples, so the two change places only once that much has been lost by not doing so.
  bool rests(const Place& place, int count) {
    const int shortest = filter_->blocks.shortest_call();
    const bool is_long = count >= shortest;
    if (place.time == 0) resting_ = is_long;
    waste_ = is_long == resting_ ? 0 : waste_ + (is_long ? count : shortest - count);
    if (waste_ >= filter_->layout.reach) {
      resting_ = is_long, waste_ = 0;
      for (int k = 0; k < filter_->layout.near && !resting_; ++k) level(k).catch_up(place);
    }
    return resting_;
  }

  const Filter<Blocks>* filter_ = nullptr;
  std::uint64_t time_ = 0;
  bool resting_ = false;
  int waste_ = 0;
  Head head_;
  Level levels_[ff_layout::kMostLevels];
  typename Blocks::Scratch scratch_;
};

}  // namespace ff::kernels::fft
