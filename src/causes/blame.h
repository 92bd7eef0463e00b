#pragma once

#include <cstdint>
#include <map>
#include <unordered_map>
#include <vector>

namespace tecs::causes {

/// Something that may be why logic is dead: an unreachable objective, by its index, or after those an Origin.
using Suspect = uint32_t;

/// Whether something can happen. If not, it names the suspects without which it could.
using Blame = uint32_t;
constexpr Blame kPossible = 0;
/// It could not happen even if all dead code ran.
constexpr Blame kImpossible = 1;

class Blames {
 public:
  Blame of(Suspect suspect) { return intern({suspect}); }
  const std::vector<Suspect>& suspectsOf(Blame blame) const { return sets_[blame]; }

  /// Of something for which one of two things is enough.
  Blame either(Blame a, Blame b);
  /// Of something that needs two things. The first takes the blame if it can.
  static Blame both(Blame a, Blame b) { return a == kPossible || b == kImpossible ? b : a; }

 private:
  Blame intern(std::vector<Suspect> suspects);

  std::vector<std::vector<Suspect>> sets_{2};
  std::map<std::vector<Suspect>, Blame> numbers_;
  std::unordered_map<uint64_t, Blame> unions_;
};

}  // namespace tecs::causes
