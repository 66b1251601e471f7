#include "target/read/file_bytes.h"

#include <sys/mman.h>

#include "base/descriptor.h"
#include "base/error.h"
#include "base/files.h"
#include "base/json.h"
#include "target/containers/containers.h"

namespace ff {

FileBytes FileBytes::of_file(const std::filesystem::path& path) {
  // Opening a pipe twice would lose its writer.
  if (std::error_code ignored; std::filesystem::is_regular_file(path, ignored)) {
    const Descriptor file(path);
    const std::size_t size = file.size();
    if (is_hdf5(file.read_at(0, 4096))) {
      if (size > limits::kHdf5FileBytes) {
        throw Error("cannot read " + in_quotes(path.string()) + ": it has more than " +
                    std::to_string(limits::kHdf5FileBytes) + " bytes");
      }
      void* start = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file.number(), 0);
      if (start != MAP_FAILED) {
        FileBytes bytes;
        bytes.mapping_.reset(start, [size](void* mapped) { munmap(mapped, size); });
        bytes.mapped_ = {static_cast<const char*>(start), size};
        return bytes;
      }
    }
  }
  return FileBytes(read_file(path, limits::kTargetFileBytes));
}

}  // namespace ff
