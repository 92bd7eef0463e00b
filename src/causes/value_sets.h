#pragma once

#include <deque>
#include <optional>
#include <tuple>

#include "causes/blame.h"
#include "ir/program.h"

namespace tecs::causes {

/// The values that a scalar may have, and for each of the others what is to blame.
struct ValueSet {
  using Case = std::pair<ir::Word, Blame>;

  /// In order of value. None has the blame of `others`.
  std::vector<Case> cases;
  Blame others = kImpossible;
  /// Its values are addresses, of which none may be lost.
  bool isPointer = false;

  auto operator<=>(const ValueSet&) const = default;

  Blame blameOf(ir::Word value) const;
  /// Nothing if they are not all listed.
  std::optional<std::vector<ir::Word>> possibleValues() const;
};

using SetId = uint32_t;
/// Of a cell that has not been assigned.
constexpr SetId kNoValue = 0;
constexpr SetId kAnyValue = 1;

struct Truth {
  Blame whenTrue = kPossible;
  Blame whenFalse = kPossible;

  Blame when(bool value) const { return value ? whenTrue : whenFalse; }
};

/// Keeps each set once, and computes with them. Every value that a run can have stays possible.
class ValueSets {
 public:
  ValueSets();

  Blames blames;
  const ValueSet& operator[](SetId id) const { return sets_[id]; }

  /// `set.cases` may be in any order, and may name a value twice.
  SetId make(ValueSet set);
  SetId only(ir::Word value, bool isPointer = false);
  /// All that an input of the type may hold.
  SetId inputOf(const ir::Type& type);
  SetId of(Truth truth);
  Truth truthOf(SetId id) const { return summaries_[id].truth; }
  /// Whether exactly one value is possible.
  bool isFixed(SetId id) const { return summaries_[id].isFixed; }
  /// The same set without its blames.
  SetId possibleIn(SetId id);

  SetId joined(SetId a, SetId b);
  /// The set on a path that has this blame.
  SetId blamed(SetId id, Blame blame);
  /// Those of its values that are among `values`, or those that are not.
  SetId filtered(SetId id, const std::vector<ir::Word>& values, bool areKept);
  /// Of an operator on operands of type `from`. `b` is kNoValue if there is one operand.
  SetId computed(const ir::Expr& expr, ir::Scalar from, SetId a, SetId b);

 private:
  struct Summary {
    Truth truth;
    Blame any = kImpossible;
    bool isFixed = false;
  };

  SetId intern(ValueSet set);
  SetId equality(const ValueSet& a, const ValueSet& b, bool isEqual, Blame open);
  SetId compute(const ir::Expr& expr, ir::Scalar from, SetId a, SetId b);

  std::deque<ValueSet> sets_;
  std::vector<Summary> summaries_;
  std::map<ValueSet, SetId> numbers_;
  std::unordered_map<ir::Word, SetId> constants_;
  std::unordered_map<uint64_t, SetId> truths_;
  std::unordered_map<uint64_t, SetId> joins_;
  std::unordered_map<uint64_t, SetId> blamed_;
  std::unordered_map<SetId, SetId> possible_;
  std::map<std::tuple<ir::Op, ir::Scalar, ir::Scalar, SetId, SetId>, SetId> results_;
};

}  // namespace tecs::causes
