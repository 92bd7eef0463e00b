#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "pipeline/settings.h"
#include "support/deadline.h"

namespace tecs::cli {

enum class Colour : uint8_t { Red = 31, Green = 32, Yellow = 33 };

/// For standard output. The text stays plain unless that is a terminal and NO_COLOR is unset.
std::string coloured(Colour colour, std::string_view text);

void printError(std::string_view message);
void printWarning(std::string_view message);

/// A line on standard error that is rewritten as verdicts come in, if that is a terminal.
class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { wipe(); }

  /// It also prints warnings, and must not outlive this.
  Listener listener();

 private:
  void show(const std::string& text);
  void wipe();

  bool isShown_ = false;
  Stopwatch clock_;
  double lastUpdate_ = -1;
};

}  // namespace tecs::cli
