// Filters a sound or a picture with designs, with taps or with a blur.
#pragma once

#include <vector>

#include "design/record.h"
#include "media/job.h"
#include "media/picture/picture_filters.h"

namespace ff {

// Where the filter comes from.
enum class FilterSource { design, taps, blur };

// Sorts the positional arguments into the job's files, a family and what names the designs, and
// refuses the options that would be ignored.
FilterSource settle_arguments(const std::vector<std::string>& arguments, PlanRequest& request,
                              ApplyJob& job);

// The designs are one, or one for each channel. They are compiled.
Remarks apply_designs(std::vector<Record> designs, const ApplyJob& job);

// These need no compiler.
Remarks apply_taps(const PlanRequest& request, const ApplyJob& job);
Remarks apply_blur(const PictureFilter& blur, const ApplyJob& job);

}  // namespace ff
