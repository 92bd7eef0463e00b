#include "soundness/whole_program/examination.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "soundness/whole_program/report.h"
#include "soundness/whole_program/true_build.h"
#include "support/files.h"
#include "support/process.h"
#include "support/text.h"

namespace tecs::soundness::whole {
namespace {

namespace fs = std::filesystem;

// So long that only a program that hangs meets it, however busy the machine is.
constexpr double kHangSeconds = 300;
// An objective that the advice does not settle is a failure, so the time limit must not be the cause.
constexpr double kAdviceSeconds = 30;
constexpr int kRefusal = 2;

std::string lastLineOf(const std::string& text) { return split(trimmed(text), '\n').back(); }

class Examination {
 public:
  Examination(const Program& program, const Trial& trial, const fs::path& work, Tally& tally)
      : program_(program), trial_(trial), work_(work), tally_(tally) {}

  std::vector<Failure> run() {
    const Reached reached = truth_.explore();
    stages_.end("the true build");
    for (const auto& [name, text] : program_.folder) writeFile(work_ / "code" / name, text);
    writeFile(work_ / "command.txt", fmt::format("tecs generate code '{}'\n", fmt::join(program_.flags, "' '")));
    try {
      judge(reached);
    } catch (const Complaint& complaint) {
      complain(complaint, program_.style);
    }
    stages_.end("tecs");
    return failures_;
  }

 private:
  void judge(const Reached& reached) {
    std::vector<std::string> flags;
    if (trial_.certifies) flags.emplace_back("--certify");
    const std::optional<Report> report = generate("out", flags, trial_.seconds);
    if (!report) return;
    for (const Claim& claim : report->claims) count(claim, reached);
    judgeProofs(*report, reached, "");
    judgeTests(*report);
    if (trial_.certifies) check();
    if (trial_.followsAdvice) followAdvice(*report);
  }

  void complain(const Complaint& complaint, const std::string& about) {
    const auto isSame = [&](const Failure& known) {
      return known.complaint.kind == complaint.kind && known.about == about;
    };
    if (std::ranges::none_of(failures_, isSame)) failures_.push_back({complaint, about});
  }

  void complain(const std::string& kind, const Claim& claim, const std::string& detail = "") {
    complain({kind, claim.text + detail}, claim.mark ? program_.marks[*claim.mark].part : program_.style);
  }

  /// Empty if tecs refuses the folder.
  std::optional<Report> generate(const std::string& out, const std::vector<std::string>& flags, double seconds) {
    std::vector<std::string> command{trial_.tecs, "generate",     work_ / "code",
                                     "--out",     work_ / out,    "--jobs",
                                     "1",         "--time-limit", fmt::format("{}", seconds)};
    command.insert(command.end(), program_.flags.begin(), program_.flags.end());
    command.insert(command.end(), flags.begin(), flags.end());
    const ProcessResult result = runTecs(command);
    writeFile(work_ / (out + ".txt"), result.output);
    if (result.status != kRefusal) return readReport(program_, work_ / out / "report.json");
    if (out != "out") throw Complaint{"advice that is refused", lastLineOf(result.output)};
    ++tally_["programs refused"];
    ++tally_["programs refused: " + program_.style];
    return std::nullopt;
  }

  ProcessResult runTecs(const std::vector<std::string>& command) const {
    // Nothing is compiled twice, so the user's own cache would only fill up.
    ProcessResult result = runProcess(command, kHangSeconds, {"XDG_CACHE_HOME=" + (work_ / "cache").string()});
    if (result.status > kRefusal || result.timedOut)
      throw Complaint{"fault of tecs", fmt::format("exit {}: {}", result.status, lastLineOf(result.output))};
    return result;
  }

  void count(const Claim& claim, const Reached& reached) {
    if (claim.isProved()) {
      ++tally_[claim.mark ? "proofs judged" : "proofs without a mark"];
    } else if (!claim.advice.empty()) {
      const bool isLive = claim.mark && reached.cleanly[*claim.mark];
      ++tally_[isLive ? "dead under a guess, and really reached" : "dead under a guess, and not reached"];
    } else if (claim.status == "undecided") {
      ++tally_["undecided otherwise"];
    }
  }

