#include "project/interference.h"

#include <fmt/format.h>

namespace tecs::project {

std::map<std::string, std::string> otherWritersOf(sources::Sources& sources, const generators::Generator& generator,
                                                  const harness::Root& root) {
  if (!sources.options.inputs.empty() || generator.hasFilesByOperator()) return {};
  const bool isHandWritten = generator.isHandWritten();
  const sources::Reach cycle = reachOf(sources, root.name);
  const std::filesystem::path file = sources.code().function(root.name)->file;
  std::vector<std::string> entries = root.inits;
  entries.push_back(root.name);
  std::map<std::string, std::string> writers;
  for (const std::string& name : functionsOutside(sources, entries)) {
    const frontend::FunctionInfo& function = *sources.code().function(name);
    if (!generator.interferes(function, *sources.code().function(root.name))) continue;
    for (const std::string& written : function.globalsWritten) {
      // In hand-written code, what the step only reads is an input already.
      if (!(isHandWritten ? cycle.globalsWritten : cycle.globalsUsed).contains(written)) continue;
      const frontend::GlobalInfo& global = *sources.code().global(written);
      if (!global.object.holdsPointers && (!global.isStatic || global.file == file)) writers.emplace(written, name);
    }
  }
  return writers;
}

std::string anyValuesFor(sources::Sources& sources, const std::vector<std::string>& globals) {
  if (globals.empty()) return "";
  std::string text;
  for (const std::string& name : globals) {
    const std::string any = std::string(frontend::kArbitraryPrefix) + name;
    text += fmt::format("    {{ static {0}; memcpy(&{1}, &{2}, sizeof {2}); }}\n",
                        sources.code().global(name)->object.declare(any), name, any);
  }
  return fmt::format("  static int {0}0;\n  if ({0}0) {{\n{1}  }}\n", frontend::kArbitraryPrefix, text);
}

}  // namespace tecs::project
