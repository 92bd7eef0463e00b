#include "pipeline/comparison_proofs.h"

#include <fmt/format.h>

#include <algorithm>

#include "environment/proof_program.h"
#include "ir/fault_text.h"
#include "support/error.h"

namespace tecs::pipeline {

using compare::kNew;
using compare::kOld;
using compare::kSides;
using compare::Side;
using environment::Memory;

namespace {

// A proof that has been found once gets this many rounds to be found again. Its search has nothing more to find.
constexpr unsigned kRoundsToProveAgain = 3;
constexpr size_t kMostMemoriesNamed = 3;

template <class Item>
void addOnce(std::vector<Item>& list, const Item& item) {
  if (std::ranges::count(list, item) == 0) list.push_back(item);
}

class Confirmation {
 public:
  Confirmation(const Versions& versions, const compare::Decision& decision, const std::vector<std::string>& assumptions,
               compare::Effort effort)
      : versions_(versions), decision_(decision), assumptions_(assumptions), effort_(std::move(effort)) {
    effort_.mostRounds = kRoundsToProveAgain;
    effort_.onProgress = {};
  }

  ComparisonProofs run() {
    result_.verdicts.resize(decision_.outputs.size());
    for (const compare::OutputVerdict& output : decision_.outputs) result_.proofs.push_back(output.proof);
    proveWithoutGuesses();
    proveOnOtherTargets();
    addProvisos();
    for (size_t i = 0; i < result_.verdicts.size(); ++i) conclude(i);
    return std::move(result_);
  }

 private:
  std::vector<ir::Guess>& guessesOf(size_t output) { return result_.verdicts[output].unreachableIf; }

  /// By the name of an output: its proof for `other`, or null. Only what is proved here is tried there.
  std::map<std::string, std::shared_ptr<const compare::Proof>> proveAgain(const Versions& other) const {
    std::set<std::string> wanted;
    for (size_t i = 0; i < result_.proofs.size(); ++i) {
      if (decision_.outputs[i].proof) wanted.insert(nameOf(versions_, i));
    }
    std::map<std::string, std::shared_ptr<const compare::Proof>> proofs;
    if (wanted.empty() || !other.runInStep()) return proofs;
    compare::Effort effort = effort_;
    for (size_t i = 0; i < other.subject().pairing.outputs.size(); ++i)
      effort.skipped.push_back(!wanted.contains(nameOf(other, i)));
    // Another target may lay the inputs out otherwise.
    if (&other.op(kOld) == &versions_.op(kOld) && &other.op(kNew) == &versions_.op(kNew))
      effort.seeds = decision_.tests;
    const compare::Decision again = compare::decide(other.subject(), effort);
    for (size_t i = 0; i < again.outputs.size(); ++i) proofs[nameOf(other, i)] = again.outputs[i].proof;
    return proofs;
  }

  static std::string nameOf(const Versions& versions, size_t output) {
    return versions.op(kNew).program.outputs[versions.subject().pairing.outputs[output].ports[kNew]].name;
  }

  void proveWithoutGuesses() {
    if (!versions_.hasGuesses()) return;
    result_.withoutGuesses = std::make_unique<const Versions>(
        compare::Both<const project::Operator*>{&versions_.op(kOld), &versions_.op(kNew)}, assumptions_,
        versions_.subject().tolerance, Versions::Guesses::Dropped);
    auto proofs = proveAgain(*result_.withoutGuesses);
    for (size_t i = 0; i < result_.proofs.size(); ++i) {
      if (!result_.proofs[i]) continue;
      result_.proofs[i] = proofs[nameOf(versions_, i)];
      if (!result_.proofs[i]) nameGuesses(i);
    }
  }

  /// Those on the memories that have a say in the output, or else all.
  void nameGuesses(size_t output) {
    for (const bool takesAll : {false, true}) {
      for (const Side side : kSides) {
        for (const Memory* memory : versions_.op(side).environment.guesses()) {
          if (takesAll || hasASay(side, *memory, output)) addOnce(guessesOf(output), {memory->guess, memory->flag});
        }
      }
      for (const size_t input : versions_.resultsOfStubs()) {
        if (!takesAll && !hasASay(kOld, memoryOf(input), output)) continue;
        addOnce(guessesOf(output), {fmt::format("a stub gives both versions the same `{}`", memoryOf(input).name)});
      }
      if (!guessesOf(output).empty()) return;
    }
  }

  /// The old version's side of an input that both have.
  const Memory& memoryOf(size_t input) {
    const auto [entry, isNew] = inputs_.try_emplace(input);
    if (!isNew) return entry->second;
    const compare::PortPair& pair = versions_.subject().pairing.inputs[input];
    entry->second.name = versions_.op(kOld).program.inputs[pair.ports[kOld]].name;
    for (const compare::Link& link : pair.links) entry->second.cells.push_back(link.cells[kOld]);
    return entry->second;
  }

  void addProvisos() {
    const compare::Pairing& pairing = versions_.subject().pairing;
    for (size_t output = 0; output < pairing.outputs.size(); ++output) {
      if (!decision_.outputs[output].proof) continue;
      if (!pairing.outputs[output].proviso.empty()) addOnce(guessesOf(output), {pairing.outputs[output].proviso});
      for (size_t input = 0; input < pairing.inputs.size(); ++input) {
        if (!pairing.inputs[input].proviso.empty() && hasASay(kOld, memoryOf(input), output))
          addOnce(guessesOf(output), {pairing.inputs[input].proviso});
      }
    }
  }

