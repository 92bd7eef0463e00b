#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "soundness/common/code.h"
#include "soundness/whole_program/program.h"
#include "support/random.h"

namespace tecs::soundness::whole {

inline constexpr const char* kMainFile = "main.c";

/// Where a style keeps one kind of variable.
struct Place {
  /// The struct, the parameter list or the file scope that declares them.
  std::string container;
  /// What stands before a variable's name in the cycle, and in `file`.
  std::string inCycle;
  std::string outside;
  std::string file = kMainFile;
};

struct Variable {
  std::string name;
  std::string inCycle;
  std::string outside;
  size_t cell = 0;
};

/// How a style spells a state machine. In a pattern, `$1` is the machine's name or the state's.
struct MachineSpelling {
  Place place;
  std::string type = "$1_state";
  std::string variable = "$1";
  std::string state = "$1";
  /// If there is one, the states are macros and the variable has this type.
  std::string integer;
  /// An enumerator that comes first and is no state.
  std::string noState;
};

/// What parts have to know of the style that they are written in.
struct Dialect {
  std::string cycleFile;
  std::string header;
  /// The first is as wide as `int`.
  std::vector<std::string> integers{"int"};
  std::string boolean = "int";
  Place inputs;
  Place outputs;
  Place state;
  MachineSpelling machine;
  /// The statement by which `main` gives the input `$1`, whose name is `$2`, the value `$3`.
  std::string setInput = "$1 = $3;";
  /// What stands before an output's name in a property, if the outputs together are one port.
  std::string outputPort;
  /// Parts may put memories of their own into the cycle's file, and calls into the init.
  bool isHandWritten = false;
  /// The type of `*ctx`, if the state lies in a context that a hand-written caller owns.
  std::string context;
  std::string initFunction;
  bool hasCompileDatabase = false;
};

enum class When : uint8_t { BeforeStartUp, BetweenCycles, AtAnyTime };

/// An expression of the twin that asks the tester.
Code ask(Question question, size_t cell = 0);

/// A program while it is written. Parts add to its sections, and the style then lays these out.
class Draft {
 public:
  Draft(uint64_t seed, std::set<unsigned> partsLeftOut);

  /// Gives the next part a number and random numbers of its own. False if it is to be left out.
  bool beginPart(const std::string& name);
  /// The stem with the number of the current part.
  std::string named(const std::string& stem) const { return stem + std::to_string(part_); }
  /// True only for the first part that asks, for what a program can have once.
  bool claim(const std::string& what) { return claimed_.insert(what).second; }
  int anyValue() { return static_cast<int>(random.below(kLargestValue + 1)); }
  int valueBeside(int value) { return (value + 1 + static_cast<int>(random.below(kLargestValue))) & kLargestValue; }

  size_t addCell(const std::string& path, const std::string& file);
  /// Declares `type name`, and makes a cell of `name` followed by `member`.
  Variable addVariable(const Place& place, const std::string& type, const std::string& name,
                       const std::string& member = "");
  /// One that `main` gives values up to `largest`.
  Variable addInput(const Place& place, const std::string& type, const std::string& name, int largest = kLargestValue);
  /// A memory of the cycle's own, which the init sets to `first`.
  Variable addState(const std::string& stem, int first);
  /// The pattern for each variable of a container, with `$1` for its type and `$2` for its name.
  Code list(const std::string& container, const Code& pattern) const;

  size_t addMark(const std::string& kind, const std::string& label);
  /// What stands in the plain text on the line of a mark.
  static Code anchor(size_t mark) { return plainOnly(fill("@$1@", {mark})); }

  /// The surroundings may do this, which writes the cell. A `main` inside the folder shows it, unless it is `twinOnly`.
  void addAction(When when, size_t cell, const Code& statement);
  /// Appends to a hand-written file, or to what stands before the functions in the cycle's file.
  void add(const std::string& file, const Code& code);
  /// Gives a file its whole text. One without a twin is not really linked.
  void setFile(const std::string& file, const Code& code) { files_[file] = code; }
  /// The text of the cycle's file that parts have added.
  Code cycleFileTop() const;
  void addFlags(const std::vector<std::string>& flags);

  /// Adds `main` and the hand-written files.
  Program finish();

  Random random;
  Program program;
  Dialect dialect;
  bool mainIsInFolder;
  /// Two hand-written files, whose names sort in various ways around the cycle's.
  std::string boardFile;
  std::string driverFile;

  /// The ports that every program has.
  std::vector<Variable> numbers;
  Variable go;
  std::vector<Variable> results;
  /// An output that a property says is zero, and the part that sets it, if one does.
  Variable warning;
  std::string warningPart;

  /// In the cycle's header.
  Code types;
  Code prototypes;
  /// In the header of the hand-written files.
  Code boardTypes;
  Code init;
  Code cycle;
  /// Of `main`.
  Code mainDeclarations;
  Code startUp;
  Code step;
  /// What the compile database says of every file, as gcc spells it.
  std::vector<std::string> buildFlags;

 private:
  struct Field {
    std::string type;
    std::string name;
  };

  Code mainText();
  void addHandWrittenFiles();
  std::string withoutAnchors(const std::string& file, const std::string& text);

  const std::set<unsigned> partsLeftOut_;
  unsigned part_ = 0;
  std::set<std::string> claimed_;
  std::map<std::string, std::vector<Field>> containers_;
  std::map<When, Code> actions_;
  std::map<std::string, Code> additions_;
  std::map<std::string, Code> files_;
};

}  // namespace tecs::soundness::whole
