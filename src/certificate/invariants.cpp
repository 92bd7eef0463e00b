#include "certificate/invariants.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "certificate/formulas.h"
#include "prove/formula.h"
#include "support/text.h"

namespace tecs::certificate {

std::optional<std::string> withCells(const ir::Lemma& lemma,
                                     const std::function<std::optional<std::string>(ir::Address)>& spell) {
  // That is how the prover says that C has no words for it.
  if (lemma.formula == "1") return std::nullopt;
  std::string formula;
  for (std::string_view rest = lemma.formula; !rest.empty();) {
    const size_t dollar = std::min(rest.find('$'), rest.size());
    formula += rest.substr(0, dollar);
    if (dollar == rest.size()) break;
    ir::Address address = 0;
    rest.remove_prefix(std::from_chars(rest.begin() + dollar + 1, rest.end(), address).ptr - rest.begin());
    const std::optional<std::string> text = spell(address);
    if (!text) return std::nullopt;
    formula += *text;
  }
  return formula;
}

std::string rangeFormula(const std::string& value, uint64_t values) {
  return fmt::format("(unsigned long long) {0} < 64 && ({1:#x}ULL >> {0} & 1)", value, values);
}

/// The proof program frees a memory in its first cycle, where the certificate's is free from the start.
std::optional<std::string> Invariants::cell(ir::Address address) {
  const environment::Environment& environment = results_.op->environment;
  // The only state that the proof program adds says whether it has started.
  if (address >= results_.program().initialMemory.size())
    return std::string(environment.startReadsFreeMemory ? "1" : kStarted);
  std::optional<std::string> text = places_.cell(address);
  const auto frees = [&](const environment::Memory& memory) {
    return memory.isGuessed() && std::ranges::binary_search(memory.cells, address);
  };
  if (!text || environment.startReadsFreeMemory || std::ranges::none_of(environment.memories, frees)) return text;
  if (afterInit_.empty()) {
    const concrete::Runner runner(results_.executable);
    afterInit_.assign(runner.memory().begin(), runner.memory().end());
  }
  const ir::Scalar scalar = places_.typeOf(address).scalar;
  return fmt::format("({} ? {} : ({}) {})", kStarted, *text, typeInC(scalar), literalInC(scalar, afterInit_[address]));
}

std::string Invariants::factNamed(const std::string& formula, const std::string& words) {
  const auto [entry, isNew] =
      factsByFormula_.try_emplace(formula, fmt::format("tecs_fact_{}", factsByFormula_.size() + 1));
  if (isNew)
    facts_ += fmt::format("{}\nint {}(void) {{\n  return {};\n}}\n\n", commentInC(words), entry->second, formula);
  return entry->second;
}

std::optional<std::string> Invariants::factOf(const ir::Lemma& lemma) {
  const std::optional<std::string> formula = withCells(lemma, [&](ir::Address address) { return cell(address); });
  if (!formula) return std::nullopt;
  const auto isCall = [](char last, char next) { return isWordCharacter(last) && next == '('; };
  if (std::ranges::adjacent_find(lemma.formula, isCall) != lemma.formula.end()) callsFunctions_ = true;
  return factNamed(*formula, lemma.text);
}

std::optional<std::string> Invariants::rangeInC(const ir::BaseFacts::Range& range) {
  const std::optional<std::string> text = cell(range.cell);
  if (!text) return std::nullopt;
  return rangeFormula(*text, range.values);
}

std::optional<std::string> Invariants::addReader(ir::Address address, const std::string& function) {
  const std::optional<std::string> text = cell(address);
  if (!text) return std::nullopt;
  const bool isOfProofs = address >= results_.program().initialMemory.size();
  std::string declaration =
      fmt::format("{} {}(void)", typeInC(isOfProofs ? ir::Scalar::U8 : places_.typeOf(address).scalar), function);
  facts_ += fmt::format("{} {{ return {}; }}\n", declaration, *text);
  return declaration;
}

std::optional<size_t> Invariants::add(const ir::Invariant& invariant) {
  Entry entry{.depth = invariant.depth, .goal = invariant.depth != 0 ? invariant.goal : ir::kNone};
  for (const std::shared_ptr<const ir::Lemma>& lemma : invariant.lemmas) {
    const std::optional<std::string> fact = factOf(*lemma);
    if (!fact) return std::nullopt;
    entry.facts.push_back(*fact);
  }
  base_ = invariant.base.get();
  // A checker can tell the range of the user's memories from their types, but the formulas' have plain ones.
  for (const ir::BaseFacts::Range& range : base_->ranges) {
    if (!places_.isOfFormulas(range.cell) || range.cell >= results_.program().initialMemory.size()) continue;
    const std::string name = results_.program().variableAt(range.cell).name;
    entry.facts.push_back(factNamed(*rangeInC(range), name + " stays inside its type"));
  }
  std::ranges::sort(entry.facts);
  entry.facts.erase(std::unique(entry.facts.begin(), entry.facts.end()), entry.facts.end());
  const auto [known, isNew] = indexes_.try_emplace(entry, entries_.size());
  if (isNew) entries_.push_back(entry);
  return known->second;
}

std::string Invariants::text() const {
  std::string text =
      "/* Facts that hold after the init and after every cycle. This file follows formulas.c. Besides them, Booleans\n"
      "   and enums stay inside their types, and what the cycle never writes keeps its value: see obligations.c. "
      "*/\n\n";
  // Most facts only compare memories, and need nothing else.
  if (callsFunctions_) text += fmt::format("#include <math.h>\n\n{}\n", prove::helpersInC());
  text += places_.declarations() + "\n" + facts_;
  for (size_t i = 0; i < entries_.size(); ++i) {
    std::string all;
    for (const std::string& fact : entries_[i].facts) all += (all.empty() ? "" : " && ") + fact + "()";
    text += fmt::format("/* Depth {}. */\nint tecs_invariant_{}(void) {{ return {}; }}\n\n", entries_[i].depth, i,
                        all.empty() ? "1" : all);
  }
  return text;
}

}  // namespace tecs::certificate
