#pragma once

#include <z3++.h>

#include <functional>
#include <map>
#include <set>
#include <vector>

#include "logic/terms.h"
#include "logic/wrapping.h"

namespace tecs::logic {

/// Terms as formulas of linear integer arithmetic. An operator that is not linear becomes a free value of its width,
/// which allows more than the operator does.
class IntegerTerms {
 public:
  IntegerTerms(const Terms& terms, z3::context& context, Wrapping wrapping)
      : terms_(terms), context_(context), wrapping_(wrapping), ranges_(context) {}

  z3::expr truth(Term t);
  z3::expr number(Term t, bool isSigned);

  /// The values that nothing defines, each with its term.
  const std::vector<std::pair<Term, z3::expr>>& unknowns() const { return unknowns_; }
  /// What is known of them. It only gets longer.
  const z3::expr_vector& ranges() const { return ranges_; }

 private:
  using Wide = __int128;
  struct Range {
    Wide low;
    Wide high;
  };
  /// A number that equals a word but for a multiple of 2 to its width.
  struct Residue {
    z3::expr value;
    Range range;
  };

  z3::expr numeral(Wide value);
  Range rangeOf(Term t, bool isSigned) const;
  Residue operand(Term t, bool isSigned);
  z3::expr wrapped(const Residue& residue, unsigned width, bool isSigned);
  z3::expr newTruth(Term t);
  z3::expr newNumber(Term t, bool isSigned);
  z3::expr arithmetic(Term t, bool isSigned);
  z3::expr byConstant(Term t, bool isSigned);
  z3::expr chosen(Term select, const std::function<z3::expr(Term)>& entry);
  z3::expr unknownNumber(Term t, bool isSigned);
  z3::expr newUnknown(Term t, const z3::sort& sort);

  const Terms& terms_;
  z3::context& context_;
  Wrapping wrapping_;
  std::map<Term, z3::expr> truths_;
  std::map<std::pair<Term, bool>, z3::expr> numbers_;
  std::vector<std::pair<Term, z3::expr>> unknowns_;
  z3::expr_vector ranges_;
  std::set<Term> unsignedVariables_;
};

}  // namespace tecs::logic
