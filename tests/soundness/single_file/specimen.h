#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "soundness/common/code.h"

namespace tecs::soundness {

/// Something that the twin records, and that tecs has to have an objective or a property for.
struct Mark {
  enum class Kind : uint8_t { Branch, Condition, Machine, Assertion, Property };

  Kind kind = Kind::Branch;
  /// What the objective's text says, such as " is true". Of a Machine, its state or its transition.
  std::string label;
  /// Index into Specimen::lines.
  size_t line = 0;
};

struct Line {
  /// In the twin, `@` stands for a suffix that keeps the programs of one batch apart.
  Code code;
  /// So many lines from this one on can be left out together.
  size_t span = 0;
  bool dropped = false;
};

/// A cyclic program `step(const In *inC, Ctx *outC)`, with few enough inputs to try them all.
struct Specimen {
  static constexpr size_t kMostMarks = 1024;
  static constexpr size_t kMostOutputs = 64;

  uint64_t seed = 0;
  /// It comes in a folder like KCG's, where tecs also finds state machines. Else it is hand-written.
  bool isKcg = false;
  /// The text of step.h.
  std::string header;
  /// Those of step.c.
  std::vector<Line> lines;
  /// Those of one kind on one line come in the order of the source, true before false.
  std::vector<Mark> marks;
  /// By input: all that its type and the assumptions allow. Reals are their bits.
  std::vector<std::vector<uint64_t>> domains;
  std::vector<std::string> assumptions;
  std::vector<std::string> properties;

  std::string plainText() const;
  std::string twinText() const;
  /// In plainText(), from 1.
  unsigned lineNumber(size_t line) const;
};

Specimen generate(uint64_t seed);
/// What every header starts with, and a batch of twins needs once. `boolean` is the definition of `kcg_bool`.
std::string sharedTypes(const std::string& boolean);

}  // namespace tecs::soundness
