#pragma once

#include <unordered_map>

#include "scenario/replay.h"
#include "scenario/values.h"

namespace tecs::scenario {

/// One test as it runs: what the commands of a scenario do, whichever format they come in.
/// Its errors name no file or line; place() has those.
class Session {
 public:
  static constexpr uint64_t kForever = UINT64_MAX;
  /// Thrown when a cycle does not complete, so that the test cannot go on.
  struct Stopped {};
  struct Place {
    std::string file;
    unsigned line = 0;
  };

  /// Resets `runner`.
  Session(const Ports& ports, concrete::Runner& runner, std::span<const coverage::Property> properties,
          const Deadline& deadline);

  /// Values inside `text`, the file's own, can be corrected.
  void enter(const std::filesystem::path& file, std::string_view text);
  Place& place() { return place_; }
  const Ports& ports() const { return ports_; }
  const Deadline& deadline() const { return deadline_; }
  /// Throws InputError at the time limit, and on Ctrl-C.
  void requireTime() const;
  /// For the user to read. Only the first place of each text is kept.
  void note(const std::string& text);

  void alias(std::string_view name, std::string_view target);
  void aliasValue(std::string_view name, std::string_view value);
  PortPart find(std::string_view name, Side preferred) const { return ports_.find(name, aliases_, preferred); }
  std::vector<Leaf> takeValue(std::string_view& text, const PortPart& part) const;
  std::string get(const PortPart& part) const;

  void set(const PortPart& part, std::span<const Leaf> leaves);
  /// Replaces the checks on those leaves.
  void check(const PortPart& part, std::span<const Leaf> leaves, uint64_t cycles, std::optional<Tolerance> tolerance);
  void uncheck(const PortPart& part);
  /// For later checks.
  void setTolerance(Tolerance tolerance) { tolerance_ = tolerance; }
  void setTolerance(const PortPart& part, Tolerance tolerance, bool alsoRunningChecks);
  void cycle(uint64_t count);

  /// `error` is why the record was not read to its end, if it was not.
  Replayed finish(const Record& record, const std::string& error);

 private:
  struct Origin {
    Place place;
    PortPart part;
  };
  struct Running {
    Expectation expectation;
    std::shared_ptr<const Origin> origin;
    /// Where the value stands in its file; no length if it does not.
    size_t offset = 0;
    size_t length = 0;
    bool failed = false;
  };

  void markAsChanged(const ir::Port& calibration, std::span<const Leaf> leaves);
  void retire(Expectation expectation);
  void end(ir::Address address);
  void startStep();
  void runCycle();
  void judgeChecks();
  void judgeProperties();
  void reportMismatch(const Running& check, ir::Word actual);
  void fail(const Place& place, results::Failure failure);

  const Ports& ports_;
  const ir::Program& program_;
  concrete::Runner& runner_;
  std::vector<const coverage::Property*> holding_;
  const Deadline& deadline_;
  Place place_;
  std::string_view text_;
  Aliases aliases_;
  Aliases values_;
  Tolerance tolerance_;
  std::unordered_map<ir::Address, Tolerance> tolerances_;
  /// Inputs set since the last cycle.
  std::map<ir::Address, Leaf> pending_;
  std::map<ir::Address, Running> running_;
  /// The cycles before the first input outside its type.
  uint64_t legalCycles_ = kForever;
  std::set<std::string> noted_;
  Replayed result_;
};

}  // namespace tecs::scenario
