#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace tecs {

struct ProcessResult {
  /// The exit status; 128 plus the signal if it was killed; 127 if it could not be started.
  int status = 0;
  bool timedOut = false;
  /// Standard output and error together.
  std::string output;
};

/// Runs a program found on the PATH, without a shell. Ctrl-C does not reach it, so that what was
/// found can still be checked and written. It is killed, as if its time were over, once `isCalledOff` says so.
ProcessResult runProcess(const std::vector<std::string>& command, double secondsAllowed,
                         const std::vector<std::string>& extraEnvironment = {},
                         const std::function<bool()>& isCalledOff = {});

}  // namespace tecs
