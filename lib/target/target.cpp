#include "target/target.h"

#include <algorithm>
#include <deque>
#include <mutex>
#include <numeric>

#include "base/error.h"
#include "target/peak_gain.h"
#include "target/source.h"

namespace ff {
namespace {

// More than any design that is cheaper than an FFT has.
constexpr int kLeadingTerms = 64;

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

// The terms that the tree's exact nodes name, and those before them.
std::vector<SeparableTerm> named_terms(const Node& tree, const Target& target) {
  int last = -1;
  for (const Node* node : all_nodes(tree)) {
    if (const Fir* fir = node->as<Fir>()) last = std::max(last, fir->target_term.value_or(-1));
  }
  if (last < 0 || target.shape.dims == 1) return {};
  const auto [width, height] = std::pair(target.shape.width, target.shape.height);
  const bool is_known = target.energy_beyond_terms == 0 || last < kLeadingTerms / 2;
  std::vector<SeparableTerm> terms =
      is_known ? target.terms : separate(target.taps, 2 * (std::min(last, width) + 1)).terms;
  // Where a high rank ends is a matter of rounding, so a record may name a term that is zero here.
  const bool may_be_zero = std::ssize(terms) >= kLeadingTerms / 2 && last < std::min(width, height);
  if (last >= std::ssize(terms) && !may_be_zero) {
    throw Error("the target has no term " + std::to_string(last) + ": its rank is " +
                std::to_string(terms.size()));
  }
  terms.resize(last + 1, {0, std::vector<double>(width), std::vector<double>(height)});
  return terms;
}

}  // namespace

Target make_target(Grid taps, int dims) {
  check_taps(taps);
  Target target;
  target.shape = {dims, taps.width, taps.height};
  target.energy =
      std::inner_product(taps.values.begin(), taps.values.end(), taps.values.begin(), 0.0);
  if (dims == 2) {
    Separation leading = separate(taps, kLeadingTerms);
    target.terms = std::move(leading.terms);
    target.energy_beyond_terms = leading.energy_left;
  }
  if (target.terms.size() == 1) {
    const SeparableTerm& only = target.terms.front();
    target.peak_gain = peak_gain({taps.width, 1, only.x}) * peak_gain({taps.height, 1, only.y});
  } else {
    target.peak_gain = peak_gain(taps);
  }
  target.taps = std::move(taps);
  return target;
}

std::optional<int> kernel_rank(const Target& target, int most) {
  constexpr int kSpareTerms = 16;
  const Separation all = target.energy_beyond_terms == 0
                             ? Separation{target.terms}
                             : separate(target.taps, std::max(kLeadingTerms, most + kSpareTerms));
  if (all.energy_left > 0 || std::ssize(all.terms) > most) return {};
  return int(all.terms.size());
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
  target.shape.call = target_shape(record).call;
  const Json& fields = record.fields.at("target");
  if (fields.has("sample_rate")) target.sample_rate = fields.number("sample_rate");
  if (recent.size() == kRemembered) recent.pop_front();
  return recent.emplace_back(key, std::make_shared<const Target>(std::move(target))).second;
}

void bind_target_taps(Node& tree, const Target& target) {
  const std::vector<SeparableTerm> terms = named_terms(tree, target);
  for (Node* node : all_nodes(tree)) {
    if (Fir* fir = node->as<Fir>()) {
      const std::optional<int> term = fir->target_term;
      if (!term) continue;
      const std::vector<double>& taps = target.shape.dims == 1 ? target.taps.values
                                        : fir->axis == Axis::x ? terms.at(*term).x
                                                               : terms.at(*term).y;
      fir->taps = slice(taps, fir->offset, fir->width);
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
