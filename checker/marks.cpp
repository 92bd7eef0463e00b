// What each mark means. The certificate only points at expressions; the conditions come from Clang's tree.

#include <clang/Basic/SourceManager.h>
#include <clang/Lex/Lexer.h>
#include <fmt/format.h>

#include "tree.h"

namespace checker {

using namespace clang;

namespace {

constexpr int kAssertMarker = 31001, kAssumeMarker = 31002;

void require(bool holds, const std::string& otherwise) {
  if (!holds) throw Refuted(otherwise);
}

const Expr* testOf(const Stmt* stmt) {
  if (const auto* test = dyn_cast<IfStmt>(stmt)) return test->getCond();
  if (const auto* test = dyn_cast<WhileStmt>(stmt)) return test->getCond();
  if (const auto* test = dyn_cast<DoStmt>(stmt)) return test->getCond();
  if (const auto* test = dyn_cast<ForStmt>(stmt)) return test->getCond();
  return isa<ConditionalOperator>(stmt) ? cast<ConditionalOperator>(stmt)->getCond() : nullptr;
}

class Interpreter {
 public:
  Interpreter(const Tree& tree, const Certificate& certificate, const Event& event, Site& site)
      : tree_(tree),
        certificate_(certificate),
        event_(event),
        site_(site),
        node_(*tree.marked.at(site.mark)),
        parent_(*tree.parents.at(&node_)),
        function_(*tree.functions.at(&node_)) {}

  /// Gives the condition in `statement`.
  Glue::Step interpret() {
    step_.mark = site_.decision != 0 ? site_.decision : site_.mark;
    require(site_.decision == 0 || event_.kind == "mcdc", "its mark is of another kind");
    step_.statement = event_.kind == "mcdc" ? condition() : event_.kind == "boundary" ? boundary() : outcome();
    if (event_.kind == "branch") branch();
    if (event_.kind == "model") modelPoint();
    if (event_.kind == "state" || event_.kind == "transition") machine();
    if (event_.kind == "property" || event_.kind == "assumption") requirement();
    return step_;
  }

  /// Whether the report's line is that of the statement, or lies in the statement's expression.
  bool isInPlace() const {
    const SourceManager& sources = tree_.context.getSourceManager();
    const Stmt* whole = &expression(step_.mark);
    while (isa<Expr>(tree_.parents.at(whole))) whole = tree_.parents.at(whole);
    const Stmt* statement = tree_.parents.at(whole);
    const auto* choice = dyn_cast<SwitchStmt>(statement);
    const bool isHead = testOf(statement) == whole || isa<ReturnStmt, DeclStmt, SwitchStmt>(statement) ||
                        (isa<ForStmt>(statement) && cast<ForStmt>(statement)->getBody() != whole);
    const SourceLocation begin =
        sources.getExpansionLoc(isHead && isa<DoStmt>(statement) ? cast<DoStmt>(statement)->getWhileLoc()
                                                                 : (isHead ? statement : whole)->getBeginLoc());
    const Stmt* end = choice != nullptr && event_.kind == "state" ? choice : whole;
    unsigned last = sources.getExpansionLineNumber(sources.getExpansionRange(end->getEndLoc()).getEnd());
    if (const auto macro = tree_.macroEnds.find({sources.getFileID(begin), last}); macro != tree_.macroEnds.end())
      last = macro->second;
    const bool isChart = event_.kind == "state" || event_.kind == "transition";
    const std::string name = function_.getName() == "tecs_user_main" ? "main" : function_.getNameAsString();
    return certificate_.isNamed(sources.getFilename(begin).str(), event_.file) &&
           event_.line >= sources.getExpansionLineNumber(begin) && event_.line <= last &&
           (isChart || event_.function.empty() || (":" + event_.function).ends_with(":" + name));
  }

 private:
  const Expr& expression(int mark) const {
    require(tree_.marked.contains(mark), "one of its marks is missing");
    return *tree_.marked.at(mark);
  }

  std::string valueOf(const Expr* expr) {
    require(tree_.marks.contains(expr), "an operand that it depends on has no mark");
    const int mark = tree_.marks.at(expr);
    return mark == step_.mark ? "value" : fmt::format("tecs_value_{}", *step_.reads.insert(mark).first);
  }
  std::string is(const Expr* expr, bool truth) { return fmt::format("({} {} 0)", valueOf(expr), truth ? "!=" : "=="); }
  void requireText(const std::vector<Piece>& pieces) const { requireWording(tree_, event_.text, pieces); }

