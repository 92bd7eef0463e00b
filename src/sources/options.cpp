#include "sources/options.h"

#include <algorithm>

#include "sources/compile_commands.h"
#include "support/error.h"

namespace tecs::sources {

namespace fs = std::filesystem;

Options resolved(Options options) {
  std::error_code ignored;
  if (options.compileCommands.empty() && fs::exists(options.folder / "compile_commands.json", ignored))
    options.compileCommands = options.folder / "compile_commands.json";
  if (!options.compileCommands.empty() && !options.database) {
    options.database = std::make_shared<CompileCommands>(readCompileCommands(options.compileCommands, options.folder));
    for (const fs::path& file : options.database->files) {
      for (const fs::path& include : options.database->commands.at(file)[0].includes) {
        if (std::ranges::count(options.includes, include) == 0) options.includes.push_back(include);
      }
    }
  }
  for (const fs::path& source : options.sources) {
    if (!fs::is_regular_file(source, ignored))
      throw InputError(source.string(), 0, "there is no such file; check the path given to --source");
  }

  for (std::vector<fs::path>* paths : {&options.includes, &options.sources}) {
    for (fs::path& path : *paths) path = fs::weakly_canonical(fs::absolute(path), ignored);
  }
  return options;
}

}  // namespace tecs::sources
