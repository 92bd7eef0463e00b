#include "frontend/units.h"

#include <clang/AST/Attr.h>
#include <clang/Basic/DiagnosticLex.h>
#include <clang/Basic/DiagnosticSema.h>
#include <clang/Frontend/ASTUnit.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/Utils.h>
#include <clang/Tooling/Tooling.h>

#include <algorithm>

#include "frontend/callees.h"
#include "frontend/deep_stack.h"
#include "frontend/fingerprint.h"
#include "frontend/lowering.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::frontend {

using namespace clang;

namespace {

/// Each further level multiplies the work of a proof, so large code gets fewer.
constexpr unsigned kDeepestRecursion = 4;
constexpr unsigned kLeastRecursion = 2;
constexpr size_t kMostUnfoldedExpressions = 50'000;
/// Functions that call each other have a copy for each combination of their depths.
constexpr size_t kMostUnfoldedFunctions = 4;

/// Keeps the first error, and what Clang ignores.
class Listener : public DiagnosticConsumer {
 public:
  void HandleDiagnostic(DiagnosticsEngine::Level level, const Diagnostic& info) override {
    if (info.getID() == diag::warn_unknown_attribute_ignored || info.getID() == diag::warn_pragma_ignored)
      addRemark(info);
    if (level < DiagnosticsEngine::Error || !message.empty()) return;
    llvm::SmallString<128> text;
    info.FormatDiagnostic(text);
    message = text.str().str();
    position = placeOf(info);
  }

  std::string message;
  Position position;
  std::vector<Remark> remarks;

 private:
  static Position placeOf(const Diagnostic& info) {
    if (!info.hasSourceManager() || info.getLocation().isInvalid()) return {};
    const PresumedLoc at =
        info.getSourceManager().getPresumedLoc(info.getSourceManager().getFileLoc(info.getLocation()), false);
    return at.isValid() ? Position{at.getFilename(), at.getLine()} : Position{};
  }

  void addRemark(const Diagnostic& info) {
    const char* start = info.getSourceManager().getCharacterData(info.getLocation());
    const StringRef line(start, std::strcspn(start, "\n"));
    const StringRef word = line.take_while(isWordCharacter);
    remarks.push_back({word.trim('_').lower(), line.drop_front(word.size()).str(), placeOf(info)});
  }
};

class Preprocess : public PreprocessorFrontendAction {
 public:
  explicit Preprocess(std::string& output) : output_(output) {}

 private:
  void ExecuteAction() override {
    PreprocessorOutputOptions options;
    options.ShowCPP = 1;
    options.ShowIncludeDirectives = 1;
    DoPrintPreprocessedInput(getCompilerInstance().getPreprocessor(), &output_, options);
  }

