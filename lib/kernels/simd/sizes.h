// Sizes that the kernels and the plans made for them must agree on, whatever the vector width.
#pragma once

namespace ff::kernels {

constexpr int kWidestVector = 16;
constexpr int kShortCall = 64;      // has code of its own
constexpr int kShortHistory = 512;  // is moved all at once

// Weights of a folded matrix. A larger one is slower than its stages.
constexpr int most_folded(int lanes) { return lanes * (lanes == 8 ? 32 : 24); }

// From this factor on, a 2D family folds the image's border into its weights.
constexpr int kFoldedFactor = 32;

}  // namespace ff::kernels
