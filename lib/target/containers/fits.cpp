#include <algorithm>
#include <array>
#include <cmath>

#include "base/descriptor.h"
#include "base/error.h"
#include "target/containers/containers.h"
#include "target/containers/library.h"
#include "target/read/choice.h"

namespace ff {
namespace {

void check_fits_status(int status) {
  if (status == 0) return;
  std::array<char, FLEN_STATUS> cause{};
  FF_FROM(CFITSIO, fits_get_errstatus)(status, cause.data());
  throw Error(std::string("the FITS file is truncated or damaged: ") + cause.data());
}

void close_fits(fitsfile* file) {
  int ignored = 0;
  FF_FROM(CFITSIO, fits_close_file)(file, &ignored);
}

// One for each unit of the file, under its EXTNAME or else its number. Tables have no values.
std::vector<Variable> fits_images(fitsfile* file) {
  std::vector<Variable> images;
  for (int status = 0, type = 0;;) {
    FF_FROM(CFITSIO, fits_movabs_hdu)(file, int(images.size()) + 1, &type, &status);
    if (status == END_OF_FILE) return images;
    check_fits_status(status);
    std::array<char, FLEN_VALUE> name{};
    int unnamed = 0;
    FF_FROM(CFITSIO, fits_read_key)(file, TSTRING, "EXTNAME", name.data(), nullptr, &unnamed);
    const bool is_taken = std::ranges::count(images, std::string(name.data()), &Variable::name) > 0;
    Variable image{name[0] == 0 || is_taken ? std::to_string(images.size()) : name.data()};
    int axes = 0;
    if (type == IMAGE_HDU) FF_FROM(CFITSIO, fits_get_img_dim)(file, &axes, &status);
    std::vector<LONGLONG> sizes(std::max(axes, 1));
    if (axes > 0) FF_FROM(CFITSIO, fits_get_img_sizell)(file, axes, sizes.data(), &status);
    check_fits_status(status);
    image.shape.assign(sizes.rbegin(), sizes.rend());
    if (value_count(image.shape) == 0) image.kind = "no image";
    images.push_back(std::move(image));
  }
}

}  // namespace

bool is_fits(std::string_view bytes) { return bytes.starts_with("SIMPLE  ="); }

FileTaps read_fits(std::string_view bytes, const ReadOptions& options) {
  const auto lock = lock_libraries();
  // By name, and not as fits_open_file, which takes brackets in one for commands.
  const Descriptor copy = Descriptor::holding(bytes);
  const std::string path = "/proc/self/fd/" + std::to_string(copy.number());
  fitsfile* opened = nullptr;
  int status = 0;
  FF_FROM(CFITSIO, fits_open_diskfile)(&opened, path.c_str(), READONLY, &status);
  check_fits_status(status);
  const std::unique_ptr<fitsfile, void (*)(fitsfile*)> file(opened, close_fits);

  const std::vector<Variable> images = fits_images(opened);
  ReadOptions choice = options;
  // Without a name, and unless it picks a plane of the only image, the index is a unit's number.
  const auto is_image = [](const Variable& unit) { return unit.kind.empty(); };
  const auto first = std::ranges::find_if(images, is_image);
  if (options.index && !options.variable && first != images.end() &&
      (std::ranges::count_if(images, is_image) > 1 || first->shape.size() < 3)) {
    choice.variable = images[chosen_index(images.size(), "units", options)].name;
    choice.index.reset();
    if (images[*options.index].shape.size() > 2) choice.variable.reset();
  }
  const std::size_t unit = chosen_variable(images, choice);
  const Page page = chosen_page(images[unit].shape, Layout::rows, choice);
  Grid taps{page.width, page.height, std::vector<double>(std::size_t(page.width) * page.height)};
  // cfitsio applies BZERO and BSCALE. A BLANK pixel becomes NaN, which no filter may have.
  double blank = NAN;
  int any_blank = 0;
  FF_FROM(CFITSIO, fits_movabs_hdu)(opened, int(unit) + 1, nullptr, &status);
  FF_FROM(CFITSIO, fits_read_img)
  (opened, TDOUBLE, LONGLONG(page.first) + 1, LONGLONG(taps.values.size()), &blank,
   taps.values.data(), &any_blank, &status);
  check_fits_status(status);
  return matrix_taps(std::move(taps), options);
}

}  // namespace ff
