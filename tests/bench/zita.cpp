#include <sched.h>
#include <zita-convolver.h>

#include <algorithm>
#include <chrono>
#include <thread>

#include "base/error.h"
#include "bench/peers.h"

namespace ff::bench {
namespace {

void with_zita(std::vector<float>& taps, int quantum, int largest_partition, unsigned options,
               const std::function<void(const Process&)>& use) {
  Convproc zita;
  zita.set_options(options | Convproc::OPT_FFTW_MEASURE);
  if (zita.configure(1, 1, taps.size(), quantum, quantum, largest_partition, 0) != 0 ||
      zita.impdata_create(0, 0, 1, taps.data(), 0, int(taps.size())) != 0 ||
      zita.start_process(0, SCHED_OTHER) != 0) {
    throw Error("zita-convolver refuses the response");
  }
  // It does not wait for its threads to start, and a level without one runs out of step.
  if (largest_partition > quantum) std::this_thread::sleep_for(std::chrono::milliseconds(30));
  use([&](const float* in, float* out, int count) {
    for (int at = 0; at < count; at += quantum) {
      std::copy_n(in + at, quantum, zita.inpdata(0));
      zita.process(true);
      std::copy_n(zita.outdata(0), quantum, out + at);
    }
  });
  zita.stop_process();
  zita.cleanup();
}

}  // namespace

void for_each_zita(const Target& target, int call, const std::function<void(const Process&)>& use) {
  std::vector<float> taps(target.taps.values.begin(), target.taps.values.end());
  const int width = int(taps.size()), most = Convproc::MAXPART;
  const int quantum = std::min(call, most);
  for (const unsigned options : {0U, unsigned(Convproc::OPT_VECTOR_MODE)}) {
    // Equal partitions need no thread. Growing ones do, and pay only on a long response.
    if (width <= 512 * quantum || quantum == most) with_zita(taps, quantum, quantum, options, use);
    if (width > 16 * quantum && quantum < most) with_zita(taps, quantum, most, options, use);
    if (quantum == most && width < most) with_zita(taps, most / 8, most / 8, options, use);
  }
}

}  // namespace ff::bench
