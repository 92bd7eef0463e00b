#include "ir/naming.h"

#include "support/text.h"

namespace tecs::ir {

std::string Mark::replacedIn(std::string name, std::string_view other) const {
  return isIn(name) ? replaced(std::move(name), text, other) : name;
}

}  // namespace tecs::ir
