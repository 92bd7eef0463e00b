#include "cli/terminal.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

namespace tecs::cli {
namespace {

constexpr double kRedrawSeconds = 0.1;

std::string colouredFor(FILE* stream, Colour colour, std::string_view text) {
  if (isatty(fileno(stream)) == 0 || std::getenv("NO_COLOR") != nullptr) return std::string(text);
  return fmt::format("\x1b[{}m{}\x1b[0m", static_cast<int>(colour), text);
}

}  // namespace

std::string coloured(Colour colour, std::string_view text) { return colouredFor(stdout, colour, text); }

void printError(std::string_view message) {
  fmt::print(stderr, "tecs: {} {}\n", colouredFor(stderr, Colour::Red, "error:"), message);
}

void printWarning(std::string_view message) { fmt::print(stderr, "tecs: {}\n", message); }

Listener ProgressLine::listener() {
  Listener listener;
  listener.onVerdict = [this](size_t reached, size_t unreachable, size_t open) {
    if (clock_.seconds() - lastUpdate_ < kRedrawSeconds) return;
    lastUpdate_ = clock_.seconds();
    show(fmt::format("{:.0f} s: {} reached, {} unreachable, {} open", lastUpdate_, reached, unreachable, open));
  };
  listener.onOperator = [this](size_t ended, size_t operators) {
    show(fmt::format("{} of {} operators", ended, operators));
  };
  listener.onWarning = [this](const std::string& text) {
    wipe();
    printWarning(text);
  };
  return listener;
}

void ProgressLine::show(const std::string& text) {
  if (isatty(STDERR_FILENO) == 0) return;
  fmt::print(stderr, "\r{} (Ctrl-C writes what is found)\x1b[K", text);
  isShown_ = true;
}

void ProgressLine::wipe() {
  if (isShown_) static_cast<void>(std::fputs("\r\x1b[K", stderr));
  isShown_ = false;
}

}  // namespace tecs::cli