  bool hasASay(Side side, const Memory& memory, size_t output) {
    const auto [entry, isNew] = influence_.try_emplace(&memory);
    if (isNew) {
      Memory moved = memory;
      for (ir::Address& cell : moved.cells) cell = decision_.product->placement(side).cell(cell);
      entry->second = environment::probesInfluencedBy(decision_.product->program(), moved);
    }
    return entry->second[decision_.product->differs(output)];
  }

  void proveOnOtherTargets() {
    std::set<std::string> done;
    for (const Side side : kSides) {
      for (const project::OtherTarget& target : versions_.op(side).otherTargets) {
        if (done.insert(target.text).second) proveOn(target);
      }
    }
  }

  void proveOn(const project::OtherTarget& target) {
    compare::Both<const project::Operator*> ops{};
    for (const Side side : kSides) {
      const std::vector<project::OtherTarget>& others = versions_.op(side).otherTargets;
      const auto same = std::ranges::find(others, target.text, &project::OtherTarget::text);
      ops[side] = same == others.end() ? &versions_.op(side) : same->op.get();
    }
    std::vector<bool> stands(result_.proofs.size());
    try {
      if (ops[kOld] != nullptr && ops[kNew] != nullptr) {
        const Versions there(ops, assumptions_, versions_.subject().tolerance, Versions::Guesses::Dropped);
        auto proofs = proveAgain(there);
        for (size_t i = 0; i < stands.size(); ++i) {
          const std::shared_ptr<const compare::Proof>& proof = proofs[nameOf(versions_, i)];
          stands[i] = proof != nullptr && addPremises(there, *proof, i);
        }
      }
    } catch (const InputError&) {
      // Code that cannot even start on that target proves nothing there.
      stands.assign(stands.size(), false);
    }
    for (size_t i = 0; i < stands.size(); ++i) {
      if (decision_.outputs[i].proof && !stands[i])
        addOnce(guessesOf(i), {"the target is " + versions_.op(kNew).target, target.flag});
    }
  }

  /// Adds what a proof needs to the verdict on an output. False if it has no such output.
  bool addPremises(const Versions& of, const compare::Proof& proof, size_t output) {
    size_t own = 0;
    while (own < of.subject().pairing.outputs.size() && nameOf(of, own) != nameOf(versions_, output)) ++own;
    if (own == of.subject().pairing.outputs.size()) return false;
    std::vector<ir::Premise>& premises = result_.verdicts[output].restsOn;
    for (const std::string& text : proof.assumptionsFor(own)) addOnce(premises, {ir::Premise::Kind::Assumption, text});
    // By its text alone, since each product numbers the files in its own way.
    for (const ir::Fault& fault : proof.openErrors())
      addOnce(premises, {ir::Premise::Kind::Error, describe(proof.product->program(), fault)});
    return true;
  }

  void addDeclarations(ir::Verdict& verdict) const {
    for (const Side side : kSides) {
      const environment::Environment& environment = versions_.op(side).environment;
      for (const Memory& memory : environment.memories) {
        if (!memory.declaration.empty()) addOnce(verdict.restsOn, {ir::Premise::Kind::Declaration, memory.declaration});
      }
      for (const std::string& flag : environment.declarations)
        addOnce(verdict.restsOn, {ir::Premise::Kind::Declaration, flag});
    }
  }

  std::string accountOf(const compare::OutputVerdict& output) const {
    std::string account = "No test shows a difference, and no proof was found.";
    std::vector<std::string> names;
    for (size_t i = 0; i < std::min(output.untied.size(), kMostMemoriesNamed); ++i)
      names.push_back("`" + output.untied[i] + "`");
    if (output.untied.size() > names.size())
      names.push_back(fmt::format("{} more", output.untied.size() - names.size()));
    if (names.empty()) return account;
    return account + fmt::format(" It depends on {}, for which tecs could not prove a counterpart in the old version.",
                                 fmt::join(names, ", "));
  }

  void conclude(size_t output) {
    ir::Verdict& verdict = result_.verdicts[output];
    std::shared_ptr<const compare::Proof>& proof = result_.proofs[output];
    if (decision_.outputs[output].witness) {
      verdict = {.status = ir::Status::Reached};
      return;
    }
    if (proof) addPremises(result_.withoutGuesses ? *result_.withoutGuesses : versions_, *proof, output);
    for (const auto& [fault, witness] : decision_.newErrors) {
      const std::string text = describe(decision_.product->program(), fault);
      if (std::ranges::count(verdict.restsOn, text, &ir::Premise::text) != 0)
        verdict.unreachableIf.push_back({"no run commits " + text});
    }
    if (proof && verdict.unreachableIf.empty()) {
      verdict.status = ir::Status::Unreachable;
      verdict.reason = "It is the same in every cycle of every run in which the old version commits no run-time error.";
      return addDeclarations(verdict);
    }
    proof = nullptr;
    verdict.restsOn.clear();
    std::vector<std::string> guesses;
    for (const ir::Guess& guess : verdict.unreachableIf) guesses.push_back(guess.guess);
    verdict.reason = guesses.empty() ? accountOf(decision_.outputs[output])
                                     : fmt::format("It is the same if {}.", fmt::join(guesses, " and "));
  }

  const Versions& versions_;
  const compare::Decision& decision_;
  const std::vector<std::string>& assumptions_;
  compare::Effort effort_;
  ComparisonProofs result_;
  /// By index into Pairing::inputs.
  std::map<size_t, Memory> inputs_;
  /// By memory, then by probe of the product.
  std::map<const Memory*, std::vector<bool>> influence_;
};

}  // namespace

ComparisonProofs confirmComparison(const Versions& versions, const compare::Decision& decision,
                                   const std::vector<std::string>& assumptions, compare::Effort effort) {
  return Confirmation(versions, decision, assumptions, std::move(effort)).run();
}

}  // namespace tecs::pipeline
