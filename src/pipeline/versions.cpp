#include "pipeline/versions.h"

#include <algorithm>

#include "concrete/runner.h"
#include "environment/proof_program.h"
#include "support/error.h"

namespace tecs::pipeline {

using compare::Both;
using compare::kNew;
using compare::kOld;
using compare::kSides;
using compare::Side;
using compare::typeOfCell;
using environment::Memory;

namespace {

coverage::Instrumented withBranchProbes(const project::Operator& op, const std::vector<std::string>& assumptions) {
  return coverage::instrument(op, {.criteria = {}, .assumptions = assumptions});
}

/// An assumption is about the old version, unless it names an input that only the new one has.
Both<std::vector<std::string>> bySide(const project::Operator& old, const std::vector<std::string>& assumptions) {
  Both<std::vector<std::string>> sides;
  for (const std::string& assumption : assumptions) {
    try {
      withBranchProbes(old, {assumption});
      sides[kOld].push_back(assumption);
    } catch (const InputError&) {
      sides[kNew].push_back(assumption);
    }
  }
  return sides;
}

bool isFreeCalibration(const Memory& memory) {
  return memory.role == environment::Role::Calibration && memory.freedom == environment::Freedom::AtStart;
}

}  // namespace

Versions::Versions(const Both<const project::Operator*>& ops, const std::vector<std::string>& assumptions,
                   double tolerance, Guesses guesses)
    : ops_(ops) {
  const Both<std::vector<std::string>> own = bySide(*ops[kOld], assumptions);
  for (const Side side : kSides) {
    instrumented_[side] = withBranchProbes(*ops[side], own[side]);
    subject_.programs[side] = &instrumented_[side].program;
    // No verdict rests on an assert, so those are looked at only once.
    for (const coverage::Property& property : instrumented_[side].properties) {
      if (guesses == Guesses::Kept) subject_.asserts[side].push_back(property.violation);
    }
    // What a formula remembers has no counterpart.
    const size_t firstOfFormulas = ops[side]->program.initialMemory.size();
    for (size_t cell = firstOfFormulas; cell < instrumented_[side].program.initialMemory.size(); ++cell)
      subject_.untied[side].insert(static_cast<ir::Address>(cell));
  }
  subject_.pairing = compare::pairPorts(subject_.programs, [&](const Both<ir::TypeId>& types) {
    return std::ranges::includes(ops[kNew]->spans.membersOf(types[kNew]), ops[kOld]->spans.membersOf(types[kOld]));
  });
  subject_.tolerance = tolerance;
  if (guesses == Guesses::Dropped) dropGuesses();
}

std::set<size_t> Versions::resultsOfStubs() const {
  std::set<size_t> indexes;
  for (size_t i = 0; i < subject_.pairing.inputs.size(); ++i) {
    const auto isOfAStub = [&](Side side) {
      const ir::Program& program = ops_[side]->program;
      const ir::Port& port = program.inputs[subject_.pairing.inputs[i].ports[side]];
      // The others are imported constants.
      return port.stubbed && program.variableAt(port.address).name.starts_with("tecs_");
    };
    if (std::ranges::any_of(kSides, isOfAStub)) indexes.insert(i);
  }
  return indexes;
}

bool Versions::hasGuesses() const {
  const auto guessesMemory = [](const project::Operator* op) { return !op->environment.guesses().empty(); };
  return std::ranges::any_of(ops_, guessesMemory) || !resultsOfStubs().empty();
}

void Versions::dropGuesses() {
  subject_.unsharedInputs = resultsOfStubs();
  Both<environment::Environment> environments{ops_[kOld]->environment, ops_[kNew]->environment};
  const auto startsLate = [&](Side side) {
    return environments[side].startReadsFreeMemory && !environments[side].guesses().empty();
  };
  runInStep_ = startsLate(kOld) == startsLate(kNew);
  for (const Side side : kSides) {
    for (const Memory* memory : environments[side].guesses())
      subject_.untied[side].insert(memory->cells.begin(), memory->cells.end());
  }
  // The product gives these cells the old version's values, so the new version must not free them again.
  for (Memory& memory : environments[kNew].memories) {
    if (pairCalibration(memory)) memory.cells.clear();
  }
  presetOutputs(environments, startsLate(kOld));
  for (const Side side : kSides) {
    withoutGuesses_[side] =
        environment::proofProgram(instrumented_[side].program, environments[side], environments[side].guesses());
    subject_.programs[side] = &withoutGuesses_[side];
  }
}

/// An output that no code reads, and that only the caller may write, starts each cycle alike in both versions if the
/// start-up and the last cycle have left it alike. The product frees such cells, so the versions must not.
void Versions::presetOutputs(Both<environment::Environment>& environments, bool startsInACycle) {
  Both<std::set<ir::Address>> cells;
  for (const Side side : kSides) {
    for (const Memory& memory : environments[side].memories) {
      if (memory.isOnlyAnOutput && memory.isGuessed() && memory.freedom <= environment::Freedom::EachCycle)
        cells[side].insert(memory.cells.begin(), memory.cells.end());
    }
    if (cells[side].empty()) return;
  }
  const concrete::Runner oldStart(concrete::compile(ops_[kOld]->program));
  const concrete::Runner newStart(concrete::compile(ops_[kNew]->program));
  Both<std::set<ir::Address>> preset;
  for (const compare::PortPair& pair : subject_.pairing.outputs) {
    for (const compare::Link& link : pair.links) {
      const auto scalarOf = [&](Side side) { return typeOfCell(ops_[side]->program, link.cells[side]).scalar; };
      if (!cells[kOld].contains(link.cells[kOld]) || !cells[kNew].contains(link.cells[kNew])) continue;
      if (!link.mapping.isPlain() || scalarOf(kOld) != scalarOf(kNew)) continue;
      if (!startsInACycle && oldStart.memory()[link.cells[kOld]] != newStart.memory()[link.cells[kNew]]) continue;
      subject_.presetOutputs.push_back(link);
      for (const Side side : kSides) preset[side].insert(link.cells[side]);
    }
  }
  for (const Side side : kSides) {
    for (Memory& memory : environments[side].memories)
      std::erase_if(memory.cells, [&](ir::Address cell) { return preset[side].contains(cell); });
  }
}

/// One whose first value has changed is no longer the same calibration, and stays free on its own.
bool Versions::pairCalibration(const Memory& memory) {
  const std::vector<Memory>& earlier = ops_[kOld]->environment.memories;
  const auto old = std::ranges::find(earlier, memory.name, &Memory::name);
  if (!isFreeCalibration(memory) || old == earlier.end() || !isFreeCalibration(*old)) return false;
  if (old->cells.size() != memory.cells.size()) return false;
  std::vector<compare::Link> links;
  for (size_t i = 0; i < memory.cells.size(); ++i) {
    const compare::Link link{{old->cells[i], memory.cells[i]}};
    const auto typeOf = [&](Side side) -> const ir::Type& { return typeOfCell(ops_[side]->program, link.cells[side]); };
    const auto firstValueOf = [&](Side side) { return ops_[side]->program.initialMemory[link.cells[side]]; };
    if (typeOf(kOld).kind != typeOf(kNew).kind || typeOf(kOld).scalar != typeOf(kNew).scalar) return false;
    if (typeOf(kOld).kind == ir::TypeKind::Pointer || firstValueOf(kOld) != firstValueOf(kNew)) return false;
    links.push_back(link);
  }
  subject_.calibrations.insert(subject_.calibrations.end(), links.begin(), links.end());
  return true;
}

}  // namespace tecs::pipeline
