#pragma once

#include <optional>
#include <vector>

#include "logic/term_map.h"

namespace tecs::logic {

/// Computes terms on ranges of values, visiting only the operands that matter. Where the ranges leave a choice open,
/// it says how to split a variable's range instead. The caller then goes through the parts with narrow() and widen().
class RangeEvaluator {
 public:
  explicit RangeEvaluator(const Terms& terms) : terms_(terms) {}

  /// Forgets all: each variable may again be anything.
  void reset();
  /// Only just after reset().
  void set(Term variable, const Bounds& range) { ranges_.set(variable, {range, 0}); }
  Bounds rangeOf(Term variable) const;

  /// One part of a variable's range ends just below `at`, and the other starts there.
  struct Split {
    Term variable;
    int64_t at;
  };
  /// Gives nothing if it should first be split, which split() then says how.
  std::optional<Bounds> operator()(Term t);
  /// Likewise if the Boolean `t` itself is open, and a split may settle it.
  std::optional<Bounds> truthOf(Term t);
  Split split() const { return split_; }
  /// Of a term that has been computed: what its settled choices lead to.
  Term chosenIn(Term t) const;

  /// Until the matching widen().
  void narrow(Term variable, const Bounds& range);
  void widen();
  size_t depth() const { return narrowings_.size(); }

 private:
  struct Value {
    Bounds range;
    /// The number of narrowings on which it depends.
    uint32_t level = 0;
    /// The last of those, and the last of all that were in force when it was computed.
    uint32_t levelStamp = 0;
    uint32_t stamp = 0;
  };
  struct Narrowing {
    Term variable;
    Value before;
    uint32_t stamp;
  };

  uint32_t stampAt(size_t level) const { return level == 0 ? 0 : narrowings_[level - 1].stamp; }
  const Value* known(Term t) const;
  Term finish(Term t, const Bounds& range, uint32_t level);
  /// Computes `t` and gives kNoTerm, or names an operand to compute first, or gives `t` to ask for a split.
  Term advance(Term t);
  Term advanceChoice(Term t, const Value& selector);
  bool splitsAtLimit(const Node& comparison, unsigned side);
  bool findSplit(Term t);

  const Terms& terms_;
  TermMap<Value> ranges_;
  TermMap<Value> values_;
  std::vector<Narrowing> narrowings_;
  std::vector<Term> pending_;
  Split split_{};
  uint32_t stamps_ = 0;
  size_t steps_ = 0;
};

}  // namespace tecs::logic
