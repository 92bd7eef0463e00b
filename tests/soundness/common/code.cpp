#include "soundness/common/code.h"

#include <algorithm>
#include <cctype>

namespace tecs::soundness {
namespace {

std::string filled(const std::string& pattern, const std::map<std::string, Code>& values, std::string Code::* version) {
  std::string text;
  size_t done = 0;
  for (size_t at = pattern.find('$'); at != std::string::npos; at = pattern.find('$', at + 1)) {
    size_t end = std::min(pattern.find_first_not_of("abcdefghijklmnopqrstuvwxyz", at + 1), pattern.size());
    if (std::isdigit(static_cast<unsigned char>(pattern[at + 1])) != 0) end = at + 2;
    if (end == at + 1) continue;
    text += pattern.substr(done, at - done) + values.at(pattern.substr(at + 1, end - at - 1)).*version;
    done = end;
  }
  return text + pattern.substr(done);
}

}  // namespace

Code fillNames(const Code& pattern, const std::map<std::string, Code>& values) {
  return {filled(pattern.plain, values, &Code::plain), filled(pattern.twin, values, &Code::twin)};
}

Code fill(const Code& pattern, std::initializer_list<Code> values) {
  std::map<std::string, Code> named;
  for (const Code& value : values) named.emplace(std::to_string(named.size() + 1), value);
  return fillNames(pattern, named);
}

// A Boolean expression is a word: bit 0 is its value, and bits 2k+1 and 2k+2 say that condition k
// is true, or false, and is not masked.
const char* const kMarkingHelpers = R"(
typedef unsigned long long word;
HELPER word condition(int k, int holds) { return holds ? 1 | 2ull << 2 * k : 4ull << 2 * k; }
HELPER word both(word a, word b) { return (a & b & 1) | (((b & 1 ? a : 0) | (a & 1 ? b : 0)) & ~1ull); }
HELPER word either(word a, word b) { return 1 ^ both(1 ^ a, 1 ^ b); }
HELPER word differ(word a, word b) { return a ^ b; }
HELPER word same(word a, word b) { return 1 ^ a ^ b; }
#define AND_THEN(a, b) ({ word left = a; left & 1 ? both(left, b) : left; })
#define OR_ELSE(a, b) ({ word left = a; left & 1 ? left : either(left, b); })
HELPER int decide(int first, word result) {
  for (word rest = result >> 1; rest != 0; rest &= rest - 1) marks[first + __builtin_ctzll(rest)] = 1;
  return result & 1;
}
HELPER int branch(int first, int holds) { marks[first + !holds] = 1; return holds; }
)";

}  // namespace tecs::soundness
