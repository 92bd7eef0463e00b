#pragma once

#include <vector>

#include "ir/test.h"
#include "symbolic/cone.h"

namespace tecs::search {

/// A value for each input of a cone.
using Letter = std::vector<ir::Change>;

/// Letters that between them are likely to do all that the cone's inputs can: every value of a narrow input, and one
/// of each kind for an input that is compared with constants. Empty if there would be too many.
std::vector<Letter> alphabetOf(const ir::Program& program, const symbolic::Circuit& circuit,
                               const symbolic::Cone& cone);

}  // namespace tecs::search