  llvm::raw_string_ostream output_;
};

std::string wayOutOf(const std::string& error) {
  const auto names = [&](std::initializer_list<const char*> words) {
    return std::ranges::any_of(words, [&](const char* word) { return contains(error, std::string("'") + word + "'"); });
  };
  if (names({"class", "namespace", "using", "template", "iostream", "string", "vector", "cstdio", "cstdlib", "cstdint",
             "cstring", "cmath"}))
    return "this is C++, and tecs reads only C: generate the code again, and leave it unedited";
  if (error.ends_with("file not found")) return "name its folder with -I";
  if (contains(error, "unknown type name") || contains(error, "undeclared identifier"))
    return "correct the C, or give --source a header that declares it";
  if (contains(error, "UTF-16")) return "save the file as UTF-8";
  if (contains(error, "nesting level")) return "this is past the limit for nesting, so split the expression";
  return "correct the C, or give the macros that it needs with -D";
}

/// Every later walk over the tree is recursive. The lowering has the true limit, for the code that it needs.
void checkNesting(const ASTContext& context) {
  std::vector<std::pair<const Stmt*, unsigned>> pending;
  for (const Decl* decl : context.getTranslationUnitDecl()->decls()) {
    const auto* variable = dyn_cast<VarDecl>(decl);
    const auto* function = dyn_cast<FunctionDecl>(decl);
    if (variable != nullptr) pending.emplace_back(variable->getInit(), 0);
    if (function != nullptr && function->doesThisDeclarationHaveABody()) pending.emplace_back(function->getBody(), 0);
    while (!pending.empty()) {
      const auto [stmt, depth] = pending.back();
      pending.pop_back();
      if (stmt == nullptr) continue;
      if (depth > 3 * kDeepestNesting) {
        const Position at = positionOf(context, decl->getLocation());
        throw InputError(at.file, at.line,
                         "code nests deeper than the limit of " + std::to_string(kDeepestNesting) + "; split it");
      }
      for (const Stmt* child : stmt->children()) pending.emplace_back(child, depth + 1);
    }
  }
}

/// The name may also have been declared inside a function, or be a macro for another.
bool uses(const ASTContext& context, const std::string& variable) {
  const IdentifierInfo* name = &context.Idents.get(variable);
  const auto isUsed = [](const NamedDecl* decl) { return decl->isReferenced(); };
  return name->hadMacroDefinition() || std::ranges::any_of(context.getTranslationUnitDecl()->lookup(name), isUsed) ||
         std::ranges::any_of(context.getExternCContextDecl()->lookup(name), isUsed);
}

/// Whether files that were parsed as one unit share a static, of which each would have its own.
bool sharesStatics(const ASTContext& context) {
  return std::ranges::any_of(context.getTranslationUnitDecl()->decls(), [&](const Decl* decl) {
    const auto* named = isa<FunctionDecl, VarDecl>(decl) ? cast<ValueDecl>(decl) : nullptr;
    if (named == nullptr || named->isExternallyVisible() || !named->isReferenced() ||
        context.getSourceManager().isInSystemHeader(named->getLocation()))
      return false;
    const std::string unit = unitOf(*named);
    if (unit != unitOf(*named->getCanonicalDecl())) return true;
    return positionOf(context, named->getLocation()).file != unit && fingerprintOf(*named).hasState;
  });
}

}  // namespace

Position positionOf(const ASTContext& context, SourceLocation location) {
  const SourceManager& sources = context.getSourceManager();
  const PresumedLoc at = sources.getPresumedLoc(sources.getFileLoc(location), false);
  return at.isValid() ? Position{at.getFilename(), at.getLine(), at.getColumn()} : Position{};
}

std::string nameOf(const NamedDecl& decl) {
  std::string name = decl.getNameAsString();
  return name == kUserMain ? "main" : name;
}

Code::Units::Units(Setup setup) : setup_(std::move(setup)), linker_(setup_.standingOf) {}
Code::Units::~Units() = default;

std::vector<std::string> Code::Units::flagsFor(const std::filesystem::path& path, const std::string& text) const {
  std::vector<std::string> flags{"-xc",
                                 "-std=gnu11",
                                 "-Wno-everything",
                                 "-Wunknown-attributes",
                                 "-Wunknown-pragmas",
                                 "-fbracket-depth=1000",
                                 "-fno-spell-checking",
                                 std::string("-resource-dir=") + TECS_CLANG_RESOURCES};
  std::ranges::move(setup_.flagsFor(path, text), std::back_inserter(flags));
  return flags;
}

std::unique_ptr<ASTUnit> Code::Units::parseWith(const std::vector<std::string>& flags,
                                                const std::filesystem::path& path, const std::string& text) const {
  Listener listener;
  std::unique_ptr<ASTUnit> unit;
  onDeepStack([&] {
    unit = tooling::buildASTFromCodeWithArgs(text, flags, path.string(), "tecs",
                                             std::make_shared<PCHContainerOperations>(),
                                             tooling::getClangStripDependencyFileAdjuster(), abridgedFiles_, &listener);
  });
  if (unit) unit->getDiagnostics().setClient(new IgnoringDiagConsumer, true);
  if (!unit || !listener.message.empty()) {
    throw InputError(listener.position.file.empty() ? path.string() : listener.position.file, listener.position.line,
                     listener.message + "; " + wayOutOf(listener.message));
  }
  checkNesting(unit->getASTContext());
  if (std::ranges::any_of(abridgedConstants_,
                          [&](const std::string& name) { return uses(unit->getASTContext(), name); }))
    throw AbridgedTooMuch{};
  for (Remark& remark : listener.remarks) remarks_[remark.position.file].push_back(std::move(remark));
  return unit;
}

