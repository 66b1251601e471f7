// The two ways in which a tool fails. A message is one line that names the cause.
#pragma once

#include <stdexcept>
#include <string>

namespace ff {

// Bad data or failed work: exit status 1.
struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Wrong usage: exit status 2.
struct UsageError : Error {
  using Error::Error;
};

// Runs `work`, and puts "where: " before the message of any Error that it throws.
template <class Work>
auto in_context(const std::string& where, const Work& work) {
  try {
    return work();
  } catch (const UsageError&) {
    throw;
  } catch (const Error& error) {
    throw Error(where + ": " + error.what());
  }
}

}  // namespace ff
