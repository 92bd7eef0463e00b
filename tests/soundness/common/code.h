#pragma once

#include <concepts>
#include <initializer_list>
#include <map>
#include <string>
#include <utility>

namespace tecs::soundness {

/// C text twice: as tecs reads it, and as its twin, which also records what it covers.
struct Code {
  std::string plain;
  std::string twin;

  Code() = default;
  Code(const char* both) : plain(both), twin(both) {}
  Code(const std::string& both) : plain(both), twin(both) {}
  Code(std::integral auto number) : Code(std::to_string(number)) {}
  Code(std::string plain, std::string twin) : plain(std::move(plain)), twin(std::move(twin)) {}

  Code& operator+=(const Code& more) {
    plain += more.plain;
    twin += more.twin;
    return *this;
  }
  friend Code operator+(Code a, const Code& b) { return a += b; }
};

inline Code plainOnly(const Code& code) { return {code.plain, ""}; }
inline Code twinOnly(const Code& code) { return {"", code.twin}; }

/// Replaces each `$name`, where a name is one digit or a run of lower-case letters.
Code fillNames(const Code& pattern, const std::map<std::string, Code>& values);
/// Replaces `$1`, `$2` and so on.
Code fill(const Code& pattern, std::initializer_list<Code> values);

/// C functions by which a twin records branch outcomes and masking MC/DC. They need `marks`, an array of bytes, and a
/// macro HELPER with their storage class.
extern const char* const kMarkingHelpers;

}  // namespace tecs::soundness
