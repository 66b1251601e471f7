#include "conv/plan/rough.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "conv/plan/part.h"
#include "conv/plan/sums.h"

namespace ffconv {
namespace {

// A tap less the polynomial through its four neighbours on each side.
constexpr int kNeighbours = 4;
constexpr double kSurprise[] = {1.0 / 70,   -8.0 / 70, 28.0 / 70, -56.0 / 70, 1,
                                -56.0 / 70, 28.0 / 70, -8.0 / 70, 1.0 / 70};

// Of tap j at index j + kNeighbours.
std::vector<double> surprises(const std::vector<float>& taps) {
  std::vector<double> padded(taps.size() + 4 * kNeighbours), result(taps.size() + 2 * kNeighbours);
  std::copy(taps.begin(), taps.end(), padded.begin() + 2 * kNeighbours);
  for (std::size_t j = 0; j < result.size(); ++j)
    result[j] = dot(kSurprise, &padded[j], 2 * kNeighbours + 1);
  return result;
}

int most_surprising(const std::vector<double>& surprise) {
  const auto first = surprise.begin() + kNeighbours;
  return int(std::max_element(first, surprise.end() - kNeighbours,
                              [](double a, double b) { return std::abs(a) < std::abs(b); }) -
             first);
}

}  // namespace

Part spikes_of(const std::vector<float>& taps) {
  constexpr int kMostSteps = 24;
  std::vector<double> surprise = surprises(taps);
  const double roughness = energy_of(surprise.data(), std::ptrdiff_t(surprise.size()));
  std::map<int, double> spikes;
  double left = roughness;
  for (int step = 0; step < kMostSteps && left > 1e-12 * roughness; ++step) {
    const int at = most_surprising(surprise);
    const double height = surprise[at + kNeighbours];
    const double gain = height * height * energy_of(kSurprise, 2 * kNeighbours + 1);
    if (gain < left / kMostSteps) break;
    spikes[at] += height;
    left -= energy_of(&surprise[at], 2 * kNeighbours + 1);
    for (int k = 0; k <= 2 * kNeighbours; ++k) surprise[at + k] -= height * kSurprise[k];
    left += energy_of(&surprise[at], 2 * kNeighbours + 1);
    // What is left now is the curve's own roughness, such as that of its ends.
    if (left < 1e-4 * gain) break;
  }
  if (spikes.empty() || left > 0.02 * roughness) return {};
  Part part = {Part::Kind::sparse, spikes.begin()->first};
  for (const auto& [at, height] : spikes)
    part.delays.push_back(at - part.offset), part.taps.push_back(float(height));
  part.width = part.delays.back() + 1;
  return part;
}

int roughest(const std::vector<float>& taps) { return most_surprising(surprises(taps)); }

Part rough_stretch(const std::vector<float>& taps, int centre, int reach, double flat,
                   double tolerance, const Wishes& wishes) {
  // The fade is a Gaussian's integral, cut off where the step that this leaves does not matter.
  const double steepness = 0.6 * std::sqrt(std::log(2 / std::min(tolerance, 1.0)));
  const double scale = 0.5 / std::erf(steepness);
  const int first = std::max(centre - reach + 1, 0);
  std::vector<float> faded(taps.begin() + first,
                           taps.begin() + std::min(centre + reach, int(taps.size())));
  for (int j = 0; j < int(faded.size()); ++j) {
    const double along = (std::abs(first + j - centre) - flat * reach) / ((1 - flat) * reach);
    if (along > 0) faded[j] *= float(0.5 - scale * std::erf(steepness * (2 * along - 1)));
  }
  const Excerpt excerpt = shortest_excerpt(faded.data(), int(faded.size()), 0);
  Wishes modest = wishes;
  modest.most_taps = 0;
  Part part = cheapest_part(first + excerpt.first, excerpt.width, modest, wishes.call);
  part.taps.assign(faded.begin() + excerpt.first, faded.begin() + excerpt.first + excerpt.width);
  return part;
}

}  // namespace ffconv
