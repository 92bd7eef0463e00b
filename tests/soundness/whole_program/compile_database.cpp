#include "soundness/whole_program/compile_database.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "support/random.h"

namespace tecs::soundness::whole {
namespace {

/// Empty if MSVC has no such flag.
std::string forMsvc(const std::string& flag) {
  if (flag == "-funsigned-char") return "/J";
  return flag.starts_with("-D") || flag.starts_with("-U") ? "/" + flag.substr(1) : "";
}

}  // namespace

Files compileDatabase(const std::vector<std::string>& files, const std::vector<std::string>& flags, uint64_t seed) {
  Random random(seed);
  Files made;
  std::vector<std::string> msvcFlags;
  for (const std::string& flag : flags) msvcFlags.push_back(forMsvc(flag));
  const std::string directory = random.pick(std::array{".", ".", "/home/builder/plant", "C:/Projects/plant"});
  std::vector<std::string> command{"gcc", "-O2", "-c"};
  if (random.oneIn(4) && std::ranges::count(msvcFlags, "") == 0) {
    command = {"cl.exe", "/nologo", "/c"};
    command.insert(command.end(), msvcFlags.begin(), msvcFlags.end());
  } else if (random.oneIn(2) && directory == ".") {
    made["flags.rsp"] = fmt::format("{}\n", fmt::join(flags, "\n"));
    command.emplace_back("@flags.rsp");
  } else {
    command.insert(command.end(), flags.begin(), flags.end());
  }
  const bool listsArguments = random.oneIn(2);
  std::vector<std::string> entries;
  for (const std::string& file : files) {
    const std::string path = directory == "." ? file : directory + "/" + file;
    const std::string how = listsArguments
                                ? fmt::format(R"("arguments": ["{}", "{}"])", fmt::join(command, R"(", ")"), path)
                                : fmt::format(R"("command": "{} {}")", fmt::join(command, " "), path);
    entries.push_back(fmt::format(R"({{"directory": "{}", "file": "{}", {}}})", directory, path, how));
  }
  made["compile_commands.json"] = fmt::format("[{}]\n", fmt::join(entries, ",\n "));
  return made;
}

}  // namespace tecs::soundness::whole
