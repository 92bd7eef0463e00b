#pragma once

#include <map>
#include <optional>
#include <string>

namespace tecs::model {

/// A stand-in for a header that a generator's output includes but that comes with the generator.
/// `name` is a file name in lower case.
std::optional<std::string> libraryHeader(const std::string& name);

/// The part of the C library that tecs models, by header, for a target that this machine's does not fit.
std::map<std::string, std::string> smallLibrary();

}  // namespace tecs::model
