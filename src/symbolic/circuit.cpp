#include "symbolic/circuit.h"

#include <algorithm>

#include "logic/evaluator.h"
#include "symbolic/executor.h"
#include "symbolic/pruning.h"

namespace tecs::symbolic {

uint64_t Circuit::bitsFor(logic::Term variable, ir::Word word) const {
  if (const uint32_t targets = symbolOf(variable).targets; targets != ir::kNone)
    word = std::ranges::lower_bound(pointerTargets[targets], word) - pointerTargets[targets].begin();
  return allowedValue(terms, variable, word);
}

ir::Word Circuit::wordFor(logic::Term variable, uint64_t bits) const {
  const uint32_t targets = symbolOf(variable).targets;
  return targets == ir::kNone ? bits
                              : pointerTargets[targets][std::min<size_t>(bits, pointerTargets[targets].size() - 1)];
}

std::optional<Circuit> buildCircuit(const ir::Program& program, std::span<const ir::Word> memory,
                                    const Deadline& deadline, const CircuitOptions& options) {
  for (FailedGuesses failedGuesses{.looseTypes = options.looseTypes};;) {
    Circuit circuit;
    circuit.cellTypes = program.cellTypes();
    circuit.instances.resize(program.probeCount);
    circuit.moments.resize(program.probeCount);
    circuit.thresholds = options.thresholds;
    circuit.looseTypes = failedGuesses.looseTypes;
    circuit.broken.resize(program.assumptions.size(), logic::kFalse);
    try {
      Executor executor(program, memory, circuit, failedGuesses, options, deadline);
      const FailedGuesses needed = executor.run();
      // A cut would hide what has influenced its terms.
      const std::vector<LoopTail> expendable =
          options.followsInfluence ? std::vector<LoopTail>() : executor.loopTails();
      if (needed == failedGuesses) return pruned(std::move(circuit), expendable);
      failedGuesses = needed;
    } catch (const TooLarge&) {
      return std::nullopt;
    }
  }
}

ir::Word inputValue(const ir::Type& type, uint64_t bits) {
  const ir::Word value = ir::normalize(type.scalar, bits);
  return ir::isLegalInput(type, value) ? value : ir::plainValue(type);
}

}  // namespace tecs::symbolic