  void judgeProofs(const Report& report, const Reached& reached, const std::string& suffix) {
    for (const Claim& claim : report.claims) {
      if (!claim.isProved() || !claim.mark) continue;
      // A program has one place of error at most, so any finding is a witness of the error that the proof needs.
      const bool mayNeedTheError = claim.restsOnAnError && report.findings == 0;
      if (reached.cleanly[*claim.mark]) {
        complain("false proof" + suffix, claim);
      } else if (reached.afterAnError[*claim.mark] && !mayNeedTheError) {
        complain("proof that an error breaks" + suffix, claim);
      }
    }
  }

  /// With the real start-up, or without a function that a note tells the user to add.
  Replay replay(const Report& report, const std::string& file) const {
    const Scenario scenario = readScenario(program_, readFile(work_ / "out" / file));
    const bool isWarned = std::ranges::any_of(report.notes, [&](const std::string& note) {
      return !program_.unnamedStartUp.empty() && contains(note, program_.unnamedStartUp) && contains(note, "--init");
    });
    return truth_.replay(scenario, !isWarned);
  }

  void judgeTests(const Report& report) {
    std::map<std::string, Replay> replays;
    for (const std::string& file : report.tests) {
      const Replay& replayed = replays[file] = replay(report, file);
      if (replayed.commitsAnError) throw Complaint{"test with undefined behaviour", file};
      if (!replayed.failedCheck.empty()) throw Complaint{"wrong expected value", file + ": " + replayed.failedCheck};
      tally_["expected values confirmed"] += static_cast<double>(replayed.checks);
    }
    for (const Claim& claim : report.claims) {
      if (claim.scenario.empty() || !claim.mark) continue;
      // The mark of a state is set only if the machine stays in it.
      if (program_.marks[*claim.mark].kind == "state") continue;
      if (!replays.contains(claim.scenario)) replays[claim.scenario] = replay(report, claim.scenario);
      const std::vector<std::vector<bool>>& marks = replays[claim.scenario].marks;
      const size_t cycle = claim.cycle == 0 ? marks.size() : claim.cycle;
      if (cycle == 0 || cycle > marks.size() || !marks[cycle - 1][*claim.mark]) {
        complain("covered by no test", claim, " in " + claim.scenario);
      } else {
        ++tally_["covered or violated, confirmed"];
      }
    }
  }

  /// With the flags, the objective has to be proved, and every proof has to hold of surroundings that keep their word.
  void followAdvice(const Report& report) {
    const auto advised = std::ranges::find_if(report.claims, [](const Claim& claim) {
      return !claim.advice.empty() &&
             std::ranges::all_of(claim.advice, [](const std::string& flag) { return flag.starts_with("--fixed "); });
    });
    if (advised == report.claims.end()) return;
    std::vector<std::string> flags;
    std::set<size_t> fixed;
    for (const std::string& flag : advised->advice) {
      const std::string name = replaced(flag.substr(flag.find(' ') + 1), "'", "");
      flags.insert(flags.end(), {"--fixed", name});
      for (const size_t cell : cellsNamed(program_, name)) fixed.insert(cell);
    }
    const Report again = generate("advised", flags, kAdviceSeconds).value();
    if (again.claims.at(advised - report.claims.begin()).isProved()) {
      ++tally_["advice followed to a proof"];
    } else {
      complain("advice that gives no proof", *advised, fmt::format(" with {}", fmt::join(flags, " ")));
    }
    judgeProofs(again, truth_.explore(fixed), " with --fixed");
  }

  void check() {
    const ProcessResult result = runTecs({trial_.tecs, "check", work_ / "code", work_ / "out"});
    writeFile(work_ / "check.txt", result.output);
    if (result.status != 0) throw Complaint{"verdicts that tecs check rejects", lastLineOf(result.output)};
    for (const auto& [name, count] : readCheckSummary(work_ / "out" / "check.json"))
      tally_["tecs check: " + name] += static_cast<double>(count);
  }

  const Program& program_;
  const Trial& trial_;
  const fs::path& work_;
  Tally& tally_;
  Stages stages_{tally_};
  const TrueBuild truth_{program_, work_ / "true"};
  std::vector<Failure> failures_;
};

}  // namespace

std::vector<Failure> examine(const Program& program, const Trial& trial, const fs::path& work, Tally& tally) {
  return Examination(program, trial, work, tally).run();
}

}  // namespace tecs::soundness::whole
