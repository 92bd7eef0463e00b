#include "results/memory_groups.h"

#include <map>
#include <tuple>

namespace tecs::results {

std::vector<MemoryGroup> memoryGroupsOf(const environment::Environment& environment) {
  using Key = std::tuple<bool, bool, environment::Role, std::string, environment::Freedom>;
  std::map<Key, MemoryGroup> byKey;
  for (const environment::Memory& memory : environment.memories) {
    const Key key{!memory.isGuessed(), memory.declaration.empty(), memory.role, memory.evidence, memory.freedom};
    byKey[key].push_back(&memory);
  }
  std::vector<MemoryGroup> groups;
  for (auto& [key, group] : byKey) groups.push_back(std::move(group));
  return groups;
}

}  // namespace tecs::results
