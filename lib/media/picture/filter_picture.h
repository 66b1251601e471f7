// Filters a picture file.
#pragma once

#include "media/input_file.h"
#include "media/job.h"
#include "media/picture/picture_filters.h"

namespace ff {

using FilterMaker =
    std::function<std::vector<PictureFilter>(bool holds_integers, Remarks& remarks)>;

// The kernel acts on each page as it is shown, however its pixels are stored. The filters are made
// only once the files have proved suitable.
Remarks filter_picture(const FilterMaker& make_filters, const InputFile& input,
                       const ApplyJob& job);

}  // namespace ff
