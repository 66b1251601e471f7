#include "target/target.h"

#include <algorithm>
#include <deque>
#include <mutex>
#include <numeric>

#include "design/error.h"
#include "target/peak_gain.h"
#include "target/separable.h"
#include "target/source.h"

namespace ff {
namespace {

bool uses_target_taps(const Node* node) {
  const Fir* fir = node->as<Fir>();
  const Fft* fft = node->as<Fft>();
  return (fir != nullptr && fir->target_term) || (fft != nullptr && fft->from_target);
}

std::vector<double> slice(const std::vector<double>& taps, int offset, int width) {
  if (offset < 0 || width > int(taps.size()) - offset) {
    throw Error("an exact node reaches past the target's taps");
  }
  return {taps.begin() + offset, taps.begin() + offset + width};
}

std::vector<double> exact_taps(const Fir& fir, int term, const Target& target) {
  if (target.shape.dims == 1) return slice(target.taps.values, fir.offset, fir.width);
  if (term < 0 || term >= int(target.terms.size())) {
    throw Error("the target has no term " + std::to_string(term) + ": its rank is " +
                std::to_string(target.terms.size()));
  }
  const SeparableTerm& vectors = target.terms[term];
  return slice(fir.axis == Axis::x ? vectors.x : vectors.y, fir.offset, fir.width);
}

}  // namespace

Target make_target(Grid taps, int dims) {
  check_taps(taps);
  Target target;
  target.shape = {dims, taps.width, taps.height};
  target.energy =
      std::inner_product(taps.values.begin(), taps.values.end(), taps.values.begin(), 0.0);
  if (dims == 2) target.terms = separable_terms(taps);
  if (target.terms.size() == 1) {
    const SeparableTerm& only = target.terms.front();
    target.peak_gain = peak_gain({taps.width, 1, only.x}) * peak_gain({taps.height, 1, only.y});
  } else {
    target.peak_gain = peak_gain(taps);
  }
  target.taps = std::move(taps);
  return target;
}

std::shared_ptr<const Target> load_target(const Record& record) {
  constexpr std::size_t kRemembered = 8;
  static std::mutex mutex;
  static std::deque<std::pair<std::string, std::shared_ptr<const Target>>> recent;
  const std::string key = target_key(record);
  // Held while loading: threads that want one target wait for it rather than load it again.
  const std::lock_guard lock(mutex);
  for (const auto& [known, target] : recent) {
    if (known == key) return target;
  }
  Target target = make_target(target_taps(record), target_shape(record).dims);
  const Json& fields = record.fields.at("target");
  if (fields.has("sample_rate")) target.sample_rate = fields.number("sample_rate");
  if (recent.size() == kRemembered) recent.pop_front();
  return recent.emplace_back(key, std::make_shared<const Target>(std::move(target))).second;
}

void bind_target_taps(Node& tree, const Target& target) {
  for (Node* node : all_nodes(tree)) {
    if (Fir* fir = node->as<Fir>()) {
      if (const auto term = fir->target_term) fir->taps = exact_taps(*fir, *term, target);
    } else if (Fft* fft = node->as<Fft>(); fft != nullptr && fft->from_target) {
      fft->taps = target.shape.dims == 1 ? slice(target.taps.values, fft->offset, fft->width)
                                         : target.taps.values;
    }
  }
}

Node runnable_tree(const Record& record) {
  Node tree = fitted_tree(record);
  if (std::ranges::any_of(all_nodes(std::as_const(tree)), uses_target_taps)) {
    bind_target_taps(tree, *load_target(record));
  }
  return tree;
}

}  // namespace ff
