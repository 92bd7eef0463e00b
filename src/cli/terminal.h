#pragma once

#include <cstdio>

#include "engine/engine.h"
#include "results/results.h"

namespace tecs::cli {

/// A line on standard error that is rewritten as verdicts come in, if that is a terminal.
class ProgressLine {
 public:
  ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { show(""); }

  void update(const engine::Progress& progress);
  void show(const std::string& text) const;

 private:
  bool onTerminal_;
  Stopwatch clock_;
  double lastShown_ = -1;
};

void printTallies(const std::map<std::string, results::Tally>& criteria, const results::Tally& all);
/// Totals by criterion, then properties, findings and notes.
void printSummary(const results::Results& results, const std::filesystem::path& out);
void printError(std::string_view message);

}  // namespace tecs::cli
