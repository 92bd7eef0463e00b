#pragma once

#include "soundness/whole_program/program.h"

namespace tecs::soundness::whole {

/// A compile_commands.json, and any file that it refers to, that builds the files with these flags of gcc's.
/// The seed chooses among the ways to say so.
Files compileDatabase(const std::vector<std::string>& files, const std::vector<std::string>& flags, uint64_t seed);

}  // namespace tecs::soundness::whole
