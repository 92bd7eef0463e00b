// Each word is its value as a signed number. What is not linear may be any number of its width.

#include "integers.h"

#include <algorithm>
#include <bit>
#include <map>

namespace checker {
namespace {

constexpr size_t kMostTerms = 30'000, kLeastSums = 2;

using Key = std::pair<int, Term>;

class Translation {
 public:
  Translation(const Terms& terms, bool fromStart, z3::solver& solver)
      : terms_(terms), fromStart_(fromStart), solver_(solver) {}

  /// A Boolean for one bit, else a number. Its operands have been translated.
  void add(const Key& key) {
    const Node& node = terms_[key.second];
    std::vector<z3::expr> in;
    for (const Key& operand : operandsOf(terms_, key, fromStart_)) in.push_back(known_.at(operand));
    if (node.op == Op::Variable && !in.empty()) {
      known_.emplace(key, in[0]);
    } else if (node.op == Op::Ite) {
      known_.emplace(key, z3::ite(in[0], in[1], in[2]));
    } else {
      known_.emplace(key, node.width == 1 ? truth(node, in) : number(node, in));
    }
  }

  const z3::expr& operator[](const Key& key) const { return known_.at(key); }

 private:
  z3::expr power(unsigned bits) {
    return bits == 64 ? z3_.int_val("18446744073709551616") : z3_.int_val(uint64_t{1} << bits);
  }

  z3::expr asUnsigned(Term t, const z3::expr& value) {
    if (value.is_bool()) return z3::ite(value, z3_.int_val(1), z3_.int_val(0));
    return terms_[t].low >= 0 ? value : z3::ite(value < 0, value + power(terms_.width(t)), value);
  }

  /// `isNear` if it wraps around at most once.
  z3::expr wrap(const z3::expr& exact, unsigned bits, bool isNear) {
    const z3::expr half = power(bits - 1), whole = power(bits);
    if (isNear) return z3::ite(exact >= half, exact - whole, z3::ite(exact < -half, exact + whole, exact));
    return z3::ite(exact >= -half && exact < half, exact, z3::mod(exact + half, whole) - half);
  }

  z3::expr unknown(const Node& node) {
    z3::expr value = z3_.constant(z3_.int_symbol(unknowns_++), node.width == 1 ? z3_.bool_sort() : z3_.int_sort());
    if (node.width > 1) solver_.add(value >= z3_.int_val(node.low) && value <= z3_.int_val(node.high));
    return value;
  }

  z3::expr truth(const Node& node, const std::vector<z3::expr>& in) {
    if (node.op == Op::Constant) return z3_.bool_val(node.value != 0);
    if (node.op == Op::Not) return !in[0];
    if (node.op == Op::And) return in[0] && in[1];
    if (node.op == Op::Or) return in[0] || in[1];
    if (node.op == Op::Xor) return in[0] != in[1];
    if (node.op == Op::Equal) return in[0] == in[1];
    if (node.op == Op::ULess) return asUnsigned(node.a, in[0]) < asUnsigned(node.b, in[1]);
    if (node.op == Op::SLess && in[0].is_int()) return in[0] < in[1];
    if (node.op == Op::Extract) return z3::mod(in[0] / power(node.value), 2) == 1;
    return unknown(node);
  }

  z3::expr number(const Node& node, const std::vector<z3::expr>& in) {
    const unsigned bits = node.width;
    const bool byConstant = node.b != kNone && terms_.isConstant(node.b);
    const uint64_t constant = terms_[node.b].value;
    if (node.op == Op::Constant) return z3_.int_val(node.low);
    if (node.op == Op::Not) return -in[0] - 1;
    if (node.op == Op::Add) return wrap(in[0] + in[1], bits, true);
    if (node.op == Op::Sub) return wrap(in[0] - in[1], bits, true);
    if (node.op == Op::ZExtend) return asUnsigned(node.a, in[0]);
    if (node.op == Op::SExtend && in[0].is_int()) return in[0];
    if (node.op == Op::Extract) return wrap(node.value == 0 ? in[0] : in[0] / power(node.value), bits, false);
    if (node.op == Op::Mul && byConstant) return wrap(in[0] * in[1], bits, false);
    if (node.op == Op::And && byConstant && constant == uint64_t{1} << (bits - 1))
      return z3::ite(in[0] < 0, in[1], z3_.int_val(0));
    if (node.op == Op::And && byConstant && std::has_single_bit(constant + 1) && terms_[node.b].low > 0) {
      const z3::expr modulus = power(std::bit_width(constant));
      return z3::ite(in[0] >= 0 && in[0] < modulus, in[0], z3::mod(in[0], modulus));
    }
    if ((node.op == Op::SDiv || node.op == Op::SRem) && byConstant && terms_[node.b].low > 0) {
      const z3::expr quotient = z3::ite(in[0] >= 0, in[0] / in[1], -(-in[0] / in[1]));
      return node.op == Op::SDiv ? quotient : in[0] - quotient * in[1];
    }
    return unknown(node);
  }

  const Terms& terms_;
  bool fromStart_;
  z3::solver& solver_;
  z3::context& z3_ = solver_.ctx();
  std::map<Key, z3::expr> known_;
  int unknowns_ = 0;
};

}  // namespace

bool isImpossibleOnIntegers(const Terms& terms, const Question& question, z3::context& z3, const Effort& effort) {
  std::vector<Key> roots;
  for (const Literal& literal : question.literals) roots.emplace_back(literal.cycle, literal.term);
  std::set<Key> cone;
  size_t sums = 0;
  for (std::vector<Key> pending = roots; !pending.empty() && cone.size() <= kMostTerms;) {
    const Key key = pending.back();
    pending.pop_back();
    if (!cone.insert(key).second) continue;
    const Node& node = terms[key.second];
    if (node.width == 0) return false;
    sums += (node.op == Op::Add || node.op == Op::Sub) && !terms.isConstant(node.b) ? 1 : 0;
    std::ranges::copy(operandsOf(terms, key, question.fromStart), std::back_inserter(pending));
    if (node.op == Op::Variable) pending.push_back(roots.emplace_back(key.first, terms.about(key.second).constraint));
  }
  if (cone.size() > kMostTerms || sums < kLeastSums) return false;

  z3::solver solver(z3, z3::solver::simple());
  solver.set("timeout", static_cast<unsigned>(std::clamp(effort.secondsLeft(), 0.001, 1e6) * 1000));
  Translation translation(terms, question.fromStart, solver);
  for (const Key& key : cone) translation.add(key);
  for (const Key& root : roots) solver.add(translation[root]);
  return solver.check() == z3::unsat;
}

}  // namespace checker