  std::string outcome() {
    if (site_.when == "true" || site_.when == "false") return is(&node_, site_.when == "true");
    if (site_.when == "evaluated") return "1";
    require(site_.when == "among" || site_.when == "not among", "its mark is of another kind");
    std::string any = "0";
    for (const uint64_t value : site_.cases) any += fmt::format(" | ((unsigned long long) value == {}ULL)", value);
    return site_.when == "among" ? any : "!(" + any + ")";
  }

  int64_t caseValue(const Expr* label) const { return label->EvaluateKnownConstInt(tree_.context).getExtValue(); }

  void branch() const {
    const auto* choice = dyn_cast<SwitchStmt>(&parent_);
    if (site_.when == "true" || site_.when == "false") {
      require(testOf(&parent_) == &node_, "its mark is not on the test of a branch");
      return requireText({{"", &node_}, {"is " + site_.when}});
    }
    require(choice != nullptr && choice->getCond() == &node_ && site_.when != "evaluated",
            "its mark is not on a switch");
    // Labels that stand together are one outcome, and those beside `default` are part of that.
    std::map<const Stmt*, std::set<uint64_t>> groups;
    const Stmt* otherwise = nullptr;
    for (const SwitchCase* label = choice->getSwitchCaseList(); label != nullptr; label = label->getNextSwitchCase()) {
      const Stmt* body = label;
      while (isa<SwitchCase>(body)) body = cast<SwitchCase>(body)->getSubStmt();
      const auto* listed = dyn_cast<CaseStmt>(label);
      if (listed == nullptr) otherwise = body;
      if (listed == nullptr) continue;
      const uint64_t first = caseValue(listed->getLHS());
      const uint64_t more = listed->getRHS() != nullptr ? caseValue(listed->getRHS()) - first : 0;
      for (uint64_t i = 0; i <= std::min<uint64_t>(more, 1 << 16); ++i) groups[body].insert(first + i);
    }
    groups.erase(otherwise);
    const std::set<uint64_t> cases(site_.cases.begin(), site_.cases.end());
    std::set<uint64_t> all;
    for (const auto& [body, values] : groups) all.insert(values.begin(), values.end());
    const bool isGroup = llvm::any_of(groups, [&](const auto& group) { return group.second == cases; });
    require(site_.when == "among" ? isGroup : all == cases, "its values are not those of the switch");
    if (site_.when != "among")
      return requireText(
          {{"", &node_}, {otherwise != nullptr ? "is none of the cases (default)" : "is none of the cases"}});
    std::vector<Piece> pieces{{"", &node_}};
    for (const uint64_t value : site_.cases)
      pieces.insert(pieces.end(), {{pieces.size() == 1 ? "is" : "or"}, {"", nullptr, value}});
    requireText(pieces);
  }

  /// From an assigned value to the read that the certificate names, if that reads the same variable.
  const Expr* across(const Expr* value) const {
    const Expr& read = expression(certificate_.wires.at(tree_.marks.at(value)));
    const Decl* variable = variableOf(*read.IgnoreParenCasts());
    require(tree_.functions.at(&read) == &function_ && variable != nullptr && tree_.targets.contains(value) &&
                tree_.targets.at(value) == variable,
            "it follows a value to a variable that is not assigned it");
    return &read;
  }

