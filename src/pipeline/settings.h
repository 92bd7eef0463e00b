#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "coverage/criterion.h"
#include "coverage/requirement.h"
#include "sources/options.h"

namespace tecs {

enum class Engine : uint8_t {
  Goal,   ///< Searches for each objective in turn, and proves the rest unreachable.
  Paths,  ///< Follows every path through the code.
  Fuzz,   ///< Tries random inputs, and proves nothing.
};

enum class Style : uint8_t {
  Packed,   ///< The fewest cycles.
  Focused,  ///< One short test for each purpose.
};

enum class Format : uint8_t { Sss, Csv, C };

/// What to test, and how. Each member has a flag of the command line, which docs/reference.md explains.
struct Settings {
  /// The folder of C, and what the user says about it.
  sources::Options code;
  /// The operator, by C name or model name. If empty, the only one that no other calls.
  std::string root;
  std::set<coverage::Criterion> criteria = coverage::defaultCriteria();
  std::vector<std::string> assumptions;
  std::vector<std::string> properties;
  /// The functions of requirements/files.h read them from a file.
  std::vector<coverage::Requirement> requirements;
  std::vector<std::string> goals;

  Engine engine = Engine::Goal;
  /// Existing suites. Only the tests that they lack are generated.
  std::vector<std::filesystem::path> extend;
  bool minimize = true;
  Style style = Style::Packed;
  uint32_t maxCycles = 100'000;
  uint64_t seed = 1;
  unsigned jobs = 1;
  /// Wall seconds, from the call.
  double timeLimit = 300;

  std::filesystem::path out = "tecs-out";
  /// Tests are always written as .sss too.
  std::set<Format> formats;
  /// How far a real output may be from its expected value in a written test, as a part of that value.
  double tolerance = 0;
  /// A scenario never sets or checks only a part of a port.
  bool wholeValues = false;
  /// Also decide each place where a run-time error could happen.
  bool proveErrors = false;
  /// Also write the evidence by which `tecs check` confirms each verdict.
  bool certify = false;
  /// A justifications.toml, or empty.
  std::filesystem::path justifications;
  /// The checks that decide between ExitStatus::Done and ExitStatus::CheckFailed.
  double failUnder = 0;
  bool failOnFindings = false;
  /// What the reports show under "options", by name. It changes nothing else.
  std::map<std::string, std::vector<std::string>> shownOptions;
};

/// Throws InputError if a number is outside its range.
void validate(const Settings& settings);

/// How a caller follows a long call. Each member may be left empty.
struct Listener {
  /// On each new verdict, from any thread but from one at a time.
  std::function<void(size_t reached, size_t unreachable, size_t open)> onVerdict;
  /// Of generateAll(), each time that an operator ends.
  std::function<void(size_t ended, size_t operators)> onOperator;
  /// Something that the user should know and that no report holds, such as an edited test that was set aside.
  std::function<void(const std::string& text)> onWarning;
  /// The code has been read. Until then nothing can be written, and the time limit is not looked at.
  std::function<void()> onLoaded;
  /// At the time limit the search ends, but tecs still waits for the compiler that checks the tests, and for the
  /// operators of generateAll(). Once this says true, it waits no more, and leaves out what is not checked. It is
  /// called from several threads, and must not go back to false.
  std::function<bool()> isOverdue;

  void loaded() const {
    if (onLoaded) onLoaded();
  }
  void warn(const std::string& text) const {
    if (onWarning) onWarning(text);
  }
};

}  // namespace tecs
