#include <atomic>
#include <csignal>
#include <ctime>
#include <exception>

#include "cli/command_line.h"
#include "cli/terminal.h"
#include "cli/timekeeper.h"
#include "pipeline/tecs.h"

namespace {

/// The first signal ends the search, and what was found is written. A later one ends the program, unless
/// it comes at once: timeout(1) signals both the process and its group.
extern "C" void onInterrupt(int signal) {
  static std::atomic<time_t> first{0};
  if (first == 0) first = time(nullptr);
  tecs::interrupt();
  if (signal == SIGTERM) tecs::cli::Timekeeper::noteTermination();
  if (time(nullptr) - first < 2) return;
  static_cast<void>(std::signal(signal, SIG_DFL));
  static_cast<void>(std::raise(signal));
}

tecs::ExitStatus run(int argc, char** argv) {
  using namespace tecs;
  try {
    return cli::runCommandLine(argc, argv);
  } catch (const InputError& error) {
    cli::printError(error.what());
    return ExitStatus::BadInput;
  } catch (const std::bad_alloc&) {
    cli::printError("out of memory; use fewer --jobs, or a smaller operator with --root");
    return ExitStatus::BadInput;
  } catch (const std::exception& error) {
    cli::printError(std::string("a fault of tecs itself: ") + error.what());
    return ExitStatus::OwnFault;
  }
}

}  // namespace

int main(int argc, char** argv) {
  for (const int signal : {SIGINT, SIGTERM}) static_cast<void>(std::signal(signal, onInterrupt));
  // Past a limit on file size, a write fails and is reported like a full disk.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  return static_cast<int>(run(argc, argv));
}
