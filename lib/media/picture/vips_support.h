// What all uses of libvips share. Only lib/media's sources include this.
#pragma once

#include <string>
#include <vips/vips8>

#include "base/error.h"

namespace ff {

void start_vips();

// The first line of a libvips error.
std::string vips_cause(const vips::VError& error);

// Runs `work`, and turns a libvips error into an Error that starts with `what`.
template <class Work>
auto with_vips(const std::string& what, const Work& work) {
  start_vips();
  try {
    return work();
  } catch (const vips::VError& error) {
    throw Error(what + ": " + vips_cause(error));
  }
}

// An Error if this build of libvips lacks the operation that `format` needs.
void check_vips_has(const std::string& operation, const std::string& format);

}  // namespace ff
