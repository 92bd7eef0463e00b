#pragma once

#include <filesystem>
#include <vector>

#include "pipeline/batch/project_result.h"
#include "pipeline/settings.h"

namespace tecs {

/// Joins the output folders of several runs into Settings::out. Of the other settings, it uses only the checks.
ProjectResult merge(const Settings& settings, const std::vector<std::filesystem::path>& runs,
                    const Listener& listener = {});

}  // namespace tecs
