// Rewrites C for another target into C that computes the same on this machine.

#include <clang/Frontend/ASTUnit.h>
#include <clang/Lex/Lexer.h>

#include <algorithm>

#include "frontend/units.h"
#include "support/text.h"

namespace tecs::frontend {

using namespace clang;

namespace {

/// The target's compiler has checked the assertions, and gcc lacks Microsoft's words.
constexpr std::string_view kPrologue = R"(#define _Static_assert(...)
#define __declspec(...)
#define __forceinline inline
#define __cdecl
#define __stdcall
#define __int8 char
#define __int16 short
#define __int32 int
#define __int64 long long
)";

std::string spellingOf(QualType type) { return type.getCanonicalType().getUnqualifiedType().getAsString(); }

class CastInserter {
 public:
  explicit CastInserter(const ASTContext& context) : context_(context) {}

  /// Whether casts can give this code the target's meaning.
  bool add(const Stmt* code) {
    bool possible = true;
    forEachNode(code, [&](const Stmt& node) {
      const auto* update = dyn_cast<CompoundAssignOperator>(&node);
      if (hasSmallInt_ && update != nullptr &&
          (update->getOpcode() == BO_DivAssign || update->getOpcode() == BO_RemAssign)) {
        possible = possible && !(update->getLHS()->getType()->isSignedIntegerType() &&
                                 update->getComputationLHSType()->isUnsignedIntegerType());
      }
      if (const auto* expr = dyn_cast<Expr>(&node)) rewrite(*expr);
      return !isa<UnaryExprOrTypeTraitExpr, OffsetOfExpr>(node);
    });
    return possible;
  }

  std::string apply(const std::string& text) const {
    std::string result;
    size_t copied = 0;
    for (const auto& [offset, insertion] : insertions_) {
      result += text.substr(copied, offset - copied) + insertion;
      copied = offset;
    }
    return result + text.substr(copied);
  }

 private:
  void rewrite(const Expr& expr) {
    if (!rewritten_.insert(&expr).second) return;
    const std::string cast = "((" + spellingOf(expr.getType()) + ")(";
    const bool isSmallDouble = hasSmallDouble_ && expr.getType()->isSpecificBuiltinType(BuiltinType::Double);
    Expr::EvalResult size;
    if (const auto* call = dyn_cast<CallExpr>(&expr)) {
      const FunctionDecl* callee = call->getDirectCallee();
      if (callee == nullptr || callee->hasBody() || !isBuiltIn(nameOf(*callee))) return;
      if (isSmallDouble && !callee->getName().starts_with("__"))
        wrap(*call->getCallee()->IgnoreParenImpCasts(), "", "f");
      // What is copied or cleared has this machine's size.
      if (call->getNumArgs() == 3) {
        forEachNode(call->getArg(2), [&](const Stmt& node) { return hostSizes_.insert(&node).second; });
      }
    } else if (isa<FloatingLiteral>(expr) && isSmallDouble) {
      wrap(expr, "", "f");
    } else if (isa<UnaryExprOrTypeTraitExpr, OffsetOfExpr>(expr) && !hostSizes_.contains(&expr) &&
               expr.EvaluateAsInt(size, context_)) {
      wrap(expr, cast + std::to_string(size.Val.getInt().getZExtValue()) + " + 0 * ", "))");
    } else if (needsCast(expr)) {
      wrap(expr, cast, "))");
    }
  }

  bool needsCast(const Expr& expr) const {
    if (!expr.getType()->isIntegerType() || expr.getType()->isBooleanType() || expr.getType()->isEnumeralType())
      return false;
    if (isa<IntegerLiteral>(expr))
      return hasSmallInt_ || context_.getIntegerTypeOrder(expr.getType(), context_.UnsignedIntTy) > 0;
    if (!hasSmallInt_) return false;
    if (const auto* pair = dyn_cast<BinaryOperator>(&expr))
      return pair->isAdditiveOp() || pair->isMultiplicativeOp() || pair->isShiftOp();
    if (const auto* single = dyn_cast<UnaryOperator>(&expr))
      return single->getOpcode() == UO_Minus || single->getOpcode() == UO_Not;
    const auto* conversion = dyn_cast<ImplicitCastExpr>(&expr);
    return conversion != nullptr && conversion->getCastKind() == CK_IntegralCast;
  }

  /// Outer expressions come first, so a later opening belongs inside an earlier one.
  void wrap(const Expr& expr, const std::string& before, const std::string& after) {
    const SourceManager& sources = context_.getSourceManager();
    if (!expr.getBeginLoc().isFileID() || !expr.getEndLoc().isFileID()) return;
    const SourceLocation end = Lexer::getLocForEndOfToken(expr.getEndLoc(), 0, sources, context_.getLangOpts());
    insertions_[sources.getFileOffset(expr.getBeginLoc())] += before;
    insertions_[sources.getFileOffset(end)].insert(0, after);
  }

