#pragma once

#include <optional>
#include <string>

namespace tecs::model {

/// A stand-in for a header that a generator's output includes but that comes with the generator.
/// `name` is a file name in lower case.
std::optional<std::string> libraryHeader(const std::string& name);

}  // namespace tecs::model
