#include "logic/gates.h"

#include <algorithm>
#include <bit>

#include "support/random.h"

namespace tecs::logic {
namespace {

// A power of two. Most questions are small, and the index grows as needed.
constexpr size_t kFirstIndexSize = 256;
// The cost of making gates.
constexpr uint32_t kGatesPerTick = 16;

}  // namespace

Gates::Gates() : gates_(1), index_(kFirstIndexSize) {
  gates_[0].variable = sat_.newVariable();
  sat_.addClause({-gates_[0].variable});
}

size_t Gates::slotOf(Kind kind, const std::array<Bit, 3>& in) const {
  const size_t mask = index_.size() - 1;
  size_t slot = mixBits((in[0].code | uint64_t{in[1].code} << 32) +
                        (in[2].code * 8ULL + static_cast<uint64_t>(kind)) * 0x9e3779b97f4a7c15ULL) &
                mask;
  while (index_[slot] != 0 && (gates_[index_[slot]].kind != kind || gates_[index_[slot]].in != in))
    slot = (slot + 1) & mask;
  return slot;
}

Bit Gates::intern(Kind kind, Bit a, Bit b, Bit c) {
  if (gates_.size() * 2 >= index_.size()) {
    index_.assign(std::bit_ceil(gates_.size() * 4), 0);
    for (uint32_t g = 1; g < gates_.size(); ++g) {
      if (gates_[g].kind != Kind::Input) index_[slotOf(gates_[g].kind, gates_[g].in)] = g;
    }
  }
  uint32_t& entry = index_[slotOf(kind, {a, b, c})];
  if (entry == 0) {
    entry = static_cast<uint32_t>(gates_.size());
    gates_.push_back({kind, false, {a, b, c}});
    if (entry % kGatesPerTick == 0) Work::spend(1);
  }
  return {entry << 1};
}

Bit Gates::input(bool idle) {
  gates_.push_back({Kind::Input, idle});
  return {static_cast<uint32_t>(gates_.size() - 1) << 1};
}

Bit Gates::both(Bit a, Bit b) {
  if (b < a) std::swap(a, b);
  if (a == kZero || a == !b) return kZero;
  if (a == kOne || a == b) return b;
  return intern(Kind::And, a, b, kZero);
}

Bit Gates::differ(Bit a, Bit b) {
  if (b < a) std::swap(a, b);
  const uint32_t flip = (a.code ^ b.code) & 1;
  a.code &= ~1U;
  b.code &= ~1U;
  if (a == b) return {kZero.code ^ flip};
  const Bit plain = a == kZero ? b : intern(Kind::Xor, a, b, kZero);
  return {plain.code ^ flip};
}

Bit Gates::choose(Bit condition, Bit then, Bit otherwise) {
  if (condition.inverted()) return choose(!condition, otherwise, then);
  if (condition == kZero || then == otherwise) return otherwise;
  if (then == kOne || then == condition) return either(condition, otherwise);
  if (then == kZero || then == !condition) return both(!condition, otherwise);
  if (otherwise == kZero || otherwise == condition) return both(condition, then);
  if (otherwise == kOne || otherwise == !condition) return either(!condition, then);
  if (then == !otherwise) return differ(condition, otherwise);
  if (then.inverted()) return !intern(Kind::Mux, condition, !then, !otherwise);
  return intern(Kind::Mux, condition, then, otherwise);
}

Bit Gates::majority(Bit a, Bit b, Bit c) {
  if (b < a) std::swap(a, b);
  if (c < b) std::swap(b, c);
  if (b < a) std::swap(a, b);
  if (a.isConstant()) return a == kOne ? either(b, c) : both(b, c);
  if (a.gate() == b.gate()) return a == b ? a : c;
  if (b.gate() == c.gate()) return b == c ? b : a;
  return a.inverted() ? !intern(Kind::Majority, !a, !b, !c) : intern(Kind::Majority, a, b, c);
}

template <class Done, class Finish>
void Gates::walk(Bit root, Done done, Finish finish) {
  pending_.push_back(root.gate());
  while (!pending_.empty()) {
    Gate& gate = gates_[pending_.back()];
    const size_t depth = pending_.size();
    if (!done(gate)) {
      if (gate.kind != Kind::Input) {
        for (const Bit in : gate.in) {
          if (!done(gates_[in.gate()])) pending_.push_back(in.gate());
        }
      }
      if (pending_.size() > depth) continue;
      finish(gate);
    }
    pending_.pop_back();
  }
}

void Gates::addClauses(const Gate& gate) {
  const int out = gate.variable;
  const int a = literalOf(gate.in[0]);
  const int b = literalOf(gate.in[1]);
  const int c = literalOf(gate.in[2]);
  if (gate.kind == Kind::And) {
    sat_.addClause({-out, a});
    sat_.addClause({-out, b});
    sat_.addClause({out, -a, -b});
    return;
  }
  for (const int sign : {1, -1}) {
    if (gate.kind == Kind::Xor) {
      sat_.addClause({-out, sign * a, sign * b});
      sat_.addClause({out, sign * a, -sign * b});
    } else if (gate.kind == Kind::Mux) {
      sat_.addClause({-a, sign * b, -sign * out});
      sat_.addClause({a, sign * c, -sign * out});
    } else if (gate.kind == Kind::Majority) {
      sat_.addClause({sign * a, sign * b, -sign * out});
      sat_.addClause({sign * a, sign * c, -sign * out});
      sat_.addClause({sign * b, sign * c, -sign * out});
    }
  }
}

int Gates::encode(Bit bit) {
  walk(
      bit, [](const Gate& gate) { return gate.variable != 0; },
      [&](Gate& gate) {
        gate.variable = sat_.newVariable();
        addClauses(gate);
        Work::spend(1);
      });
  return literalOf(bit);
}

void Gates::require(std::initializer_list<Bit> clause) {
  if (std::ranges::find(clause, kOne) != clause.end()) return;
  std::vector<int> literals;
  for (const Bit bit : clause) literals.push_back(encode(bit));
  sat_.addClause(literals);
}

Answer Gates::solve(std::span<const Bit> assumptions, const Budget& budget) {
  std::vector<int> literals;
  for (const Bit bit : assumptions) literals.push_back(encode(bit));
  ++questions_;
  return sat_.solve(literals, budget);
}

bool Gates::valueOf(Bit bit) {
  const auto known = [&](Bit b) {
    const Gate& gate = gates_[b.gate()];
    return (gate.variable != 0 ? sat_.isTrue(gate.variable) : gate.value) != b.inverted();
  };
  walk(
      bit,
      [&](const Gate& gate) { return gate.variable != 0 || gate.kind == Kind::Input || gate.answered == questions_; },
      [&](Gate& gate) {
        const bool a = known(gate.in[0]);
        const bool b = known(gate.in[1]);
        const bool c = known(gate.in[2]);
        switch (gate.kind) {
          case Kind::And: gate.value = a && b; break;
          case Kind::Xor: gate.value = a != b; break;
          case Kind::Mux: gate.value = a ? b : c; break;
          default: gate.value = a == b ? a : c; break;
        }
        gate.answered = questions_;
      });
  return known(bit);
}

}  // namespace tecs::logic
