// Between rows of interleaved channels and one plane of floats for each channel.
#pragma once

#include "kernels/image/border.h"
#include "kernels/image/write_rows.h"

namespace ff::kernels {

// Builds a vector from several, one at a time. Order::origin(lane) counts across all of them.
template <class Order, int Step>
struct Gathering {
  static constexpr int source(int lane) {
    const int vector = Order::origin(lane) / kLanes, from = Order::origin(lane) % kLanes;
    return vector == Step ? kLanes + from : Step == 1 ? from : lane;
  }
};

template <class Order, int Count>
FF_INLINE Vec gather(const Vec (&vectors)[Count]) {
  Vec result = vectors[0];
  repeat<Count - 1>([&](auto step) FF_INLINE_LAMBDA {
    result = shuffle<Gathering<Order, decltype(step)::value + 1>>(result, vectors[step + 1]);
  });
  return result;
}

template <int Channels, int Channel>
struct OfChannel {
  static constexpr int origin(int lane) { return lane * Channels + Channel; }
};

template <int Channels, int Part>
struct Interleaved {
  static constexpr int origin(int lane) {
    return (Part * kLanes + lane) % Channels * kLanes + (Part * kLanes + lane) / Channels;
  }
};

template <int Channels, class Pixel>
void split_channels(const Pixel* row, float* planes, Index pitch, Index width) {
  Pixel rest[Channels * kLanes] = {};
  for (Index x = 0; x < width; x += kLanes) {
    const Pixel* from = row + x * Channels;
    if (x + kLanes > width) {
      from = static_cast<Pixel*>(std::memcpy(rest, from, (width - x) * Channels * sizeof(Pixel)));
    }
    Vec parts[Channels];
    FF_UNROLL
    for (int c = 0; c < Channels; ++c) parts[c] = load_pixels(from + c * kLanes);
    repeat<Channels>([&](auto c) FF_INLINE_LAMBDA {
      store(planes + c * pitch + x, gather<OfChannel<Channels, decltype(c)::value>>(parts));
    });
  }
}

template <int Channels, class Pixel>
void merge_channels(const float* planes, Index pitch, Destination<Pixel> to, Index width) {
  if constexpr (Channels == 1) {
    write_rows({to}, width, RowMix<1, 1>{{planes}, {{1}}});
  } else {
    Pixel rest[Channels * kLanes];
    for (Index x = 0; x < width; x += kLanes) {
      Pixel* const place = x + kLanes > width ? rest : to.row + x * Channels;
      Vec parts[Channels];
      FF_UNROLL
      for (int c = 0; c < Channels; ++c) parts[c] = load(planes + c * pitch + x);
      repeat<Channels>([&](auto part) FF_INLINE_LAMBDA {
        store_pixels(place + part * kLanes,
                     gather<Interleaved<Channels, decltype(part)::value>>(parts));
      });
    }
    const Index left = width % kLanes * Channels;
    std::memcpy(to.row + width * Channels - left, rest, left * sizeof(Pixel));
  }
}

__attribute__((noinline)) inline void fill_border(float* plane, int width, int border, int first,
                                                  int end) {
  if (border == kBorderZero || border == kBorderRepeat) {
    const float value = border == kBorderZero ? 0 : plane[first < 0 ? 0 : width - 1];
    for (int x = first; x < end; ++x) plane[x] = value;
  } else {
    for (int x = first; x < end; ++x) plane[x] = plane[border_index(x, width, border)];
  }
}

// Fills columns `first` to `last` of a plane, where they lie outside the image.
inline void extend_row(float* plane, int width, int border, int first, int last) {
  const int repeated = border == kBorderSymmetric ? 1 : 0;
  if ((border == kBorderMirror || repeated != 0) && -first < width && last < 2 * width - 1) {
    for (int x = 1; x <= -first; ++x) plane[-x] = plane[x - repeated];
    float* edge = plane + width - 1;
    for (int x = 1; x <= last - (width - 1); ++x) edge[x] = edge[repeated - x];
    return;
  }
  fill_border(plane, width, border, first, 0);
  fill_border(plane, width, border, width, last + 1);
}

template <class Body>
FF_INLINE void with_channels(int channels, const Body& body) {
  repeat<4>([&](auto less) FF_INLINE_LAMBDA {
    if (channels == less + 1) body(Constant<decltype(less)::value + 1>());
  });
}

// From a packed signal to planes, with the left and right borders.
template <class Spec>
struct Split {
  template <class Rows>
  static void produce(const Rows& rows, int y) {
    const auto& frame = rows.frame();
    float* planes = rows.out(y) - rows.column;
    const auto* packed = rows.in(y) - (Spec::in == 0 ? 0 : rows.column);
    with_channels(frame.channels, [&](auto channels) {
      if (static_cast<const void*>(packed) == planes) return;
      split_channels<decltype(channels)::value>(packed, planes, rows.out_pitch(), frame.width);
    });
    for (int c = 0; c < frame.channels; ++c) {
      extend_row(planes + c * rows.out_pitch(), frame.width, frame.border, rows.column,
                 int(rows.column + rows.count - 1));
    }
  }
};

template <class Spec>
struct Merge {
  template <class Rows>
  static void produce(const Rows& rows, int y) {
    const auto to = rows.destination(y);
    if (static_cast<const void*>(to.row) == rows.in(y)) return;
    with_channels(rows.frame().channels, [&](auto channels) {
      merge_channels<decltype(channels)::value>(rows.in(y), rows.in_pitch(), to,
                                                rows.frame().width);
    });
  }
};

}  // namespace ff::kernels
