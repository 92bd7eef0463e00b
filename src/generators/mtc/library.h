#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sources/folder.h"

/// MTC, by which SCADE measures model coverage. It adds observers to the model before KCG translates it. Each observer
/// passes its points as Booleans to a *latch*, an imported operator of MTC's library.
namespace tecs::generators::mtc {

/// How many points the latch of this C name takes. Zero if it is no latch.
unsigned widthOfLatch(std::string_view name);

/// For a header of MTC's library, which comes with SCADE and not with the code.
std::optional<std::string> standInFor(const std::string& header);

/// What SCADE's makefile gives the compiler for an instrumented folder. Empty for any other folder.
std::vector<std::string> flagsFor(sources::Folder& folder, const sources::Folder::Path& typesHeader);

}  // namespace tecs::generators::mtc