std::unique_ptr<ASTUnit> Code::Units::parse(const std::filesystem::path& path, const std::string& text) const {
  return parseWith(flagsFor(path, text), path, text);
}

std::unique_ptr<ASTUnit> Code::Units::parsePreprocessed(const std::filesystem::path& path, const std::string& plain,
                                                        const std::string& text) const {
  std::vector<std::string> flags = flagsFor(path, text);
  std::erase_if(flags, [](const std::string& flag) { return flag.starts_with("-D") || flag.starts_with("-include"); });
  return parseWith(flags, path, plain);
}

std::string Code::Units::preprocess(const std::filesystem::path& path, const std::string& text) const {
  std::string marked;
  std::vector<std::string> flags = flagsFor(path, text);
  flags.emplace_back("-w");
  tooling::runToolOnCodeWithArgs(std::make_unique<Preprocess>(marked), text, flags, path.string(), "tecs");
  std::string result;
  std::string include;
  bool inSystemHeader = false;
  for (const std::string& line : split(marked, '\n')) {
    // A line marker ends in flags, of which 1 means that a file starts, and 3 that it is a system header.
    if (line.starts_with("# ")) {
      const std::string ending = line.substr(line.rfind('"'));
      if (!inSystemHeader && contains(ending, " 1 3")) result += std::exchange(include, "");
      inSystemHeader = contains(ending, " 3");
    } else if (!inSystemHeader && line.starts_with("#include")) {
      include = line + "\n";
    } else if (!inSystemHeader && !line.empty()) {
      result += line + "\n";
    }
  }
  return result;
}

void Code::Units::abridge(const std::filesystem::path& file, Abridged abridged) {
  abridgedFiles_.emplace_back(file.string(), std::move(abridged.text));
  std::ranges::move(abridged.constants, std::back_inserter(abridgedConstants_));
}

void Code::Units::add(std::unique_ptr<ASTUnit> unit) {
  const auto notePointers = [this](const ValueDecl& owner, const Stmt* body) {
    std::set<const Expr*> callees;
    forEachNode(body, [&](const Stmt& node) {
      if (const auto* call = dyn_cast<CallExpr>(&node)) callees.insert(call->getCallee()->IgnoreParenImpCasts());
      const auto* use = dyn_cast<DeclRefExpr>(&node);
      if (use != nullptr && isa<FunctionDecl>(use->getDecl()) && !callees.contains(use))
        addresses_.emplace_back(cast<FunctionDecl>(use->getDecl()), &owner);
      return true;
    });
  };
  for (const Decl* decl : unit->getASTContext().getTranslationUnitDecl()->decls()) {
    const auto* function = dyn_cast<FunctionDecl>(decl);
    if (function != nullptr && function->doesThisDeclarationHaveABody()) {
      notePointers(*function, function->getBody());
      if (function->getMostRecentDecl()->hasAttr<ConstructorAttr>()) constructors_.push_back(function);
    }
    if (const auto* variable = dyn_cast<VarDecl>(decl)) notePointers(*variable, variable->getInit());
  }
  linker_.add(unit->getASTContext());
  pointedTo_.reset();
  units_.push_back(std::move(unit));
}

void Code::Units::chooseRoot(const std::string& function, bool mayBeCopied) {
  linker_.chooseRoot(function, mayBeCopied);
  pointedTo_.reset();
}

const std::vector<const FunctionDecl*>& Code::Units::pointedTo() const {
  if (!pointedTo_) {
    pointedTo_.emplace();
    for (const auto& [function, owner] : addresses_) {
      if (!linker_.isReplaced(*owner)) pointedTo_->push_back(function);
    }
  }
  return *pointedTo_;
}

std::vector<const ValueDecl*> Code::Units::definitions() const {
  std::vector<const ValueDecl*> found;
  for (const std::unique_ptr<ASTUnit>& unit : units_) {
    for (const Decl* decl : unit->getASTContext().getTranslationUnitDecl()->decls()) {
      const auto* function = dyn_cast<FunctionDecl>(decl);
      const auto* variable = dyn_cast<VarDecl>(decl);
      if (function != nullptr && function->doesThisDeclarationHaveABody()) found.push_back(function);
      if (variable != nullptr && variable->hasInit()) found.push_back(variable);
    }
  }
  return found;
}

