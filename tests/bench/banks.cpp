// What more channels and a moving source cost in a bank.
#include <algorithm>

#include "bench/plans.h"

namespace ff::bench {
namespace {

// Responses of one length, in the order of ffconv_plan_bank.
class Bank {
 public:
  Bank(const std::vector<Grid>& responses, int outputs, int inputs)
      : settings_(int(responses.size()) / (outputs * inputs)),
        outputs_(outputs),
        inputs_(inputs),
        count_(responses.front().values.size()) {
    for (const Grid& response : responses) {
      taps_.insert(taps_.end(), response.values.begin(), response.values.end());
    }
  }

  int settings() const { return settings_; }

  Convolver plan(double floor_db, int call) const {
    return Convolver([&](ffconv_plan** made) {
      return ffconv_plan_bank(made, taps_.data(), settings_, outputs_, inputs_, count_, floor_db, 0,
                              call);
    });
  }

 private:
  int settings_, outputs_, inputs_;
  std::size_t count_;
  std::vector<float> taps_;
};

// The second channels have buffers of their own. `before_call` is given each call's position.
template <class Hook>
Process two_channels(const Convolver& convolver, int call, Hook before_call) {
  return
      [=, second = std::make_shared<Signal>(call)](const float* in, float* out, int count) mutable {
        for (int at = 0; at < count; at += call) {
          const float* ins[] = {in + at, second->in() + at};
          float* outs[] = {out + at, second->out() + at};
          before_call(at);
          ffconv_process_many(convolver.stream.get(), ins, outs, call);
        }
      };
}

Process two_channels(const Convolver& convolver, int call) {
  return two_channels(convolver, call, [](int) {});
}

// For a frame: one sample of each channel.
std::vector<double> nanoseconds_of(const std::vector<Process>& rivals, const Grid& response,
                                   int call, decltype(&Signal::rate) rate = &Signal::rate) {
  Signal signal(call);
  for (const Process& rival : rivals) signal.feed(rival, response.width);
  std::vector<double> times = best_rates(rivals.size(), [&](std::size_t i) {
    return (signal.*rate)(rivals[i], whole_cycle(response));
  });
  for (double& time : times) time = 1e9 / time;
  return times;
}

// The paths across are the direct ones, later and softer, so that no two responses are alike.
Grid across(Grid response) {
  constexpr int kDelay = 13;
  std::rotate(response.values.begin(), response.values.end() - kDelay, response.values.end());
  for (double& tap : response.values) tap /= 2;
  return response;
}

void time_stereo(const PlanRows& rows) {
  const Table table("Nanoseconds a frame, exact and with no latency",
                    {"bank", "call", "mono", "stereo", "true stereo", "true stereo over mono"});
  std::vector<Grid> cabinets = rows.recordings.cabinets();
  std::ranges::sort(cabinets, std::greater(), &Grid::width);
  cabinets.resize(2);
  for (Grid& cabinet : cabinets) cabinet.values.resize(cabinet.width = 4096);
  for (const auto& [name, pair] :
       {std::pair("cabinets of 4096 taps", cabinets), {"hall", rows.recordings.hall()}}) {
    if (!rows.wanted(name)) continue;
    const Grid &left = pair.at(0), &right = pair.at(1);
    const Grid none = {left.width, 1, std::vector<double>(left.width)};
    for (const int call : {64, 256, kLongCall}) {
      const std::vector<double> times = nanoseconds_of(
          {two_channels(Bank({left}, 1, 1).plan(kExact, call), call),
           two_channels(Bank({left, none, none, right}, 2, 2).plan(kExact, call), call),
           two_channels(Bank({left, across(right), across(left), right}, 2, 2).plan(kExact, call),
                        call)},
          left, call);
      table.print({name, std::to_string(call), figure(times[0]), figure(times[1]), figure(times[2]),
                   fixed(times[2] / times[0], 2)});
    }
  }
}

void time_moving_source(const PlanRows& rows) {
  // Each fade lasts until the next move. The step visits every direction.
  constexpr int kMoveEvery = 256, kStep = 37;
  const Table table("All directions of KEMAR: planning, and nanoseconds a frame",
                    {"bank", "call", "planning, ms", "still", "moving", "moving over still",
                     "the same, just planned"});
  const std::vector<Grid> ears = rows.recordings.kemar_ears();
  const Bank bank(ears, 2, 1);
  for (const double floor_db : {60.0, kExact}) {
    const std::string name = row_name("KEMAR", floor_db);
    if (!rows.wanted(name)) continue;
    for (const int call : {64, 256}) {
      const double planning = best_seconds([&] { bank.plan(floor_db, call); });
      const Convolver moving = bank.plan(floor_db, call);
      const auto move = [&, direction = 0](int at) mutable {
        if (at % kMoveEvery != 0) return;
        direction = (direction + kStep) % bank.settings();
        check_status(ffconv_select(moving.stream.get(), direction, kMoveEvery));
      };
      const std::vector<Process> rivals = {two_channels(bank.plan(floor_db, call), call),
                                           two_channels(moving, call, move)};
      // Single runs first, while the caches have yet to learn the directions.
      const std::vector<double> first =
          nanoseconds_of(rivals, ears.front(), call, &Signal::cpu_rate);
      const std::vector<double> times = nanoseconds_of(rivals, ears.front(), call);
      table.print({name, std::to_string(call), figure(planning * 1e3), figure(times[0]),
                   figure(times[1]), fixed(times[1] / times[0], 2), fixed(first[1] / first[0], 2)});
    }
  }
}

}  // namespace

void time_banks(const PlanRows& rows) {
  time_stereo(rows);
  time_moving_source(rows);
}

}  // namespace ff::bench
