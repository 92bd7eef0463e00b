#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace tecs::frontend {

/// What C leaves to the target.
struct DataModel {
  unsigned intBits = 0;
  unsigned longBits = 0;
  unsigned pointerBits = 0;
  unsigned doubleBits = 0;
  /// Of `long long` in a struct, in bytes. No type that tecs models has more.
  unsigned alignment = 0;
  bool charIsSigned = false;
  bool hasShortEnums = false;
  bool isBigEndian = false;
  bool hasMicrosoftBitFields = false;
};

/// The parts of it in which common targets differ.
enum class Trait : uint8_t { LongWidth, CharSign, EnumWidth };

/// What Clang makes of these flags. Nothing if it rejects them.
std::optional<DataModel> dataModelOf(const std::vector<std::string>& flags);

}  // namespace tecs::frontend
