#include "product.h"

#include <fmt/format.h>
#include <llvm/IR/Constants.h>
#include <llvm/Linker/Linker.h>
#include <llvm/Transforms/Utils/Cloning.h>

#include <algorithm>

#include "product_code.h"
#include "proofs.h"
#include "source.h"

namespace checker {
namespace {

using llvm::StringRef;

// Added to the numbers of the new version's TECS_NAMEs.
constexpr int kNewNames = 1 << 30;

std::string suffixOf(size_t version) { return std::string("@") + kVersionNames[version]; }

std::optional<int> nameNumberOf(const llvm::GlobalVariable& global) {
  int number = 0;
  StringRef section = global.getSection();
  if (!section.consume_front("tecs_name_") || section.getAsInteger(10, number)) return std::nullopt;
  if (number < 0 || number >= kNewNames) throw Refuted("a TECS_NAME has no proper number");
  return number;
}

/// Gives all that a version defines a name of its own. Only the functions by which invariants read it keep theirs.
void separate(llvm::Module& module, size_t version) {
  const std::string readers = fmt::format("tecs_{}_", kVersionNames[version]);
  for (llvm::GlobalValue& global : module.global_values()) {
    const bool isFunction = llvm::isa<llvm::Function>(global);
    if (global.getName().starts_with("llvm.") || (isFunction && global.isDeclaration())) continue;
    if (!isFunction || !global.getName().starts_with(readers)) global.setName(global.getName() + suffixOf(version));
    if (global.hasLocalLinkage()) global.setLinkage(llvm::GlobalValue::ExternalLinkage);
  }
  if (version == kOld) return;
  if (llvm::Function* observe = module.getFunction("tecs_observe")) observe->setName("tecs_observe_new");
  for (llvm::GlobalVariable& global : module.globals()) {
    if (const std::optional<int> number = nameNumberOf(global))
      global.setSection(fmt::format("tecs_name_{}", *number + kNewNames));
  }
}

/// The memory that the TECS_NAMEs of one version stand for.
class Names {
 public:
  Names(const Compiled& compiled, const Certificate& certificate, size_t version)
      : compiled_(compiled), certificate_(certificate), version_(version) {
    for (const llvm::GlobalVariable& global : compiled.module->globals()) {
      const std::optional<int> number = nameNumberOf(global);
      if (!number) continue;
      const auto [variable, from] = addressIn(global, 0);
      ranges_[*number] = {variable, from, addressIn(global, 1).second};
    }
  }

  /// A scalar that nothing changes between two cycles.
  Cell memory(int number) const {
    const Cell cell = scalar(number);
    const std::string& variable = ranges_.at(number).variable;
    const std::string own = variable.substr(0, variable.find('@'));
    const auto inputs = compiled_.ports->variables.begin();
    const bool isInput = std::count(inputs, inputs + compiled_.ports->inputVariables, variable) != 0;
    if (isInput || certificate_.scratch.contains(own) || StringRef(own).contains("tecs_any_") ||
        freedomOf(number) > Freedom::Start)
      throw Refuted("a tie speaks of " + own + ", which may change between two cycles");
    return cell;
  }

  Cell calibration(int number) const {
    const Cell cell = scalar(number);
    if (freedomOf(number) != Freedom::Calibration) throw Refuted(cell.variable + " is no calibration");
    return cell;
  }

  Cell presetOutput(int number) const {
    const Cell cell = scalar(number);
    const std::vector<std::string>& variables = compiled_.ports->variables;
    const auto outputs = variables.begin() + compiled_.ports->inputVariables;
    if (std::count(outputs, variables.end(), ranges_.at(number).variable) == 0 || freedomOf(number) == Freedom::None ||
        freedomOf(number) == Freedom::Read)
      throw Refuted(cell.variable + " is no output that only the caller sets");
    return cell;
  }

 private:
  struct Range {
    std::string variable;
    uint64_t from = 0, to = 0;
  };

