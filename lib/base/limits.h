// The largest inputs that the tools take. Each is checked before anything is allocated for it.
#pragma once

#include <cstddef>

namespace ff::limits {

inline constexpr int kTaps = 1 << 22;        // of a 1D target, or the reach of a tree
inline constexpr int kKernelSide = 1 << 13;  // of a 2D target
inline constexpr int kKernelArea = 1 << 24;
inline constexpr int kCall = 1 << 28;  // samples of a call or an image that is priced or timed
inline constexpr int kTreeDepth = 32;
inline constexpr int kTreeNodes = 1024;
inline constexpr int kTotalFactor = 1024;   // product of nested strides along one axis
inline constexpr int kFittedValues = 4096;  // keeps a fitted record within one argument
inline constexpr std::size_t kRecordBytes = 1 << 22;

}  // namespace ff::limits
