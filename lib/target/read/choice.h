// Picks one of the arrays in a file, and one page of an array, as the options say.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "target/read/file_taps.h"

namespace ff {

using Sizes = std::vector<std::size_t>;

struct Variable {
  std::string name;
  Sizes shape = {};       // empty where it is not known
  std::string kind = {};  // such as "complex", if it may be a filter but cannot be read
};

// The place of the one that `variable` names, or else of the only one with more than one value.
// If there are several, the Error lists them.
std::size_t chosen_variable(const std::vector<Variable>& variables, const ReadOptions& options);

// The `index`, which may be left out if there is only one of these `things`.
std::size_t chosen_index(std::size_t count, const std::string& things, const ReadOptions& options);

// The product of the sizes, or the largest size_t if it overflows.
std::size_t value_count(const Sizes& shape);

// How the values of an array lie, and which axis of three counts its pages.
enum class Layout {
  rows,     // the last axis changes fastest; the first counts pages
  columns,  // the first axis changes fastest, and counts pages
  matlab,   // the first axis changes fastest; the last counts pages
};

// Value (x, y) is number `first + x * x_step + y * y_step` of the array.
struct Page {
  int width = 0, height = 0;
  std::size_t first = 0, x_step = 0, y_step = 0;
};

Page chosen_page(Sizes shape, Layout layout, const ReadOptions& options);

template <class ValueAt>
Grid page_values(const Page& page, const ValueAt& value_at) {
  Grid grid{page.width, page.height, std::vector<double>(std::size_t(page.width) * page.height)};
  for (int y = 0; y < page.height; ++y) {
    for (int x = 0; x < page.width; ++x) {
      grid.at(x, y) = value_at(page.first + x * page.x_step + y * page.y_step);
    }
  }
  return grid;
}

}  // namespace ff
