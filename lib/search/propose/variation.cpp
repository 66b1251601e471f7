#include "search/propose/variation.h"

#include <algorithm>
#include <cmath>

#include "search/parts.h"
#include "search/propose/moves.h"

namespace ff::search {

std::vector<Candidate> variations(const Candidate& parent, TargetModel& model, bool keep_outline,
                                  Random& random) {
  constexpr int kFirstMovesContinued = 6, kSecondMoves = 16;
  const Target& target = model.target();
  const std::optional<double> predicted = model.error(parent.tree);
  const bool is_bounded = parent.error >= model.least_error(parent.tree);
  std::vector<Candidate> found;
  const auto add = [&](const Move& move, double doubt_db) {
    if ((keep_outline && move.reshapes) || !is_valid(move.tree, target.shape)) return false;
    double error = std::max(parent.error * move.error_ratio + move.added_error, parent.error / 3);
    const std::optional<double> modelled = predicted ? model.error(move.tree) : std::nullopt;
    // The model's own bias largely cancels between a parent and its child.
    if (modelled) error = parent.error * (*modelled + kLeastError) / (*predicted + kLeastError);
    // With weights the parent can be below its own bound, and then the bound says nothing.
    if (is_bounded && model.least_error(move.tree) > error) error = model.least_error(move.tree);
    const double change_db = std::abs(snr_of(error) - snr_of(parent.error));
    if (move.reshapes) doubt_db += 1.5;
    found.push_back({move.tree, error, doubt_db + 0.3 * std::min(change_db, 6.0)});
    return true;
  };
  // Where the model covers the parent, it also covers nearly every child.
  const auto moves_from = [&](const Node& tree, bool only_leaf_widths) {
    std::optional<Diagnosis> diagnosis;
    if (!predicted && can_diagnose(tree, target)) diagnosis.emplace(tree, target);
    return moves_of(tree, {target.shape.dims, diagnosis ? &*diagnosis : nullptr, only_leaf_widths});
  };
  std::vector<Move> moves = moves_from(parent.tree, false);
  std::erase_if(moves, [&](const Move& move) { return !add(move, 0.5); });
  // A move that ruins the design is not worth following.
  std::erase_if(moves, [&](const Move& move) { return move.added_error > 2 * parent.error; });
  for (int i = 0; i < kFirstMovesContinued && !moves.empty(); ++i) {
    const Move first = random.pick(moves);
    const std::vector<Move> seconds = moves_from(first.tree, !predicted);
    for (int j = 0; j < kSecondMoves && !seconds.empty(); ++j) {
      const Move second = random.pick(seconds);
      add({second.tree, first.error_ratio * second.error_ratio,
           first.added_error + second.added_error, first.reshapes || second.reshapes},
          0.8);
    }
  }
  return found;
}

std::vector<Candidate> with_added_branch(const Candidate& parent, const Target& target,
                                         StreamBrief brief) {
  if (!can_diagnose(parent.tree, target)) return {};
  const std::vector<double> residual = Diagnosis(parent.tree, target).residual();
  AxisModel model(residual, target.energy);
  // The rest of the parent's error is aliasing, which no added branch removes.
  const double lasting = std::max(0.0, parent.error - model.energy());
  if (lasting > brief.errors.most || lasting > 0.8 * parent.error) return {};
  brief.errors.least = std::max(brief.errors.least, lasting / 4);
  std::vector<Candidate> found = plan_branch(residual, model, brief);
  for (Candidate& branch : found) {
    branch.tree = Sum{{parent.tree, branch.tree}};
    branch.error += lasting;
    branch.spread_db = 0.5 + branch.spread_db / 2;
  }
  return found;
}

}  // namespace ff::search
