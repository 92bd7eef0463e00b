#include "sources/reach.h"

#include <algorithm>

namespace tecs::sources {

namespace {

using frontend::FunctionInfo;

constexpr unsigned kMostCalls = 256;

void visit(Sources& sources, const std::string& name, std::vector<std::string>& order, Reach& reach) {
  if (!reach.calls.emplace(name, 0).second) return;
  const FunctionInfo* found = sources.code().function(name);
  if (found == nullptr || !found->hasBody || sources.code().mayBeReplaced(name)) sources.seek(name);
  if (sources.code().function(name) == nullptr) return;
  // A copy, since seeking a body makes the inventory start again.
  const FunctionInfo info = *sources.code().function(name);
  for (const std::string& global : info.globalsUsed) {
    if (reach.globalsUsed.insert(global).second && sources.code().mayBeReplaced(global)) sources.seek(global);
  }
  reach.globalsWritten.insert(info.globalsWritten.begin(), info.globalsWritten.end());
  for (const auto& [callee, count] : info.calls) visit(sources, callee, order, reach);
  order.push_back(name);
}

}  // namespace

Reach reachOf(Sources& sources, const std::string& root) { return reachOfAll(sources, {root}); }

Reach reachOfAll(Sources& sources, const std::vector<std::string>& entries) {
  Reach reach;
  std::vector<std::string> calleesFirst;
  for (const std::string& entry : entries) visit(sources, entry, calleesFirst, reach);
  for (const std::string& entry : entries) reach.calls[entry] = 1;
  for (auto caller = calleesFirst.rbegin(); caller != calleesFirst.rend(); ++caller) {
    for (const auto& [callee, count] : sources.code().function(*caller)->calls)
      reach.calls[callee] = std::min(reach.calls[callee] + reach.calls[*caller] * count, kMostCalls);
  }
  return reach;
}

std::vector<std::string> functionsOutside(Sources& sources, const std::vector<std::string>& entries) {
  const std::map<std::string, unsigned> called = reachOfAll(sources, entries).calls;
  std::vector<std::string> functions = sources.code().functions();
  std::erase_if(functions, [&](const std::string& name) { return called.contains(name); });
  return functions;
}

}  // namespace tecs::sources
