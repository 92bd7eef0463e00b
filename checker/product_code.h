#pragma once

#include "comparison.h"

namespace checker {

/// A scalar inside a global variable of the linked program.
struct Cell {
  std::string variable;
  uint64_t bit = 0;
  const Shape* shape = nullptr;
  bool isBoolean = false;
};

/// The C that runs two versions side by side, and tells `tecs_observe` where they part.
class ProductCode {
 public:
  void shareInput(const Both<Cell>& cells, const Pair& pair);
  void shareCalibration(const Both<Cell>& cells);
  /// `guard` is the cell of the tie's guard, if it has one.
  void tie(const Both<Cell>& cells, const Comparison::Tie& tie, const Cell& guard, size_t event);
  void compareOutput(const Both<Cell>& cells, const Pair& pair, double tolerance, size_t event);

  /// `newEvents` is added to the number of each event that the new version observes.
  std::string text(size_t newEvents) const;

 private:
  std::string addressOf(const Cell& cell);
  std::string valueOf(const Cell& cell);
  std::string assignment(const Cell& cell, const std::string& value);

  /// By the name of each variable in the program, its number in this C.
  std::map<std::string, size_t> variables_;
  std::string calibrations_, beforeCycle_, ties_, outputs_;
};

}  // namespace checker
