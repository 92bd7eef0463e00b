#include "source.h"

#include <clang/AST/ASTConsumer.h>
#include <clang/AST/RecordLayout.h>
#include <clang/CodeGen/CodeGenAction.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/FrontendActions.h>
#include <clang/Frontend/TextDiagnosticPrinter.h>
#include <clang/Frontend/Utils.h>
#include <clang/Lex/MacroArgs.h>
#include <clang/Lex/PreprocessorOptions.h>
#include <llvm/IR/DiagnosticHandler.h>
#include <llvm/Linker/Linker.h>
#include <llvm/Support/SHA256.h>

#include "tree.h"

namespace checker {

using namespace clang;
using Words = std::vector<std::string>;

namespace {

/// Takes out all that tecs may insert. Each insertion has a blank at both ends.
std::string withoutMarks(StringRef text) {
  std::string plain;
  for (size_t at = 0; (at = text.find("TECS_")) != StringRef::npos;) {
    plain += text.take_front(at);
    text = text.drop_front(at);
    const StringRef end = text.starts_with("TECS_END ")                                      ? "TECS_END "
                          : text.starts_with("TECS_MARK(") || text.starts_with("TECS_NAME(") ? ") "
                          : text.starts_with("TECS_EXPANDED ")                               ? " TECS_FROM("
                                                                                             : "";
    const bool closes = text.starts_with("TECS_FROM*/) ") && plain.ends_with(" /*");
    if (closes || (!end.empty() && plain.ends_with(' ') && text.contains(end))) {
      plain.resize(plain.size() - (closes ? 3 : 1));
      text = text.split(closes ? ") " : end).second;
    } else {
      plain += 'T';
      text = text.drop_front();
    }
  }
  return plain += text;
}

/// With `originals`, it reads each of the user's files in place of its copy.
void runClang(const Certificate& certificate, const Words& words, FrontendAction& action,
              const fs::path& originals = {}) {
  const std::string resources = std::string("-resource-dir=") + TECS_CLANG_RESOURCES;
  std::vector<const char*> arguments{"clang",
                                     "-c",
                                     "-xc",
                                     resources.c_str(),
                                     "-gline-tables-only",
                                     "-fdebug-compilation-dir=.",
                                     "-fbracket-depth=4000",
                                     "-ferror-limit=1",
                                     "-fno-caret-diagnostics",
                                     "-Wno-implicit-function-declaration",
                                     "-Wno-implicit-int",
                                     "-Wno-return-mismatch",
                                     "-Wno-int-conversion",
                                     "-Wno-incompatible-function-pointer-types"};
  for (const Words* list : {&kCodeFlags, &certificate.clangFlags, &words}) {
    for (const std::string& word : *list) arguments.push_back(word.c_str());
  }
  std::shared_ptr<CompilerInvocation> invocation = createInvocation(arguments);
  if (!invocation) throw Damaged("Clang refuses the flags in certificate.json; run tecs with --certify again");
  invocation->getFrontendOpts().DisableFree = false;
  for (const auto& [copy, name] : certificate.files) {
    if (!originals.empty()) invocation->getPreprocessorOpts().addRemappedFile(copy, (originals / name).string());
  }
  std::string errors;
  llvm::raw_string_ostream stream(errors);
  CompilerInstance compiler;
  compiler.setInvocation(invocation);
  compiler.createDiagnostics(new TextDiagnosticPrinter(stream, &compiler.getDiagnosticOpts()));
  compiler.setVerboseOutputStream(llvm::nulls());
  if (!compiler.ExecuteAction(action))
    throw Damaged("the certificate is damaged; run tecs with --certify again\n" + errors);
}

/// The tokens that a unit comes to, and where marks stood between them.
struct Tokens {
  llvm::SHA256 hash;
  std::map<std::pair<SourceLocation, SourceLocation>, int> spans;
  std::map<std::pair<FileID, unsigned>, unsigned> macroEnds;
  std::string problem;
  /// The marks that are not closed yet, each with the token after it.
  std::vector<std::pair<int, SourceLocation>> open;
  std::set<int> seen;
  SourceLocation last;
  size_t assumptions = 0;
};

class Watcher : public PPCallbacks {
 public:
  Watcher(Preprocessor& preprocessor, Tokens& tokens) : preprocessor_(preprocessor), tokens_(tokens) {
    preprocessor.setTokenWatcher([this](const Token& token) { see(token); });
  }

