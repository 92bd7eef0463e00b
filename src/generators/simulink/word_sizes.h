#pragma once

#include <optional>

#include "sources/folder.h"
#include "sources/options.h"
#include "sources/target.h"

namespace tecs::generators::simulink {

/// The processor that the code is spelled for. Throws InputError if it is one whose char has more than 8 bits.
std::optional<sources::WordSizes> wordSizesOf(sources::Folder& folder, const sources::Options& options);

}  // namespace tecs::generators::simulink
