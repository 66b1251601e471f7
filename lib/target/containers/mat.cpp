#include <cstdint>

#include "base/descriptor.h"
#include "base/error.h"
#include "target/containers/containers.h"
#include "target/containers/library.h"
#include "target/read/arrays.h"

namespace ff {
namespace {

constexpr std::size_t kMatHeaderBytes = 128;

using MatVariable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

// matio reports a fault only to its log, and may still return an array.
bool matio_complained = false;

[[noreturn]] void fail_as_damaged_mat() { throw Error("the .mat file is damaged"); }

// It also takes the end of a truncated file for the end of the variables.
std::size_t count_mat_variables(std::string_view bytes) {
  const Element size_field{'u', 4, bytes[kMatHeaderBytes - 2] == 'M'};
  std::size_t count = 0;
  for (std::size_t at = kMatHeaderBytes; at < bytes.size(); ++count) {
    if (at + 8 <= bytes.size()) at += std::size_t(decode(&bytes[at + 4], size_field));
    at += 8;
    if (at > bytes.size()) throw Error("the file is truncated");
  }
  return count;
}

std::optional<Element> mat_element(const matvar_t& array) {
  if (array.class_type < MAT_C_DOUBLE || array.class_type > MAT_C_UINT64) return {};
  constexpr Element kFromDouble[] = {{'f', 8}, {'f', 4}, {'i', 1}, {'u', 1}, {'i', 2},
                                     {'u', 2}, {'i', 4}, {'u', 4}, {'i', 8}, {'u', 8}};
  return kFromDouble[array.class_type - MAT_C_DOUBLE];
}

// The arrays in a variable, which are several if it is a struct.
struct MatArrays {
  std::vector<Variable> variables;
  std::vector<const matvar_t*> arrays;

  void add(matvar_t& array, const std::string& name) {
    const Sizes shape(array.dims, array.dims + (array.dims == nullptr ? 0 : array.rank));
    if (array.class_type == MAT_C_STRUCT && value_count(shape) == 1) {
      char* const* fields = FF_FROM(MATIO, Mat_VarGetStructFieldnames)(&array);
      for (unsigned i = 0; i < FF_FROM(MATIO, Mat_VarGetNumberOfFields)(&array); ++i) {
        matvar_t* field = FF_FROM(MATIO, Mat_VarGetStructFieldByIndex)(&array, i, 0);
        if (field != nullptr) add(*field, name + "." + fields[i]);
      }
      return;
    }
    Variable variable{name, shape};
    if (array.class_type == MAT_C_CHAR || array.class_type == MAT_C_EMPTY) {
      variable = {name, {0}, "no array of numbers"};
    } else if (!mat_element(array)) {
      variable = {
          name, {}, array.class_type == MAT_C_SPARSE ? "sparse" : "a cell array or an object"};
    } else if (array.isComplex != 0) {
      variable.kind = "complex";
    }
    variables.push_back(std::move(variable));
    arrays.push_back(&array);
  }
};

}  // namespace

bool is_mat(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.size() < kMatHeaderBytes) return false;
  const std::string_view mark = bytes.substr(kMatHeaderBytes - 4, 4);
  return mark == "\0\1IM"sv || mark == "\1\0MI"sv;
}

FileTaps read_mat(std::string_view bytes, const ReadOptions& options) {
  const std::size_t count = count_mat_variables(bytes);
  const auto lock = lock_libraries();
  FF_FROM(MATIO, Mat_LogInitFunc)("", [](int, char*) { matio_complained = true; });
  const Descriptor copy = Descriptor::holding(bytes);
  const std::string path = "/proc/self/fd/" + std::to_string(copy.number());
  const std::unique_ptr<mat_t, int (*)(mat_t*)> file(
      FF_FROM(MATIO, Mat_Open)(path.c_str(), MAT_ACC_RDONLY), FF_FROM(MATIO, Mat_Close));
  if (!file) fail_as_damaged_mat();

  // First the names and sizes alone, since a workspace may hold much besides the filter.
  MatArrays listed;
  for (std::size_t i = 0; i < count; ++i) {
    const MatVariable info(FF_FROM(MATIO, Mat_VarReadNextInfo)(file.get()),
                           FF_FROM(MATIO, Mat_VarFree));
    if (!info) fail_as_damaged_mat();
    // The data of all objects is in a last variable without a name.
    if (info->name != nullptr && info->name[0] != 0) listed.add(*info, info->name);
  }
  const Variable chosen = listed.variables[chosen_variable(listed.variables, options)];
  check_value_count(value_count(chosen.shape));
  const Page page = chosen_page(chosen.shape, Layout::matlab, options);

  matio_complained = false;
  const std::string outer = chosen.name.substr(0, chosen.name.find('.'));
  const MatVariable whole(FF_FROM(MATIO, Mat_VarRead)(file.get(), outer.c_str()),
                          FF_FROM(MATIO, Mat_VarFree));
  if (!whole || matio_complained) fail_as_damaged_mat();
  MatArrays read;
  read.add(*whole, outer);
  const matvar_t& array = *read.arrays[chosen_variable(read.variables, {.variable = chosen.name})];
  const Element element = mat_element(array).value_or(Element{});
  if (array.data == nullptr || array.nbytes != value_count(chosen.shape) * element.size) {
    fail_as_damaged_mat();
  }
  const char* data = static_cast<const char*>(array.data);
  return matrix_taps(
      page_values(page, [&](std::size_t i) { return decode(data + i * element.size, element); }),
      options);
}

}  // namespace ff
