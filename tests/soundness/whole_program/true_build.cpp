#include "soundness/whole_program/true_build.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <stdexcept>

#include "soundness/common/shared_library.h"
#include "soundness/whole_program/draft.h"
#include "support/files.h"
#include "support/process.h"

namespace tecs::soundness::whole {
namespace {

constexpr unsigned kRuns = 96;
constexpr unsigned kCyclesOfARun = 24;
constexpr double kCompileSeconds = 120;

// `$1` asks for a value. CELL tells the tester where a cell lies, and WRITE lets `main` reach a static of another file.
constexpr const char* kPrelude = R"(
struct oracle { int (*ask)(void *tester, int question, int cell); void *tester; unsigned char *reached; };
struct cell { volatile void *address; int size, is_signed; };
extern struct oracle oracle;
void oracle_interrupt(void);
#define marks oracle.reached
#define board_value() $1
#define CELL(n, lvalue) const struct cell cell_##n = {&lvalue, sizeof lvalue, (__typeof__(lvalue)) -1 < 0};
#define WRITE(n, value) ({ extern const struct cell cell_##n; long long next = value; \
                           __builtin_memcpy((void *) cell_##n.address, &next, cell_##n.size); })
#define HELPER static inline
)";

/// One run of the true `main`, from fresh static memory.
class Run {
 public:
  Run(const Program& program, const std::filesystem::path& library) : program_(program), library_(library) {}
  virtual ~Run() = default;

  void start() {
    *library_.symbol<Oracle>("oracle") = {[](void* run, int question, int cell) {
                                            return static_cast<Run*>(run)->answer(static_cast<Question>(question),
                                                                                  cell);
                                          },
                                          this, marks_.data()};
    library_.symbol<int()>("main")();
  }

 protected:
  virtual int answer(Question question, size_t cell) = 0;

  /// Adds the marks that were set since the last call.
  void moveMarksTo(std::vector<bool>& reached) {
    reached.resize(marks_.size());
    for (size_t mark = 0; mark < marks_.size(); ++mark) {
      if (marks_[mark] != 0) reached[mark] = true;
    }
    std::ranges::fill(marks_, 0);
  }

  void write(const Setting& setting) {
    const Location& location = locationOf(setting.cell);
    std::memcpy(location.address, &setting.value, location.size);
  }

  int64_t read(size_t cell) const {
    const Location& location = locationOf(cell);
    uint64_t bits = 0;
    std::memcpy(&bits, location.address, location.size);
    const int unused = 64 - 8 * location.size;
    return location.isSigned != 0 ? static_cast<int64_t>(bits << unused) >> unused : static_cast<int64_t>(bits);
  }

  const Program& program_;

 private:
  /// These two are the prelude's structs.
  struct Oracle {
    int (*ask)(void*, int, int);
    void* tester;
    unsigned char* reached;
  };
  struct Location {
    void* address;
    int size;
    int isSigned;
  };

  const Location& locationOf(size_t cell) const { return *library_.symbol<Location>("cell_" + std::to_string(cell)); }

  SharedLibrary library_;
  std::vector<unsigned char> marks_ = std::vector<unsigned char>(program_.marks.size());
};

class RandomRun : public Run {
 public:
  RandomRun(const Program& program, const std::filesystem::path& library, const std::set<size_t>& fixed, Random& random,
            Reached& reached)
      : Run(program, library), fixed_(fixed), random_(random), reached_(reached) {
    // Some outcomes need a memory to change often, and others need it to rest.
    for (size_t cell = 0; cell < program.cells.size(); ++cell)
      periods_.push_back(random.pick(std::array{1, 1, 2, 4, 16}));
  }

 private:
  int answer(Question question, size_t cell) override {
    switch (question) {
      case Question::GoesOn: keepMarks(); return cycles_++ < kCyclesOfARun ? 1 : 0;
      case Question::Acts: return !fixed_.contains(cell) && random_.oneIn(periods_[cell]) ? 1 : 0;
      case Question::Value: return static_cast<int>(random_.below(kLargestValue + 1));
      case Question::Starts: return fixed_.contains(cell) ? 0 : 1;
      case Question::Fails:
        keepMarks();
        hasFailed_ = true;
        return 0;
      case Question::IsGiven:
      case Question::Replays: return 0;
    }
    return 0;
  }

