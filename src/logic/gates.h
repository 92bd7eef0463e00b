#pragma once

#include <array>
#include <vector>

#include "logic/sat.h"

namespace tecs::logic {

/// A gate's output, perhaps inverted.
struct Bit {
  uint32_t code = 0;

  Bit operator!() const { return {code ^ 1}; }
  uint32_t gate() const { return code >> 1; }
  bool inverted() const { return (code & 1) != 0; }
  bool isConstant() const { return code < 2; }
  auto operator<=>(const Bit&) const = default;
};
constexpr Bit kZero{0};
constexpr Bit kOne{1};

/// A structurally hashed graph of gates. A gate gets its clauses, in Tseitin's encoding, when a question first
/// reaches it. The clauses only define its output, so those that are left out change no answer.
class Gates {
 public:
  Gates();

  /// It takes the value `idle` for as long as no clause mentions it.
  Bit input(bool idle = false);
  Bit both(Bit a, Bit b);
  Bit either(Bit a, Bit b) { return !both(!a, !b); }
  Bit differ(Bit a, Bit b);
  Bit choose(Bit condition, Bit then, Bit otherwise);
  Bit majority(Bit a, Bit b, Bit c);

  void require(std::initializer_list<Bit> clause);
  Answer solve(std::span<const Bit> assumptions, const Budget& budget);
  /// These two hold until the next clause or question.
  bool valueOf(Bit bit);
  bool isInCore(Bit assumption) const { return sat_.isInCore(literalOf(assumption)); }

  size_t encodedSize() const { return sat_.variables(); }

 private:
  enum class Kind : uint8_t { Input, And, Xor, Mux, Majority };
  struct Gate {
    Kind kind = Kind::Input;
    bool value = false;
    std::array<Bit, 3> in{};
    int variable = 0;
    /// The question for which `value` was computed.
    uint32_t answered = 0;
  };

  Bit intern(Kind kind, Bit a, Bit b, Bit c);
  size_t slotOf(Kind kind, const std::array<Bit, 3>& in) const;
  /// Calls `finish` on the gates below `root` that are not `done`, inputs first.
  template <class Done, class Finish>
  void walk(Bit root, Done done, Finish finish);
  int encode(Bit bit);
  void addClauses(const Gate& gate);
  int literalOf(Bit bit) const { return bit.inverted() ? -gates_[bit.gate()].variable : gates_[bit.gate()].variable; }

  Sat sat_;
  std::vector<Gate> gates_;
  /// Open addressing over gates_; zero is free.
  std::vector<uint32_t> index_;
  std::vector<uint32_t> pending_;
  uint32_t questions_ = 0;
};

}  // namespace tecs::logic
