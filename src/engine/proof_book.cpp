#include "engine/proof_book.h"

#include <fmt/format.h>

#include <algorithm>

#include "ir/fault_text.h"
#include "support/ensure.h"

namespace tecs::engine {
namespace {

// A reason is one paragraph for a reader. The verdict's lists have all the errors.
constexpr size_t kMostFaultsShown = 2;
constexpr std::string_view kInsideADeadArm = "It lies inside a branch that is never taken, for this reason: ";

class VerdictWriter {
 public:
  VerdictWriter(const ProofBook& book, const Task& task, const search::Pool& pool,
                std::shared_ptr<const ir::BaseFacts> base)
      : book_(book), task_(task), program_(*task.program), pool_(pool), base_(std::move(base)) {}

  void write(ir::ProbeId probe, const GoalProof& proof, ir::Verdict& verdict) {
    if (pool_.witness(probe) != nullptr)
      throw InternalError("a run meets an objective that was proved unreachable: " + proof.argument);
    const std::set<ir::Fault> obstacles = book_.obstaclesTo(proof);
    if (!proof.blocker.empty()) {
      verdict.reason = "No test can meet it. " + proof.blocker;
    } else if (const auto own = task_.faultOfGoal.find(probe); own != task_.faultOfGoal.end()) {
      writeForFault(own->second, proof, verdict);
    } else if (obstacles.empty()) {
      writeProof(proof, verdict);
    } else {
      writeGuesses(probe, obstacles, verdict);
    }
  }

 private:
  std::string someOf(const std::set<ir::Fault>& faults) const {
    std::vector<std::string> names;
    for (const ir::Fault& fault : faults) {
      if (names.size() < kMostFaultsShown) names.push_back(describe(program_, fault));
    }
    return fmt::format("{}", fmt::join(names, " or "));
  }

  void writeProof(const GoalProof& proof, ir::Verdict& verdict) {
    const ProofBook::Needs needs = book_.needsOf(proof);
    verdict.status = ir::Status::Unreachable;
    verdict.reason = std::string(proof.isInherited ? kInsideADeadArm : "") + proof.argument;
    std::vector<std::string> quoted;
    for (const uint32_t assumption : needs.assumptions) {
      verdict.restsOn.push_back({ir::Premise::Kind::Assumption, program_.assumptions[assumption]});
      quoted.push_back("`" + program_.assumptions[assumption] + "`");
    }
    for (const ir::Fault& fault : needs.open)
      verdict.restsOn.push_back({ir::Premise::Kind::Error, describe(program_, fault), fault});
    if (!quoted.empty())
      verdict.reason +=
          fmt::format(" It rests on the assumption{} {}.", quoted.size() == 1 ? "" : "s", fmt::join(quoted, " and "));
    if (!needs.open.empty())
      verdict.reason += fmt::format(" It holds for runs without a run-time error, such as {}.", someOf(needs.open));
    if (task_.certify) verdict.invariant = invariantOf(proof, needs);
  }

  void writeForFault(const ir::Fault& fault, GoalProof proof, ir::Verdict& verdict) {
    ensure(proof.faults.contains(fault), "the audit has passed over the place of an error");
    const std::set<ir::Fault> obstacles = book_.obstaclesTo(proof);
    if (book_.witnessed.contains(fault)) {
      verdict.reason = "It can occur once another run-time error has. No test was found that commits it first.";
    } else if (!book_.isRuledOut(fault)) {
      verdict.reason = "No test commits it, and no proof rules it out.";
    } else if (obstacles.empty()) {
      const std::string& argument = book_.faults.at(fault).argument;
      if (!argument.empty()) proof.argument = argument;
      writeProof(proof, verdict);
    } else {
      verdict.reason =
          fmt::format("It is impossible unless a run commits another error first, such as {}.", someOf(obstacles));
      addGuesses(obstacles, verdict);
    }
  }

