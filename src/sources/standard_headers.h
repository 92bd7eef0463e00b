#pragma once

#include <map>
#include <string>

namespace tecs::sources {

/// An <assert.h> in which a failed assert is a violated property, and does not end the run.
std::string assertHeader();

/// The few headers of this machine's C library that have to change, for the rest to fit another target's 32-bit int.
std::map<std::string, std::string> libraryAdapters();

/// The part of the C library that tecs models, by header, for a target that this machine's does not fit.
std::map<std::string, std::string> smallLibrary();

}  // namespace tecs::sources
