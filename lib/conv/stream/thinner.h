// Decides which bins the late partitions of an FFT can do without, and works out the error.
#pragma once

#include "conv/stream/runner.h"

namespace stream {

class Thinner {
 public:
  // `taps` are the whole responses, of which the design has an excerpt.
  Thinner(Design& design, const float* taps, int count, const std::vector<double>& budgets)
      : design_(design),
        part_(design.full_rate),
        layout_(part_.layout),
        responses_(responses_of(part_, design.matrix)),
        whole_(taps),
        count_(count),
        start_(part_.offset + layout_.delay - design.latency),
        budgets_(budgets) {
    const int size = 2 * layout_.level[layout_.levels - 1].block, vectors = size / (2 * kLanes);
    require_memory(roots_.create(vectors) && padded_.create(size) && spectrum_.create(vectors));
    // Windows stand in for the near levels in long calls, and must give the same result. The head
    // has too few bins to spare any.
    for (int k = layout_.largest > 0 ? layout_.near : smaller(layout_.near, 1); k < layout_.levels;
         ++k)
      weigh(k);
  }

  std::vector<double> run() {
    std::vector<double> best_errors;
    std::vector<std::vector<int>> best_depths;
    double best_saving = 0, allowance = 0.5;
    // The weights only estimate the error, so the allowance is corrected by what it really was.
    for (int attempt = 0; attempt < 3; ++attempt) {
      const double saving = choose_depths(allowance);
      if (saving <= best_saving) break;
      std::vector<double> errors = true_errors();
      double worst = 0;
      for (std::size_t sum = 0; sum < errors.size(); ++sum)
        if (errors[sum] > 0) worst = std::max(worst, errors[sum] / budgets_[sum]);
      if (worst <= 1)
        best_saving = saving, best_errors = std::move(errors), best_depths = part_.depths;
      if (worst <= 1 && worst > 0.9) break;
      allowance *= 0.45 / std::max(worst - 0.5, 0.1);
    }
    part_.depths = std::move(best_depths);
    design_.cost = part_.cost -= best_saving;
    return best_errors;
  }

 private:
  struct Weighed {
    int index;
    fft::Partitions partitions;
    double cell_cost;  // cycles a sample
    // By bin and depth: what is lost at that depth, as a share of the budget of the worst sum.
    std::vector<float> losses;

    int bins() const { return partitions.block / kLanes; }
  };

  // Leaves the spectrum in spectrum_.
  void transform(const Weighed& level, int sum, int input, int partition) const {
    const fft::Partitions& partitions = level.partitions;
    const float* taps = responses_.of(sum / responses_.outputs, sum % responses_.outputs, input);
    fft::Transform(roots_, 2 * partitions.block)
        .taps_spectrum(taps + partitions.start(partition), partitions.width(partition),
                       padded_.data(), spectrum_.data());
  }

  void weigh(int index) {
    Weighed level = {index, {layout_, index}, 0, {}};
    const int count = level.partitions.count, bins = level.bins();
    level.cell_cost =
        ff_layout::products_cost(count, level.partitions.end, responses_.outputs, responses_.inputs,
                                 kLanes, level.partitions.take_turns(responses_.settings)) /
        count / bins;
    level.losses.resize(std::size_t(bins) * (count + 1));
    std::vector<double> lost(bins);
    for (int sum = 0; sum < design_.matrix.sums(); ++sum) {
      if (budgets_[sum] == 0) continue;
      std::fill(lost.begin(), lost.end(), 0.0);
      for (int partition = count - 1; partition >= 0; --partition) {
        for (int input = 0; input < responses_.inputs; ++input) {
          transform(level, sum, input, partition);
          for (int bin = 0; bin < bins; ++bin)
            lost[bin] += energy_of(reinterpret_cast<const float*>(&spectrum_[bin]), 2 * kLanes);
        }
        for (int bin = 0; bin < bins; ++bin) {
          float& loss = level.losses[std::size_t(bin) * (count + 1) + partition];
          loss = std::max(loss, float(lost[bin] * level.partitions.block / budgets_[sum]));
        }
      }
    }
    levels_.push_back(std::move(level));
  }

