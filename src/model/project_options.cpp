#include <llvm/Support/Allocator.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/StringSaver.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "model/sources.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::model {

namespace fs = std::filesystem;

namespace {

std::vector<std::string> wordsOf(const nlohmann::json& entry) {
  if (entry.contains("arguments")) return entry["arguments"].get<std::vector<std::string>>();
  llvm::BumpPtrAllocator memory;
  llvm::StringSaver saver(memory);
  llvm::SmallVector<const char*> words;
  llvm::cl::TokenizeGNUCommandLine(entry.at("command").get<std::string>(), saver, words);
  return {words.begin(), words.end()};
}

template <class T>
void addOnce(std::vector<T>& list, T item) {
  if (std::ranges::find(list, item) == list.end()) list.push_back(std::move(item));
}

void readCompileCommands(ProjectOptions& options) {
  const fs::path& file = options.compileCommands;
  try {
    for (const nlohmann::json& entry : nlohmann::json::parse(decoded(readFile(file)))) {
      const fs::path directory = fs::absolute(file).parent_path() / entry.at("directory").get<std::string>();
      const fs::path source = (directory / entry.at("file").get<std::string>()).lexically_normal();
      if (source.extension() == ".c") addOnce(options.listedSources, source);
      const std::vector<std::string> words = wordsOf(entry);
      for (size_t i = 0; i < words.size(); ++i) {
        const std::string flag = words[i].substr(0, 2);
        if (flag != "-I" && flag != "-D") continue;
        const std::string value = words[i].size() > 2 || i + 1 == words.size() ? words[i].substr(2) : words[i + 1];
        flag == "-I" ? addOnce(options.includes, directory / value) : addOnce(options.defines, value);
      }
    }
  } catch (const nlohmann::json::exception& error) {
    throw InputError(file.string(), 0, std::string(error.what()) + "; write it again with your build system");
  }
}

}  // namespace

ProjectOptions resolved(ProjectOptions options) {
  std::error_code ignored;
  if (options.compileCommands.empty() && fs::exists(options.folder / "compile_commands.json", ignored))
    options.compileCommands = options.folder / "compile_commands.json";
  if (!options.compileCommands.empty()) readCompileCommands(options);
  for (const fs::path& source : options.sources) {
    if (!fs::is_regular_file(source, ignored))
      throw InputError(source.string(), 0, "there is no such file; check the path given to --source");
  }
  std::erase_if(options.listedSources, [&](const fs::path& source) { return !fs::is_regular_file(source, ignored); });
  for (std::vector<fs::path>* paths : {&options.includes, &options.sources, &options.listedSources}) {
    for (fs::path& path : *paths) path = fs::weakly_canonical(fs::absolute(path), ignored);
  }
  return options;
}

}  // namespace tecs::model
