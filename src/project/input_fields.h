#pragma once

#include "generators/generator.h"

namespace tecs::project {

/// Of the structs that hand-written code is given or exports: the lvalues of the largest parts that it reads and never
/// writes. Also refuses a pointer parameter that is used as an array, since a test could not tell its length.
std::vector<std::string> inputFieldsOf(sources::Sources& sources, const generators::Generator& generator,
                                       const std::string& root, const ir::Program& program);

}  // namespace tecs::project
