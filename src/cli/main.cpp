#include <csignal>
#include <exception>

#include "cli/commands.h"
#include "cli/terminal.h"
#include "support/error.h"

namespace {

/// The first signal ends the search, and what was found is written. A second ends the program.
extern "C" void onInterrupt(int signal) {
  tecs::Deadline::interrupt();
  static_cast<void>(std::signal(signal, SIG_DFL));
}

}  // namespace

int main(int argc, char** argv) {
  using namespace tecs;
  for (const int signal : {SIGINT, SIGTERM}) static_cast<void>(std::signal(signal, onInterrupt));
  // Past a limit on file size, a write fails and is reported like a full disk.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  try {
    return cli::runCommandLine(argc, argv);
  } catch (const InputError& error) {
    cli::printError(error.what());
    return cli::kBadInput;
  } catch (const std::bad_alloc&) {
    cli::printError("out of memory; use fewer --jobs, or a smaller operator with --root");
    return cli::kBadInput;
  } catch (const std::exception& error) {
    cli::printError(std::string("a fault of tecs itself: ") + error.what());
    return cli::kOwnFault;
  }
}
