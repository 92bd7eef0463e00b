#include "model/interference.h"

#include <fmt/format.h>

namespace tecs::model {

std::map<std::string, std::string> otherWritersOf(Sources& sources, const std::string& root) {
  const bool isHandWritten = sources.generator == Generator::Unknown;
  if ((!isHandWritten && sources.generator != Generator::EmbeddedCoder) || !sources.options.inputs.empty()) return {};
  const Reach cycle = reachOf(sources, root);
  const Folder::Path file = sources.code().function(root)->file;
  std::map<std::string, std::string> writers;
  for (const std::string& name : functionsOutside(sources, root)) {
    const frontend::FunctionInfo& function = *sources.code().function(name);
    if ((!isHandWritten && function.file != file) || name.ends_with("_terminate")) continue;
    for (const std::string& written : function.globalsWritten) {
      // In hand-written code, what the step only reads is an input already.
      if (!(isHandWritten ? cycle.globalsWritten : cycle.globalsUsed).contains(written)) continue;
      const frontend::GlobalInfo& global = *sources.code().global(written);
      if (!global.object.holdsPointers && (!global.isStatic || global.file == file)) writers.emplace(written, name);
    }
  }
  return writers;
}

std::string anyValuesFor(Sources& sources, const std::vector<std::string>& globals) {
  if (globals.empty()) return "";
  std::string text;
  for (const std::string& name : globals) {
    const std::string any = std::string(frontend::kArbitraryPrefix) + name;
    text += fmt::format("    {{ static {0}; memcpy(&{1}, &{2}, sizeof {2}); }}\n",
                        sources.code().global(name)->object.declare(any), name, any);
  }
  return fmt::format("  static int {0}0;\n  if ({0}0) {{\n{1}  }}\n", frontend::kArbitraryPrefix, text);
}

}  // namespace tecs::model
