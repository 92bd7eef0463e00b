#include "environment/environment.h"

#include "support/error.h"

namespace tecs::environment {

std::string_view nameOf(Role role) {
  switch (role) {
    case Role::Input: return "input";
    case Role::Constant: return "constant";
    case Role::State: return "state";
    case Role::Calibration: return "calibration";
    case Role::Shared: return "shared";
  }
  throw InternalError("a memory has no known role");
}

std::string_view nameOf(Freedom freedom) {
  switch (freedom) {
    case Freedom::None: return "as in tests";
    case Freedom::AtStart: return "any value at the start";
    case Freedom::EachCycle: return "any value in each cycle";
    case Freedom::EachRead: return "any value at each read";
    case Freedom::MayBeNull: return "may be null";
  }
  throw InternalError("a memory has no known freedom");
}

std::vector<const Memory*> Environment::guesses() const {
  std::vector<const Memory*> guessed;
  for (const Memory& memory : memories) {
    if (memory.isGuessed()) guessed.push_back(&memory);
  }
  return guessed;
}

}  // namespace tecs::environment
