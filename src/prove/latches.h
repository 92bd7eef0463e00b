#pragma once

#include "prove/system.h"

namespace tecs::prove {

/// A flag is often written under the same condition as some data, and says whether that holds anything yet: the last
/// message and whether it is valid. For the memories of `bad`, this guesses that such data has just one value while
/// its flag is true, or while it is false, wherever the samples agree. The miner would come upon each of these only
/// after a hard question, and a message has hundreds of fields.
std::vector<Cube> guessLatches(System& system, Samples& samples, logic::Term bad);

}  // namespace tecs::prove
