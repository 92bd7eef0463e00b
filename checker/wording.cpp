// Matches the text of an objective, as the report spells it, with Clang's tree.

#include <clang/Basic/SourceManager.h>

#include <cmath>

#include "tree.h"

namespace checker {

using namespace clang;

namespace {

using Ends = std::set<size_t>;
using Pieces = std::vector<Piece>;

/// Names, numbers and single signs, without what only groups or selects.
std::vector<std::string> tokensOf(std::string_view text) {
  std::vector<std::string> tokens;
  const auto isWord = [](char c) { return llvm::isAlnum(c) || c == '_' || c == '$' || (c & 0x80) != 0; };
  for (size_t at = 0, end = 1; at < text.size(); at = end++) {
    const auto goesOn = [&](char c) {
      return isWord(c) || (llvm::isDigit(text[at]) && (c == '.' || (text[end - 1] == 'e' && (c == '-' || c == '+'))));
    };
    while (isWord(text[at]) && end < text.size() && goesOn(text[end])) ++end;
    if (!llvm::StringRef(" ()[].,").contains(text[at])) tokens.emplace_back(text.substr(at, end - at));
  }
  return tokens;
}

class Matcher {
 public:
  Matcher(const Tree& tree, const std::string& text)
      : tree_(tree), isCut_(text.ends_with("...")), tokens_(tokensOf(text)) {
    if (isCut_ && !tokens_.empty()) tokens_.pop_back();
  }

  /// A variable may be spelled as one of the last `recalled` values that it was assigned.
  bool matches(const Pieces& pieces, unsigned recalled) {
    known_.clear();
    recalled_ = recalled;
    return follow(pieces, 0).contains(tokens_.size());
  }
  /// Whether it has met something that the report has no one spelling for.
  bool isUnsure = false;

 private:
  Ends follow(const Pieces& pieces, size_t start) {
    Ends ends{start};
    for (const Piece& piece : pieces) {
      Ends next;
      for (const size_t at : ends) next.merge(isCut_ && at == tokens_.size() ? Ends{at} : step(piece, at));
      ends = std::move(next);
    }
    return ends;
  }

  Ends step(const Piece& piece, size_t at) {
    if (piece.number) return number(*piece.number, at);
    if (piece.expr != nullptr) return expression(*piece.expr, at);
    for (const std::string& word : tokensOf(piece.words)) {
      if (at < tokens_.size() ? tokens_[at++] != word : !isCut_) return {};
    }
    return {at};
  }

  /// A long double holds any 64-bit integer.
  Ends number(long double value, size_t at, bool isFloat = false) {
    const bool isNegative = at < tokens_.size() && tokens_[at] == "-";
    if (isNegative) ++at;
    if (at >= tokens_.size()) return isCut_ ? Ends{tokens_.size()} : Ends();
    const std::string& token = tokens_[at];
    char* end = nullptr;
    long double spelled = std::strtold(token.c_str(), &end);
    if (token.find('.') != std::string::npos)
      spelled = isFloat ? std::strtof(token.c_str(), &end) : std::strtod(token.c_str(), &end);
    if (*end != 0) {
      const auto found = tree_.context.getTranslationUnitDecl()->lookup(&tree_.context.Idents.get(token));
      const auto* named = found.find_first<EnumConstantDecl>();
      if (named == nullptr && token != "true" && token != "false" && token != "NULL") return {};
      spelled = named != nullptr ? named->getInitVal().getExtValue() : token == "true";
    }
    return (isNegative ? -spelled : spelled) == value || (std::isnan(spelled) && std::isnan(value)) ? Ends{at + 1}
                                                                                                    : Ends();
  }