 private:
  void see(const Token& token) {
    if (token.isAnnotation()) return;
    const std::string text = preprocessor_.getSpelling(token);
    tokens_.hash.update(text + '\n');
    tokens_.last = token.getLocation();
    tokens_.assumptions += text == "tecs_assume" ? 1 : 0;
    if (text == "tecs_observe" || text.starts_with("tecs_mark_")) tokens_.problem = text + " stands outside a mark";
    for (auto open = tokens_.open.rbegin(); open != tokens_.open.rend() && open->second.isInvalid(); ++open)
      open->second = tokens_.last;
  }

  void MacroExpands(const Token& name, const MacroDefinition& /*macro*/, SourceRange range,
                    const MacroArgs* arguments) override {
    const StringRef macro = name.getIdentifierInfo()->getName();
    const SourceManager& sources = preprocessor_.getSourceManager();
    if (macro == "TECS_MARK" && arguments != nullptr) {
      int mark = 0;
      if (StringRef(preprocessor_.getSpelling(*arguments->getUnexpArgument(0))).getAsInteger(10, mark) ||
          !tokens_.seen.insert(mark).second)
        tokens_.problem = "the mark " + std::to_string(mark) + " stands twice";
      tokens_.open.emplace_back(mark, SourceLocation());
    } else if (macro == "TECS_END") {
      if (tokens_.open.empty() ||
          !tokens_.spans.try_emplace({tokens_.open.back().second, tokens_.last}, tokens_.open.back().first).second)
        tokens_.problem = "the marks do not pair up";
      if (!tokens_.open.empty()) tokens_.open.pop_back();
    } else if (macro == "TECS_FROM") {
      tokens_.macroEnds[{sources.getFileID(range.getBegin()), sources.getExpansionLineNumber(range.getBegin())}] =
          sources.getExpansionLineNumber(range.getEnd());
    }
  }

  Preprocessor& preprocessor_;
  Tokens& tokens_;
};

struct Preprocess : PreprocessOnlyAction {
  Tokens tokens;

  bool BeginSourceFileAction(CompilerInstance& compiler) override {
    compiler.getPreprocessor().addPPCallbacks(std::make_unique<Watcher>(compiler.getPreprocessor(), tokens));
    return true;
  }
};

/// Reads one unit with the marks defined as nothing.
class Inspect : public SyntaxOnlyAction {
 public:
  Inspect(Certificate& certificate, Glue& glue, Shapes& shapes, size_t unit)
      : certificate_(certificate), glue_(glue), shapes_(shapes), unit_(unit) {}

  Tokens tokens;
  /// Kept until Clang has returned.
  std::exception_ptr failure;

 private:
  bool BeginSourceFileAction(CompilerInstance& compiler) override {
    compiler.getPreprocessor().addPPCallbacks(std::make_unique<Watcher>(compiler.getPreprocessor(), tokens));
    return true;
  }

  void EndSourceFileAction() override {
    try {
      if (!getCompilerInstance().getDiagnostics().hasErrorOccurred()) inspect(getCompilerInstance().getASTContext());
    } catch (const std::runtime_error&) {
      failure = std::current_exception();
    }
  }

