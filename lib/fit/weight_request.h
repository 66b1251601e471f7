// The two ways in which a user gives a weight: as a curve, or as a sample of their signal.
#pragma once

#include <optional>
#include <string>

#include "target/read/file_taps.h"
#include "target/weight.h"

namespace ff {

class WeightRequest {
 public:
  // `curve` is text such as "100:-20,1000:0", and `signal` the name of a file. At most one is set.
  WeightRequest(const std::optional<std::string>& curve, const std::optional<std::string>& signal);

  bool empty() const { return !weight_; }
  // Puts the weight into the record's target, in that target's unit of frequency.
  void apply(Record& record) const;

 private:
  std::optional<Weight> weight_;
  bool is_measured_ = false;  // then it is in cycles a sample of the signal
  std::optional<double> signal_rate_;
};

// The power spectrum in thirds of an octave and in cycles a sample: the mean over all channels,
// and over both the rows and the columns of a picture.
Weight spectrum_weight(const FileTaps& signal);

}  // namespace ff
