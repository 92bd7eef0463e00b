#include "frontend/compile_database.h"

#include <clang/Tooling/JSONCompilationDatabase.h>
#include <llvm/Support/JSON.h>

#include "support/error.h"
#include "support/files.h"
#include "support/text.h"

namespace tecs::frontend {

using namespace clang::tooling;

namespace {

/// A Unix shell would take the backslashes out of its paths.
bool isFromWindows(const CompileCommand& command) {
  const std::string program = command.CommandLine.empty() ? "" : lowered(command.CommandLine[0]);
  const bool hasDrive = command.Directory.size() > 1 && command.Directory[1] == ':';
  return hasDrive || contains(command.Directory + command.Filename, "\\") || program.ends_with(".exe") ||
         program == "cl";
}

}  // namespace

std::vector<CompileEntry> readCompileDatabase(const std::filesystem::path& file) {
  const std::string text = decoded(readFile(file));
  const auto fail = [&](const std::string& why) {
    return InputError(file.string(), 0, why + "; write it again with your build system");
  };
  // Clang's reader takes broken JSON as far as it goes, and prints the rest.
  if (llvm::Expected<llvm::json::Value> json = llvm::json::parse(text); !json)
    throw fail("this is no JSON: " + llvm::toString(json.takeError()));
  const auto read = [&](JSONCommandLineSyntax syntax) {
    std::string error;
    const std::unique_ptr<JSONCompilationDatabase> database =
        JSONCompilationDatabase::loadFromBuffer(text, error, syntax);
    if (!database) throw fail("this is no compile database: " + error.substr(0, error.find_last_not_of('.') + 1));
    return database->getAllCompileCommands();
  };
  const std::vector<CompileCommand> asOnUnix = read(JSONCommandLineSyntax::Gnu);
  const std::vector<CompileCommand> asOnWindows = read(JSONCommandLineSyntax::Windows);
  std::vector<CompileEntry> entries;
  for (size_t i = 0; i < asOnUnix.size(); ++i) {
    const CompileCommand& command = isFromWindows(asOnWindows[i]) ? asOnWindows[i] : asOnUnix[i];
    entries.push_back({command.Directory, command.Filename, command.CommandLine});
  }
  return entries;
}

}  // namespace tecs::frontend
