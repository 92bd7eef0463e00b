#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace tecs::soundness::whole {

/// File contents by relative path.
using Files = std::map<std::string, std::string>;

/// Something that the true build records when it happens.
struct Mark {
  /// An objective's kind in report.json, or "property".
  std::string kind;
  /// What the objective's or the property's text says, such as " is true". Of a state or a transition, its states.
  std::string label;
  /// The name of the part that it belongs to.
  std::string part;
  /// Of a branch or a condition, in the folder. Those on one line come in the order of the source, true before false.
  std::string file;
  unsigned line = 0;
};

/// A scalar that the surroundings may write, or that a test may name as a port.
struct Cell {
  /// Such as `box.zone.level` or `levels[1]`.
  std::string path;
  /// The file at whose end the path is an lvalue. Empty if there is none.
  std::string file;
};

/// What the true build asks of the tester, mostly about a cell.
enum class Question : uint8_t {
  /// Is there to be another cycle?
  GoesOn,
  /// Do the surroundings change the cell now?
  Acts,
  /// Any value from 0 to kLargestValue.
  Value,
  /// Does the start-up function that writes the cell run?
  Starts,
  /// Has the test that is being replayed set the cell?
  IsGiven,
  /// Is a test being replayed? Then an unknown target is this machine.
  Replays,
  /// No question, but news: the code commits a run-time error here, and goes on.
  Fails,
};

inline constexpr int kLargestValue = 15;

/// A generated program of several files, with the surroundings that it really runs in.
struct Program {
  uint64_t seed = 0;
  std::string style;
  /// The names of its parts, by their number. Each is a few memories and the code that uses them.
  std::map<unsigned, std::string> parts;
  /// All that tecs gets.
  Files folder;
  std::vector<std::string> flags;
  /// The twins of the files that are really linked, with the true `main`.
  Files twins;
  std::vector<std::string> compilerFlags;
  std::vector<Mark> marks;
  /// The scalars of one object come in the order of their declaration.
  std::vector<Cell> cells;
  std::map<std::string, int> enumerators;
  /// A hand-written start-up function that no flag names. Tests may do without it, if a note says so.
  std::string unnamedStartUp;
};

/// Leaving out parts changes none of the others.
Program generate(uint64_t seed, const std::set<unsigned>& partsLeftOut = {});

}  // namespace tecs::soundness::whole
