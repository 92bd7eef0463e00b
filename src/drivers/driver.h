#pragma once

#include <filesystem>
#include <map>

#include "drivers/tool.h"
#include "project/operator.h"
#include "support/deadline.h"

namespace tecs::drivers {

/// The paper's analysis driver for the operator, as C99.
std::string driverSource(const project::Operator& op, Tool tool, const Deadline& deadline);

/// The contents of a folder from which the tool can be run, by relative path: the driver, the headers
/// that tecs stands in for, and `run.sh`.
std::map<std::string, std::string> driverFiles(const project::Operator& op, Tool tool, const Deadline& deadline);

}  // namespace tecs::drivers
