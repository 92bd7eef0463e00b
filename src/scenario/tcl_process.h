#pragma once

#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace tecs::scenario {

/// A restricted Tcl interpreter in a process of its own. Tcl cannot be stopped inside one long operation, and it
/// aborts when it runs out of memory, so no interpreter inside tecs could be held to a limit.
class TclProcess {
 public:
  using Words = std::vector<std::string>;
  static constexpr unsigned kMostMebibytes = 1024;

  /// A script calls one of the commands that tecs supplies.
  struct Call {
    /// The command's name, and its arguments.
    Words words;
    /// The file and the line of each caller, the outermost first.
    std::vector<std::pair<std::string, unsigned>> frames;
  };
  struct Error {
    unsigned line = 0;
    std::string message;
  };
  struct Host {
    Words commands;
    /// Gives the command's result. It may call evaluate() again.
    std::function<std::string(const Call&)> run;
    /// Is called several times a second while a script runs.
    std::function<void()> whileWaiting;
  };

  explicit TclProcess(Host host);
  TclProcess(const TclProcess&) = delete;
  TclProcess& operator=(const TclProcess&) = delete;
  ~TclProcess();

  /// Runs a file in UTF-8, in which `info script` gives `shownAs`. Throws InputError if the process dies, and passes
  /// on what the host throws. A script cannot catch either, and must not be run further.
  std::optional<Error> evaluate(const std::filesystem::path& file, const std::filesystem::path& shownAs);

 private:
  Words awaitMessage();
  [[noreturn]] void explainDeath();

  Host host_;
  pid_t pid_ = -1;
  int channel_ = -1;
};

}  // namespace tecs::scenario
