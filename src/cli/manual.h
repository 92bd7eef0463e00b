#pragma once

#include <string>
#include <vector>

namespace tecs::cli {

/// The command line as it is declared, for the man page and the shell's completion.
struct CommandHelp {
  struct Flag {
    /// With their dashes; one name without any for an argument by position.
    std::vector<std::string> names;
    /// Such as `PATH`; empty if it takes no value.
    std::string value;
    std::vector<std::string> choices;
    std::string byDefault;
    std::string help;

    bool byPosition() const { return !names[0].starts_with('-'); }
    bool operator==(const Flag&) const = default;
  };

  std::string name;
  std::string help;
  std::vector<Flag> flags;
};

/// The end of a command's --help; of the program's own if `command` is empty.
std::string examplesOf(const std::string& command);
std::string manPage(const std::string& description, const std::vector<CommandHelp>& commands);
std::string bashCompletion(const std::vector<CommandHelp>& commands);

}  // namespace tecs::cli
