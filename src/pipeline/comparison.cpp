#include "pipeline/comparison.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "certificate/comparison.h"
#include "compare/relation.h"
#include "ir/fault_text.h"
#include "minimize/minimize.h"
#include "native/build.h"
#include "pipeline/comparison_proofs.h"
#include "pipeline/output_folder.h"
#include "project/project.h"
#include "report/comparison_report.h"
#include "report/html/comparison_page.h"
#include "scenario/value_text.h"
#include "scenario/writer.h"
#include "support/error.h"
#include "support/files.h"
#include "support/text.h"
#include "support/version.h"

namespace tecs {
namespace {

namespace fs = std::filesystem;
using compare::Both;
using compare::kNew;
using compare::kOld;
using compare::kSides;
using compare::Side;
using results::Comparison;

// The part of the time that is left for shortening the witnesses and for the native builds.
constexpr double kShareAfterProofs = 0.15;
// Where proofs have to be made again without guesses, the first ones get this part of the time for all.
constexpr double kShareBeforeConfirming = 0.6;
constexpr size_t kCyclesShown = 6;
constexpr size_t kMostErrorsNamed = 3;

/// A flag that names a file inside the other version's folder means this version's own copy, if it has one.
sources::Options withOwnFiles(sources::Options code, const fs::path& otherFolder) {
  const auto inside = [](const fs::path& path, const fs::path& folder) {
    const fs::path rest = fs::weakly_canonical(path).lexically_relative(fs::weakly_canonical(folder));
    return rest.empty() || *rest.begin() == ".." ? fs::path() : rest;
  };
  const auto move = [&](fs::path& path) {
    if (path.empty()) return;
    const fs::path rest = inside(path, otherFolder);
    const fs::path own = inside(path, code.folder);
    // One folder may lie inside the other, and then a file belongs to the nearer.
    const bool isOthers = !rest.empty() && (own.empty() || rest.native().size() < own.native().size());
    if (isOthers && fs::exists(code.folder / rest)) path = code.folder / rest;
  };
  std::ranges::for_each(code.includes, move);
  std::ranges::for_each(code.sources, move);
  move(code.compileCommands);
  return code;
}

fs::path folderOf(const sources::Options& code) {
  std::error_code error;
  if (!fs::is_directory(code.folder, error))
    throw InputError(code.folder, 0, "there is no such folder; name the folder of each version's C");
  return fs::canonical(code.folder);
}

project::Operator loaded(const sources::Options& code, const std::string& root, std::string_view version) {
  try {
    return project::Project(code).load(root);
  } catch (const InputError& error) {
    throw InputError(fmt::format("in the {} version: {}", version, error.what()));
  }
}

Comparison::PortChange described(const compare::PortChange& change) {
  using Kind = compare::PortChange::Kind;
  const std::string port = (change.isInput ? "The input " : "The output ") + change.name;
  if (change.kind == Kind::Retyped) {
    const char* narrower = change.narrower == kOld ? "old" : "new";
    return {change.name, change.isInput, "retyped",
            port + " has another type. " +
                (change.isInput ? fmt::format("Only the values that it has in the {} version are compared.", narrower)
                                : "It is compared by value.")};
  }
  if (change.kind == Kind::Renamed)
    return {change.name, change.isInput, "retyped",
            port + " has other names for its values. They are matched by number."};
  if (change.kind == Kind::Rearranged)
    return {change.name, change.isInput, "retyped",
            port + " is a union with other members. It is matched by its bytes."};
  const bool came = change.kind == Kind::Came;
  return {
      change.name, change.isInput, came ? "came" : "went",
      port + (came ? " is new. " : " is gone. ") + (change.isInput ? "It may take any value." : "It is not compared.")};
}

/// One version, as tecs and as a compiler run it.
struct Runnable {
  Runnable(const project::Operator& op, const ir::Program& program, native::Terms terms)
      : executable(concrete::compile(program)), native(op, std::move(terms)) {}

  std::shared_ptr<const concrete::Executable> executable;
  concrete::Runner runner{executable};
  native::Build native;
};

class ComparisonRun {
 public:
  ComparisonRun(const OldVersion& old, const Settings& settings, const Listener& listener)
      : settings_(settings),
        listener_(listener),
        folders_{folderOf(old.code), folderOf(settings.code)},
        ops_{loaded(withOwnFiles(old.code, folders_[kNew]), old.root, "old"),
             loaded(withOwnFiles(settings.code, folders_[kOld]), settings.root, "new")} {}

