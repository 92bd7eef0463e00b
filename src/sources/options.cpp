#include "sources/options.h"

#include <llvm/Support/Allocator.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/StringSaver.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "support/error.h"
#include "support/files.h"
#include "support/text.h"

namespace tecs::sources {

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

/// Adds the entry's include folders to the options, and gives its macros.
std::vector<std::string> readFlags(const nlohmann::json& entry, const fs::path& directory, Options& options) {
  std::vector<std::string> defines;
  const std::vector<std::string> words = wordsOf(entry);
  for (size_t i = 0; i < words.size(); ++i) {
    for (const std::string_view flag : {"-I", "-isystem", "-iquote", "-D", "-include"}) {
      if (!words[i].starts_with(flag)) continue;
      const std::string value = words[i] != flag || i + 1 == words.size() ? words[i].substr(flag.size()) : words[i + 1];
      flag == "-D" ? defines.push_back(value)
                   : addOnce(flag == "-include" ? options.sources : options.includes, directory / value);
    }
  }
  return defines;
}

/// Every file is read with the macros of all, which must not change any of them.
void mergeDefines(const std::map<fs::path, std::vector<std::string>>& defines, Options& options) {
  std::vector<std::string> all;
  for (const auto& [source, own] : defines) {
    for (const std::string& define : own) addOnce(all, define);
  }
  for (const auto& [source, own] : defines) {
    const std::string text = own.size() < all.size() ? readFile(source) : "";
    for (const std::string& define : all) {
      const std::string name = define.substr(0, define.find_first_of("=("));
      if (std::ranges::find(own, define) != own.end() || !contains(text, name)) continue;
      throw InputError(source.string(), 0,
                       "it uses " + name + ", and is built without the -D" + define +
                           " that other files have; build them alike, or give the flags with -D instead");
    }
  }
  options.defines.insert(options.defines.begin(), all.begin(), all.end());
}

void readCompileCommands(Options& options) {
  const fs::path& file = options.compileCommands;
  std::map<fs::path, std::vector<std::string>> defines;
  try {
    for (const nlohmann::json& entry : nlohmann::json::parse(decoded(readFile(file)))) {
      const fs::path directory = fs::absolute(file).parent_path() / entry.at("directory").get<std::string>();
      const fs::path source = (directory / entry.at("file").get<std::string>()).lexically_normal();
      std::error_code ignored;
      if (source.extension() != ".c" || defines.contains(source) || !fs::is_regular_file(source, ignored)) continue;
      options.listedSources.push_back(source);
      defines[source] = readFlags(entry, directory, options);
    }
  } catch (const nlohmann::json::exception& error) {
    throw InputError(file.string(), 0, std::string(error.what()) + "; write it again with your build system");
  }
  mergeDefines(defines, options);
}

}  // namespace

Options resolved(Options options) {
  std::error_code ignored;
  if (options.compileCommands.empty() && fs::exists(options.folder / "compile_commands.json", ignored))
    options.compileCommands = options.folder / "compile_commands.json";
  if (!options.compileCommands.empty()) readCompileCommands(options);
  for (const fs::path& source : options.sources) {
    if (!fs::is_regular_file(source, ignored))
      throw InputError(source.string(), 0, "there is no such file; check the path given to --source");
  }

  for (std::vector<fs::path>* paths : {&options.includes, &options.sources, &options.listedSources}) {
    for (fs::path& path : *paths) path = fs::weakly_canonical(fs::absolute(path), ignored);
  }
  return options;
}

}  // namespace tecs::sources
