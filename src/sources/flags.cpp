#include "sources/flags.h"

#include <fmt/format.h>

#include <algorithm>

#include "support/error.h"
#include "support/text.h"

namespace tecs::sources {

using Path = Folder::Path;

namespace {

std::string macroIn(const std::string& define) { return define.substr(0, define.find_first_of("=(")); }

std::string flagFor(const std::string& name, const std::optional<std::string>& definition) {
  return definition ? "-D" + *definition : "-U" + name;
}

std::string describe(const Compiler& compiler) {
  std::vector<std::string> words = compiler.dialect;
  if (!compiler.triple.empty()) words.insert(words.begin(), compiler.triple);
  return words.empty() ? "no flag for the target" : fmt::format("{}", fmt::join(words, " "));
}

}  // namespace

Flags::Flags(Folder& folder, const Options& options, const Layout& layout)
    : folder_(folder),
      options_(options),
      common_{"-I" + layout.home().string(), fmt::format("-Dmain={}", frontend::kUserMain)} {
  for (const Path& include : options.includes) common_.push_back("-I" + include.string());
  for (const std::string& define : options.defines) {
    common_.push_back("-D" + define);
    commonMacros_.insert(macroIn(define));
  }
  if (options.database) addCommonMacros();
  for (const Path& header : headersAmong(options.sources)) {
    // Nothing includes a header that the user wrote for tecs alone, so it goes before every file.
    const auto mentions = [&](const Path& file) {
      const std::string extension = lowered(file.extension().string());
      return file != header && (extension == ".c" || extension == ".h") &&
             contains(lowered(folder.text(file)), lowered(header.filename().string()));
    };
    if (std::ranges::none_of(folder.files(), mentions)) common_.push_back("-include" + header.string());
  }
  std::ranges::copy(layout.flags(), std::back_inserter(common_));
}

/// A forced header is common only if all macros are, since they come before it.
void Flags::addCommonMacros() {
  const std::vector<Path>& files = options_.database->files;
  const CompileCommand& first = commandOf(files[0]);
  for (const auto& macro : first.macros) {
    const auto hasIt = [&](const Path& file) {
      const auto found = commandOf(file).macros.find(macro.first);
      return found != commandOf(file).macros.end() && *found == macro;
    };
    if (std::ranges::all_of(files, hasIt) && commonMacros_.insert(macro.first).second)
      common_.push_back(flagFor(macro.first, macro.second));
  }
  sharesForced_ = std::ranges::all_of(files, [&](const Path& file) {
    return commandOf(file).macros == first.macros && commandOf(file).forced == first.forced;
  });
  if (!sharesForced_) return;
  for (const Path& header : first.forced) common_.push_back("-include" + header.string());
}

const CompileCommand& Flags::commandOf(const Path& file) const {
  static const CompileCommand kUnlisted;
  if (!options_.database) return kUnlisted;
  const auto found = options_.database->commands.find(file);
  return found != options_.database->commands.end() ? found->second[0] : kUnlisted;
}

std::vector<std::string> Flags::includesOf(const Path& file) const {
  std::vector<std::string> flags;
  for (const Path& include : commandOf(file).includes) flags.push_back("-I" + include.string());
  return flags;
}

std::vector<std::string> Flags::standardOf(const Path& file) const { return commandOf(file).standard; }

std::vector<std::string> Flags::own(const Path& file) const {
  std::vector<std::string> flags = standardOf(file);
  std::ranges::move(includesOf(file), std::back_inserter(flags));
  for (const auto& [name, definition] : commandOf(file).macros) {
    if (!commonMacros_.contains(name)) flags.push_back(flagFor(name, definition));
  }
  if (sharesForced_) return flags;
  for (const Path& header : commandOf(file).forced) flags.push_back("-include" + header.string());
  return flags;
}

std::string Flags::preambleOf(const Path& file) const {
  std::string text;
  for (const auto& [name, definition] : commandOf(file).macros) {
    if (commonMacros_.contains(name)) continue;
    text += "#undef " + name.substr(0, name.find_first_of("\r\n")) + "\n";
    if (!definition) continue;
    // A compiler ends the value at a line break, too.
    std::string line = definition->substr(0, definition->find_first_of("\r\n"));
    if (const size_t equals = line.find('='); equals != std::string::npos) {
      line[equals] = ' ';
    } else {
      line += " 1";
    }
    text += "#define " + line + "\n";
  }
  if (sharesForced_) return text;
  for (const Path& header : commandOf(file).forced) text += frontend::includeLine(header);
  return text;
}

Path Flags::includedBy(const std::string& text) const {
  if (!options_.database) return {};
  Path byHeader;
  for (const std::string& line : split(text, '\n')) {
    if (!line.starts_with("#include \"") || !line.ends_with('"')) continue;
    const size_t start = line.find('"') + 1;
    Path file = line.substr(start, line.size() - start - 1);
    if (options_.database->commands.contains(file)) return file;
    if (byHeader.empty() && options_.database->commands.contains(file.replace_extension(".c"))) byHeader = file;
  }
  return byHeader;
}

std::vector<Path> Flags::readsOf(const Path& file) const {
  std::error_code ignored;
  std::vector<Path> files{file};
  std::ranges::copy_if(commandOf(file).forced, std::back_inserter(files),
                       [&](const Path& header) { return std::filesystem::is_regular_file(header, ignored); });
  // The folder looks for a header in the folders of all files, and this file's own may hold another of that name.
  for (const Path& header : folder_.closure(files)) {
    for (const Path& include : commandOf(file).includes) {
      if (std::filesystem::is_regular_file(include / header.filename(), ignored))
        files.push_back(include / header.filename());
    }
  }
  return folder_.closure(files);
}

void Flags::check(const Path& file) const {
  if (!options_.database || !options_.database->commands.contains(file)) return;
  const std::string database = options_.compileCommands.filename().string();
  const auto fail = [&](const std::string& why) {
    return InputError(file.string(), 0, fmt::format("{}; change its entry in {}", why, database));
  };
  const CompileCommand& first = commandOf(file);
  const Compiler& usual = options_.database->compiler;
  for (const CompileCommand& command : options_.database->commands.at(file)) {
    if (!command.obstacle.empty()) throw fail(command.obstacle);
    if (command.compiler.triple != usual.triple || command.compiler.dialect != usual.dialect) {
      throw fail(fmt::format("it is built with {}, and other code with {}, but a program has one target",
                             describe(command.compiler), describe(usual)));
    }
    if (command.forced != first.forced) throw fail("it is built more than once, with different -include flags");
    std::vector<std::pair<std::string, std::optional<std::string>>> differing;
    std::ranges::set_symmetric_difference(command.macros, first.macros, std::back_inserter(differing));
    for (const auto& macro : differing) {
      const auto mentions = [&](const Path& read) { return contains(folder_.text(read), macro.first); };
      const auto settles = [&](const std::string& define) { return macroIn(define) == macro.first; };
      if (std::ranges::none_of(options_.defines, settles) && std::ranges::any_of(readsOf(file), mentions))
        throw fail("it is built more than once, with and without " + flagFor(macro.first, macro.second));
    }
  }
}

}  // namespace tecs::sources
