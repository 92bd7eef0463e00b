#include "frontend/spans.h"

#include <clang/AST/ASTContext.h>
#include <clang/AST/Expr.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/FrontendActions.h>
#include <clang/Lex/Preprocessor.h>
#include <clang/Tooling/Tooling.h>

#include <algorithm>

namespace tecs::frontend {

using namespace clang;
namespace fs = std::filesystem;

namespace {

/// Tells the tokens of one use of a macro apart, and is the same in every translation unit.
uint64_t keyOf(const SourceManager& sources, SourceLocation at) {
  if (at.isFileID()) {
    // Pasted tokens and macros of the command line lie in buffers that differ between units.
    const OptionalFileEntryRef file = sources.getFileEntryRefForID(sources.getFileID(at));
    return file ? sources.getFileOffset(at) : 0;
  }
  const unsigned offset = sources.getFileOffset(at);
  return llvm::hash_combine(offset, keyOf(sources, sources.getImmediateSpellingLoc(at)),
                            keyOf(sources, sources.getImmediateExpansionRange(at).getBegin())) |
         1;
}

fs::path pathOf(const SourceManager& sources, SourceLocation at) {
  return fs::path(sources.getFilename(at).str()).lexically_normal();
}

class Expand : public PreprocessorFrontendAction {
 public:
  explicit Expand(Expansions& wanted) : wanted_(wanted) {}

 private:
  void ExecuteAction() override {
    Preprocessor& preprocessor = getCompilerInstance().getPreprocessor();
    const SourceManager& sources = preprocessor.getSourceManager();
    std::map<SourceLocation, Expansion> found;
    std::set<uint32_t> offsets;
    for (const auto& [place, expansion] : wanted_) offsets.insert(place.second);
    preprocessor.EnterMainSourceFile();
    Token token;
    for (preprocessor.Lex(token); token.isNot(tok::eof); preprocessor.Lex(token)) {
      if (token.isAnnotation() || token.getLocation().isFileID()) continue;
      const CharSourceRange use = sources.getExpansionRange(token.getLocation());
      if (!offsets.contains(sources.getFileOffset(use.getBegin()))) continue;
      Expansion& expansion = found[use.getBegin()];
      expansion.end = std::max(expansion.end, sources.getFileOffset(preprocessor.getLocForEndOfToken(use.getEnd())));
      expansion.tokens.push_back(preprocessor.getSpelling(token));
      expansion.keys.push_back(keyOf(sources, token.getLocation()));
      if (token.isExpandDisabled()) expansion.isFaithful = false;
    }
    for (auto& [at, expansion] : found) {
      const auto known = wanted_.find({pathOf(sources, at), sources.getFileOffset(at)});
      if (known == wanted_.end()) continue;
      if (known->second.tokens.empty()) {
        known->second = std::move(expansion);
      } else if (known->second.tokens != expansion.tokens) {
        known->second.isFaithful = false;
      }
    }
  }

  Expansions& wanted_;
};

}  // namespace

Span& Spans::at(ir::ExprId value) {
  if (value >= spans_.size()) spans_.resize(value + 1);
  return spans_[value];
}

void Spans::note(ir::ExprId value, const Expr& expr, const ASTContext& context) {
  const SourceManager& sources = context.getSourceManager();
  const LangOptions& language = context.getLangOpts();
  const SourceLocation first = expr.getBeginLoc();
  const SourceLocation last = expr.getEndLoc();
  if (value == ir::kNone || first.isInvalid() || last.isInvalid()) return;
  const auto [file, begin] = sources.getDecomposedExpansionLoc(first);
  const CharSourceRange lastUse = sources.getExpansionRange(last);
  if (sources.getFileID(lastUse.getEnd()) != file) return;
  const auto [entry, isNew] = buffers_.try_emplace(sources.getBufferData(file).data());
  if (isNew) {
    const fs::path path = pathOf(sources, sources.getExpansionLoc(first));
    entry->second = static_cast<uint32_t>(std::ranges::find(files_, path) - files_.begin());
    if (entry->second == files_.size()) files_.push_back(path);
  }
  Span span{entry->second, {begin}};
  if (first.isMacroID() && !Lexer::isAtStartOfMacroExpansion(first, sources, language))
    span.begin.token = keyOf(sources, first);
  if (last.isMacroID() && !Lexer::isAtEndOfMacroExpansion(last, sources, language)) {
    span.end = {sources.getFileOffset(lastUse.getBegin()), keyOf(sources, last)};
  } else {
    span.end = {sources.getFileOffset(lastUse.getEnd()) +
                Lexer::MeasureTokenLength(lastUse.getEnd(), sources, language)};
  }
  at(value) = span;
}

void expandMacros(const std::string& text, const std::vector<std::string>& flags, Expansions& wanted) {
  std::vector<std::string> all{"-xc", "-std=gnu11", "-w", std::string("-resource-dir=") + TECS_CLANG_RESOURCES};
  all.insert(all.end(), flags.begin(), flags.end());
  tooling::runToolOnCodeWithArgs(std::make_unique<Expand>(wanted), text, all, "tecs-unit.c", "tecs");
}

}  // namespace tecs::frontend
