#pragma once

#include <cstdint>

namespace tecs::drivers {

/// Another test generator, for which tecs can write a driver.
enum class Tool : uint8_t { Klee, Afl, Cbmc };

}  // namespace tecs::drivers
