// Threads that last for one call, since the library keeps no state.
#pragma once

#include "kernels/image/shares.h"

namespace ffconv::image {

// 0 stands for all cores. Where the platform has no threads, the team is the caller alone.
::ff::kernels::Team team_of(int threads);

}  // namespace ffconv::image