  /// The ways in which the report may spell it.
  std::vector<Pieces> spellingsOf(const Expr& expr) {
    const auto of = [](const Expr* part) { return Piece{"", part}; };
    const Piece zero{"", nullptr, 0};
    if (const auto* inner = dyn_cast<ParenExpr>(&expr)) return {{of(inner->getSubExpr())}};
    if (const auto* inner = dyn_cast<CastExpr>(&expr)) {
      const Piece operand = of(inner->getSubExpr());
      if (inner->getCastKind() == CK_NullToPointer) return {{zero}};
      if (inner->getCastKind() == CK_ArrayToPointerDecay) return {{operand}, {{"&"}, operand}};
      if (expr.getType()->isBooleanType()) return {{operand}, {operand, {"!="}, zero}};
      return {{operand}};
    }
    if (const auto* use = dyn_cast<DeclRefExpr>(&expr)) return {{{use->getDecl()->getNameAsString()}}};
    if (const auto* member = dyn_cast<MemberExpr>(&expr)) {
      const auto& own = cast<FieldDecl>(*member->getMemberDecl());
      isUnsure = isUnsure || own.getParent()->isUnion();
      // A variable that only bundles ports is left out, and an empty struct lends its name to the field after it.
      std::vector<Pieces> all;
      for (const FieldDecl* field : own.getParent()->fields()) {
        if (tree_.context.getFieldOffset(field) != tree_.context.getFieldOffset(&own)) continue;
        all.push_back({of(member->getBase()), {field->getNameAsString()}});
        if (isa<DeclRefExpr>(member->getBase()->IgnoreParenCasts())) all.push_back({all.back()[1]});
      }
      return all;
    }
    if (const auto* element = dyn_cast<ArraySubscriptExpr>(&expr))
      return {{of(element->getBase()), of(element->getIdx())}};
    if (const auto* single = dyn_cast<UnaryOperator>(&expr); single != nullptr && !single->isIncrementDecrementOp()) {
      const Piece sign{UnaryOperator::getOpcodeStr(single->getOpcode()).str()}, operand = of(single->getSubExpr());
      if (single->getOpcode() == UO_Deref || single->getOpcode() == UO_Plus) return {{operand}, {sign, operand}};
      return {{sign, operand}};
    }
    if (const auto* pair = dyn_cast<BinaryOperator>(&expr);
        pair != nullptr && !pair->isAssignmentOp() && !pair->isCommaOp()) {
      const Pieces plain{of(pair->getLHS()), {pair->getOpcodeStr().str()}, of(pair->getRHS())};
      isUnsure =
          isUnsure || (!pair->isEqualityOp() && !pair->isLogicalOp() && pair->getLHS()->getType()->isPointerType());
      // The message of an assert is left out.
      const auto isMessage = [&](const Expr* side) {
        return pair->getOpcode() == BO_LAnd && isa<StringLiteral>(side->IgnoreParenImpCasts());
      };
      if (isMessage(pair->getRHS())) return {plain, {plain[0]}};
      if (isMessage(pair->getLHS())) return {plain, {plain[2]}};
      return expr.getType()->isPointerType() ? std::vector{plain, {plain[0], plain[2]}} : std::vector<Pieces>{plain};
    }
    if (isa<IntegerLiteral, FloatingLiteral, CharacterLiteral, UnaryExprOrTypeTraitExpr>(expr)) return {};
    isUnsure = true;
    std::vector<Pieces> all{{{"result"}}};
    if (const auto* call = dyn_cast<CallExpr>(&expr);
        call != nullptr && call->getNumArgs() != 0 && call->getDirectCallee() != nullptr) {
      StringRef name = call->getDirectCallee()->getName();
      name.consume_front("__builtin_");
      const Piece x = of(call->getArg(0)), y = call->getNumArgs() > 1 ? of(call->getArg(1)) : Piece();
      all.insert(all.end(), {{{name.str()}, x, y}, {{name.drop_back().str()}, x, y}});
      if (name.ends_with("abs")) all.push_back({x, {"< 0 ? -"}, x, {":"}, x});
      if (name == "isnan") all.push_back({x, {"!="}, x});
      if (name == "expect") all.push_back({x});
    } else if (const auto* pair = dyn_cast<BinaryOperator>(&expr)) {
      all.insert(all.end(), {{of(pair->getLHS())},
                             {of(pair->getRHS())},
                             {of(pair->getLHS()), {pair->getOpcodeStr().drop_back().str()}, of(pair->getRHS())}});
    } else if (const auto* step = dyn_cast<UnaryOperator>(&expr)) {
      all.insert(all.end(),
                 {{of(step->getSubExpr())}, {of(step->getSubExpr()), {step->isIncrementOp() ? "+ 1" : "- 1"}}});
    }
    return all;
  }

  Ends expression(const Expr& expr, size_t at) {
    // While it is being worked out it is empty, which ends a ring of assignments.
    const auto [entry, isNew] = known_.try_emplace({&expr, at});
    if (!isNew) return entry->second;
    Ends ends;
    for (const Pieces& pieces : spellingsOf(expr)) ends.merge(follow(pieces, at));
    // The left side of && or || is kept in a temporary if the right side has effects.
    if (const auto* pair = dyn_cast<BinaryOperator>(tree_.parents.at(&expr));
        pair != nullptr && pair->isLogicalOp() && pair->getLHS() == &expr &&
        pair->getRHS()->HasSideEffects(tree_.context))
      ends.merge(follow({{"result"}}, at));
    auto source = tree_.assigned.upper_bound(
        {variableOf(expr), tree_.context.getSourceManager().getExpansionLoc(expr.getBeginLoc())});
    for (unsigned i = 0; i < recalled_ && source != tree_.assigned.begin(); ++i) {
      --source;
      if (source->first.first != variableOf(expr)) break;
      ends.merge(expression(*source->second, at));
    }
    if (Expr::EvalResult result; expr.isPRValue() && expr.EvaluateAsRValue(result, tree_.context)) {
      if (result.Val.isInt() && result.Val.getInt().isSigned())
        ends.merge(number(result.Val.getInt().getSExtValue(), at));
      if (result.Val.isInt() && !result.Val.getInt().isSigned())
        ends.merge(number(result.Val.getInt().getZExtValue(), at));
      if (const uint64_t bits = tree_.context.getTypeSize(expr.getType()); result.Val.isFloat() && bits <= 64)
        ends.merge(number(result.Val.getFloat().convertToDouble(), at, bits == 32));
    }
    // A real or a pointer that is tested is spelled as a comparison.
    for (const size_t end : expr.getType()->isIntegerType() ? Ends() : ends)
      ends.merge(follow({{"!="}, {"", nullptr, 0}}, end));
    return entry->second = ends;
  }

  const Tree& tree_;
  unsigned recalled_ = 0;
  bool isCut_;
  std::vector<std::string> tokens_;
  std::map<std::pair<const Expr*, size_t>, Ends> known_;
};

}  // namespace

const Decl* variableOf(const Expr& expr) {
  if (const auto* member = dyn_cast<MemberExpr>(&expr)) return member->getMemberDecl();
  return isa<DeclRefExpr>(expr) ? cast<DeclRefExpr>(expr).getDecl() : nullptr;
}

void requireWording(const Tree& tree, const std::string& text, const Pieces& pieces) {
  Matcher matcher(tree, text);
  if (matcher.matches(pieces, 0) || matcher.matches(pieces, 1) || matcher.matches(pieces, 100)) return;
  if (matcher.isUnsure) throw Beyond("the checker cannot match its text with the marked expression");
  throw Refuted("its mark stands at another expression than its text says");
}

}  // namespace checker