  std::pair<std::string, uint64_t> addressIn(const llvm::GlobalVariable& name, unsigned index) const {
    const llvm::DataLayout& data = compiled_.module->getDataLayout();
    const llvm::Constant* pointer = name.hasInitializer() ? name.getInitializer()->getAggregateElement(index) : nullptr;
    if (pointer == nullptr || !pointer->getType()->isPointerTy()) throw Refuted("a TECS_NAME names no memory");
    llvm::APInt offset(data.getIndexSizeInBits(0), 0);
    const llvm::Value* base = pointer->stripAndAccumulateConstantOffsets(data, offset, true);
    return {base->getName().str(), offset.getZExtValue()};
  }

  Cell scalar(int number) const {
    if (!ranges_.contains(number)) throw Refuted("no TECS_NAME has the number " + std::to_string(number));
    const auto& [variable, from, to] = ranges_.at(number);
    const auto whole = compiled_.shapes->find(variable);
    if (whole == compiled_.shapes->end()) throw Beyond("the checker does not know the type of " + variable);
    const Shape& shape = whole->second->at(8 * from);
    if (shape.kind > Shape::Kind::Real || shape.bits != 8 * (to - from)) throw Beyond("a tie is not between numbers");
    return {variable + suffixOf(version_), 8 * from, &shape};
  }

  Freedom freedomOf(int number) const {
    const Range& own = ranges_.at(number);
    Freedom most = Freedom::None;
    for (const auto& [free, freedom] : certificate_.free) {
      const auto other = ranges_.find(free);
      if (other != ranges_.end() && other->second.variable == own.variable && other->second.from < own.to &&
          own.from < other->second.to)
        most = std::max(most, freedom);
    }
    return most;
  }

  const Compiled& compiled_;
  const Certificate& certificate_;
  size_t version_;
  std::map<int, Range> ranges_;
};

class ProductCheck {
 public:
  ProductCheck(Comparison& comparison, const Comparison::Proof& proof, const Both<Compiled>& versions)
      : comparison_(comparison), proof_(proof), versions_(versions) {}

  void run(const fs::path& scratch, const Effort& effort) {
    joinCertificates();
    common_ = commonPremises();
    const size_t firstSupport = both_.events.size();
    both_.newErrors = addEvent("the new version's errors", proof_.newErrors, common_);
    shareInputs();
    addTies();
    const size_t firstOutput = both_.events.size();
    for (const auto& [output, invariant] : proof_.outputs) addOutput(output, invariant);
    const std::unique_ptr<llvm::Module> module = linked(scratch);
    checkProofs(*module, shapes_, Scalars(both_, shapes_), both_, effort);

    size_t own = firstOutput;
    for (const auto& [output, invariant] : proof_.outputs) {
      Event& event = comparison_.results.events[output];
      for (size_t i = firstSupport; i < firstOutput; ++i) {
        const Event& support = both_.events[i];
        if (support.result != "confirmed") event.settle(support.result, "of " + support.text + ": " + support.reason);
      }
      event.settle(both_.events[own].result, both_.events[own].reason);
      ++own;
    }
    for (const auto& [topic, items] : both_.review)
      comparison_.results.review[topic].insert(items.begin(), items.end());
  }

 private:
  void joinCertificates() {
    both_.events = {{"hypothesis"}};
    both_.clangFlags = comparison_.versions[kNew].clangFlags;
    for (const size_t version : {kOld, kNew}) {
      const Certificate& own = comparison_.versions[version];
      firstEvents_[version] = both_.events.size() - 1;
      for (size_t i = 1; i < own.events.size(); ++i)
        both_.events.push_back({.kind = "assumption", .text = own.events[i].text});
      for (const auto& [copy, name] : own.files) both_.files[fmt::format("{}/{}", kVersionNames[version], copy)] = name;
      for (const auto& [number, freedom] : own.free) both_.free[number + (version == kNew ? kNewNames : 0)] = freedom;
      both_.scratch.insert(own.scratch.begin(), own.scratch.end());
      for (const std::string& name : own.outputsWithoutRole) both_.outputsWithoutRole.insert(name + suffixOf(version));
      for (const auto& [name, shape] : *versions_[version].shapes) shapes_[name + suffixOf(version)] = shape;
      const size_t firstSpelling = both_.spellings.size();
      for (Spelling spelling : own.spellings) {
        for (auto& [name, part] : spelling.parts) part += firstSpelling;
        both_.spellings.push_back(spelling);
      }
      for (Port port : own.ports) {
        port.variable += suffixOf(version);
        port.spelling += firstSpelling;
        if (port.isInput) both_.ports.push_back(port);
      }
    }
  }