  /// Masking MC/DC: on the way up to the decision, no operator is settled by its other operand.
  std::string condition() {
    require(site_.when == "true" || site_.when == "false", "its mark is of another kind");
    const Expr& decision = expression(site_.decision);
    std::string all = is(&node_, site_.when == "true");
    size_t wires = 0;
    for (const Expr* part = &node_; part != &decision;) {
      if (tree_.marks.contains(part) && certificate_.wires.contains(tree_.marks.at(part))) {
        require(++wires <= certificate_.wires.size(), "its wires run in a ring");
        part = across(part);
        continue;
      }
      const auto* above = dyn_cast<Expr>(tree_.parents.at(part));
      require(above != nullptr, "its condition is no part of its decision");
      const auto* pair = dyn_cast<BinaryOperator>(above);
      const bool isAnd = pair != nullptr && (pair->getOpcode() == BO_LAnd || pair->getOpcode() == BO_And);
      const bool isOr = pair != nullptr && (pair->getOpcode() == BO_LOr || pair->getOpcode() == BO_Or);
      if (isAnd || isOr) {
        const bool isLeft = pair->getLHS() == part;
        // An operand that was never evaluated masks nothing.
        all += fmt::format(" & ({} | {})", is(isLeft ? pair->getRHS() : pair->getLHS(), isAnd),
                           isLeft && pair->isLogicalOp() ? is(part, !isAnd) : "0");
      } else if (!isa<ParenExpr, CastExpr>(above) &&
                 !(pair != nullptr && (pair->isEqualityOp() || pair->getOpcode() == BO_Xor)) &&
                 !(isa<UnaryOperator>(above) && cast<UnaryOperator>(above)->getOpcode() == UO_LNot)) {
        throw Beyond("its condition reaches its decision through something other than logic");
      }
      part = above;
    }
    std::vector<Piece> pieces{{"", &node_}, {"is " + site_.when}};
    if (&decision != &node_) pieces.insert(pieces.end(), {{"and decides"}, {"", &decision}});
    requireText(pieces);
    return all;
  }

  std::string boundary() {
    const auto* pair = dyn_cast<BinaryOperator>(node_.IgnoreParenCasts());
    require(pair != nullptr && pair->isComparisonOp(), "its mark is not on a comparison");
    require(site_.when == "exactly" || site_.when == "just above" || site_.when == "just below",
            "its mark is of another kind");
    requireText({{"", pair->getLHS()}, {"is " + site_.when}, {"", pair->getRHS()}, {"in"}, {"", pair}});
    const std::string limit = valueOf(pair->getRHS());
    std::string high = valueOf(pair->getLHS()), low = limit;
    if (site_.when == "exactly") return high + " == " + low;
    if (site_.when == "just below") std::swap(high, low);
    if (pair->getLHS()->getType()->isIntegerType())
      return fmt::format("({0} > {1}) & ((unsigned long long) {0} - (unsigned long long) {1} == 1)", high, low);
    return fmt::format("({0} > {1}) & (({0} - {1} <= 0x1p-20f) | ({0} - {1} <= ({2} < 0 ? -{2} : {2}) * 0x1p-20f))",
                       high, low, limit);
  }

  void machine() const {
    const bool isTested = site_.when == "among" && site_.cases.size() == 1 && event_.kind == "state";
    require(isTested ? isa<SwitchStmt>(parent_)
                     : (site_.when == "evaluated" || (site_.when == "true" && event_.kind == "transition")) &&
                           (tree_.targets.contains(&node_) || isa<CallExpr>(parent_)),
            "its mark is on no switch, assignment or call");
    if (event_.kind != "state") return;
    // The state's value has to be called after the state, as an enumerator or as a macro.
    const auto textOf = [&](const Expr* expr) {
      const SourceManager& sources = tree_.context.getSourceManager();
      return Lexer::getSourceText(sources.getExpansionRange(expr->getSourceRange()), sources,
                                  tree_.context.getLangOpts())
          .str();
    };
    std::string names = isTested ? "" : textOf(&node_);
    if (const auto* type = node_.IgnoreParenCasts()->getType()->getAs<EnumType>(); isTested && type != nullptr) {
      for (const EnumConstantDecl* value : type->getDecl()->enumerators())
        names += static_cast<uint64_t>(value->getInitVal().getExtValue()) == site_.cases[0] ? value->getName() : "";
    }
    for (const SwitchCase* label = isTested ? cast<SwitchStmt>(parent_).getSwitchCaseList() : nullptr; label != nullptr;
         label = label->getNextSwitchCase()) {
      if (const auto* listed = dyn_cast<CaseStmt>(label);
          listed != nullptr && static_cast<uint64_t>(caseValue(listed->getLHS())) == site_.cases[0])
        names += textOf(listed->getLHS());
    }
    site_.isNamed = StringRef(names).contains(StringRef(event_.text).rsplit(" is in ").second);
  }

  /// SCADE's instrumenter passes each point of model coverage to a function called LATCHALLnn_MTC.
  void modelPoint() const {
    const auto* call = dyn_cast<CallExpr>(&parent_);
    const FunctionDecl* callee = call != nullptr ? call->getDirectCallee() : nullptr;
    require(callee != nullptr && callee->getName().starts_with("LATCHALL") && site_.when == "true",
            "its mark is on no point of model coverage");
  }