  void inspect(ASTContext& context) {
    const SourceManager& sources = context.getSourceManager();
    for (unsigned i = 0; i < sources.local_sloc_entry_size(); ++i) {
      const SrcMgr::SLocEntry& entry = sources.getLocalSLocEntry(i);
      if (!entry.isFile() || !entry.getFile().getContentCache().OrigEntry ||
          isSystem(entry.getFile().getFileCharacteristic()))
        continue;
      const std::string file = fs::path(entry.getFile().getName().str()).lexically_normal();
      if (!certificate_.files.contains(file) && file != "invariants.c" && file != "/dev/null")
        certificate_.review["Files in the certificate that are not the user's, and that the program holds"].insert(
            file);
    }
    Tree tree{context};
    tree.macroEnds = tokens.macroEnds;
    for (const Decl* decl : context.getTranslationUnitDecl()->decls()) {
      const StringRef file = sources.getFilename(sources.getExpansionLoc(decl->getLocation()));
      const std::string name = isa<NamedDecl>(decl) ? cast<NamedDecl>(decl)->getNameAsString() : "";
      // Else they could complete or replace a part of the program.
      if ((file == "./invariants.c" || file == "./formulas.c") && !decl->isImplicit() &&
          (decl->getPreviousDecl() != nullptr || decl->hasAttr<ConstructorAttr>() ||
           !(name.starts_with("tecs_") || name.starts_with("__start_tecs_"))))
        throw Refuted(file.drop_front(2).str() + " declares " + name + ", which is not its own");
      if (const auto* variable = dyn_cast<VarDecl>(decl)) addShape(*variable, name);
      if (const auto* function = dyn_cast<FunctionDecl>(decl);
          function != nullptr && function->doesThisDeclarationHaveABody())
        walk(tree, *function, function->getBody());
    }
    if (!tokens.open.empty()) throw Refuted("the marks do not pair up");
    if (!tokens.problem.empty()) throw Refuted(tokens.problem);
    for (const auto& [span, mark] : tokens.spans) {
      if (!tree.marked.contains(mark))
        throw Refuted(span.first.printToString(sources) + ": the mark " + std::to_string(mark) +
                      " does not enclose one value");
    }
    interpretMarks(tree, certificate_, glue_);
  }

  void walk(Tree& tree, const FunctionDecl& function, const Stmt* stmt) {
    if (const auto* expr = dyn_cast<Expr>(stmt);
        expr != nullptr && expr->isPRValue() && expr->getType()->isScalarType()) {
      // The outermost, which is the value with the conversions that its place asks for.
      const auto span = tokens.spans.find({expr->getBeginLoc(), expr->getEndLoc()});
      if (span != tokens.spans.end() && tree.marked.emplace(span->second, expr).second) {
        tree.marks[expr] = span->second;
        tree.functions[expr] = &function;
      }
    }
    const auto assign = [&](const Decl* variable, const Expr* value) {
      tree.targets[value] = variable;
      if (variable != nullptr)
        tree.assigned[{variable, tree.context.getSourceManager().getExpansionLoc(value->getEndLoc())}] = value;
    };
    if (const auto* pair = dyn_cast<BinaryOperator>(stmt); pair != nullptr && pair->getOpcode() == BO_Assign)
      assign(variableOf(*pair->getLHS()->IgnoreParens()), pair->getRHS());
    if (const auto* declarations = dyn_cast<DeclStmt>(stmt)) {
      for (const Decl* decl : declarations->decls()) {
        const auto* local = dyn_cast<VarDecl>(decl);
        if (local != nullptr && local->hasInit()) assign(local, local->getInit());
        if (local != nullptr && local->isStaticLocal())
          addShape(*local, function.getNameAsString() + "." + local->getNameAsString());
      }
    }
    for (const Stmt* child : stmt->children()) {
      if (child == nullptr) continue;
      tree.parents[child] = stmt;
      walk(tree, function, child);
    }
  }

  void addShape(const VarDecl& variable, const std::string& name) {
    if (variable.getType()->isIncompleteType()) return;
    const bool isPrivate = unit_ != 0 && !variable.isExternallyVisible();
    shapes_.try_emplace(isPrivate ? name + "@" + std::to_string(unit_) : name,
                        shapeOf(variable.getASTContext(), variable.getType()));
  }

