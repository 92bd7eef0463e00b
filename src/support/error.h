#pragma once

#include <stdexcept>
#include <string>

namespace tecs {

/// The user can put it right: exit status 2. The message ends with the way out.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(const std::string& file, unsigned line, const std::string& message)
      : std::runtime_error(file + (line != 0 ? ":" + std::to_string(line) : "") + ": " + message) {}
};

/// A fault of tecs itself: exit status 3.
class InternalError : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

}  // namespace tecs
