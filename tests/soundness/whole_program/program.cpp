#include "soundness/whole_program/program.h"

#include <array>

#include "soundness/whole_program/styles.h"

namespace tecs::soundness::whole {

Program generate(uint64_t seed, const std::set<unsigned>& partsLeftOut) {
  // Hand-written code has the most kinds of part, and Embedded Coder the most interfaces.
  static constexpr std::array kStyles{writeByHand,  writeKcg,           writeByHand, writeEmbeddedCoder, writeByHand,
                                      writeYakindu, writeScadeOne,      writeByHand, writeHeptagon,      writeKcg,
                                      writeByHand,  writeEmbeddedCoder, writeLustre, writeByHand,        writeEfmi};
  Draft draft(seed, partsLeftOut);
  kStyles[seed % kStyles.size()](draft);
  return draft.finish();
}

}  // namespace tecs::soundness::whole
