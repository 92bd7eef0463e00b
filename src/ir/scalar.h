#pragma once

#include <bit>
#include <cstdint>

namespace tecs::ir {

/// The content of one memory cell. Signed integers are sign-extended, unsigned ones zero-extended,
/// and reals are their IEEE bits (a float's in the low half).
using Word = uint64_t;
/// The number of a memory cell.
using Address = uint32_t;

enum class Scalar : uint8_t { I8, U8, I16, U16, I32, U32, I64, U64, F32, F64, Pointer };

constexpr bool isReal(Scalar s) { return s == Scalar::F32 || s == Scalar::F64; }
constexpr bool isSigned(Scalar s) {
  return s == Scalar::I8 || s == Scalar::I16 || s == Scalar::I32 || s == Scalar::I64;
}

constexpr unsigned bitsOf(Scalar s) {
  switch (s) {
    case Scalar::I8:
    case Scalar::U8: return 8;
    case Scalar::I16:
    case Scalar::U16: return 16;
    case Scalar::I32:
    case Scalar::U32:
    case Scalar::F32: return 32;
    default: return 64;
  }
}

/// The word of type `s` that has the low bits of `bits`.
constexpr Word normalize(Scalar s, uint64_t bits) {
  const unsigned spare = 64 - bitsOf(s);
  return isSigned(s) ? static_cast<Word>(static_cast<int64_t>(bits << spare) >> spare) : bits << spare >> spare;
}

inline double toReal(Scalar s, Word word) {
  return s == Scalar::F32 ? std::bit_cast<float>(static_cast<uint32_t>(word)) : std::bit_cast<double>(word);
}

/// Of an integer or a real. A 64-bit integer may be rounded.
inline double toNumber(Scalar s, Word word) {
  if (isReal(s)) return toReal(s, word);
  return isSigned(s) ? static_cast<double>(static_cast<int64_t>(word)) : static_cast<double>(word);
}

inline Word fromReal(Scalar s, double value) {
  return s == Scalar::F32 ? std::bit_cast<uint32_t>(static_cast<float>(value)) : std::bit_cast<uint64_t>(value);
}

/// A pointer knows how many elements of its array lie before it and from it on, so that every
/// access is checked. Null is the zero word.
struct Pointer {
  static constexpr unsigned kAddressBits = 26;
  static constexpr unsigned kCountBits = 19;
  static constexpr uint32_t kMaxAddress = (1U << kAddressBits) - 1;
  static constexpr uint32_t kMaxCount = (1U << kCountBits) - 1;

  Address address = 0;
  uint32_t before = 0;
  uint32_t remaining = 0;

  constexpr Word pack() const {
    return address | Word{before} << kAddressBits | Word{remaining} << (kAddressBits + kCountBits);
  }
  static constexpr Pointer unpack(Word word) {
    return {static_cast<Address>(word & kMaxAddress), static_cast<uint32_t>(word >> kAddressBits) & kMaxCount,
            static_cast<uint32_t>(word >> (kAddressBits + kCountBits))};
  }
};

/// What a cell holds until it is first assigned: a signalling NaN that no arithmetic produces.
constexpr Word kUndefined = 0x7ff4'5eed'dead'c0deULL;

}  // namespace tecs::ir
