// Runs a 2D program on a band of rows. Each signal keeps its latest rows in a ring, and a stage
// produces rows when a later one asks for them. Only the input knows about borders: every other
// signal is simply computed as far beyond the image as the output needs it.
#pragma once

#include "kernels/image/channels.h"
#include "kernels/image/exchange_turns.h"
#include "kernels/image/frame.h"
#include "kernels/simd/accumulate.h"
#include "kernels/simd/aligned.h"
#include "kernels/simd/denormals.h"
#include "kernels/simd/stages.h"

namespace ff::kernels {

// Output i reads inputs (i down - farthest) / up to (i down - nearest) / up, rounded down.
struct Reach {
  int down, up, nearest, farthest;

  constexpr int first(int output) const { return (output * down - farthest) >> __builtin_ctz(up); }
  constexpr int last(int output) const { return (output * down - nearest) >> __builtin_ctz(up); }
};

// A packed signal has the image's columns and interleaved channels. The others have a plane for
// each channel, and any range of columns.
struct RowSignal {
  bool packed;
  int rows;     // of its ring
  int margin;   // on each side of a plane, for kernels that overshoot
  int warm_up;  // rows that its stage must produce before the first that is right
  int host;     // the packed signal whose ring serves this plane too if there is one channel, or 0
};

template <class Program>
class alignas(64) Band {
 public:
  static Status run(const Frame& frame, int first_row, int end_row) {
    Ring rings[kStages + 1];
    measure(frame, first_row, rings);
    const Index floats = place(frame, rings);
    Band* band = make_aligned<Band>(floats * sizeof(float));
    if (band == nullptr) return kNoMemory;
    band->frame_ = frame;
    band->first_row_ = first_row;
    band->end_row_ = end_row;
    band->memory_ =
        static_cast<float*>(std::memset(static_cast<void*>(band + 1), 0, floats * sizeof(float)));
    for (int i = 0; i <= kStages; ++i) band->rings_[i] = rings[i];
    if (is_staggered(frame, 1)) {
      band->stagger(1, frame.in_row(0), kPageFloats / 4);
      band->stagger(kLastRing, frame.out_row(0), kPageFloats / 2);
    }
    const FlushDenormals flush;
    band->template require<kStages>(end_row - 1);
    flush.restore();
    finish_uncached_stores();
    free_aligned(band);
    return kDone;
  }

 private:
  using AllStages = typename Program::AllStages;
  static constexpr int kStages = AllStages::kCount;
  static constexpr bool kExchanges = kLanes >= 8 && Program::read_ahead > 0;

  static constexpr int kLastRing = SlotOf<kStages - 1, AllStages>::Spec::in, kPageFloats = 1024;

  struct Ring {
    int first_column = INT32_MAX, last_column = INT32_MIN, first_row = INT32_MAX;
    int next_row = 0;
    Index origin = 0;  // of column 0 in the first plane of the first row
    Index plane_pitch = 0, row_pitch = 0;

    void cover(int left, int right, int top) {
      first_column = smaller(first_column, left);
      last_column = larger(last_column, right);
      first_row = smaller(first_row, top);
    }
  };

  // Works out, from the output back, what is needed of each signal.
  static void measure(const Frame& frame, int first_row, Ring* rings) {
    rings[kStages].cover(0, frame.width - 1, first_row);
    repeat<kStages>([&](auto back) {
      constexpr int kStage = kStages - 1 - decltype(back)::value;
      constexpr RowSignal kSignal = Program::signals[kStage + 1];
      using Spec = typename SlotOf<kStage, AllStages>::Spec;
      Ring& ring = rings[kStage + 1];
      ring.first_column &= -Spec::x.up;
      if (Spec::y.up > 1) ring.first_row &= -Spec::batch;
      if (kSignal.packed || Program::signals[Spec::in].packed) {
        if (kSignal.packed) ring.first_column = ring.last_column = 0;
        ring.cover(0, frame.width - 1, ring.first_row);
        ring.first_column &= -16;
      }
      rings[Spec::in].cover(Spec::x.first(ring.first_column), Spec::x.last(ring.last_column),
                            Spec::y.first(ring.first_row));
      if constexpr (Spec::addend >= 0)
        rings[Spec::addend].cover(ring.first_column, ring.last_column, ring.first_row);
      ring.next_row = ring.first_row -= kSignal.warm_up;
    });
  }

