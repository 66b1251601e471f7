#include "conv/plan/planner.h"

#include <algorithm>
#include <cmath>

#include "conv/plan/part.h"
#include "conv/plan/resampled.h"
#include "conv/plan/sums.h"

namespace ffconv {
namespace {

// The share of the output's power that float32 arithmetic gets wrong, at the most.
constexpr double kRounding = 1e-13;
// Beyond this there is too little room above the rounding to approximate in.
constexpr double kHighestFloor = 120;

// What each sum of a bank has, and may lose.
struct Energies {
  std::vector<double> total, budget;

  double worst_share(const std::vector<double>& errors) const {
    double worst = 0;
    for (std::size_t sum = 0; sum < errors.size(); ++sum)
      if (errors[sum] > 0) worst = std::max(worst, errors[sum] / total[sum]);
    return worst;
  }
};

Energies energies_of(const float* taps, const Matrix& matrix, int count, double min_snr_db) {
  Energies energies = {std::vector<double>(matrix.sums()), std::vector<double>(matrix.sums())};
  if (min_snr_db > kHighestFloor) return energies;
  // A little is held back, for what the error's model leaves out.
  const double share = 0.99 * std::pow(10.0, -std::max(min_snr_db, 0.0) / 10) - kRounding;
  const std::ptrdiff_t size = std::ptrdiff_t{matrix.inputs} * count;
  for (int sum = 0; sum < matrix.sums(); ++sum) {
    energies.total[sum] = energy_of(taps + sum * size, size);
    energies.budget[sum] = share * energies.total[sum];
  }
  return energies;
}

// One FFT for all the responses, of as many taps as the most demanding sum needs.
Design bank_design(const float* taps, const Matrix& matrix, int count, const Energies& energies,
                   double share_of_budget, const Wishes& wishes) {
  const auto response = [&](int sum, int input) {
    return taps + (std::ptrdiff_t{sum} * matrix.inputs + input) * count;
  };
  int first = count - 1, end = 1;
  std::vector<bool> is_routed(std::size_t(matrix.outputs) * matrix.inputs);
  for (int sum = 0; sum < matrix.sums(); ++sum) {
    int own_end = count;
    for (double error = 0; own_end > end; --own_end) {
      for (int input = 0; input < matrix.inputs; ++input)
        error += energy_of(response(sum, input) + own_end - 1, 1);
      if (error > share_of_budget * energies.budget[sum]) break;
    }
    end = own_end;
    for (int input = 0; input < matrix.inputs; ++input) {
      const float* own = response(sum, input);
      const auto silence = std::find_if(own, own + count, [](float tap) { return tap != 0; }) - own;
      first = std::min(first, int(silence));
      if (silence < count) is_routed[sum % matrix.outputs * matrix.inputs + input] = true;
    }
  }
  first = std::min(first, end - 1);

  Design design = {matrix, {Part::Kind::fft, first, end - first}};
  Part& part = design.full_rate;
  ff_layout::Request request = {part.width, wishes.lanes, wishes.call, wishes.call};
  request.inputs = matrix.inputs, request.outputs = matrix.outputs;
  request.routes = std::max(1, int(std::count(is_routed.begin(), is_routed.end(), true)));
  request.switches = matrix.settings > 1;
  request.latency = first + std::min(wishes.latency, 2 * ff_layout::kLargestBlock);
  request.most_taps = count - first / 4;
  part.layout = ff_layout::Chooser(request).best();
  design.latency = std::max(0, part.layout.delay - first);
  part.offset += design.latency - part.layout.delay;
  design.cost = part.cost = part.layout.cost;

  part.taps.reserve(std::size_t(matrix.responses()) * part.width);
  std::vector<double> errors(matrix.sums());
  for (int sum = 0; sum < matrix.sums(); ++sum) {
    for (int input = 0; input < matrix.inputs; ++input) {
      part.taps.insert(part.taps.end(), response(sum, input) + first, response(sum, input) + end);
      errors[sum] += energy_of(response(sum, input) + end, count - end);
    }
  }
  design.error = energies.worst_share(errors);
  return design;
}

// The share of the budget that goes to cropping, where the rest is for dropping bins.
constexpr double kCropped = 0.5;

Design plan_at_scale(const float* taps, const Matrix& matrix, int count, double min_snr_db,
                     const Wishes& wishes) {
  const Energies energies = energies_of(taps, matrix, count, min_snr_db);
  const bool is_single = matrix.responses() == 1;
  const auto cropped = [&](double share) {
    if (!is_single) return bank_design(taps, matrix, count, energies, share, wishes);
    Design design = plain_design(taps, count, share * energies.budget[0], wishes);
    design.error = energies.worst_share({design.error});
    return design;
  };
  Design best = cropped(1);
  if (*std::max_element(energies.budget.begin(), energies.budget.end()) == 0) return best;

  const ff_layout::Layout& layout = best.full_rate.layout;
  if (layout.levels > (layout.largest > 0 ? layout.near : std::min(layout.near, 1)) &&
      wishes.thin != nullptr) {
    Design thinned = cropped(kCropped);
    if (thinned.full_rate.kind == Part::Kind::fft) {
      const std::vector<double> errors = wishes.thin(thinned, taps, count, energies.budget);
      thinned.error = energies.worst_share(errors);
      if (!errors.empty() && thinned.cost < 0.98 * best.cost) best = std::move(thinned);
    }
  }
  if (is_single) {
    try_resampling(taps, count, energies.budget[0], wishes, best);
    if (!best.resamplers.empty()) best.error = energies.worst_share({best.error + 1e-300});
  }
  return best;
}

}  // namespace

Design plan_stream(const float* taps, const Matrix& matrix, int count, double min_snr_db,
                   Wishes wishes) {
  wishes.most_taps = count;
  const std::size_t size = std::size_t(matrix.responses()) * count;
  float peak = 0;
  for (std::size_t j = 0; j < size; ++j) peak = std::max(peak, std::abs(taps[j]));
  // Far from 1, spectra and powers would overflow a float or be flushed to zero.
  const int exponent = peak > 0 ? std::ilogb(peak) : 0;
  if (std::abs(exponent) < 24) return plan_at_scale(taps, matrix, count, min_snr_db, wishes);
  std::vector<float> scaled(size);
  for (std::size_t j = 0; j < size; ++j) scaled[j] = std::ldexp(taps[j], -exponent);
  Design design = plan_at_scale(scaled.data(), matrix, count, min_snr_db, wishes);
  design.gain = std::ldexp(1.0, exponent);
  return design;
}

double snr_db_of(const Design& design) {
  return design.error > 0 ? -10 * std::log10(design.error + kRounding) : INFINITY;
}

}  // namespace ffconv