  std::set<size_t> assumptionsOf(size_t output) const {
    std::set<size_t> listed;
    for (size_t i = 0; i < both_.events.size(); ++i) {
      if (both_.events[i].kind == "assumption" && comparison_.assumptions[output].contains(both_.events[i].text))
        listed.insert(i);
    }
    return listed;
  }

  /// What all outputs list, and so what may be used to show what all of them need.
  Premises commonPremises() const {
    const size_t first = proof_.outputs.begin()->first;
    Premises common{comparison_.results.events[first].premises.errors, assumptionsOf(first)};
    for (const auto& [output, invariant] : proof_.outputs) {
      const std::set<Error>& errors = comparison_.results.events[output].premises.errors;
      const std::set<size_t> assumptions = assumptionsOf(output);
      std::erase_if(common.errors, [&](const Error& error) { return !errors.contains(error); });
      std::erase_if(common.assumptions, [&](size_t assumption) { return !assumptions.contains(assumption); });
    }
    common.errors.insert(proof_.oldErrors.begin(), proof_.oldErrors.end());
    common.errors.insert(kAnyError);
    return common;
  }

  size_t addEvent(const std::string& text, const Invariant& invariant, const Premises& premises) {
    both_.events.push_back(
        {.kind = "property", .text = text, .invariant = both_.invariants.size(), .premises = premises});
    both_.invariants.push_back(invariant);
    return both_.events.size() - 1;
  }

  Both<Cell> cellsOf(const Pair& pair) const {
    Both<Cell> cells;
    for (const size_t version : {kOld, kNew}) {
      const Scalars::Scalar& scalar = ports_[version]->all[pair.scalars[version]];
      cells[version] = {ports_[version]->variables[scalar.variable] + suffixOf(version), scalar.bit, scalar.shape,
                        scalar.spelling->isBoolean};
      if (scalar.shape->isBitField && versions_[version].module->getDataLayout().isBigEndian())
        throw Beyond("a port has a bit-field, on a big-endian target");
    }
    return cells;
  }

  void shareInputs() {
    for (const Both<std::string>& names : comparison_.inputs) {
      for (const Pair& pair : pairsOf(ports_, true, names)) {
        const Both<Cell> cells = cellsOf(pair);
        // Nothing shows that the versions call a stub in the same way.
        const auto isOfAStub = [](const Cell& cell) { return cell.variable.starts_with("tecs_stub_"); };
        if (std::ranges::none_of(cells, isOfAStub)) code_.shareInput(cells, pair);
      }
    }
    for (const Comparison::Tie& tie : comparison_.presetOutputs) {
      const Both<Cell> cells{names_[kOld].presetOutput(tie.names[kOld]), names_[kNew].presetOutput(tie.names[kNew])};
      code_.shareInput(cells, {});
      both_.review["Outputs with parts that start each cycle with the same value in both versions"].insert(
          cells[kOld].variable + " and " + cells[kNew].variable);
    }
    for (const Comparison::Tie& tie : comparison_.calibrations) {
      const Both<Cell> cells{names_[kOld].calibration(tie.names[kOld]), names_[kNew].calibration(tie.names[kNew])};
      code_.shareCalibration(cells);
      both_.review["Calibrations that have the same value in both versions"].insert(cells[kOld].variable + " and " +
                                                                                    cells[kNew].variable);
    }
  }

