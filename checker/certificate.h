#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>

#include "basics.h"

namespace checker {

/// Where a marked expression meets an objective.
struct Site {
  int mark = 0;
  /// true, false, evaluated, among, not among, exactly, just below or just above.
  std::string when;
  std::vector<uint64_t> cases;
  /// Of MC/DC, the mark of the whole decision.
  int decision = 0;
  /// What the checker found: the condition that the marks stand for, and whether they have the place and the name
  /// that the report says.
  std::string meaning;
  bool isInPlace = false, isNamed = false;
};

/// A run-time error, as the report names it.
struct Error {
  std::string kind, file;
  unsigned line = 0;

  auto operator<=>(const Error&) const = default;
};

/// Of a text such as "signed-overflow at m.c:3".
Error errorNamed(const std::string& text);
/// In a comparison, this stands for each error other than an overflow that has no entry of its own.
inline const Error kAnyError{"any"};

/// What one proof may take for granted.
struct Premises {
  std::set<Error> errors;
  /// The events of breaking an assumption.
  std::set<size_t> assumptions;

  auto operator<=>(const Premises&) const = default;
};

/// Something that may happen in a cycle, with what the report claims of it and what the checker found.
struct Event {
  /// A criterion, or property, error, output, assumption or hypothesis.
  std::string kind;
  std::string id, text, function, file, verdict;
  unsigned line = 0;
  std::vector<Site> sites;
  /// If it is a formula of formulas.c, its number there.
  std::optional<size_t> formula;
  /// If a test is said to reach it. Cycle 0 is the last.
  std::string test;
  uint64_t cycle = 0;
  /// If it is said never to happen.
  std::optional<size_t> invariant;
  Premises premises;
  /// Confirmed, unconfirmed or refuted; empty until then.
  std::string result, reason;

  /// A refutation replaces any other result, and nothing else replaces one.
  void settle(const std::string& word, const std::string& why = "");
  bool isOpenProof() const { return invariant && result.empty(); }
};
/// The event of leaving what the checker models. Every proof has to rule it out too.
constexpr size_t kUnmodelled = 0;

struct Invariant {
  /// The functions of invariants.c.
  std::vector<std::string> facts;
  unsigned depth = 0;
  /// An event that the induction is also about, or kUnmodelled.
  size_t hypothesis = kUnmodelled;
};

/// How scenarios spell the parts of a type. Its layout and its values come from Clang.
struct Spelling {
  bool isBoolean = false;
  /// Of the fields in order, or of the one element.
  std::vector<std::pair<std::string, size_t>> parts;
  /// The name in C for each.
  std::map<std::string, std::string> enumerators;
};

/// A calibration is free at the start too, but a Boolean one is 0 or 1.
enum class Freedom : uint8_t { None, Scratch, Calibration, Start, Cycle, Read };

struct Port {
  std::string name, variable;
  std::vector<std::string> fields;
  size_t spelling = 0;
  bool isInput = false;
};

struct Unit {
  std::string file;
  std::vector<std::string> flags;
};

struct Certificate {
  /// By the path of its copy, the path of each of the user's files from CODE.
  std::map<std::string, std::string> files;
  /// The harness comes first.
  std::vector<Unit> units;
  /// What gives Clang the target.
  std::vector<std::string> clangFlags;
  std::vector<Spelling> spellings;
  std::vector<Port> ports;
  /// By the number of its TECS_NAME: when the report says that a memory may take any value.
  std::map<int, Freedom> free;
  /// The variables of outputs to which the report gives no role. They may hold anything before each cycle.
  std::set<std::string> outputsWithoutRole;
  /// Static locals, as function.name, that are only temporaries. They may hold anything on entry, which is always safe.
  std::set<std::string> scratch;
  /// From the mark of a value that is assigned to a temporary, to the mark of its read.
  std::map<int, int> wires;
  /// The marks whose values formulas remember, each with its variable.
  std::multimap<int, std::string> records;
  std::vector<Invariant> invariants;
  std::vector<Event> events;
  /// Each place of an error that the report lists, with its event if it is said to be impossible.
  std::map<Error, size_t> errorPlaces;
  /// Only of a program that holds two versions: the event of an error in the new one that no proof lists.
  std::optional<size_t> newErrors;
  /// What a person must still review, by topic.
  std::map<std::string, std::set<std::string>> review;

  /// Fills in the events from the report, and the rest from the certificate in the working folder.
  /// Of a comparison, it reads the `version` that is named.
  void read(const fs::path& code, const fs::path& out, const std::string& version = "");
  /// Whether the report means this copy by `name`.
  bool isNamed(const std::string& copy, const std::string& name) const;
  void writeResults(const fs::path& out, const std::string& problem) const;
  size_t count(const std::string& result) const;
};

/// Settles the events that `concerns` picks, and that are still open when `work` finds that it cannot go on.
void attempt(Certificate& certificate, bool (*concerns)(const Event&), const std::function<void()>& work);

}  // namespace checker
