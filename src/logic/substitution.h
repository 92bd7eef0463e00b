#pragma once

#include <functional>

#include "logic/term_map.h"

namespace tecs::logic {

/// Rebuilds terms with their variables replaced. It never visits what a constant cuts off, so most
/// of a circuit costs nothing once its state is put in. `from` and `to` may be the same.
class Substitution {
 public:
  /// `replace` is asked once for each variable, and for each other term, constants aside, that `isCut`.
  /// It may itself use other substitutions.
  Substitution(const Terms& from, Terms& to, std::function<Term(Term)> replace, std::function<bool(Term)> isCut = {})
      : from_(from), to_(to), replace_(std::move(replace)), isCut_(std::move(isCut)) {}

  Term operator()(Term t);

 private:
  /// The image of `t`, or kNoTerm after adding the operands that it needs to `pending_`.
  Term advance(Term t);
  Term advanceSelect(Term t, Term index);
  Term imageOrRequest(Term operand);

  const Terms& from_;
  Terms& to_;
  std::function<Term(Term)> replace_;
  std::function<bool(Term)> isCut_;
  TermMap<Term> images_;
  /// For each table, an image that has the table's image.
  std::unordered_map<uint32_t, Term> selects_;
  std::vector<Term> pending_;
  size_t steps_ = 0;
};

}  // namespace tecs::logic