  ComparisonResult run() {
    listener_.loaded();
    if (subject_.pairing.outputs.empty()) {
      throw InputError(
          fmt::format("{} and {} have no output of the same name and kind, so there is nothing to compare; "
                      "see them with tecs inspect, and name the operators with --old-root and --root",
                      ops_[kOld].modelName, ops_[kNew].modelName));
    }
    pipeline::OutputFolder folder(settings_.out);
    compare::Effort effort{.deadline = deadline_.capped(deadline_.secondsLeft() * (1 - kShareAfterProofs)),
                           .maxCycles = settings_.maxCycles,
                           .jobs = settings_.jobs,
                           .seed = settings_.seed,
                           .certify = settings_.certify,
                           .onProgress = listener_.onVerdict};
    compare::Effort first = effort;
    if (versions_.hasGuesses() || !ops_[kOld].otherTargets.empty() || !ops_[kNew].otherTargets.empty())
      first.deadline = effort.deadline.capped(effort.deadline.secondsLeft() * kShareBeforeConfirming);
    const compare::Decision decision = compare::decide(subject_, first);
    const pipeline::ComparisonProofs proofs =
        pipeline::confirmComparison(versions_, decision, settings_.assumptions, std::move(effort));

    addOutputs(decision, proofs, folder);
    addNewErrors(decision, folder);
    addAsserts(decision, folder);
    addRelation(proofs);
    describeRun(decision);
    if (settings_.certify) addCertificate(proofs, folder);
    result_.seconds = clock_.seconds();
    folder.add("report.html", report::comparisonPage(result_));
    folder.add("report.json", report::jsonReport(result_));
    folder.commit(listener_);
    result_.out = folder.path();
    result_.status = hasFailed() ? ExitStatus::CheckFailed : ExitStatus::Done;
    return std::move(result_);
  }

 private:
  /// Most comparisons find no difference, and need no compiler.
  Runnable& runnable(Side side) {
    for (const Side each : kSides) {
      if (runnables_[each]) continue;
      runnables_[each] = std::make_unique<Runnable>(ops_[each], *subject_.programs[each],
                                                    native::Terms{settings_.tolerance, deadline_, listener_.isOverdue});
    }
    return *runnables_[side];
  }

  const ir::Port& portOf(Side side, size_t output) const {
    return ops_[side].program.outputs[subject_.pairing.outputs[output].ports[side]];
  }

  void addOutputs(const compare::Decision& decision, const pipeline::ComparisonProofs& proofs,
                  pipeline::OutputFolder& folder) {
    std::optional<concrete::Runner> runner;
    for (size_t i = 0; i < decision.outputs.size(); ++i) {
      Comparison::Output& output =
          result_.outputs.emplace_back(Comparison::Output{portOf(kNew, i).name, proofs.verdicts[i]});
      const std::optional<ir::Test>& witness = decision.outputs[i].witness;
      if (!witness) continue;
      // The compilers work while the witnesses are shortened.
      runnable(kOld);
      if (!runner) runner.emplace(concrete::compile(decision.product->program()));
      const Deadline share =
          deadline_.capped(deadline_.secondsLeft() / static_cast<double>(decision.outputs.size() - i + 1));
      const ir::Test test = minimize::shrinkWitness(*runner, *witness, {{decision.product->differs(i)}}, share);
      const Both<ir::Test> tests{decision.product->ownTest(kOld, test), decision.product->ownTest(kNew, test)};
      output.difference = differenceIn(i, tests);
      output.difference.witnesses = checkedFilesOf(tests, folder);
    }
  }

  /// Runs each version on its own, so that nothing of the product has a say in what is reported.
  Comparison::Difference differenceIn(size_t output, const Both<ir::Test>& tests) {
    Both<std::deque<std::vector<ir::Word>>> lastValues;
    for (const Side side : kSides) {
      concrete::Runner& runner = runnable(side).runner;
      const ir::Port& port = portOf(side, output);
      runner.reset();
      const concrete::CycleResult end = concrete::play(runner, tests[side].steps, [&](size_t, uint32_t) {
        const auto cells = runner.memory().subspan(port.address, runner.program().types[port.type].cells);
        lastValues[side].emplace_back(cells.begin(), cells.end());
        if (lastValues[side].size() > kCyclesShown) lastValues[side].pop_front();
      });
      if (!end.completed()) throw InternalError("a version does not complete the witness of a difference");
    }
    for (const compare::Link& link : subject_.pairing.outputs[output].links) {
      const Both<const ir::Type*> types{&compare::typeOfCell(ops_[kOld].program, link.cells[kOld]),
                                        &compare::typeOfCell(ops_[kNew].program, link.cells[kNew])};
      const auto offsetIn = [&](Side side) { return link.cells[side] - portOf(side, output).address; };
      const auto valueOf = [&](Side side, size_t cycle) { return lastValues[side][cycle][offsetIn(side)]; };
      const size_t last = lastValues[kOld].size() - 1;
      if (!compare::differVisibly(link, types, {valueOf(kOld, last), valueOf(kNew, last)}, settings_.tolerance))
        continue;
      const ir::Port& port = portOf(kNew, output);
      Comparison::Difference difference{
          .cycle = tests[kOld].cycles(),
          .part = port.name + ir::scalarAt(ops_[kNew].program.types, port.type, offsetIn(kNew)).inC,
          .confirmed = ops_[kOld].build.runsHere && ops_[kNew].build.runsHere};
      for (size_t cycle = 0; cycle <= last; ++cycle) {
        difference.values.push_back({scenario::scalarText(*types[kOld], valueOf(kOld, cycle)),
                                     scenario::scalarText(*types[kNew], valueOf(kNew, cycle))});
      }
      return difference;
    }
    throw InternalError("the versions do not differ on the witness of a difference");
  }