  // A load waits for an uncached store that has the same place in its page, and rows of the image
  // may all have one. So where rows take turns, the two rings that they meet keep away from it.
  // They also begin where the image does in a cache line.
  static bool is_staggered(const Frame& frame, int signal) {
    return kExchanges && !kCanExchange && (signal == 1 || signal == kLastRing) &&
           suits_turns(frame, Index{frame.width} * frame.channels);
  }

  void stagger(int signal, const void* image, Index floats) {
    const auto place_of = [](const void* row) { return reinterpret_cast<std::uintptr_t>(row) / 4; };
    Index& origin = rings_[signal].origin;
    origin += Index((place_of(image) + floats - place_of(memory_ + origin)) % kPageFloats);
  }

  // Returns the floats of memory.
  static Index place(const Frame& frame, Ring* rings) {
    Index floats = groups(frame.width * frame.channels, 16) * 16;  // a row of zeros comes first
    for (int number = 1; number <= kStages; ++number) {
      const RowSignal& signal = Program::signals[number];
      Ring &ring = rings[number], room = ring;
      for (int guest = 1; guest <= kStages && frame.channels == 1; ++guest) {
        if (Program::signals[guest].host == number)
          room.cover(rings[guest].first_column & -16, rings[guest].last_column, ring.first_row);
      }
      const Index values =
          Index{room.last_column - room.first_column + 1} * (signal.packed ? frame.channels : 1);
      // An odd number of cache lines spreads the rows over the cache's sets.
      ring.plane_pitch = ((values + 15 + 2 * signal.margin) / 16 | 1) * 16;
      ring.row_pitch = (ring.plane_pitch * (signal.packed ? 1 : frame.channels)) | 16;
      ring.origin = floats + signal.margin - room.first_column;
      if (is_staggered(frame, number)) {
        ring.row_pitch += (16 - ring.row_pitch) & (kPageFloats - 1);
        floats += 2 * kPageFloats;  // one ring may be both
      }
      floats += ring.row_pitch * signal.rows;
    }
    return floats;
  }

  template <int Number>
  FF_INLINE float* row(int y) const {
    if constexpr (constexpr int kHost = Program::signals[Number].host; kHost > 0) {
      if (frame_.channels == 1) return row<kHost>(y);
    }
    const Ring& ring = rings_[Number];
    constexpr unsigned kRows = larger(1, Program::signals[Number].rows);
    return memory_ + (ring.origin + Index(unsigned(y - ring.first_row) % kRows) * ring.row_pitch);
  }

  FF_INLINE const void* input_row(int y) const {
    const int inside = border_index(y, frame_.height, frame_.border);
    return inside < 0 ? memory_ : frame_.in_row(inside);
  }

  // One plane of a stage's signals. Pixel is the type of the caller's images, if it touches them.
  template <int Number, class Pixel>
  struct Rows {
    using Spec = typename SlotOf<Number, AllStages>::Spec;
    const Band& band;
    int plane, column, first;
    Index count;

    template <int Signal>
    FF_INLINE float* at(int y) const {
      if constexpr (Signal < 0) {
        return nullptr;
      } else {
        return band.template row<Signal>(y) + plane * band.rings_[Signal].plane_pitch + column;
      }
    }
    FF_INLINE auto in(int y) const {
      if constexpr (Spec::in == 0) {
        return static_cast<const Pixel*>(band.input_row(y));
      } else {
        return static_cast<const float*>(at<Spec::in>(y));
      }
    }
    FF_INLINE const Frame& frame() const { return band.frame_; }
    FF_INLINE Index in_pitch() const { return band.rings_[Spec::in].plane_pitch; }
    FF_INLINE Index out_pitch() const { return band.rings_[Number + 1].plane_pitch; }
    FF_INLINE const float* addend(int y) const { return at<Spec::addend>(y); }
    FF_INLINE float* out(int y) const { return at<Number + 1>(y); }
    FF_INLINE int within_band(int y) const {
      return Number + 1 == kStages ? larger(band.first_row_, smaller(y, band.end_row_ - 1)) : y;
    }
    FF_INLINE auto destination(int y) const {
      if constexpr (Number + 1 == kStages) {
        return Destination<Pixel>{
            static_cast<Pixel*>(frame().out_row(y)), frame().is_large(),
            static_cast<const Pixel*>(band.input_row(y + Program::look_ahead))};
      } else {
        return Destination<float>{out(y), false, out(y)};
      }
    }
  };