  std::shared_ptr<const Shape> shapeOf(const ASTContext& context, QualType type) {
    std::shared_ptr<const Shape>& known = known_[type.getTypePtr()];
    if (known) return known;
    Shape shape{Shape::Kind::Integer, context.getTypeSize(type)};
    shape.isSigned = type->isSignedIntegerOrEnumerationType();
    if (const RecordDecl* record = type->getAsRecordDecl(); type->isArrayType() || type->isUnionType()) {
      shape.kind = Shape::Kind::Array;
      shape.parts = {{"", 0,
                      shapeOf(context, record != nullptr ? context.UnsignedCharTy
                                                         : context.getAsArrayType(type)->getElementType())}};
    } else if (record != nullptr) {
      shape.kind = Shape::Kind::Struct;
      for (const FieldDecl* field : record->fields()) {
        if (field->isUnnamedBitField()) continue;
        shape.parts.push_back(
            {field->getNameAsString(), context.getFieldOffset(field), shapeOf(context, field->getType())});
        if (!field->isBitField()) continue;
        Shape cut = *shape.parts.back().shape;
        cut.bits = field->getBitWidthValue(context);
        cut.isBitField = true;
        shape.parts.back().shape = std::make_shared<Shape>(cut);
      }
    } else if (const auto* named = type->getAs<EnumType>()) {
      shape.kind = Shape::Kind::Enum;
      for (const EnumConstantDecl* value : named->getDecl()->enumerators())
        shape.enumerators[value->getNameAsString()] = value->getInitVal().getExtValue();
    } else if (!type->isIntegerType()) {
      shape.kind = type->isPointerType() ? Shape::Kind::Pointer : Shape::Kind::Real;
    } else {
      for (const auto* alias = type->getAs<TypedefType>(); alias != nullptr;
           alias = alias->desugar()->getAs<TypedefType>()) {
        if (alias->getDecl()->getName().contains_insensitive("bool")) shape.typedefName = alias->getDecl()->getName();
      }
      if (type->isBooleanType()) shape.typedefName = "_Bool";
      if (!shape.typedefName.empty()) shape.kind = Shape::Kind::Boolean;
    }
    return known = std::make_shared<Shape>(shape);
  }

