// zita-convolver with no latency, in the set-up that takes the least CPU time.
#include <sched.h>
#include <zita-convolver.h>

#include <algorithm>
#include <chrono>
#include <thread>

#include "base/error.h"
#include "bench/peers.h"

namespace ff::bench {
namespace {

void stop_zita(Convproc* zita) {
  zita->stop_process();
  // Its own wait would sleep for a tenth of a second.
  while (!zita->check_stop()) std::this_thread::sleep_for(std::chrono::microseconds(200));
  delete zita;
}

Process start_zita(std::vector<float> taps, int call, int largest_partition, unsigned options) {
  const std::shared_ptr<Convproc> zita(new Convproc, stop_zita);
  zita->set_options(options | Convproc::OPT_FFTW_MEASURE);
  if (zita->configure(1, 1, taps.size(), call, call, largest_partition, 0) != 0 ||
      zita->impdata_create(0, 0, 1, taps.data(), 0, int(taps.size())) != 0 ||
      zita->start_process(0, SCHED_OTHER) != 0) {
    throw Error("zita-convolver refuses the response");
  }
  // It does not wait for its threads to start, and a level without one runs out of step.
  if (largest_partition > call) std::this_thread::sleep_for(std::chrono::milliseconds(15));
  return [zita, call](const float* in, float* out, int count) {
    for (int at = 0; at < count; at += call) {
      std::copy_n(in + at, call, zita->inpdata(0));
      zita->process(true);
      std::copy_n(zita->outdata(0), call, out + at);
    }
  };
}

}  // namespace

Process fastest_zita(const std::vector<float>& taps, int call) {
  constexpr int kTrialSamples = 4 * Convproc::MAXPART, kMostPartitions = 512;
  const int width = int(taps.size());
  Process best;
  double best_rate = 0;
  int best_partition = call;
  Signal signal(call);
  const auto try_set_up = [&](int largest_partition, unsigned options) {
    const Process zita = start_zita(taps, call, largest_partition, options);
    const auto rate = [&](std::size_t) { return signal.cpu_rate(zita, kTrialSamples); };
    const double reached = best_rates(1, rate, 3).front();
    if (reached <= best_rate) return;
    best = zita;
    best_rate = reached;
    best_partition = largest_partition;
  };
  // Equal partitions need no thread. Each larger size has a thread of its own.
  for (int size = call; size <= Convproc::MAXPART && (size == call || size < width); size *= 2) {
    if (width <= kMostPartitions * size || size == Convproc::MAXPART) {
      try_set_up(size, Convproc::OPT_VECTOR_MODE);
    }
  }
  try_set_up(best_partition, 0);
  if (!(stream_snr({width, 1, {taps.begin(), taps.end()}}, best, 0) > 100)) {
    throw Error("zita-convolver gives a wrong result; is the machine too busy for its threads?");
  }
  return best;
}

}  // namespace ff::bench
