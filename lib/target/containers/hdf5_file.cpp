#include "target/containers/hdf5_file.h"

#include <algorithm>

#include "base/error.h"
#include "base/json.h"
#include "target/containers/library.h"

#define FF_H5(name) FF_FROM(HDF5, name)

namespace ff {
namespace {

template <class Status>
Status h5_checked(Status status) {
  if (status < 0) throw Error("the file is truncated, or its HDF5 structure is damaged");
  return status;
}

// Any open object of the library.
class H5Object {
 public:
  explicit H5Object(hid_t id) : id_(h5_checked(id)), close_(FF_H5(H5Idec_ref)) {}
  H5Object(const H5Object&) = delete;
  H5Object& operator=(const H5Object&) = delete;
  ~H5Object() { close_(id_); }

  operator hid_t() const { return id_; }

 private:
  hid_t id_;
  int (*close_)(hid_t);
};

// The library copies an image of a file twice. These give it the same bytes each time instead.
H5FD_file_image_callbacks_t sharing_callbacks(const std::string_view* bytes) {
  H5FD_file_image_callbacks_t callbacks = {};
  callbacks.image_malloc = [](std::size_t, H5FD_file_image_op_t, void* shared) -> void* {
    return const_cast<char*>(static_cast<std::string_view*>(shared)->data());
  };
  callbacks.image_memcpy = [](void* to, const void*, std::size_t, H5FD_file_image_op_t, void*) {
    return to;
  };
  callbacks.image_free = [](void*, H5FD_file_image_op_t, void*) { return 0; };
  callbacks.udata_copy = [](void* shared) { return shared; };
  callbacks.udata_free = [](void*) { return 0; };
  callbacks.udata = const_cast<std::string_view*>(bytes);
  return callbacks;
}

herr_t note_path(hid_t, const char* path, const H5L_info_t* link, void* paths) {
  if (link->type == H5L_TYPE_HARD)
    static_cast<std::vector<std::string>*>(paths)->emplace_back(path);
  return 0;
}

}  // namespace

Hdf5File::Hdf5File(std::string_view bytes) : lock_(lock_libraries()), bytes_(bytes) {
  h5_checked(FF_H5(H5open)());
  FF_H5(H5Eset_auto2)(H5E_DEFAULT, nullptr, nullptr);
  const H5Object access(FF_H5(H5Pcreate)(FF_H5(H5P_CLS_FILE_ACCESS_ID_g)));
  H5FD_file_image_callbacks_t callbacks = sharing_callbacks(&bytes_);
  h5_checked(FF_H5(H5Pset_fapl_core)(access, 1 << 16, false));
  h5_checked(FF_H5(H5Pset_file_image_callbacks)(access, &callbacks));
  h5_checked(FF_H5(H5Pset_file_image)(access, const_cast<char*>(bytes.data()), bytes.size()));
  // An image needs a name that no file has. H5F_ACC_RDONLY is 0, but its macro calls the library.
  file_ = FF_H5(H5Fopen)("/dev/null/image", 0, access);
  open_ = std::make_shared<H5Object>(file_);
  h5_checked(FF_H5(H5Lvisit)(file_, H5_INDEX_NAME, H5_ITER_INC, note_path, &paths_));
  std::ranges::sort(paths_);
}

bool Hdf5File::has(const std::string& path) const {
  return std::ranges::binary_search(paths_, path);
}

Variable Hdf5File::variable(const std::string& path) const {
  if (!has(path)) throw Error("the file has no " + path);
  const H5Object object(FF_H5(H5Oopen)(file_, path.c_str(), H5P_DEFAULT));
  if (FF_H5(H5Iget_type)(object) != H5I_DATASET) return {path, {0}, "a group"};
  const H5Object type(FF_H5(H5Dget_type)(object)), space(FF_H5(H5Dget_space)(object)),
      storage(FF_H5(H5Dget_create_plist)(object));
  std::vector<hsize_t> sizes(h5_checked(FF_H5(H5Sget_simple_extent_ndims)(space)));
  h5_checked(FF_H5(H5Sget_simple_extent_dims)(space, sizes.data(), nullptr));
  if (sizes.empty()) sizes.push_back(h5_checked(FF_H5(H5Sget_simple_extent_npoints)(space)));
  Variable found{path, {sizes.begin(), sizes.end()}};
  const H5T_class_t type_class = FF_H5(H5Tget_class)(type);
  if (type_class == H5T_STRING) return {path, {0}, "text"};
  if (type_class != H5T_FLOAT && type_class != H5T_INTEGER) {
    found.kind = type_class == H5T_COMPOUND ? "complex or a table" : "of another type";
  } else if (FF_H5(H5Pget_external_count)(storage) != 0 ||
             FF_H5(H5Pget_layout)(storage) == H5D_VIRTUAL) {
    found.kind = "kept in another file";
  }
  return found;
}

std::optional<std::string> Hdf5File::attribute(const std::string& path, const char* name) const {
  if (FF_H5(H5Aexists_by_name)(file_, path.c_str(), name, H5P_DEFAULT) <= 0) return {};
  const H5Object found(FF_H5(H5Aopen_by_name)(file_, path.c_str(), name, H5P_DEFAULT, H5P_DEFAULT));
  const H5Object type(FF_H5(H5Aget_type)(found)), space(FF_H5(H5Aget_space)(found));
  const std::size_t size = FF_H5(H5Tget_size)(type);
  if (FF_H5(H5Tget_class)(type) != H5T_STRING || size > bytes_.size() ||
      FF_H5(H5Sget_simple_extent_npoints)(space) != 1) {
    return "";
  }
  std::string text(size, '\0');
  if (FF_H5(H5Tis_variable_str)(type) > 0) {
    char* start = nullptr;
    h5_checked(FF_H5(H5Aread)(found, type, &start));
    text = start == nullptr ? "" : start;
    FF_H5(H5free_memory)(start);
  } else {
    h5_checked(FF_H5(H5Aread)(found, type, text.data()));
  }
  text.resize(std::min(text.find('\0'), text.size()));
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

std::vector<double> Hdf5File::values(const std::string& path, const Sizes& first,
                                     const Sizes& shape) const {
  if (const std::string kind = variable(path).kind; !kind.empty()) {
    throw Error(in_quotes(path) + " is " + kind);
  }
  check_value_count(value_count(shape));
  std::vector<double> block(value_count(shape));
  if (block.empty()) return block;
  const std::vector<hsize_t> start(first.begin(), first.end()), count(shape.begin(), shape.end());
  const H5Object data(FF_H5(H5Dopen2)(file_, path.c_str(), H5P_DEFAULT));
  const H5Object stored(FF_H5(H5Dget_space)(data)),
      wanted(FF_H5(H5Screate_simple)(int(count.size()), count.data(), nullptr));
  if (FF_H5(H5Sget_simple_extent_ndims)(stored) > 0) {
    h5_checked(FF_H5(H5Sselect_hyperslab)(stored, H5S_SELECT_SET, start.data(), nullptr,
                                          count.data(), nullptr));
  }
  if (FF_H5(H5Dread)(data, FF_H5(H5T_NATIVE_DOUBLE_g), wanted, stored, H5P_DEFAULT, block.data()) <
      0) {
    throw Error(in_quotes(path) + " is damaged, or compressed in a way that HDF5 lacks here");
  }
  return block;
}

std::vector<double> Hdf5File::values(const std::string& path) const {
  const Sizes shape = variable(path).shape;
  return values(path, Sizes(shape.size()), shape);
}

}  // namespace ff