  Certificate& certificate_;
  Glue& glue_;
  Shapes& shapes_;
  size_t unit_;
  std::unordered_map<const Type*, std::shared_ptr<const Shape>> known_;
};

/// The flags of a unit, and its text as files that go before the main one.
Words wordsFor(const Certificate& certificate, size_t unit, bool withInvariants) {
  Words words = certificate.units[unit].flags;
  words.insert(words.end(), {"-include", certificate.units[unit].file});
  if (unit == 0) words.insert(words.end(), {"-include", "formulas.c"});
  if (unit == 0 && withInvariants) words.insert(words.end(), {"-include", "invariants.c"});
  return words;
}

void requireEveryMark(Certificate& certificate) {
  std::map<std::string, Event*> owners;
  for (Event& event : certificate.events) {
    if (event.result.empty() && llvm::any_of(event.sites, [](const Site& site) { return site.meaning.empty(); }))
      event.settle("refuted", "its mark is missing");
    if (event.result.empty() && !event.sites.empty() &&
        llvm::none_of(event.sites, [](const Site& site) { return site.isInPlace; }))
      event.settle("refuted", "its mark stands in another place than the report says");
    if (event.kind == "state" && llvm::none_of(event.sites, [](const Site& site) { return site.isNamed; }))
      event.settle("unconfirmed", "no marked value is named after the state");
    const std::string problem = "the assumption " + event.text + ": " + event.reason;
    if (event.kind == "assumption" && event.result == "refuted") throw Refuted(problem);
    if (event.kind == "assumption" && !event.result.empty()) throw Beyond(problem);
    if (!event.result.empty() || event.verdict.empty() || event.kind == "error" || event.kind == "state" ||
        event.kind == "transition")
      continue;
    // Several requirements may have one observer.
    if (event.kind == "observer") continue;
    const std::string meaning = event.formula ? std::to_string(*event.formula) : event.sites[0].meaning;
    if (const auto [owner, isNew] = owners.try_emplace(meaning, &event); !isNew)
      event.settle("refuted", "its mark is that of " + owner->second->id);
  }
}

}  // namespace

Shapes readMarkedCopy(const fs::path& code, Certificate& certificate, Glue& glue) {
  for (const auto& [copy, name] : certificate.files) {
    if (withoutMarks(readFile(copy)) != readFile(code / name))
      throw Refuted("without its marks, the copy of " + name + " is not the user's file");
  }
  for (const char* file : {"formulas.c", "invariants.c"}) readFile(file);
  Shapes shapes;
  size_t assumptions = 0;
  for (size_t unit = 0; unit < certificate.units.size(); ++unit) {
    showProgress("Reading the marks in " + certificate.units[unit].file);
    readFile(certificate.units[unit].file);
    Words words = wordsFor(certificate, unit, true);
    words.insert(words.end(), {"-DTECS_MARK(n)=", "-DTECS_END=", "-DTECS_EXPANDED=", "-DTECS_FROM(...)=",
                               "-DTECS_NAME(n,place)=", "/dev/null"});
    Inspect marked(certificate, glue, shapes, unit);
    runClang(certificate, words, marked);
    Preprocess copy, original;
    runClang(certificate, words, copy);
    runClang(certificate, words, original, code);
    if (original.tokens.hash.final() != copy.tokens.hash.final())
      throw Refuted("in " + certificate.units[unit].file +
                    ", the marked copy does not come to the same tokens as the user's code");
    if (marked.failure) std::rethrow_exception(marked.failure);
    assumptions += marked.tokens.assumptions;
  }
  const auto isAssumed = [](const Event& event) { return event.formula && event.kind == "assumption"; };
  if (assumptions != static_cast<size_t>(llvm::count_if(certificate.events, isAssumed)))
    throw Refuted("it assumes something that the report does not list");
  requireEveryMark(certificate);
  return shapes;
}

std::vector<Words> unitsToBuild(const Certificate& certificate, const Glue& glue, const Scalars& ports, bool forProofs,
                                const fs::path& folder) {
  glue.write(certificate, forProofs, folder);
  std::string addresses, sizes;
  for (const std::string& variable : ports.variables) {
    addresses += "(void *) &" + variable + ", ";
    sizes += "sizeof " + variable + ", ";
  }
  writeFile(folder / "ports.c",
            "void *const tecs_ports[] = {" + addresses + "0};\nconst unsigned long tecs_sizes[] = {" + sizes + "0};\n");
  std::vector<Words> units;
  for (size_t unit = 0; unit < certificate.units.size(); ++unit) {
    // A harness leaves out under TECS_LOWERING what only an operating system needs.
    units.push_back({forProofs ? "-DTECS_LOWERING" : "-UTECS_LOWERING", "-include", folder / "marks.h"});
    // Plain LLVM code does not show these two errors. Clang then calls a handler where one occurs, and goes on.
    for (const char* flag : {"-fsanitize=shift-base,array-bounds", "-fsanitize-recover=shift-base,array-bounds",
                             "-fsanitize-minimal-runtime"}) {
      if (forProofs && !certificate.errorPlaces.empty()) units.back().insert(units.back().end(), {"-Xclang", flag});
    }
    llvm::append_range(units.back(), wordsFor(certificate, unit, forProofs));
    units.back().push_back(unit == 0 ? folder / "ports.c" : "/dev/null");
  }
  units.push_back({folder / "marks.c"});
  return units;
}

std::unique_ptr<llvm::Module> compileProgram(Certificate& certificate, const std::vector<Words>& units,
                                             llvm::LLVMContext& context) {
  std::unique_ptr<llvm::Module> whole;
  for (size_t unit = 0; unit < units.size(); ++unit) {
    EmitLLVMOnlyAction action(&context);
    runClang(certificate, units[unit], action);
    std::unique_ptr<llvm::Module> module = action.takeModule();
    if (unit == 0) {
      whole = std::move(module);
      continue;
    }
    for (llvm::GlobalObject& global : module->global_objects()) {
      if (global.hasLocalLinkage()) global.setName(global.getName() + "@" + std::to_string(unit));
      const llvm::GlobalValue* earlier = whole->getNamedValue(global.getName());
      if (earlier == nullptr || !earlier->isStrongDefinitionForLinker() || earlier->hasLocalLinkage() ||
          !global.isStrongDefinitionForLinker() || global.hasAppendingLinkage())
        continue;
      certificate.review["Names that are defined twice, of which the first definition was taken"].insert(
          global.getName().str());
      global.setLinkage(llvm::GlobalValue::WeakAnyLinkage);
    }
    context.setDiagnosticHandlerCallBack([](const llvm::DiagnosticInfo*, void*) {});
    if (llvm::Linker::linkModules(*whole, std::move(module))) throw Beyond("LLVM cannot link the units");
  }
  for (llvm::GlobalVariable& global : whole->globals()) {
    if (llvm::GlobalVariable* start = whole->getNamedGlobal(("__start_" + global.getSection()).str()))
      start->replaceAllUsesWith(&global);
  }
  return whole;
}

}  // namespace checker