  /// Checks the test of each version on its native build, and writes it. Outputs that have one test share its files.
  Both<std::string> checkedFilesOf(const Both<ir::Test>& tests, pipeline::OutputFolder& folder) {
    const size_t number = std::ranges::find(written_, tests) - written_.begin() + 1;
    Both<std::string> files{fmt::format("differences/old/difference_{:03}.sss", number),
                            fmt::format("differences/new/difference_{:03}.sss", number)};
    if (number <= written_.size()) return files;
    written_.push_back(tests);
    for (const Side side : kSides) {
      if (!runnable(side).native.check(tests[side], runnable(side).runner)) {
        throw InputError(
            "the run had to end before the compiler had confirmed a difference; give it more time with --time-limit");
      }
      const std::string heading =
          fmt::format("It expects the {0} version's outputs. The {1} one differs in the last cycle.",
                      side == kOld ? "old" : "new", side == kOld ? "new" : "old");
      addScenario(side, files[side], tests[side], {.heading = {heading}}, folder);
    }
    return files;
  }

  void addScenario(Side side, const std::string& file, const ir::Test& test, scenario::ScenarioStyle style,
                   pipeline::OutputFolder& folder) {
    style.heading.insert(style.heading.begin(), ops_[side].modelName + ", " + fs::path(file).stem().string());
    style.tolerance = settings_.tolerance;
    style.wholeValues = settings_.wholeValues;
    folder.add(file, [&](std::ostream& out) { scenario::writeSss(out, test, runnable(side).runner, style); });
  }

  void addNewErrors(const compare::Decision& decision, pipeline::OutputFolder& folder) {
    if (decision.newErrors.empty()) return;
    const compare::Product& product = *decision.product;
    concrete::Runner runner(concrete::compile(product.program()));
    for (const auto& [fault, witness] : decision.newErrors) {
      const ir::Fault own = product.ownFault(fault);
      const ir::Test test =
          product.ownTest(kNew, minimize::shrinkWitness(runner, witness, {.fault = fault}, deadline_));
      const Comparison::NewError error{
          .kind = std::string(nameOf(own.kind)),
          .file = own.file == ir::kNone ? "" : ops_[kNew].program.files[own.file].name,
          .line = own.line,
          .witness = fmt::format("findings/{}_{:03}.sss", traitsOf(own.kind).fileStem, result_.newErrors.size() + 1),
          .cycle = test.cycles(),
          .confirmed = !deadline_.expired() && runnable(kNew).native.confirms(test, own),
          .wraps = own.kind == ir::FaultKind::SignedOverflow};
      const std::string heading =
          "In the last cycle, only the new version commits " + describe(ops_[kNew].program, own) + ".";
      addScenario(kNew, error.witness, test, {.heading = {heading}, .endsInFault = true}, folder);
      result_.newErrors.push_back(error);
    }
  }

  void addAsserts(const compare::Decision& decision, pipeline::OutputFolder& folder) {
    const std::vector<coverage::Property>& asserts = versions_.instrumented(kNew).properties;
    const auto fileOf = [&](size_t index) {
      const uint32_t file = asserts[index].location.file;
      return file == ir::kNone ? "" : ops_[kNew].program.files[file].name;
    };
    std::vector<std::string> open;
    for (const size_t index : decision.openAsserts)
      open.push_back(fmt::format("{}:{}", fileOf(index), asserts[index].location.line));
    if (!open.empty()) {
      result_.notes.push_back(fmt::format(
          "It is undecided whether these asserts can fail in the new version alone: {}.", fmt::join(open, ", ")));
    }
    if (decision.failedAsserts.empty()) return;
    const compare::Product& product = *decision.product;
    concrete::Runner runner(concrete::compile(product.program()));
    for (const auto& [index, witness] : decision.failedAsserts) {
      const ir::Test test =
          product.ownTest(kNew, minimize::shrinkWitness(runner, witness, {{product.failsAlone(index)}}, deadline_));
      const Comparison::NewError error{
          .kind = "failed-assert",
          .file = fileOf(index),
          .line = asserts[index].location.line,
          .witness = fmt::format("findings/assert_{:03}.sss", result_.newErrors.size() + 1),
          .cycle = test.cycles()};
      const std::string heading = "In the last cycle, only the new version fails an assert: " + asserts[index].text;
      addScenario(kNew, error.witness, test, {.heading = {heading}}, folder);
      result_.newErrors.push_back(error);
    }
  }

