#pragma once

#include <cstdint>

namespace tecs::logic {

/// How words are read as whole numbers. With Ignored, words of 32 bits and more never wrap. That is no longer
/// what the terms mean, and serves only for guesses.
enum class Wrapping : uint8_t { Exact, Ignored };

}  // namespace tecs::logic
