#pragma once

#include "model/folder.h"
#include "model/operator.h"

namespace tecs::model {

/// Heptagon writes `bool` as `int`. Gives ports their Boolean type back, if the node's source is in the folder.
void markBooleanPorts(Folder& folder, Operator& op);

}  // namespace tecs::model