  void addRelation(const pipeline::ComparisonProofs& proofs) {
    std::set<const compare::Proof*> seen{nullptr};
    std::set<std::string> texts;
    for (const std::shared_ptr<const compare::Proof>& proof : proofs.proofs) {
      if (!seen.insert(proof.get()).second) continue;
      for (const compare::Link& tie : proof->product->ties()) {
        // The others are tecs's own.
        if (tie.cells[kNew] >= ops_[kNew].program.initialMemory.size()) continue;
        const std::string text = compare::describe(proof->product->subject().programs, tie);
        if (texts.insert(text).second) result_.relation.push_back(text);
      }
    }
  }

  void describeRun(const compare::Decision& decision) {
    for (const Side side : kSides) {
      const project::Operator& op = ops_[side];
      Comparison::Version& version = result_.versions[side];
      version = {folders_[side],
                 op.name,
                 op.modelName,
                 op.target,
                 {},
                 op.environment.memories,
                 subject_.programs[side]->assumptions};
      for (const fs::path& file : op.build.filesRead)
        version.inputHashes[file.lexically_relative(folders_[side])] = sha256(readFile(file));
      for (const std::string& note : op.notes) {
        const bool isOfBoth = std::ranges::count(ops_[otherThan(side)].notes, note) != 0;
        if (!isOfBoth)
          result_.notes.push_back(fmt::format("In the {} version: {}", side == kOld ? "old" : "new", note));
        if (isOfBoth && side == kNew) result_.notes.push_back(note);
      }
    }
    std::vector<std::string> errors;
    for (const ir::Fault& fault : decision.oldErrors) {
      if (errors.size() < kMostErrorsNamed)
        errors.push_back(describe(ops_[kOld].program, decision.product->ownFault(fault)));
    }
    if (!errors.empty()) {
      result_.notes.push_back(
          fmt::format("The old version can commit a run-time error, such as {}. A run is compared "
                      "only up to there.",
                      fmt::join(errors, " or ")));
    }
    std::ranges::transform(subject_.pairing.changes, std::back_inserter(result_.ports), described);
    result_.tolerance = settings_.tolerance;
    result_.version = kVersion;
    result_.options = settings_.shownOptions;
    result_.interrupted = Deadline::interrupted();
  }

  void addCertificate(const pipeline::ComparisonProofs& proofs, pipeline::OutputFolder& folder) const {
    const pipeline::Versions& versions = proofs.withoutGuesses ? *proofs.withoutGuesses : versions_;
    Both<results::Results> sides;
    for (const Side side : kSides) {
      sides[side].op = &ops_[side];
      sides[side].instrumented = &versions.instrumented(side);
      sides[side].executable = concrete::compile(versions.instrumented(side).program);
    }
    for (const auto& [name, text] : certificate::certificateFor(sides, folders_, versions.subject(), proofs.proofs))
      folder.add("certificate/" + name, text);
  }

  bool hasFailed() const {
    const auto counts = [&](const Comparison::NewError& error) { return !error.wraps || settings_.failOnFindings; };
    const auto decided = static_cast<double>(result_.outputs.size() - result_.count(ir::Status::Undecided));
    return result_.count(ir::Status::Reached) != 0 || std::ranges::any_of(result_.newErrors, counts) ||
           100 * decided < settings_.failUnder * static_cast<double>(result_.outputs.size());
  }

  const Settings& settings_;
  const Listener& listener_;
  const Stopwatch clock_;
  const Deadline deadline_ = Deadline::after(settings_.timeLimit);
  const Both<fs::path> folders_;
  const Both<project::Operator> ops_;
  const pipeline::Versions versions_{
      {&ops_[kOld], &ops_[kNew]}, settings_.assumptions, settings_.tolerance, pipeline::Versions::Guesses::Kept};
  const compare::Subject& subject_ = versions_.subject();
  Both<std::unique_ptr<Runnable>> runnables_;
  std::vector<Both<ir::Test>> written_;
  ComparisonResult result_;
};

}  // namespace

ComparisonResult compareVersions(const OldVersion& old, const Settings& settings, const Listener& listener) {
  validate(settings);
  return ComparisonRun(old, settings, listener).run();
}

}  // namespace tecs
