#pragma once

#include <cstddef>
#include <string>

namespace tecs::results {

/// Such as `99.8%`. It is rounded down, so that 100.0% always means all. Of nothing, it is 0.0%.
inline std::string percentage(size_t part, size_t whole) {
  const size_t tenths = whole == 0 ? 0 : part * 1000 / whole;
  return std::to_string(tenths / 10) + "." + std::to_string(tenths % 10) + "%";
}

}  // namespace tecs::results