  template <class Kernel, int Number, class Pixel>
  FF_INLINE void work(Kernel& kernel, Rows<Number, Pixel> rows, int y) {
    constexpr bool kAllChannels =
        Program::signals[Number + 1].packed || Program::signals[decltype(rows)::Spec::in].packed;
    for (; rows.plane < (kAllChannels ? 1 : frame_.channels); ++rows.plane) {
      if constexpr (std::is_base_of_v<RowKernel, Kernel>) {
        const int source = (rows.column * Kernel::kDown) >> __builtin_ctz(Kernel::kUp);
        kernel.reset();
        kernel.run(rows.in(y) + (source - rows.column), rows.addend(y), rows.out(y), rows.count);
      } else {
        kernel.produce(rows, y);
      }
    }
  }

  // Produces a signal up to row `last`.
  template <int Signal>
  FF_INLINE void require([[maybe_unused]] int last) {
    if constexpr (Signal == 1 && kExchanges) wanted_ = larger(wanted_, last);
    if constexpr (Signal > 0) {
      while (rings_[Signal].next_row <= last) produce<Signal - 1>();
    }
  }

  // Writes the last stage's batch at row y, and meanwhile lets the first stage read ahead. False if
  // the image or the band does not suit that, or the first stage has no room left.
  FF_INLINE bool exchange(int y, Index count) {
    const int next = rings_[1].next_row;
    const bool suits = kCanExchange ? suits_exchange(frame_, count) : suits_turns(frame_, count);
    if (!suits || y < first_row_ || y + kExchangedRows > end_row_ ||
        next > wanted_ + Program::read_ahead)
      return false;
    auto& reader = slot<0>(stages_).kernel;
    Incoming in;
    Outgoing out;
    [[maybe_unused]] const auto in_depth =
        reader.hand_over(Rows<0, float>{*this, 0, 0, 0, count}, next, in);
    [[maybe_unused]] const auto out_depth = slot<kStages - 1>(stages_).kernel.hand_over(
        Rows<kStages - 1, float>{*this, 0, 0, 0, count}, y, out);
    if constexpr (kCanExchange) {
      exchange_rows(in, out);
    } else {
      exchange_in_turns(in, in_depth, out, out_depth);
    }
    if (reader.phases_left == 0) produce<0>();
    return true;
  }

  template <int Number>
  __attribute__((noinline)) void produce() {
    using Spec = typename SlotOf<Number, AllStages>::Spec;
    Ring& ring = rings_[Number + 1];
    const int y = ring.next_row, last = y + Spec::batch - 1;
    require<Spec::in>(Spec::y.last(last));
    require<Spec::addend>(last);
    const Index count = Index{ring.last_column - ring.first_column + 1} *
                        (Program::signals[Number + 1].packed ? frame_.channels : 1);
    const auto work_on = [&](auto pixel) {
      const Rows<Number, decltype(pixel)> rows = {*this, 0, ring.first_column, ring.first_row,
                                                  count};
      work(slot<Number>(stages_).kernel, rows, y);
    };
    if constexpr (Number + 1 == kStages && kExchanges) {
      if (!exchange(y, count)) with_pixel(frame_.type, work_on);
    } else if constexpr (Spec::in == 0 || Number + 1 == kStages) {
      with_pixel(frame_.type, work_on);
    } else {
      work_on(float{});
    }
    ring.next_row = last + 1;
  }

  Frame frame_;
  int first_row_, end_row_;
  int wanted_ = INT32_MIN;  // the last row of signal 1 that a later stage has asked for
  float* memory_;
  Ring rings_[kStages + 1];
  AllStages stages_;
};

}  // namespace ff::kernels
