#pragma once

#include "certificate.h"

namespace checker {

/// The checker's own definition of the marks. Each is a function that gives back its argument, and tells
/// `tecs_observe(event, condition)` what it has seen.
struct Glue {
  struct Step {
    /// None if it is needed whatever is checked.
    std::optional<size_t> event;
    int mark = 0;
    /// It names this mark's argument `value`, and the last one of another mark `tecs_value_N`.
    std::string statement;
    std::set<int> reads;
  };

  /// In C, by mark.
  std::map<int, std::string> types;
  std::vector<Step> steps;

  /// Writes marks.h, which goes before every unit, and marks.c. For proofs, a mark that none needs is left out.
  void write(const Certificate& certificate, bool forProofs, const fs::path& folder) const;
};

}  // namespace checker