  // Gives each bin the depth of least cost, where a loss of 1 costs `price`. Returns the loss.
  double set_depths(double price) {
    double total = 0;
    part_.depths.resize(layout_.levels);
    for (const Weighed& level : levels_) {
      const int count = level.partitions.count;
      std::vector<int>& depths = part_.depths[level.index];
      depths.resize(level.bins());
      for (int bin = 0; bin < level.bins(); ++bin) {
        const float* losses = &level.losses[std::size_t(bin) * (count + 1)];
        const auto cost = [&](int depth) {
          return depth * level.cell_cost + price * losses[depth];
        };
        int best = count;
        // Parts of blocks get their first partition from elsewhere, so it has to be exact.
        for (int depth = count - 1; depth >= int(level.partitions.absorbs); --depth)
          if (cost(depth) < cost(best)) best = depth;
        depths[bin] = best, total += losses[best];
      }
    }
    return total;
  }

  // Returns the cycles that it saves for each sample.
  double choose_depths(double allowance) {
    double low = 1e-3, high = 1e9;
    for (int step = 0; step < 10; ++step) {
      const double price = std::sqrt(low * high);
      (set_depths(price) > allowance ? low : high) = price;
    }
    set_depths(high);
    double saving = 0;
    for (const Weighed& level : levels_) {
      std::vector<int>& depths = part_.depths[level.index];
      fft::Bins bins;
      require_memory(bins.create(level.bins(), level.partitions.count, depths.data()));
      for (int group = 0; group < bins.groups(); ++group)
        for (const int bin : bins[group].bin) depths[bin] = bins[group].depth;
      const Index dropped = Index{level.bins()} * level.partitions.count - bins.cells();
      saving += double(dropped) * level.cell_cost;
      if (dropped == 0) depths.clear();
    }
    return saving;
  }

  // The error's mean over the phases of a block is a response, to which every level adds, and so do
  // the taps outside the excerpt. What varies with the phase adds as power.
  std::vector<double> true_errors() const {
    const int margin = 2 * layout_.level[layout_.levels - 1].block;
    std::vector<double> errors(design_.matrix.sums());
    std::vector<float> mean(std::size_t(count_) + 2 * margin);
    for (int response = 0; response < design_.matrix.responses(); ++response) {
      const int sum = response / responses_.inputs;
      std::fill(mean.begin(), mean.end(), 0.0F);
      std::copy_n(whole_ + Index{response} * count_, count_, &mean[margin]);
      std::fill_n(&mean[margin + start_], part_.width, 0.0F);
      for (const Weighed& level : levels_) {
        if (part_.depths[level.index].empty()) continue;
        errors[sum] += add_error(level, sum, response % responses_.inputs, &mean[margin + start_]);
      }
      errors[sum] += energy_of(mean.data(), Index(mean.size()));
    }
    return errors;
  }

  // Adds a level's mean error to `mean`, and returns the power of the rest. A partition's error e
  // has two blocks of taps, which wrap round with their sign changed. So at each delay j into a
  // block, a share j / block of the phases hear the next block's taps early, and the others late.
  double add_error(const Weighed& level, int sum, int input, float* mean) const {
    const fft::Partitions& partitions = level.partitions;
    const int block = partitions.block;
    const std::vector<int>& depths = part_.depths[level.index];
    const fft::Transform both(roots_, 2 * block);
    // The second halves of the errors of the two partitions before.
    std::vector<float> older(block), old(block), error(2 * std::size_t(block));
    double varying = 0;
    for (int partition = 0; partition < partitions.count + 2; ++partition) {
      std::fill(error.begin(), error.end(), 0.0F);
      if (partition < partitions.count) {
        transform(level, sum, input, partition);
        for (int bin = 0; bin < level.bins(); ++bin)
          if (partition < depths[bin]) spectrum_[bin] = {Vec{}, Vec{}};
        fft::AtOnce pace;
        both.backward(pace, spectrum_.data(), 0, error.data());
        for (int j = 0; j < block; ++j) mean[partitions.start(partition) + j] += error[j];
      }
      for (int j = 0; j < block; ++j) {
        const float share = float(j) / float(block), early = -error[block + j], late = older[j];
        mean[partitions.start(partition - 1) + j] += share * early + (1 - share) * late;
        varying += double(share * (1 - share)) * (early - late) * (early - late);
      }
      older.swap(old);
      std::copy_n(&error[block], block, old.begin());
    }
    return varying;
  }

  Design& design_;
  Part& part_;
  const ff_layout::Layout& layout_;
  const fft::Responses responses_;
  const float* whole_;
  const int count_, start_;  // start_: of the excerpt
  const std::vector<double>& budgets_;
  fft::Roots roots_;
  Array<float> padded_;
  Array<fft::Complex> spectrum_;
  std::vector<Weighed> levels_;
};

}  // namespace stream
