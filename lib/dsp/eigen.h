// Eigen's core, for the few files that do dense algebra.
#pragma once

// GCC 12 warns about its own AVX-512 intrinsics once Eigen's code is inlined.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif
// Its assertions make it slow to compile and to run, so only the sanitized build has them.
#if !defined(__SANITIZE_ADDRESS__) && !defined(EIGEN_NO_DEBUG)
#define EIGEN_NO_DEBUG
#endif
#include <Eigen/Core>
