#include "testing/paths.h"

namespace tecs::testing {

std::filesystem::path sourceFolder() { return TECS_SOURCE_DIR; }
std::filesystem::path buildFolder() { return TECS_BINARY_DIR; }

}  // namespace tecs::testing