  void addTies() {
    // Most ties need no invariant, and share one event.
    std::map<std::vector<std::string>, size_t> events;
    for (const Comparison::Tie& tie : proof_.ties) {
      const bool isShared = tie.invariant.depth == 0 && events.contains(tie.invariant.facts);
      const size_t event =
          isShared ? events.at(tie.invariant.facts) : addEvent("a tie between memories", tie.invariant, common_);
      if (tie.invariant.depth == 0) events[tie.invariant.facts] = event;
      const Both<Cell> cells{names_[kOld].memory(tie.names[kOld]), names_[kNew].memory(tie.names[kNew])};
      code_.tie(cells, tie, tie.guard ? names_[kOld].memory(tie.guard->first) : Cell(), event);
    }
  }

  void addOutput(size_t output, const Invariant& invariant) {
    const std::string& name = comparison_.results.events[output].id;
    const size_t event = addEvent(name, invariant, {common_.errors, assumptionsOf(output)});
    const std::vector<Pair> pairs = pairsOf(ports_, false, comparison_.outputs.at(name));
    if (pairs.empty()) both_.events[event].settle("refuted", "the two ports have no part in common");
    for (const Pair& pair : pairs) {
      const Both<Cell> cells = cellsOf(pair);
      if (cells[kNew].isBoolean && cells[kNew].shape->kind != Shape::Kind::Boolean)
        both_.review["Outputs of which only the truth is compared"].insert(name);
      code_.compareOutput(cells, pair, comparison_.tolerance, event);
    }
  }

  std::unique_ptr<llvm::Module> linked(const fs::path& scratch) {
    llvm::LLVMContext& context = versions_[kOld].module->getContext();
    Glue().write(both_, true, scratch);
    writeFile(scratch / "both.c", code_.text(firstEvents_[kNew]));
    std::unique_ptr<llvm::Module> whole = compileProgram(both_, {{scratch / "both.c"}, {scratch / "marks.c"}}, context);
    std::vector<std::unique_ptr<llvm::Module>> parts;
    parts.push_back(compileProgram(both_, {{"invariants.c"}}, context));
    // Else the facts could complete or replace a part of the program.
    for (llvm::GlobalValue& global : parts[0]->global_values()) {
      if (global.hasAppendingLinkage()) throw Refuted("invariants.c has more than facts");
      if (!global.isDeclaration() && !global.getName().starts_with("tecs_fact_"))
        global.setLinkage(llvm::GlobalValue::InternalLinkage);
    }
    for (const size_t version : {kOld, kNew}) {
      parts.push_back(llvm::CloneModule(*versions_[version].module));
      separate(*parts.back(), version);
    }
    for (std::unique_ptr<llvm::Module>& part : parts) {
      if (llvm::Linker::linkModules(*whole, std::move(part))) throw Beyond("LLVM cannot link the two versions");
    }
    return whole;
  }

  Comparison& comparison_;
  const Comparison::Proof& proof_;
  const Both<Compiled>& versions_;
  const Both<const Scalars*> ports_{versions_[kOld].ports, versions_[kNew].ports};
  const Both<Names> names_{Names(versions_[kOld], comparison_.versions[kOld], kOld),
                           Names(versions_[kNew], comparison_.versions[kNew], kNew)};
  /// Of the program that holds both.
  Certificate both_;
  Shapes shapes_;
  /// What is added to the number of each version's own events.
  Both<size_t> firstEvents_{};
  Premises common_;
  ProductCode code_;
};

}  // namespace

void checkSameOutputs(Comparison& comparison, const Comparison::Proof& proof, const Both<Compiled>& versions,
                      const fs::path& scratch, const Effort& effort) {
  if (comparison.versions[kOld].clangFlags != comparison.versions[kNew].clangFlags)
    throw Beyond("the two versions are for different targets");
  ProductCheck(comparison, proof, versions).run(scratch, effort);
}

}  // namespace checker
