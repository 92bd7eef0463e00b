#include "frontend/linker.h"

#include <clang/AST/Attr.h>
#include <fmt/format.h>

#include <algorithm>

#include "frontend/fingerprint.h"
#include "frontend/units.h"
#include "support/error.h"

namespace tecs::frontend {

using namespace clang;
namespace fs = std::filesystem;

namespace {

Linker::Kind kindOf(const ValueDecl& decl) { return isa<FunctionDecl>(decl) ? Linker::kFunction : Linker::kVariable; }

bool isUsers(const Decl& decl) { return !decl.getASTContext().getSourceManager().isInSystemHeader(decl.getLocation()); }

/// A label in assembly renames it for the linker.
std::string symbolOf(const ValueDecl& decl) {
  const auto* label = decl.getMostRecentDecl()->getAttr<AsmLabelAttr>();
  return label != nullptr && isUsers(decl) ? label->getLabel().str() : nameOf(decl);
}

const ValueDecl* ownDefinition(const ValueDecl& decl) {
  if (const auto* function = dyn_cast<FunctionDecl>(&decl)) return function->getDefinition();
  const auto& variable = cast<VarDecl>(decl);
  if (const VarDecl* definition = variable.getDefinition()) return definition;
  for (const VarDecl* other : variable.getMostRecentDecl()->redecls()) {
    if (other->isThisDeclarationADefinition() == VarDecl::TentativeDefinition) return other;
  }
  return nullptr;
}

const ValueDecl* lookUp(const ASTContext& context, StringRef name, Linker::Kind kind) {
  for (const NamedDecl* found : context.getTranslationUnitDecl()->lookup(&context.Idents.get(name))) {
    if (isa<FunctionDecl, VarDecl>(found) && kindOf(*cast<ValueDecl>(found)) == kind) return cast<ValueDecl>(found);
  }
  return nullptr;
}

/// An alias is another name for something in its own unit.
const ValueDecl* pastAliases(const ValueDecl* definition) {
  std::set<const ValueDecl*> seen;
  while (definition != nullptr && definition->hasAttr<AliasAttr>()) {
    if (!seen.insert(definition).second) return nullptr;
    const ValueDecl* named =
        lookUp(definition->getASTContext(), definition->getAttr<AliasAttr>()->getAliasee(), kindOf(*definition));
    definition = named != nullptr ? ownDefinition(*named) : nullptr;
  }
  return definition;
}

/// C99's `inline`, or GNU's `extern inline`: it gives the linker no symbol.
bool isInlineOnly(const ValueDecl& definition) {
  const auto* function = dyn_cast<FunctionDecl>(&definition);
  return function != nullptr && function->isExternallyVisible() && function->isInlined() &&
         function->doesThisDeclarationHaveABody() && !function->isInlineDefinitionExternallyVisible();
}

bool isWeak(const ValueDecl& decl) {
  return std::ranges::any_of(decl.redecls(), [](const Decl* other) { return other->hasAttr<WeakAttr>(); });
}

bool isMadeUp(const std::string& file) {
  return std::ranges::any_of(std::array{kHarnessFile, kJoinedFile},
                             [&](std::string_view name) { return file.ends_with(name); });
}

std::string fileOf(const Decl& decl) {
  return fs::path(positionOf(decl.getASTContext(), decl.getLocation()).file).lexically_normal().string();
}

unsigned lineOf(const Decl& decl) { return positionOf(decl.getASTContext(), decl.getLocation()).line; }

bool meanTheSame(const ValueDecl& a, const ValueDecl& b) { return fingerprintOf(a).hash == fingerprintOf(b).hash; }

/// What the harness's unit gives the linker for this name.
const ValueDecl* exportedBy(const ASTContext& harness, const ValueDecl& decl) {
  const ValueDecl* found = lookUp(harness, decl.getName(), kindOf(decl));
  const ValueDecl* definition = found != nullptr && found->isExternallyVisible() ? ownDefinition(*found) : nullptr;
  return definition != nullptr && !isInlineOnly(*definition) ? definition : nullptr;
}

}  // namespace

std::string unitOf(const Decl& decl) {
  const SourceManager& sources = decl.getASTContext().getSourceManager();
  const auto nameAt = [&](SourceLocation at) { return positionOf(decl.getASTContext(), at).file; };
  std::string main = nameAt(sources.getLocForStartOfFile(sources.getMainFileID()));
  if (!isMadeUp(main)) return main;
  for (SourceLocation at = sources.getExpansionLoc(decl.getLocation()); at.isValid();) {
    const SourceLocation includer = sources.getIncludeLoc(sources.getFileID(at));
    if (includer.isValid() && sources.getFileID(includer) == sources.getMainFileID())
      return fs::path(nameAt(at)).lexically_normal().string();
    at = includer;
  }
  return main;
}

void Linker::enter(const ValueDecl& decl) {
  const Kind kind = kindOf(decl);
  const std::string symbol = decl.isExternallyVisible() ? symbolOf(decl) : nameOf(decl);
  Name& name = names_[kind][symbol];
  const bool defines = ownDefinition(decl) == &decl;
  if (name.declaration == nullptr && decl.isExternallyVisible()) name.declaration = &decl;
  const bool belongsInList = kind == kFunction ? defines : !decl.getType().isConstant(decl.getASTContext());
  if (belongsInList && !name.isListed && isUsers(decl)) {
    name.isListed = true;
    order_[kind].push_back(symbol);
  }
  if (!defines) return;
  Definition definition{&decl, unitOf(decl)};
  definition.standing = standingOf_(definition.unit);
  const auto* variable = dyn_cast<VarDecl>(&decl);
  if (variable != nullptr && variable->getDefinition() == nullptr) definition.strength = Strength::Tentative;
  if (isWeak(decl)) definition.strength = Strength::Weak;
  if (definition.strength != Strength::Strong && decl.isExternallyVisible()) weak_.insert(symbol);
  for (const Definition& other : name.external) {
    const bool areStrong = other.strength == Strength::Strong && definition.strength == Strength::Strong;
    if (areStrong && decl.isExternallyVisible() && fileOf(decl).ends_with(".c") && fileOf(*other.decl) == fileOf(decl))
      includedFiles_[fileOf(decl)].insert({other.unit, definition.unit});
  }
  (decl.isExternallyVisible() && !isInlineOnly(decl) ? name.external : name.internal).push_back(std::move(definition));
  if (name.external.size() + name.internal.size() > 1) contested_.emplace(kind, symbol);
}

void Linker::add(const ASTContext& context) {
  for (const Decl* decl : context.getTranslationUnitDecl()->decls()) {
    if (isa<FunctionDecl>(decl) || (isa<VarDecl>(decl) && isUsers(*decl))) enter(*cast<ValueDecl>(decl));
  }
}

void Linker::chooseRoot(const std::string& function, bool mayBeCopied) {
  rootUnit_.clear();
  rootUnits_.clear();
  const ValueDecl* root = find(kFunction, function);
  if (root == nullptr) return;
  const Name& name = *nameFor(*root);
  const Definition* winner = root->isExternallyVisible() ? winnerOf(name) : nullptr;
  std::string unit = unitOf(*root);
  for (const Definition& other : name.external) {
    if (winner == nullptr || other.strength != winner->strength || other.standing != winner->standing) continue;
    if (!mayBeCopied) rootUnits_.insert(other.unit);
    // Best is the copy in the file that is named after it.
    if (mayBeCopied && function.starts_with(fs::path(other.unit).stem().string())) unit = other.unit;
  }
  rootUnits_.insert(unit);
  rootUnit_ = std::move(unit);
}

const Linker::Name* Linker::nameFor(const ValueDecl& decl) const {
  const auto found = names_[kindOf(decl)].find(decl.isExternallyVisible() ? symbolOf(decl) : nameOf(decl));
  return found != names_[kindOf(decl)].end() ? &found->second : nullptr;
}

Standing Linker::standingOf(const Definition& definition) const {
  return definition.unit == rootUnit_ ? Standing::Needed : definition.standing;
}

/// Among equals, the root's unit comes first, then a file that holds the text itself, then the first.
const Linker::Definition* Linker::winnerOf(const Name& name) const {
  if (name.external.empty()) return nullptr;
  return &*std::ranges::max_element(name.external, {}, [&](const Definition& definition) {
    return std::tuple(definition.strength, standingOf(definition), definition.unit == rootUnit_,
                      fileOf(*definition.decl) == definition.unit);
  });
}

const ValueDecl* Linker::definitionOf(const ValueDecl& decl, const ASTContext* harness) const {
  const ValueDecl* own = ownDefinition(decl);
  if (!decl.hasExternalFormalLinkage()) {
    const bool hasCopies = own != nullptr && own->hasLinkage() && &own->getASTContext() != harness &&
                           !includedFiles_.empty() && includedFiles_.contains(fileOf(*own));
    const ValueDecl* first = hasCopies ? find(kindOf(decl), keyOf(decl)) : nullptr;
    return pastAliases(first != nullptr ? first : own);
  }
  const ValueDecl* copy = harness != nullptr ? exportedBy(*harness, decl) : nullptr;
  const Name* name = nameFor(decl);
  const Definition* winner = name != nullptr ? winnerOf(*name) : nullptr;
  if (winner == nullptr) return pastAliases(copy != nullptr ? copy : own);
  if (copy == nullptr) return pastAliases(winner->decl);
  const bool isTheWinner = unitOf(*copy) == winner->unit;
  return pastAliases(isTheWinner || isMadeUp(fileOf(*copy)) ? copy : winner->decl);
}

bool Linker::isReplaced(const ValueDecl& definition) const {
  const Name* name = definition.isExternallyVisible() ? nameFor(definition) : nullptr;
  const Definition* winner = name != nullptr ? winnerOf(*name) : nullptr;
  return winner != nullptr && winner->decl != &definition;
}

bool Linker::belongsToItsUnit(const ValueDecl& decl) const {
  if (!decl.hasExternalFormalLinkage()) return true;
  const ValueDecl* own = ownDefinition(decl);
  if (own == nullptr || !isInlineOnly(*own)) return false;
  const Name* name = nameFor(decl);
  return name == nullptr || name->external.empty();
}

std::string Linker::ownerOf(const ValueDecl& decl) const {
  const ValueDecl* own = ownDefinition(decl);
  if (own == nullptr) return unitOf(decl);
  return !includedFiles_.empty() && includedFiles_.contains(fileOf(*own)) ? fileOf(*own) : unitOf(*own);
}

bool Linker::mayBeReplaced(const std::string& key) const {
  return std::ranges::any_of(std::array{kFunction, kVariable}, [&](Kind kind) {
    const auto name = names_[kind].find(key.substr(key.rfind(':') + 1));
    const Definition* winner = name != names_[kind].end() ? winnerOf(name->second) : nullptr;
    return winner != nullptr && (winner->strength != Strength::Strong || standingOf(*winner) != Standing::Needed);
  });
}

/// The harness includes the root's file, so a name has to mean there what it means in that file.
const Linker::Definition* Linker::staticOwnerOf(const Name& name) const {
  const auto isPrivate = [&](const Definition& definition) { return belongsToItsUnit(*definition.decl); };
  const auto own = std::ranges::find(name.internal, rootUnit_, &Definition::unit);
  if (own != name.internal.end() && isPrivate(*own)) return &*own;
  if (name.internal.empty() || !name.external.empty()) return nullptr;
  return name.declaration == nullptr || isInlineOnly(*name.internal[0].decl) ? name.internal.data() : nullptr;
}

/// `owner` is empty for the one with external linkage.
std::string Linker::keyOf(const Name& name, const std::string& text, const std::string& owner) const {
  const Definition* plain = staticOwnerOf(name);
  if (owner == (plain != nullptr ? ownerOf(*plain->decl) : "")) return text;
  if (owner.empty()) return "extern:" + text;
  const fs::path file = fs::path(owner).filename();
  const bool isShared = std::ranges::any_of(name.internal, [&](const Definition& other) {
    return other.unit != owner && other.unit.ends_with("/" + file.string());
  });
  return (isShared ? owner : file.string()) + ":" + text;
}

std::string Linker::keyOf(const ValueDecl& decl) const {
  const Name* name = nameFor(decl);
  if (name == nullptr || name->internal.empty()) return decl.isExternallyVisible() ? symbolOf(decl) : nameOf(decl);
  return belongsToItsUnit(decl) ? keyOf(*name, nameOf(decl), ownerOf(decl)) : keyOf(*name, symbolOf(decl), "");
}

const ValueDecl* Linker::find(Kind kind, const std::string& key) const {
  const std::string text = key.substr(key.rfind(':') + 1);
  const auto found = names_[kind].find(text);
  if (found == names_[kind].end()) return nullptr;
  const Name& name = found->second;
  if (const Definition* plain = staticOwnerOf(name); plain != nullptr && key == text) return plain->decl;
  for (const Definition& definition : name.internal) {
    if (key != text && keyOf(name, text, ownerOf(*definition.decl)) == key) return definition.decl;
  }
  if (keyOf(name, text, "") != key) return nullptr;
  const Definition* winner = winnerOf(name);
  return winner != nullptr ? winner->decl : name.declaration;
}

std::vector<std::string> Linker::keys(Kind kind) const {
  std::vector<std::string> keys;
  for (const std::string& text : order_[kind]) {
    const Name& name = names_[kind].at(text);
    const size_t first = keys.size();
    const bool hasExternal = !name.external.empty() || (kind == kVariable && name.declaration != nullptr);
    if (hasExternal) keys.push_back(keyOf(name, text, ""));
    for (const Definition& definition : name.internal) {
      // Every file has a copy of a header's statics, and uses few of them.
      const bool matters = keys.size() == first || definition.decl->isReferenced() || definition.unit == rootUnit_;
      const bool isConstant =
          kind == kVariable && definition.decl->getType().isConstant(definition.decl->getASTContext());
      if (!matters || isConstant || !belongsToItsUnit(*definition.decl)) continue;
      std::string key = keyOf(*definition.decl);
      if (std::find(keys.begin() + static_cast<ptrdiff_t>(first), keys.end(), key) == keys.end())
        keys.push_back(std::move(key));
    }
  }
  return keys;
}

/// `links.units` are the units that hold what the program uses.
void Linker::checkRivals(const Name& name, Links& links) const {
  const Definition& winner = *winnerOf(name);
  const std::string text = symbolOf(*winner.decl);
  const auto placeOf = [](const Definition& definition) {
    const std::string file = fileOf(*definition.decl);
    const std::string place = fmt::format("{}:{}", file, lineOf(*definition.decl));
    return file == definition.unit ? place : fmt::format("{} (as {} includes it)", place, definition.unit);
  };
  for (const Definition& inlined : name.internal) {
    if (!isInlineOnly(*inlined.decl) || !links.units.contains(inlined.unit) || !inlined.decl->isReferenced() ||
        meanTheSame(*inlined.decl, *winner.decl))
      continue;
    throw InputError(
        fmt::format("{}: the inline '{}' differs from its external definition at {}, and a compiler may call either; "
                    "make it static",
                    placeOf(inlined), text, placeOf(winner)));
  }
  for (const Definition& rival : name.external) {
    if (&rival == &winner || rival.strength != winner.strength || rival.strength == Strength::Tentative ||
        (rival.standing == Standing::Template && winner.standing != Standing::Template) ||
        meanTheSame(*rival.decl, *winner.decl))
      continue;
    const bool isNamed = winner.standing == Standing::Needed && standingOf(rival) == Standing::Found;
    // A file that repeats a strong definition of the root's file cannot be linked with that.
    const bool isLeftOut = winner.unit == rootUnit_ && standingOf(rival) == Standing::Found &&
                           rival.strength == Strength::Strong && !links.units.contains(rival.unit) &&
                           !rootUnits_.contains(rival.unit);
    if (isNamed || isLeftOut) {
      links.notes.push_back(fmt::format("{} and {} both define {}. The first is taken to be the one that is linked.",
                                        fs::path(winner.unit).filename().string(),
                                        fs::path(rival.unit).filename().string(), text));
      continue;
    }
    const bool canChoose = standingOf(winner) == Standing::Found;
    throw InputError(
        fmt::format("{}: '{}' is defined here and at {}, and tecs cannot tell which one is linked; {}take the other "
                    "out of the code",
                    placeOf(winner), text, placeOf(rival),
                    canChoose ? "give the right file to --source, or " : "keep the right one, and "));
  }
}

/// A build with both would have each static of the file twice.
void Linker::checkIncludedFiles(const Links& links) const {
  for (const auto& [file, units] : includedFiles_) {
    std::vector<std::string> used;
    std::ranges::copy_if(units, std::back_inserter(used),
                         [&](const std::string& unit) { return links.units.contains(unit); });
    const auto holdsState = [&, &file = file](const auto& entry) {
      return std::ranges::any_of(entry.second.internal, [&](const Definition& own) {
        return fileOf(*own.decl) == file && fingerprintOf(*own.decl).hasState;
      });
    };
    if (used.size() < 2 ||
        (std::ranges::none_of(names_[kFunction], holdsState) && std::ranges::none_of(names_[kVariable], holdsState)))
      continue;
    const std::string& includer = used[used[0] == file ? 1 : 0];
    throw InputError(
        file, 0,
        fmt::format("{} includes it, and a program can hold it only once; give {} to --source", includer, includer));
  }
}

/// A real linker would stop at each name that two of the files define, even if nothing uses it.
void Linker::weakenLosers(const ASTContext& harness, Links& links) const {
  for (const auto& [kind, text] : contested_) {
    const Name& name = names_[kind].at(text);
    const Definition* winner = winnerOf(name);
    for (const Definition& other : name.external) {
      if (&other != winner && other.strength == Strength::Strong && links.units.contains(other.unit))
        links.weakened[other.unit].insert(other.decl->getNameAsString());
    }
  }
  for (const Decl* decl : harness.getTranslationUnitDecl()->decls()) {
    const auto* own = isa<FunctionDecl, VarDecl>(decl) ? cast<ValueDecl>(decl) : nullptr;
    if (own == nullptr || !own->isExternallyVisible() || ownDefinition(*own) != own || isInlineOnly(*own)) continue;
    const Name* name = nameFor(*own);
    if (name == nullptr) continue;
    const auto* variable = dyn_cast<VarDecl>(own);
    const bool isTentative = variable != nullptr && variable->getDefinition() == nullptr;
    if (isTentative && !isMadeUp(fileOf(*own))) continue;
    for (const Definition& other : name->external) {
      const bool isIncluded = std::ranges::count(name->external, unitOf(*own), &Definition::unit) != 0;
      if (!isIncluded && other.strength == Strength::Strong) links.weakened[other.unit].insert(own->getNameAsString());
    }
  }
}

Links Linker::link(ArrayRef<const ValueDecl*> used, const ASTContext& harness) const {
  Links links;
  std::vector<const Name*> names;
  std::set<const Name*> seen;
  if (!rootUnit_.empty()) links.units.insert(rootUnit_);
  for (const ValueDecl* decl : used) {
    if (!decl->hasExternalFormalLinkage()) continue;
    if (belongsToItsUnit(*decl)) {
      links.needsInlining = true;
      continue;
    }
    const ValueDecl* own = exportedBy(harness, *decl);
    const Name* name = nameFor(*decl);
    if (name == nullptr || name->external.empty() || (own != nullptr && isMadeUp(fileOf(*own)))) continue;
    if (seen.insert(name).second) names.push_back(name);
    links.units.insert(winnerOf(*name)->unit);
  }
  for (const Name* name : names) checkRivals(*name, links);
  checkIncludedFiles(links);
  // The real linker gets the definitions that lost by its own rules too, and has to come to the same end.
  for (const Name* name : names) {
    const Definition& winner = *winnerOf(*name);
    if (winner.strength != Strength::Strong) links.leftWeak.insert(symbolOf(*winner.decl));
    for (const Definition& other : name->external) {
      if (other.strength != winner.strength && other.standing != Standing::Template &&
          !links.units.contains(other.unit) && fileOf(*other.decl) == other.unit)
        links.losers.insert(other.unit);
    }
  }
  links.units.insert(links.losers.begin(), links.losers.end());
  weakenLosers(harness, links);
  return links;
}

}  // namespace tecs::frontend
