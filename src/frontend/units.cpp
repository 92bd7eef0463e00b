#include "frontend/units.h"

#include <clang/Frontend/ASTUnit.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/Utils.h>
#include <clang/Tooling/Tooling.h>

#include "frontend/lowering.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::frontend {

using namespace clang;

namespace {

class FirstError : public DiagnosticConsumer {
 public:
  void HandleDiagnostic(DiagnosticsEngine::Level level, const Diagnostic& info) override {
    if (level < DiagnosticsEngine::Error || !message.empty()) return;
    llvm::SmallString<128> text;
    info.FormatDiagnostic(text);
    message = text.str().str();
    if (!info.hasSourceManager() || info.getLocation().isInvalid()) return;
    const PresumedLoc at =
        info.getSourceManager().getPresumedLoc(info.getSourceManager().getFileLoc(info.getLocation()), false);
    if (at.isValid()) position = {at.getFilename(), at.getLine()};
  }

  std::string message;
  Position position;
};

class Preprocess : public PreprocessorFrontendAction {
 public:
  explicit Preprocess(std::string& output) : output_(output) {}

 private:
  void ExecuteAction() override {
    PreprocessorOutputOptions options;
    options.ShowCPP = 1;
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

const VarDecl* ownDefinition(const VarDecl& decl) {
  if (const VarDecl* definition = decl.getDefinition()) return definition;
  for (const VarDecl* other : decl.redecls()) {
    if (other->isThisDeclarationADefinition() == VarDecl::TentativeDefinition) return other;
  }
  return nullptr;
}

const FunctionDecl* ownDefinition(const FunctionDecl& decl) { return decl.getDefinition(); }

template <class Decl>
const Decl* link(const Decl& decl, const ASTContext* preferred,
                 const std::unordered_map<std::string, const Decl*>& known) {
  const Decl* own = ownDefinition(decl);
  // A stub replaces the body in an imported node's template.
  const bool isFinal =
      own != nullptr && !std::string_view(positionOf(own->getASTContext(), own->getLocation()).file).ends_with(".dc");
  if (isFinal || !decl.isExternallyVisible()) return own;
  const auto exported = [](const Decl* other) {
    return other != nullptr && other->isExternallyVisible() ? ownDefinition(*other) : nullptr;
  };
  if (preferred != nullptr) {
    const auto found = preferred->getTranslationUnitDecl()->lookup(&preferred->Idents.get(decl.getName()));
    if (const Decl* definition = exported(found.template find_first<Decl>())) return definition;
  }
  if (own != nullptr) return own;
  const auto found = known.find(nameOf(decl));
  return found != known.end() ? exported(found->second) : nullptr;
}

/// Whether `decl` is the first definition of its name.
template <class Decl>
bool enter(const Decl& decl, std::unordered_map<std::string, const Decl*>& known) {
  const Decl*& entry = known[nameOf(decl)];
  const Decl* definition = ownDefinition(decl);
  const bool wasDefined = entry != nullptr && ownDefinition(*entry) != nullptr;
  if (entry == nullptr ||
      (definition != nullptr && (!wasDefined || (decl.isExternallyVisible() && !entry->isExternallyVisible())))) {
    entry = definition != nullptr ? definition : &decl;
  }
  return definition != nullptr && !wasDefined;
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

Code::Units::Units(std::vector<std::string> flags)
    : flags_{"-xc",
             "-std=gnu11",
             "-w",
             "-fbracket-depth=1000",
             "-Wno-implicit-function-declaration",
             "-Wno-implicit-int",
             "-Wno-return-mismatch",
             "-Wno-int-conversion",
             "-Wno-incompatible-function-pointer-types",
             "-fno-spell-checking",
             std::string("-resource-dir=") + TECS_CLANG_RESOURCES} {
  flags_.insert(flags_.end(), flags.begin(), flags.end());
}

Code::Units::~Units() = default;

std::unique_ptr<ASTUnit> Code::Units::parse(const std::filesystem::path& path, const std::string& text) const {
  FirstError error;
  std::unique_ptr<ASTUnit> unit =
      tooling::buildASTFromCodeWithArgs(text, flags_, path.string(), "tecs", std::make_shared<PCHContainerOperations>(),
                                        tooling::getClangStripDependencyFileAdjuster(), {}, &error);
  if (unit) unit->getDiagnostics().setClient(new IgnoringDiagConsumer, true);
  if (unit && error.message.empty()) return unit;
  throw InputError(error.position.file.empty() ? path.string() : error.position.file, error.position.line,
                   error.message + "; " + wayOutOf(error.message));
}

std::string Code::Units::preprocess(const std::filesystem::path& path, const std::string& text) const {
  std::string marked;
  tooling::runToolOnCodeWithArgs(std::make_unique<Preprocess>(marked), text, flags_, path.string(), "tecs");
  std::string result;
  bool inSystemHeader = false;
  for (const std::string& line : split(marked, '\n')) {
    // A line marker ends in flags, of which 3 means a system header.
    if (line.starts_with("# ")) {
      inSystemHeader = contains(line.substr(line.rfind('"')), " 3");
    } else if (!inSystemHeader) {
      result += line + "\n";
    }
  }
  return result;
}

void Code::Units::add(std::unique_ptr<ASTUnit> unit) {
  const SourceManager& sources = unit->getSourceManager();
  const auto notePointers = [this](const Stmt* body) {
    std::set<const Expr*> callees;
    forEachNode(body, [&](const Stmt& node) {
      if (const auto* call = dyn_cast<CallExpr>(&node)) callees.insert(call->getCallee()->IgnoreParenImpCasts());
      const auto* use = dyn_cast<DeclRefExpr>(&node);
      if (use != nullptr && isa<FunctionDecl>(use->getDecl()) && !callees.contains(use))
        pointedTo_.push_back(cast<FunctionDecl>(use->getDecl()));
      return true;
    });
  };
  for (const Decl* decl : unit->getASTContext().getTranslationUnitDecl()->decls()) {
    const bool users = !sources.isInSystemHeader(decl->getLocation());
    if (const auto* function = dyn_cast<FunctionDecl>(decl)) {
      if (enter(*function, functions_) && users) functionNames_.push_back(nameOf(*function));
      if (function->doesThisDeclarationHaveABody()) notePointers(function->getBody());
    } else if (const auto* variable = dyn_cast<VarDecl>(decl); variable != nullptr && users) {
      if (!variables_.contains(nameOf(*variable)) && !variable->getType().isConstant(unit->getASTContext()))
        variableNames_.push_back(nameOf(*variable));
      enter(*variable, variables_);
      notePointers(variable->getInit());
    }
  }
  units_.push_back(std::move(unit));
}

const FunctionDecl* Code::Units::definitionOf(const FunctionDecl& decl, const ASTContext* preferred) const {
  return link(decl, preferred, functions_);
}
const VarDecl* Code::Units::definitionOf(const VarDecl& decl, const ASTContext* preferred) const {
  return link(decl, preferred, variables_);
}

const FunctionDecl* Code::Units::findFunction(const std::string& name) const {
  const auto found = functions_.find(name);
  return found != functions_.end() ? found->second : nullptr;
}

const VarDecl* Code::Units::findVariable(const std::string& name) const {
  const auto found = variables_.find(name);
  return found != variables_.end() ? found->second : nullptr;
}

Code::Code(std::vector<std::string> flags)
    : units_(std::make_unique<Units>(std::move(flags))), inventory_(std::make_unique<Inventory>(*units_)) {}
Code::~Code() = default;

void Code::parse(const std::filesystem::path& path, const std::string& text) {
  units_->add(units_->parse(path, text));
  inventory_->forget();
}

std::vector<std::string> Code::functions() const { return units_->functionNames(); }
std::vector<std::string> Code::globals() const { return units_->variableNames(); }
const FunctionInfo* Code::function(const std::string& name) { return inventory_->function(name); }
const GlobalInfo* Code::global(const std::string& name) { return inventory_->global(name); }

Lowered Code::lower(const Harness& harness, const LoweringOptions& options) {
  const std::unique_ptr<ASTUnit> unit = units_->parse(options.folder / kHarnessFile, harness.text);
  return Lowering(*units_, *inventory_, unit->getASTContext(), options).run(harness);
}

}  // namespace tecs::frontend
