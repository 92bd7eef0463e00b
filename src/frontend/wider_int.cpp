// Rewrites C for a target whose `int` has 16 bits into C that computes the same on this machine.

#include <clang/Frontend/ASTUnit.h>
#include <clang/Lex/Lexer.h>

#include "frontend/units.h"
#include "support/text.h"

namespace tecs::frontend {

using namespace clang;

namespace {

/// Their types have the same widths on both machines, so each compiler reads its own.
constexpr std::string_view kLibrary =
    "#include <stddef.h>\n#include <stdint.h>\n#include <stdlib.h>\n#include <string.h>\n#include <math.h>\n";

class CastInserter {
 public:
  explicit CastInserter(const ASTContext& context) : context_(context) {}

  /// Whether casts can give this code the target's meaning.
  bool add(const Stmt* code) {
    bool possible = true;
    forEachNode(code, [&](const Stmt& node) {
      const auto* update = dyn_cast<CompoundAssignOperator>(&node);
      if (update != nullptr && (update->getOpcode() == BO_DivAssign || update->getOpcode() == BO_RemAssign)) {
        possible = possible && !(update->getLHS()->getType()->isSignedIntegerType() &&
                                 update->getComputationLHSType()->isUnsignedIntegerType());
      }
      if (const auto* expr = dyn_cast<Expr>(&node); expr != nullptr && needsCast(*expr)) wrap(*expr);
      return !isa<UnaryExprOrTypeTraitExpr>(node);
    });
    return possible;
  }

  /// From the end backward, so that offsets stay true.
  std::string apply(std::string text) const {
    for (auto insertion = insertions_.rbegin(); insertion != insertions_.rend(); ++insertion)
      text.insert(insertion->first, insertion->second);
    return text;
  }

 private:
  bool needsCast(const Expr& expr) const {
    if (!expr.getType()->isIntegerType() || expr.getType()->isBooleanType() || expr.getType()->isEnumeralType())
      return false;
    if (const auto* pair = dyn_cast<BinaryOperator>(&expr))
      return pair->isAdditiveOp() || pair->isMultiplicativeOp() || pair->isShiftOp();
    if (const auto* single = dyn_cast<UnaryOperator>(&expr))
      return single->getOpcode() == UO_Minus || single->getOpcode() == UO_Not;
    const auto* conversion = dyn_cast<ImplicitCastExpr>(&expr);
    return isa<IntegerLiteral>(expr) || (conversion != nullptr && conversion->getCastKind() == CK_IntegralCast);
  }

  /// Outer expressions come first, so a later opening belongs inside an earlier one.
  void wrap(const Expr& expr) {
    const SourceManager& sources = context_.getSourceManager();
    if (!expr.getBeginLoc().isFileID() || !wrapped_.insert(&expr).second) return;
    const SourceLocation end = Lexer::getLocForEndOfToken(expr.getEndLoc(), 0, sources, context_.getLangOpts());
    insertions_[sources.getFileOffset(expr.getBeginLoc())] +=
        "((" + expr.getType().getCanonicalType().getUnqualifiedType().getAsString() + ")(";
    insertions_[sources.getFileOffset(end)].insert(0, "))");
  }

  const ASTContext& context_;
  std::set<const Expr*> wrapped_;
  std::map<size_t, std::string> insertions_;
};

/// A run of words such as `unsigned long int`, as the type of that width here.
std::string resized(const std::vector<std::string>& words) {
  const auto count = [&](const char* word) { return std::ranges::count(words, word); };
  const bool keepsWidth = count("char") + count("short") + count("double") > 0 || count("long") == 2;
  const bool isInteger = count("int") + count("long") + count("signed") + count("unsigned") > 0;
  std::string text = isInteger && !keepsWidth ? (count("long") == 1 ? "int " : "short ") : "";
  for (const std::string& word : words) {
    if (keepsWidth || (word != "int" && word != "long")) text += word + " ";
  }
  return text;
}

std::string withResizedTypes(const std::string& text, const LangOptions& language) {
  static const std::set<std::string> kSpecifiers{"char",     "short",  "int",   "long",     "signed",
                                                 "unsigned", "double", "const", "volatile", "static"};
  Lexer lexer({}, language, text.data(), text.data(), text.data() + text.size());
  lexer.SetKeepWhitespaceMode(true);
  std::string result;
  std::vector<std::string> run;
  for (Token token; lexer.getBufferLocation() != text.data() + text.size();) {
    const char* start = lexer.getBufferLocation();
    lexer.LexFromRawLexer(token);
    const std::string spelling(start, lexer.getBufferLocation());
    if (kSpecifiers.contains(spelling)) {
      run.push_back(spelling);
    } else if (run.empty() || !trimmed(spelling).empty()) {
      result += resized(std::exchange(run, {})) + spelling;
    }
  }
  return result;
}

}  // namespace

std::optional<std::string> Code::forWiderInt(const std::filesystem::path& path, const std::string& text) const {
  const std::string plain = std::string(kLibrary) + units_->preprocess(path, text);
  const std::unique_ptr<ASTUnit> unit = units_->parse(path, plain);
  const ASTContext& context = unit->getASTContext();
  CastInserter casts(context);
  for (const Decl* decl : context.getTranslationUnitDecl()->decls()) {
    if (!context.getSourceManager().isInMainFile(decl->getLocation())) continue;
    const auto* function = dyn_cast<FunctionDecl>(decl);
    const auto* variable = dyn_cast<VarDecl>(decl);
    if (!casts.add(function != nullptr ? function->getBody() : variable != nullptr ? variable->getInit() : nullptr))
      return std::nullopt;
  }
  return withResizedTypes(casts.apply(plain), context.getLangOpts());
}

}  // namespace tecs::frontend
