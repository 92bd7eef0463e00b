#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace tecs::soundness {

/// C text twice: as tecs reads it, and as its twin, which also records what it covers.
/// In the twin, `@` stands for a suffix that keeps the programs of one batch apart.
struct Code {
  std::string plain;
  std::string twin;

  Code() = default;
  Code(const char* both) : plain(both), twin(both) {}
  Code(const std::string& both) : plain(both), twin(both) {}
  Code(std::string plain, std::string twin) : plain(std::move(plain)), twin(std::move(twin)) {}

  friend Code operator+(Code a, const Code& b) {
    a.plain += b.plain;
    a.twin += b.twin;
    return a;
  }
};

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
/// What every header starts with, and a batch of twins needs once.
std::string sharedTypes();

}  // namespace tecs::soundness
