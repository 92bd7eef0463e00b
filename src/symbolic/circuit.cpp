#include "symbolic/circuit.h"

#include "symbolic/executor.h"
#include "symbolic/pruning.h"

namespace tecs::symbolic {

std::optional<Circuit> buildCircuit(const ir::Program& program, std::span<const ir::Word> memory,
                                    const Deadline& deadline, const CircuitOptions& options) {
  for (FailedGuesses failedGuesses;;) {
    Circuit circuit;
    circuit.cellTypes = program.cellTypes();
    circuit.instances.resize(program.probeCount);
    circuit.moments.resize(program.probeCount);
    circuit.thresholds = options.thresholds;
    circuit.broken.resize(program.assumptions.size(), logic::kFalse);
    try {
      Executor executor(program, memory, circuit, failedGuesses, options, deadline);
      const FailedGuesses needed = executor.run();
      if (needed == failedGuesses) return pruned(std::move(circuit), executor.loopTails());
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
