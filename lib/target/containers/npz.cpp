#include <algorithm>

#include "base/error.h"
#include "target/containers/containers.h"
#include "target/containers/library.h"
#include "target/read/arrays.h"

namespace ff {
namespace {

// With `most` past its end, libzip also checks the member's CRC.
std::string member_bytes(zip_t* archive, std::size_t member, std::size_t most) {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      FF_FROM(ZIP, zip_fopen_index)(archive, member, 0), FF_FROM(ZIP, zip_fclose));
  if (!file) throw Error("the archive is encrypted, or packed in a way that libzip lacks here");
  std::string bytes, block(1 << 16, '\0');
  while (bytes.size() < most) {
    const zip_int64_t count = FF_FROM(ZIP, zip_fread)(file.get(), block.data(), block.size());
    if (count < 0) throw Error("the archive is damaged");
    if (count == 0) break;
    bytes.append(block, 0, count);
  }
  return bytes;
}

}  // namespace

bool is_zip(std::string_view bytes) { return bytes.starts_with("PK\3\4"); }

FileTaps read_npz(std::string_view bytes, const ReadOptions& options) {
  zip_source_t* source =
      FF_FROM(ZIP, zip_source_buffer_create)(bytes.data(), bytes.size(), 0, nullptr);
  const std::unique_ptr<zip_t, void (*)(zip_t*)> archive(
      FF_FROM(ZIP, zip_open_from_source)(source, ZIP_RDONLY, nullptr), FF_FROM(ZIP, zip_discard));
  if (!archive) {
    FF_FROM(ZIP, zip_source_free)(source);
    throw Error("the archive is truncated or damaged");
  }
  std::vector<Variable> variables;
  Sizes members;
  const zip_int64_t count = FF_FROM(ZIP, zip_get_num_entries)(archive.get(), 0);
  for (zip_int64_t member = 0; member < count; ++member) {
    const char* stored_name = FF_FROM(ZIP, zip_get_name)(archive.get(), member, 0);
    const std::string_view name = stored_name == nullptr ? "" : stored_name;
    if (!name.ends_with(".npy")) continue;
    const std::string start = member_bytes(archive.get(), member, 1 << 16);
    if (!is_npy(start)) continue;
    variables.push_back(npy_variable(start));
    variables.back().name = name.substr(0, name.rfind('.'));
    members.push_back(member);
  }
  if (variables.empty()) {
    throw Error("this is a spreadsheet or an archive without .npy: export the taps as text");
  }
  const std::string npy = member_bytes(archive.get(), members[chosen_variable(variables, options)],
                                       limits::kTargetFileBytes);
  if (npy.size() >= limits::kTargetFileBytes) {
    throw Error("the array has more than " + std::to_string(limits::kTargetFileBytes) + " bytes");
  }
  return matrix_taps(read_npy(npy, options), options);
}

}  // namespace ff
