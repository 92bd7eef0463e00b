#pragma once

#include "scenario/session.h"

namespace tecs::scenario {

/// Runs a scenario in the CSV format of SCADE Test.
void readCsv(std::string_view text, Session& session);

}  // namespace tecs::scenario