  void keepMarks() { moveMarksTo(hasFailed_ ? reached_.afterAnError : reached_.cleanly); }

  const std::set<size_t>& fixed_;
  Random& random_;
  Reached& reached_;
  std::vector<uint64_t> periods_;
  unsigned cycles_ = 0;
  bool hasFailed_ = false;
};

class ScenarioRun : public Run {
 public:
  ScenarioRun(const Program& program, const std::filesystem::path& library, const Scenario& scenario,
              bool runsUnnamedStartUp)
      : Run(program, library), scenario_(scenario), runsUnnamedStartUp_(runsUnnamedStartUp) {
    for (const Setting& setting : scenario.atStart) write(setting);
  }

  Replay replay;

 private:
  int answer(Question question, size_t cell) override {
    switch (question) {
      case Question::GoesOn: return nextCycle() ? 1 : 0;
      case Question::Starts: return runsUnnamedStartUp_ ? 1 : 0;
      case Question::IsGiven: return std::ranges::count(scenario_.atStart, cell, &Setting::cell) != 0 ? 1 : 0;
      case Question::Replays: return 1;
      case Question::Fails: replay.commitsAnError = true; return 0;
      case Question::Acts:
      case Question::Value: return 0;
    }
    return 0;
  }

  bool nextCycle() {
    if (cycles_ > 0) {
      moveMarksTo(replay.marks.emplace_back());
      for (const Setting& check : scenario_.cycles[cycles_ - 1].checks) compare(check);
    }
    if (cycles_ == scenario_.cycles.size()) return false;
    for (const Setting& setting : scenario_.cycles[cycles_++].inputs) write(setting);
    return true;
  }

  void compare(const Setting& check) {
    ++replay.checks;
    if (read(check.cell) == check.value || !replay.failedCheck.empty()) return;
    replay.failedCheck = fmt::format("in cycle {}, {} is {}, not {}", cycles_, program_.cells[check.cell].path,
                                     read(check.cell), check.value);
  }

  const Scenario& scenario_;
  const bool runsUnnamedStartUp_;
  size_t cycles_ = 0;
};

}  // namespace

TrueBuild::TrueBuild(const Program& program, const std::filesystem::path& folder)
    : program_(program), library_(folder / "program.so") {
  writeFile(folder / "oracle.h", fill(kPrelude, {ask(Question::Value)}).twin + kMarkingHelpers);
  // -Bsymbolic keeps the program's names from binding to those of the tester's own process.
  std::vector<std::string> command{
      "gcc", "-O0",   "-w", "-pipe", "-shared", "-fPIC", "-nostdlib", "-Wl,-Bsymbolic", "-include", folder / "oracle.h",
      "-o",  library_};
  command.insert(command.end(), program.compilerFlags.begin(), program.compilerFlags.end());
  for (const auto& [name, text] : program.twins) {
    writeFile(folder / name, text);
    if (name.ends_with(".c")) command.push_back(folder / name);
  }
  const ProcessResult built = runProcess(command, kCompileSeconds);
  if (built.status != 0)
    throw std::runtime_error(fmt::format("seed {} does not build:\n{}", program.seed, built.output));
}

Reached TrueBuild::explore(const std::set<size_t>& fixed) const {
  Reached reached{std::vector<bool>(program_.marks.size()), std::vector<bool>(program_.marks.size())};
  Random random(program_.seed);
  for (unsigned run = 0; run < kRuns; ++run) RandomRun(program_, library_, fixed, random, reached).start();
  return reached;
}

Replay TrueBuild::replay(const Scenario& scenario, bool runsUnnamedStartUp) const {
  ScenarioRun run(program_, library_, scenario, runsUnnamedStartUp);
  run.start();
  return run.replay;
}

}  // namespace tecs::soundness::whole
