#include "logic/substitution.h"

#include <algorithm>

#include "support/work.h"

namespace tecs::logic {
namespace {

// The cost of making terms, which is mostly that of looking them up.
constexpr size_t kTermsPerTick = 8;

}  // namespace

Term Substitution::operator()(Term t) {
  pending_.push_back(t);
  while (!pending_.empty()) {
    const Term top = pending_.back();
    if (images_.contains(top)) {
      pending_.pop_back();
    } else if (const Term image = advance(top); image != kNoTerm) {
      images_.set(top, image);
      pending_.pop_back();
      if (++steps_ % kTermsPerTick == 0) Work::spend(1);
    }
  }
  return images_.at(t);
}

Term Substitution::imageOrRequest(Term operand) {
  if (const Term* image = images_.find(operand)) return *image;
  pending_.push_back(operand);
  return kNoTerm;
}

Term Substitution::advanceSelect(Term t, Term index) {
  const std::span<const Term> table = from_.tableOf(t);
  if (to_.isConstant(index)) return imageOrRequest(table[std::min<uint64_t>(to_.valueOf(index), table.size() - 1)]);
  const uint32_t tableId = from_.node(t).at[1];
  if (const auto known = selects_.find(tableId); known != selects_.end()) return to_.selectAgain(index, known->second);
  std::vector<Term> entries;
  for (const Term entry : table) entries.push_back(imageOrRequest(entry));
  if (std::ranges::find(entries, kNoTerm) != entries.end()) return kNoTerm;
  const Term image = to_.select(index, entries);
  // A table that collapsed may leave one of its entries, which can be a Select of another table.
  if (to_.op(image) == Op::Select && std::ranges::find(entries, image) == entries.end()) selects_[tableId] = image;
  return image;
}

Term Substitution::advance(Term t) {
  const Node n = from_.node(t);
  if (n.op == Op::Constant) return to_.constant(from_.valueOf(t), n.width);
  if (n.op == Op::Variable || (isCut_ && isCut_(t))) return replace_(t);
  const Term a = imageOrRequest(n.at[0]);
  if (a == kNoTerm) return kNoTerm;
  if (n.op == Op::Select) return advanceSelect(t, a);
  if (arity(n.op) == 1) return to_.unary(n.op, a, n.width);
  if (n.op == Op::Ite && to_.isConstant(a)) return imageOrRequest(n.at[a == kTrue ? 1 : 2]);
  if ((n.op == Op::And && a == kFalse) || (n.op == Op::Or && a == kTrue)) return a;
  const Term b = imageOrRequest(n.at[1]);
  if (b == kNoTerm) return kNoTerm;
  if (n.op != Op::Ite) return to_.binary(n.op, a, b, n.at[2]);
  const Term c = imageOrRequest(n.at[2]);
  return c == kNoTerm ? kNoTerm : to_.ite(a, b, c);
}

}  // namespace tecs::logic
