#pragma once

#include <string>
#include <vector>

namespace tecs::results {

/// How the objectives of a run differ from those of the run whose suite it extends.
struct Changes {
  /// An objective as one of the two reports has it.
  struct Entry {
    std::string id;
    std::string kind;
    std::string function;
    std::string file;
    unsigned line = 0;
    std::string text;
    std::string label;
    /// `covered`, `unreachable` or `undecided`.
    std::string status;
  };
  /// Its verdict differs, or its text does although it stands for the same piece of code.
  struct Change {
    Entry before;
    Entry now;

    /// The earlier text, the earlier verdict, or both: whichever differs.
    std::string whatItWas() const;
  };

  /// The earlier report.json.
  std::string since;
  std::vector<Entry> added;
  std::vector<Entry> gone;
  std::vector<Change> changed;

  /// Such as "Objectives since old/report.json: 2 new, 0 gone, 1 changed."
  std::string sentence() const;
};

/// Each list is in the order of its report.
Changes changesBetween(const std::vector<Changes::Entry>& before, const std::vector<Changes::Entry>& now);

}  // namespace tecs::results