  void requirement() const {
    // Under -debug, KCG only assigns the condition to a field of that name.
    const auto* field =
        tree_.targets.contains(&node_) ? dyn_cast_or_null<FieldDecl>(tree_.targets.at(&node_)) : nullptr;
    if (field != nullptr && site_.when == "false" && ("." + event_.text).ends_with("." + field->getNameAsString()))
      return;
    const auto* call = dyn_cast<CallExpr>(&parent_);
    require(call != nullptr && call->getBuiltinCallee() == Builtin::BI__builtin_expect && call->getArg(0) == &node_ &&
                site_.when == "false" &&
                call->getArg(1)->getIntegerConstantExpr(tree_.context) ==
                    llvm::APSInt::get(event_.kind == "property" ? kAssertMarker : kAssumeMarker),
            "its mark is on no assert or assume of the code");
    const Expr* inner = &node_;
    // The macros pass it as !!(condition).
    for (int i = 0; i < 2 && isa<UnaryOperator>(inner->IgnoreParenCasts()); ++i)
      inner = cast<UnaryOperator>(inner->IgnoreParenCasts())->getSubExpr();
    requireText({{"", inner}});
  }

  const Tree& tree_;
  const Certificate& certificate_;
  const Event& event_;
  Site& site_;
  const Expr& node_;
  const Stmt& parent_;
  const FunctionDecl& function_;
  Glue::Step step_;
};

/// A type through which the value passes unchanged.
std::string typeOf(const Tree& tree, const Expr& expr) {
  const QualType type = expr.getType().getCanonicalType().getUnqualifiedType();
  if (const auto* named = type->getAs<EnumType>())
    return named->getDecl()->getIntegerType().getCanonicalType().getAsString();
  if (type->isArithmeticType()) return type->isBooleanType() ? "_Bool" : type.getAsString();
  // These would see what it points to.
  const Stmt* parent = tree.parents.at(&expr);
  while (isa<ParenExpr>(parent)) parent = tree.parents.at(parent);
  const auto* pair = dyn_cast<BinaryOperator>(parent);
  require(!isa<UnaryExprOrTypeTraitExpr>(parent) && (pair == nullptr || !pair->isAdditiveOp()) &&
              !isa<ArraySubscriptExpr, GenericSelectionExpr>(parent) &&
              (!isa<ConditionalOperator>(parent) || testOf(parent)->IgnoreParens() == expr.IgnoreParens()),
          "a mark would change a pointer");
  return "void *";
}

}  // namespace

void interpretMarks(const Tree& tree, Certificate& certificate, Glue& glue) {
  // A mark in a header means the same in each unit that includes it.
  std::set<int> fresh;
  for (const auto& [mark, expr] : tree.marked) {
    const auto [entry, isNew] = glue.types.try_emplace(mark, typeOf(tree, *expr));
    if (entry->second != typeOf(tree, *expr)) throw Beyond("a marked header means something else in another unit");
    if (isNew) fresh.insert(mark);
  }
  for (const auto& [mark, variable] : certificate.records) {
    require(variable.starts_with("tecs_memory_") && llvm::all_of(variable.substr(12), llvm::isDigit),
            "a mark would write " + variable);
    if (fresh.contains(mark)) glue.steps.push_back({std::nullopt, mark, variable + " = value"});
  }
  for (size_t i = 0; i < certificate.events.size(); ++i) {
    Event& event = certificate.events[i];
    const bool isMachine = event.kind == "state" || event.kind == "transition";
    try {
      for (Site& site : event.sites) {
        if (!fresh.contains(site.mark)) continue;
        require(isMachine || event.sites.size() == 1 || event.kind == "hypothesis", "it has several marks");
        Interpreter interpreter(tree, certificate, event, site);
        Glue::Step step = interpreter.interpret();
        site.isInPlace = event.verdict.empty() || interpreter.isInPlace();
        site.meaning = fmt::format("{} {} {}", event.kind, step.mark, step.statement);
        step.statement = fmt::format("tecs_observe({}, {})", *(step.event = i), step.statement);
        glue.steps.push_back(std::move(step));
      }
    } catch (const Refuted& wrong) {
      event.settle("refuted", wrong.what());
    } catch (const Beyond& limit) {
      event.settle("unconfirmed", limit.what());
    }
  }
}

}  // namespace checker