  const ASTContext& context_;
  const bool hasSmallInt_ = context_.getTypeSize(context_.IntTy) == 16;
  const bool hasSmallDouble_ = context_.getTypeSize(context_.DoubleTy) == 32;
  std::set<const Expr*> rewritten_;
  std::set<const Stmt*> hostSizes_;
  std::map<size_t, std::string> insertions_;
};

/// A run of words such as `unsigned long int`, as the type of that width here.
std::string resized(const std::vector<std::string>& words, const ASTContext& context) {
  const auto count = [&](const char* word) { return std::ranges::count(words, word); };
  const bool isInteger = count("int") + count("long") + count("signed") + count("unsigned") > 0 &&
                         count("char") + count("short") + count("double") + count("long") / 2 == 0 &&
                         std::ranges::none_of(words, [](const std::string& word) { return word.starts_with("__int"); });
  const uint64_t bits = context.getTypeSize(count("long") == 1 ? context.LongTy : context.IntTy);
  const bool hasSmallDouble = context.getTypeSize(context.DoubleTy) == 32 && count("long") == 0;
  std::string text = !isInteger ? "" : bits == 16 ? "short " : bits == 32 ? "int " : "long ";
  for (const std::string& word : words) {
    if (!isInteger || (word != "int" && word != "long"))
      text += (word == "double" && hasSmallDouble ? "float" : word) + " ";
  }
  return text;
}

/// The library's names for integers whose width differs between machines, such as `size_t`, with the target's types.
std::map<std::string, std::vector<std::string>> libraryTypesOf(const ASTContext& context) {
  std::map<std::string, std::vector<std::string>> types;
  std::set<std::string> own;
  for (const Decl* decl : context.getTranslationUnitDecl()->decls()) {
    const auto* alias = dyn_cast<TypedefDecl>(decl);
    if (alias == nullptr || alias->isImplicit()) continue;
    const QualType type = alias->getUnderlyingType();
    if (context.getSourceManager().isInMainFile(alias->getLocation())) {
      own.insert(alias->getNameAsString());
    } else if (type->isIntegerType() && !type->isEnumeralType()) {
      types[alias->getNameAsString()] = split(spellingOf(type), ' ');
    }
  }
  for (const std::string& name : own) types.erase(name);
  return types;
}

std::string withResizedTypes(const std::string& text, const ASTContext& context) {
  static const std::set<std::string> kSpecifiers{"char",   "short",   "int",      "long",    "signed",  "unsigned",
                                                 "double", "const",   "volatile", "static",  "extern",  "register",
                                                 "__int8", "__int16", "__int32",  "__int64", "typedef", "inline"};
  const std::map<std::string, std::vector<std::string>> library = libraryTypesOf(context);
  Lexer lexer({}, context.getLangOpts(), text.data(), text.data(), text.data() + text.size());
  lexer.SetKeepWhitespaceMode(true);
  std::string result;
  std::vector<std::string> run;
  for (Token token; lexer.getBufferLocation() != text.data() + text.size();) {
    const char* start = lexer.getBufferLocation();
    lexer.LexFromRawLexer(token);
    const std::string spelling(start, lexer.getBufferLocation());
    if (kSpecifiers.contains(spelling)) {
      run.push_back(spelling);
    } else if (const auto type = library.find(spelling); type != library.end()) {
      run.insert(run.end(), type->second.begin(), type->second.end());
    } else if (run.empty()) {
      result += spelling;
    } else if (!trimmed(spelling).empty()) {
      result += resized(std::exchange(run, {}), context) + spelling;
    }
  }
  return result;
}

}  // namespace

std::optional<std::string> Code::forThisMachine(const std::filesystem::path& path, const std::string& text) const {
  const std::string plain = units_->preprocess(path, text);
  const std::unique_ptr<ASTUnit> unit = units_->parsePreprocessed(path, plain, text);
  const ASTContext& context = unit->getASTContext();
  CastInserter casts(context);
  bool possible = true;
  for (const Decl* decl : context.getTranslationUnitDecl()->decls()) {
    if (!context.getSourceManager().isInMainFile(decl->getLocation())) continue;
    if (const auto* function = dyn_cast<FunctionDecl>(decl)) possible = casts.add(function->getBody()) && possible;
    if (const auto* variable = dyn_cast<VarDecl>(decl)) casts.add(variable->getInit());
    if (const auto* enumeration = dyn_cast<EnumDecl>(decl)) {
      for (const EnumConstantDecl* value : enumeration->enumerators()) casts.add(value->getInitExpr());
    }
  }
  if (!possible) return std::nullopt;
  return std::string(kPrologue) + withResizedTypes(casts.apply(plain), context);
}

}  // namespace tecs::frontend
