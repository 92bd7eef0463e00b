#pragma once

#include "pipeline/attempt.h"
#include "pipeline/result.h"
#include "pipeline/settings.h"
#include "project/operator.h"

namespace tecs::pipeline {

/// All of generate() that follows the loading of the operator.
Result generateFor(project::Operator op, const Settings& settings, const Attempt& attempt,
                   const Listener& listener = {});

}  // namespace tecs::pipeline
