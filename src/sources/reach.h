#pragma once

#include "sources/sources.h"

namespace tecs::sources {

/// The functions that a root reaches, and the globals that they use.
struct Reach {
  /// How often each can be called in one call of the root, at a guess.
  std::map<std::string, unsigned> calls;
  std::set<std::string> globalsUsed;
  std::set<std::string> globalsWritten;
};
Reach reachOf(Sources& sources, const std::string& root);
/// Of calling each of `entries` once.
Reach reachOfAll(Sources& sources, const std::vector<std::string>& entries);

/// The functions that none of `entries` reaches.
std::vector<std::string> functionsOutside(Sources& sources, const std::vector<std::string>& entries);

}  // namespace tecs::sources
