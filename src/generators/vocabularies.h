#pragma once

#include "ir/vocabulary.h"

/// What the names that each generator makes up stand for.
namespace tecs::generators {

ir::Meaning meaningInScade(const ir::Declared& declared);
ir::Meaning meaningInKcg5(const ir::Declared& declared);
ir::Meaning meaningInSimulink(const ir::Declared& declared);
ir::Meaning meaningInHeptagon(const ir::Declared& declared);
ir::Meaning meaningInLustre(const ir::Declared& declared);

}  // namespace tecs::generators
