#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "results/results.h"

/// Evidence by which another program can confirm a run's verdicts. docs/assessor.md describes the files.
namespace tecs::certificate {

/// The text of each file, by its path in the certificate's folder. `code` is the folder of the user's code.
std::map<std::string, std::string> certificateFor(const results::Results& results, const std::filesystem::path& code);

}  // namespace tecs::certificate