const FunctionDecl* Code::Units::definitionOf(const FunctionDecl& decl, const ASTContext* preferred) const {
  return cast_or_null<FunctionDecl>(linker_.definitionOf(decl, preferred));
}
const VarDecl* Code::Units::definitionOf(const VarDecl& decl, const ASTContext* preferred) const {
  return cast_or_null<VarDecl>(linker_.definitionOf(decl, preferred));
}

std::vector<const ASTContext*> Code::Units::contexts() const {
  std::vector<const ASTContext*> all;
  for (const std::unique_ptr<ASTUnit>& unit : units_) all.push_back(&unit->getASTContext());
  return all;
}

std::string Code::Units::identityOf(const ValueDecl& decl) const {
  return linker_.belongsToItsUnit(decl) ? linker_.ownerOf(decl) + ":" + nameOf(decl) : nameOf(decl);
}

const FunctionDecl* Code::Units::findFunction(const std::string& key) const {
  return cast_or_null<FunctionDecl>(linker_.find(Linker::kFunction, key));
}

const VarDecl* Code::Units::findVariable(const std::string& key) const {
  return cast_or_null<VarDecl>(linker_.find(Linker::kVariable, key));
}

Code::Code(Setup setup)
    : units_(std::make_unique<Units>(std::move(setup))), inventory_(std::make_unique<Inventory>(*units_)) {}
Code::~Code() = default;

void Code::abridge(const std::filesystem::path& file, Abridged abridged) { units_->abridge(file, std::move(abridged)); }

void Code::parse(const std::filesystem::path& path, const std::string& text) {
  units_->add(units_->parse(path, text));
  inventory_->forget();
}

bool Code::parseTogether(const std::filesystem::path& folder, const std::vector<std::filesystem::path>& files) {
  std::unique_ptr<ASTUnit> unit = units_->parse(folder / kJoinedFile, BuildPlan::Unit{files}.text());
  if (sharesStatics(unit->getASTContext())) return false;
  units_->add(std::move(unit));
  inventory_->forget();
  return true;
}

void Code::chooseRoot(const std::string& function, bool mayBeCopied) {
  units_->chooseRoot(function, mayBeCopied);
  inventory_->forget();
}

std::set<std::string> Code::weakNames() const { return units_->linker().weakNames(); }
bool Code::mayBeReplaced(const std::string& name) const { return units_->linker().mayBeReplaced(name); }

std::vector<std::string> Code::functions() const { return units_->functionNames(); }
std::vector<std::string> Code::globals() const { return units_->variableNames(); }
const FunctionInfo* Code::function(const std::string& name) { return inventory_->function(name); }
const GlobalInfo* Code::global(const std::string& name) { return inventory_->global(name); }

Lowered Code::lower(const Harness& harness, const LoweringOptions& options) {
  const std::unique_ptr<ASTUnit> unit = units_->parse(options.folder / kHarnessFile, harness.text);
  Lowering::Calls calls{.depth = kDeepestRecursion};
  while (true) {
    try {
      Lowered lowered = Lowering(*units_, *inventory_, unit->getASTContext(), options, calls).run(harness);
      const bool isLarge = !calls.unfolded.empty() && lowered.program.exprs.size() > kMostUnfoldedExpressions;
      if (!isLarge || calls.depth == kLeastRecursion) return lowered;
      --calls.depth;
    } catch (const Lowering::Recursion& recursion) {
      if (!calls.callees && !units_->pointedTo().empty()) {
        // The handlers of a state machine all have one type, but no pointer holds them all.
        calls.callees.emplace(*units_, units_->definitions());
      } else {
        calls.unfolded.insert(recursion.function);
      }
      if (calls.unfolded.size() > kMostUnfoldedFunctions) {
        throw InputError(recursion.call.file, recursion.call.line,
                         "recursion through more than " + std::to_string(kMostUnfoldedFunctions) +
                             " functions is not supported; rewrite this one as a bounded loop");
      }
    }
  }
}

}  // namespace tecs::frontend
