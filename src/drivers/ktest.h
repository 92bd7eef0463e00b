#pragma once

#include <string_view>
#include <vector>

namespace tecs::drivers {

/// One symbolic object of a KLEE test, with the bytes that it was given.
struct KtestObject {
  std::string_view name;
  std::string_view bytes;
};

/// Reads a .ktest file of version 1 to 3. The result points into `file`. Throws InputError.
std::vector<KtestObject> parseKtest(std::string_view file);

}  // namespace tecs::drivers