  void addGuesses(const std::set<ir::Fault>& obstacles, ir::Verdict& verdict) const {
    for (const ir::Fault& fault : obstacles)
      verdict.unreachableIf.push_back({.guess = "no run commits " + describe(program_, fault), .fault = fault});
  }

  void writeGuesses(ir::ProbeId probe, const std::set<ir::Fault>& obstacles, ir::Verdict& verdict) const {
    verdict.status = ir::Status::Undecided;
    verdict.reason = fmt::format(
        "No test can meet it, but a run with a run-time error, such as {}, may. It is unreachable only if no run "
        "commits that error.",
        someOf(obstacles));
    verdict.reason += noteOnFaultAfter(probe, program_, pool_);
    addGuesses(obstacles, verdict);
  }

  std::shared_ptr<const ir::Invariant> invariantOf(const GoalProof& proof, const ProofBook::Needs& needs) {
    ir::Invariant invariant{.base = base_, .depth = proof.depth, .goal = proof.subject};
    std::set<const ir::Lemma*> taken;
    const auto include = [&](const prove::Summary& part) {
      for (const std::shared_ptr<const ir::Lemma>& lemma : part.lemmas) {
        // Each thread has spelled its own, so equal ones are found by their formulas.
        const std::shared_ptr<const ir::Lemma>& first = lemmas_.try_emplace(lemma->formula, lemma).first->second;
        if (taken.insert(first.get()).second) invariant.lemmas.push_back(first);
      }
    };
    include(proof);
    for (const ir::Fault& fault : needs.ruledOut) {
      ensure(book_.faults.at(fault).depth == 0, "a fault was ruled out by k-induction");
      include(book_.faults.at(fault));
    }
    return std::make_shared<const ir::Invariant>(std::move(invariant));
  }

  const ProofBook& book_;
  const Task& task_;
  const ir::Program& program_;
  const search::Pool& pool_;
  std::shared_ptr<const ir::BaseFacts> base_;
  std::map<std::string, std::shared_ptr<const ir::Lemma>> lemmas_;
};

}  // namespace

ProofBook::Needs ProofBook::needsOf(const prove::Summary& proof) const {
  Needs needs;
  for (std::vector<const prove::Summary*> pending{&proof}; !pending.empty();) {
    const prove::Summary& part = *pending.back();
    pending.pop_back();
    needs.assumptions.insert(part.assumptions.begin(), part.assumptions.end());
    for (const ir::Fault& fault : part.faults) {
      if (witnessed.contains(fault)) {
        needs.witnessed.insert(fault);
      } else if (!faults.contains(fault)) {
        needs.open.insert(fault);
      } else if (needs.ruledOut.insert(fault).second) {
        pending.push_back(&faults.at(fault));
      }
    }
  }
  return needs;
}

bool ProofBook::isSuspect(const ir::Fault& fault) const {
  return witnessed.contains(fault) || (faults.contains(fault) && !needsOf(faults.at(fault)).witnessed.empty());
}

std::set<ir::Fault> ProofBook::obstaclesTo(const GoalProof& proof) const {
  std::set<ir::Fault> obstacles = needsOf(proof).witnessed;
  for (const ir::Fault& fault : proof.lateFaults) {
    if (!isRuledOut(fault)) obstacles.insert(fault);
  }
  return obstacles;
}

void writeVerdicts(const ProofBook& book, const Task& task, const search::Pool& pool,
                   const std::shared_ptr<const ir::BaseFacts>& base, std::vector<ir::Verdict>& verdicts) {
  VerdictWriter writer(book, task, pool, base);
  for (const auto& [probe, proof] : book.goals) writer.write(probe, proof, verdicts[probe]);
}

std::string noteOnFaultAfter(ir::ProbeId probe, const ir::Program& program, const search::Pool& pool) {
  const std::optional<ir::Fault> fault = pool.faultAfter(probe);
  if (!fault) return "";
  return " A run does meet it, and then commits " + describe(program, *fault) + " in the same cycle.";
}

}  // namespace tecs::engine
