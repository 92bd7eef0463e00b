#include "scenario/replay.h"

#include <algorithm>
#include <cmath>

#include "results/text_file.h"
#include "scenario/commands.h"
#include "scenario/csv_reader.h"
#include "scenario/suite_paths.h"
#include "scenario/tcl_reader.h"
#include "support/error.h"

namespace tecs::scenario {
namespace {

void readFiles(const Record& record, Session& session, const std::filesystem::path& tree) {
  std::optional<TclReader> tcl;
  for (const std::filesystem::path& file : record.files) {
    const std::string text = results::readText(file);
    session.enter(file, text);
    try {
      if (extensionOf(file) == ".csv") {
        readCsv(text, session);
      } else if (isPlainScenario(text)) {
        readPlainScenario(text, session);
      } else {
        if (!tcl) tcl.emplace(session, tree);
        tcl->run(file, text);
      }
    } catch (const InputError& error) {
      throw InputError(session.place().file, session.place().line, error.what());
    }
  }
}

bool repeats(const Replayed& csv, const Replayed& sss) {
  return csv.record.procedure.empty() && sss.record.procedure.empty() && extensionOf(csv.record.files[0]) == ".csv" &&
         std::filesystem::path(csv.record.name).replace_extension() ==
             std::filesystem::path(sss.record.name).replace_extension() &&
         csv.whole == sss.whole && csv.verdict.passed();
}

bool isOnlyDefinitions(const Replayed& test) {
  return test.record.procedure.empty() && test.verdict.passed() && test.verdict.cycles == 0 && test.verdict.checks == 0;
}

}  // namespace

bool Expectation::isMetBy(ir::Word actual) const {
  if (isBool) return (actual != 0) == (value != 0);
  if (!ir::isReal(scalar)) return actual == value;
  const double expected = ir::toReal(scalar, value);
  const double found = ir::toReal(scalar, actual);
  if (std::isnan(expected)) return std::isnan(found);
  if (!std::isfinite(expected) || !std::isfinite(found)) return expected == found;
  return std::fabs(found - expected) <= tolerance.amount * (tolerance.relative ? std::fabs(expected) : 1);
}

std::vector<Replayed> replaySuite(const Suite& suite, concrete::Runner& runner,
                                  std::span<const coverage::Property> properties, const Deadline& deadline) {
  const Ports ports(runner.program());
  std::vector<Replayed> tests;
  for (const Record& record : suite.records) {
    Session session(ports, runner, properties, deadline);
    std::string problem;
    try {
      readFiles(record, session, suite.tree);
    } catch (const InputError& error) {
      problem = error.what();
    } catch (const Session::Stopped&) {  // NOLINT(bugprone-empty-catch): the verdict says why.
    }
    Replayed test = session.finish(record, problem);
    if (!isOnlyDefinitions(test) && (tests.empty() || !repeats(test, tests.back()))) tests.push_back(std::move(test));
  }
  if (tests.empty()) {
    throw InputError(suite.records.size() == 1 ? suite.records[0].files[0] : suite.tree, 0,
                     "nothing here runs a cycle; a scenario needs SSM::cycle, or a row of values");
  }
  return tests;
}

void requireReadable(std::span<const Replayed> tests) {
  for (const Replayed& test : tests) {
    if (!test.verdict.error.empty()) throw InputError(test.verdict.error);
  }
}

}  // namespace tecs::scenario
