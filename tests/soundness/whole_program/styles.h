#pragma once

#include "soundness/whole_program/draft.h"

/// Each of these chooses an interface, has the parts added, and lays them out in files as its generator would.
namespace tecs::soundness::whole {

void writeByHand(Draft& draft);
void writeEfmi(Draft& draft);
void writeEmbeddedCoder(Draft& draft);
void writeHeptagon(Draft& draft);
void writeKcg(Draft& draft);
void writeLustre(Draft& draft);
void writeScadeOne(Draft& draft);
void writeYakindu(Draft& draft);

}  // namespace tecs::soundness::whole
