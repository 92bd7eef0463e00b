#pragma once

#include <map>
#include <string>
#include <vector>

#include "report/html/timeline.h"

namespace tecs::report {

/// A signal that is plotted even if it never changes.
struct Lane {
  Signal signal;
  /// The class of its line.
  std::string style;
  /// Each of its values, by the stretch in which it starts.
  std::map<size_t, ir::Word> values;
};

/// SVG with the lanes that are given, then one for each of the first other signals that change. Empty if there is none.
std::string plotOf(const ir::Program& program, const std::vector<Stretch>& timeline,
                   const std::vector<Lane>& first = {});

}  // namespace tecs::report
