// Eigen for lib/dsp, whose singular vectors end up in generated files. Its sums run in one order,
// whatever the vectors and caches of the CPU.
#pragma once

#define EIGEN_DONT_VECTORIZE
#define EIGEN_NO_CPUID
// Under its own name, or the linker would mix it with the Eigen of dsp/eigen.h.
#define Eigen ScalarEigen

#include "dsp/eigen.h"
// After it, for its settings.
#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/QR>
