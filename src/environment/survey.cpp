#include "environment/survey.h"

#include <fmt/format.h>

#include <algorithm>

#include "concrete/runner.h"
#include "environment/leaves.h"
#include "environment/notes.h"
#include "environment/roles.h"
#include "generators/conventions.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::environment {

using frontend::OutsideWrite;
using Level = generators::Guarantee::Level;

namespace {

bool isArgument(const ir::Variable& variable) { return variable.name.starts_with(harness::kArgumentPrefix); }

bool isLocal(const ir::Variable& variable) {
  return variable.storage == ir::Storage::Automatic || variable.storage == ir::Storage::Scratch;
}

/// Not a temporary, a literal, or something that the harness keeps for itself.
bool isUsers(const ir::Variable& variable) {
  const bool isOwn = variable.name.empty() || variable.name.starts_with("tecs_") || isLocal(variable);
  return !variable.madeUp || isArgument(variable) || !isOwn;
}

/// Whether one path lies inside the other. An empty field ends a write's path.
bool overlaps(const std::vector<std::string>& written, const std::vector<std::string>& leaf) {
  for (size_t i = 0; i < std::min(written.size(), leaf.size()) && !written[i].empty(); ++i) {
    if (written[i] != leaf[i]) return false;
  }
  return true;
}

std::string guessFor(const Memory& memory) {
  if (memory.freedom == Freedom::MayBeNull) return fmt::format("`{}` is never null", memory.name.substr(1));
  if (memory.role == Role::Input && memory.freedom == Freedom::AtStart)
    return fmt::format("`{}` keeps its first value until the start-up has run", memory.name);
  if (memory.role == Role::Input) return fmt::format("`{}` does not change during a cycle", memory.name);
  if (memory.role == Role::Calibration) return fmt::format("`{}` keeps its first value", memory.name);
  if (memory.freedom == Freedom::AtStart) return fmt::format("`{}` is zero before the start-up", memory.name);
  return fmt::format("nothing outside the cycle changes `{}`", memory.name);
}

struct Judged {
  Leaf leaf;
  Memory memory;
};

bool isAlike(const Memory& a, const Memory& b) {
  return a.role == b.role && a.evidence == b.evidence && a.freedom == b.freedom && a.declaration == b.declaration &&
         a.flag == b.flag && a.isOnlyAnOutput == b.isOnlyAnOutput;
}

class Survey {
 public:
  Survey(sources::Sources& sources, const generators::Generator& generator, const harness::Root& root,
         const harness::Parts& parts, const ir::Program& program)
      : sources_(sources), generator_(generator), root_(root), parts_(parts), program_(program) {}

  Environment run() {
    std::vector<ir::VariableId> open;
    for (ir::VariableId id = 0; id < program_.variables.size(); ++id) {
      const ir::Variable& variable = program_.variables[id];
      if (!isUsers(variable)) continue;
      if (!isLocal(variable)) ++namesakes_[plainNameOf(variable)];
      if (needsAnalysis(variable)) {
        open.push_back(id);
      } else if (!isLocal(variable)) {
        addWithoutAnalysis(id);
      }
    }
    if (!open.empty()) analyse(open);
    for (const ir::VariableId id : open) addAnalysed(id);
    for (const ir::Port& port : program_.inputs) {
      if (port.stubbed && program_.variableAt(port.address).name.starts_with("tecs_")) addResultOfStub(port);
    }
    if (!sources_.options.inits.empty())
      result_.declarations.push_back(fmt::format("--init {}", fmt::join(sources_.options.inits, ",")));
    if (!sources_.options.target.empty()) result_.declarations.push_back("--target " + sources_.options.target);
    result_.notes = notesOn(sources_, root_, result_, writtenBy_);
    if (const std::string note = noteOnOtherCallers(program_, writers_.alsoCalledBy); !note.empty())
      result_.notes.push_back(note);
    for (const std::string& pattern : sources_.options.fixed) {
      if (!usedPatterns_.contains(pattern))
        result_.notes.push_back(
            fmt::format("--fixed {} names no memory that is in doubt; tecs inspect lists them.", pattern));
    }
    return std::move(result_);
  }

 private:
  static std::string plainNameOf(const ir::Variable& variable) {
    return variable.name.substr(isArgument(variable) ? harness::kArgumentPrefix.size() : 0);
  }

  /// With its file or its function, where the plain name would not do.
  std::string nameOf(const ir::Variable& variable) {
    const std::string name = plainNameOf(variable);
    if (variable.function != ir::kNone && (isLocal(variable) || namesakes_[name] > 1))
      return program_.functions[variable.function].name + ":" + name;
    return namesakes_[name] > 1 && !variable.madeUp ? program_.files[variable.location.file].name + ":" + name : name;
  }

  std::filesystem::path fileOf(const ir::Variable& variable) const {
    return variable.madeUp ? "" : program_.files[variable.location.file].path;
  }

  /// Its file is empty unless it is known to be a local or a static.
  frontend::Definition definitionOf(const ir::Variable& variable) const {
    const frontend::Definition own{variable.name, fileOf(variable), variable.location.line};
    return variable.function != ir::kNone || writers_.statics.contains(own)
               ? own
               : frontend::Definition{plainNameOf(variable)};
  }

  generators::Guarantee guaranteeFor(const ir::Variable& variable) const {
    return generator_.guaranteeFor(
        {plainNameOf(variable), program_.types[variable.type].name, fileOf(variable), isArgument(variable)});
  }

  bool needsAnalysis(const ir::Variable& variable) const {
    if (variable.storage == ir::Storage::Constant) return variable.isVolatile;
    if (guaranteeFor(variable).level == Level::Exclusive) return variable.isVolatile || !parts_.opaqueStubs.empty();
    return true;
  }

  void addWithoutAnalysis(ir::VariableId id) {
    const ir::Variable& variable = program_.variables[id];
    Memory memory{plainNameOf(variable), Role::State, guaranteeFor(variable).text};
    if (variable.storage == ir::Storage::Input)
      memory = {memory.name, Role::Input, "it is a port of the generated code"};
    if (variable.storage == ir::Storage::Constant) memory = {memory.name, Role::Constant, "it is const"};
    memory.variable = id;
    result_.memories.push_back(std::move(memory));
  }

  void analyse(const std::vector<ir::VariableId>& open) {
    start_ = startOf(program_);
    effects_.emplace(program_, std::vector<frontend::Cells>{{0, program_.inputCells}});
    inCycle_ = usesOf(program_, *effects_, program_.cycle, start_);
    atStart_ = usesOf(program_, *effects_, start_, ir::kNone);
    isOutput_.resize(program_.initialMemory.size());
    for (const ir::Port& port : program_.outputs)
      std::fill_n(isOutput_.begin() + port.address, program_.types[port.type].cells, true);
    findUnsetAtStart(open);
    findInterruptions();
    unread_ = sources_.readAll();
    for (const std::filesystem::path& file : unread_)
      result_.unreadFiles.push_back(file.lexically_proximate(sources_.folder.path()).string());
    if (sources_.options.database)
      std::ranges::copy(sources_.options.database->missing, std::back_inserter(result_.unreadFiles));
    writers_ = frontend::findWriters(sources_.code(), query());
    std::erase_if(writers_.stubs, [&](const std::string& name) {
      return parts_.portFunctions.contains(name) || generator_.isOfALibrary(name);
    });
    doubtfulInit_ = doubtfulInit();
  }

  /// Runs the start-up on the caller's memory as zeros and as ones. What it sets comes out the same.
  void findUnsetAtStart(const std::vector<ir::VariableId>& open) {
    std::vector<ir::Address> owned;
    for (const ir::VariableId id : open) {
      const ir::Variable& variable = program_.variables[id];
      if (!isArgument(variable) || variable.storage != ir::Storage::Persistent) continue;
      ir::forEachScalar(program_.types, variable.type, [&](uint32_t offset, ir::TypeId type) {
        if (program_.types[type].kind != ir::TypeKind::Pointer) owned.push_back(variable.address + offset);
      });
    }
    if (owned.empty()) return;
    ir::Program copy = program_;
    copy.init = start_;
    try {
      const concrete::Runner onZeros(concrete::compile(copy));
      for (const ir::Address cell : owned) copy.initialMemory[cell] = 1;
      const concrete::Runner onOnes(concrete::compile(copy));
      std::ranges::copy_if(owned, std::inserter(unsetAtStart_, unsetAtStart_.end()),
                           [&](ir::Address cell) { return onZeros.memory()[cell] != onOnes.memory()[cell]; });
    } catch (const InputError&) {
      // A start-up that fails on some values is known to set nothing.
      unsetAtStart_.insert(owned.begin(), owned.end());
    }
  }

  /// Tests run the rates one after another. On the target, one may see what another has only half done.
  void findInterruptions() {
    std::vector<std::pair<size_t, std::string>> owners;
    std::vector<std::vector<Use>> uses;
    for (size_t group = 0; root_.concurrent.size() > 1 && group < root_.concurrent.size(); ++group) {
      for (const std::string& name : root_.concurrent[group]) {
        const auto function = std::ranges::find(program_.functions, name, &ir::Function::name);
        if (function == program_.functions.end()) continue;
        owners.emplace_back(group, name);
        uses.push_back(usesOf(program_, *effects_, function - program_.functions.begin(), ir::kNone));
      }
    }
    for (size_t writer = 0; writer < uses.size(); ++writer) {
      for (size_t reader = 0; reader < uses.size(); ++reader) {
        if (owners[writer].first == owners[reader].first) continue;
        const OutsideWrite write{.cause = OutsideWrite::Cause::Escape,
                                 .by = fmt::format("{} writes it and {} reads it, and one may interrupt the other",
                                                   owners[writer].second, owners[reader].second)};
        for (ir::Address cell = 0; cell < uses[writer].size(); ++cell) {
          if (uses[writer][cell].isWritten && uses[reader][cell].isRead && !isLocal(program_.variableAt(cell)))
            interruptions_.try_emplace(frontend::representative(program_, cell), write);
        }
      }
    }
  }

  /// The first file that could not be read and has this word in it, if any.
  std::string unreadFileWith(const std::string& word) {
    for (size_t i = 0; i < unread_.size(); ++i) {
      if (!word.empty() && contains(sources_.folder.text(unread_[i]), word)) return result_.unreadFiles[i];
    }
    return "";
  }

  /// Whether the cycle keeps something that the start-up leaves alone, so that starting again is no fresh start.
  bool outlastsAStart() const {
    for (size_t cell = 0; cell < inCycle_.size(); ++cell) {
      const bool isCarried = inCycle_[cell].isExposed && inCycle_[cell].isWritten;
      const bool isLeft = !atStart_[cell].isWritten || atStart_[cell].isExposed;
      if (isCarried && isLeft && program_.variableAt(cell).storage == ir::Storage::Persistent) return true;
    }
    return false;
  }

  bool initsAreGuessed() const { return sources_.options.inits.empty() && generator_.guessesPorts(); }

  /// A reset, or a function that the cycle calls itself, need not run first, unless a caller shows that it does.
  std::string doubtfulInit() {
    if (!initsAreGuessed() || root_.inits.size() != 1 || writers_.hasCaller) return "";
    const std::string& init = root_.inits[0];
    return generators::isReset(init) || reachOf(sources_, root_.name).calls.contains(init) ? init : "";
  }

  frontend::WritersQuery query() {
    frontend::WritersQuery query{.cycle = root_.cycleFunctions(), .inits = root_.inits};
    query.portsAreGuessed = generator_.guessesPorts();
    for (const harness::Root::Wire& wire : root_.wires)
      query.wired.push_back({split(wire.pointer, '.').back(), wire.object.name, wire.isGlobal, wire.isChosen});
    query.initsAreGuessed = initsAreGuessed();
    query.initsMayRunAgain =
        query.initsAreGuessed && std::ranges::any_of(root_.inits, generators::isReset) && outlastsAStart();
    query.isCalledUnseen = [this](const std::string& function) { return !unreadFileWith(function).empty(); };
    query.endsTheRun = [this](const std::string& function) { return generator_.endsTheRun(function); };
    query.isGenerated = [this](const std::filesystem::path& file) { return exists(file) && generator_.wrote(file); };
    query.isOfAnotherOperator = sources_.othersThan(root_.name);
    query.isCalledByAnotherOperator = [this](const std::string& function) {
      return sources_.isNamedOutside(root_.name, function);
    };
    query.stubMayWrite = [this](const std::string& stub, const std::string& parameter) {
      return generator_.stubMayWrite(stub, parameter);
    };
    return query;
  }

  std::string unseenWriterOf(const ir::Variable& variable, const Facts& facts) {
    if (facts.guarantee.level == Level::Exclusive || (!facts.isExported && !facts.isArgument)) return "";
    if (facts.isArgument && facts.storage == ir::Storage::Input) return "";
    std::string file = unreadFileWith(facts.isArgument ? program_.types[variable.type].name : variable.name);
    // A macro of a missing header can hide any name, so only the generator's word narrows it down.
    const bool isOpen = facts.guarantee.level == Level::None;
    if (file.empty() && isOpen && !result_.unreadFiles.empty()) file = result_.unreadFiles[0];
    if (!file.empty()) return file + " could not be read, and may write it";
    if (isOpen && facts.isExported && !writers_.stubs.empty())
      return *writers_.stubs.begin() + " has no body, and can name it";
    return "";
  }

  /// Those that hold for all of a variable.
  Facts factsOf(const ir::Variable& variable) {
    const frontend::Definition definition = definitionOf(variable);
    Facts facts{.storage = variable.storage, .isVolatile = variable.isVolatile, .isArgument = isArgument(variable)};
    facts.isExported = !facts.isArgument && definition.file.empty();
    facts.hasInitializer = writers_.initialized.contains(definition);
    const auto first = program_.initialMemory.begin() + variable.address;
    facts.startsNonZero =
        std::any_of(first, first + program_.types[variable.type].cells, [](ir::Word word) { return word != 0; });
    facts.hasInitializer = facts.hasInitializer || (facts.isArgument && facts.startsNonZero);
    facts.isCalibratedConstant = parts_.writableConstants.contains(variable.name);
    facts.guarantee = guaranteeFor(variable);
    facts.startsInFirstCycle = start_ != program_.init;
    facts.doubtfulInit = doubtfulInit_;
    facts.hasCaller = writers_.hasCaller;
    facts.unseenWriter = unseenWriterOf(variable, facts);
    return facts;
  }

  std::vector<const OutsideWrite*> writesOf(const ir::Variable& variable, const Facts& facts) const {
    const frontend::Definition definition = definitionOf(variable);
    std::vector<const OutsideWrite*> writes;
    for (const OutsideWrite& write : writers_.writes) {
      const bool isUnmodelled = write.cause == OutsideWrite::Cause::Stub && parts_.opaqueStubs.contains(write.by);
      if (write.variable == definition && write.isArgument == facts.isArgument &&
          (facts.guarantee.level != Level::Exclusive || isUnmodelled))
        writes.push_back(&write);
    }
    // Those of the caller come last, since they do not happen during a cycle.
    std::ranges::stable_partition(
        writes, [](const OutsideWrite* write) { return write->cause != OutsideWrite::Cause::Caller; });
    return writes;
  }

  void addAnalysed(ir::VariableId id) {
    const ir::Variable& variable = program_.variables[id];
    Facts facts = factsOf(variable);
    const std::vector<const OutsideWrite*> writes = writesOf(variable, facts);
    if (isLocal(variable) && writes.empty()) return;
    std::vector<Leaf> leaves = leavesOf(program_, variable);
    // Another file may declare the variable with fields of other names. Its write may then be to any part.
    std::set<const OutsideWrite*> strays(writes.begin(), writes.end());
    std::erase_if(strays, [&](const OutsideWrite* write) {
      return std::ranges::any_of(leaves, [&](const Leaf& leaf) { return overlaps(write->fields, leaf.fields); });
    });
    const std::string name = nameOf(variable);
    std::vector<Judged> parts;
    for (Leaf& leaf : leaves) {
      const ir::Address cell = leaf.cells[0];
      const std::string path = pathOf(name, leaf.fields, leaf.fields.size());
      const auto named = [&](const std::string& pattern) { return isNamedBy(pattern, path); };
      const auto write = std::ranges::find_if(
          writes, [&](const OutsideWrite* w) { return strays.contains(w) || overlaps(w->fields, leaf.fields); });
      const auto input = std::ranges::find_if(sources_.options.inputs, named);
      facts.writer = write != writes.end() ? *write : nullptr;
      if (facts.writer == nullptr && interruptions_.contains(cell)) facts.writer = &interruptions_.at(cell);
      const frontend::FunctionInfo* writer =
          facts.writer != nullptr ? sources_.code().function(facts.writer->by) : nullptr;
      facts.isWriterGenerated = writer != nullptr && exists(writer->file) && generator_.wrote(writer->file);
      if (const std::string& field = facts.guarantee.volatileField; !field.empty() && !leaf.fields.empty())
        facts.isVolatile = variable.isVolatile && leaf.fields[0] == field;
      facts.inCycle = inCycle_[cell];
      facts.atStart = atStart_[cell];
      facts.isOutput = isOutput_[cell];
      facts.isSetAtStart = facts.atStart.isWritten &&
                           std::ranges::none_of(leaf.cells, [&](ir::Address c) { return unsetAtStart_.contains(c); });
      facts.dependsOnInputs = effects_->isInfluenced({cell, 1});
      facts.isNamedAsInput = input != sources_.options.inputs.end();
      if (facts.inCycle.isWritten && std::ranges::any_of(sources_.options.calibrated, named))
        throw InputError("--calibrate: the cycle writes '" + path + "', so it is no calibration; name it with --input");
      std::optional<Memory> memory = judge(facts);
      if (!memory) continue;
      if (facts.isNamedAsInput) memory->declaration = "--input " + *input;
      applyFixed(*memory, path);
      if (memory->isGuessed() && facts.writer != nullptr && facts.writer->cause <= OutsideWrite::Cause::Caller &&
          memory->role == Role::Shared)
        writtenBy_[facts.writer->by].insert(path);
      const bool isSeenAtStart = memory->freedom == Freedom::EachRead ? facts.atStart.isRead : facts.atStart.isExposed;
      if (memory->isGuessed() && isSeenAtStart) result_.startReadsFreeMemory = true;
      parts.push_back({std::move(leaf), std::move(*memory)});
    }
    addGrouped(id, name, parts, 0);
    if (facts.isArgument && facts.guarantee.level == Level::None) addPointerTo(id, name);
  }

  /// Tests give a stub's results the values of an input. The real function may also give a NaN, and in hand-written
  /// code a number that its enumeration does not declare.
  void addResultOfStub(const ir::Port& port) {
    Memory memory{port.name, Role::Input, "a stub gives it"};
    ir::forEachScalar(program_.types, port.type, [&](uint32_t offset, ir::TypeId type) {
      const ir::TypeKind kind = program_.types[type].kind;
      if (kind == ir::TypeKind::Real || (kind == ir::TypeKind::Enum && generator_.guessesPorts()))
        memory.cells.push_back(port.address + offset);
    });
    if (!memory.cells.empty()) {
      memory.freedom = Freedom::EachCycle;
      memory.variable = &program_.variableAt(port.address) - program_.variables.data();
      memory.guess = fmt::format("`{}` is never a NaN, an infinity or outside its enumeration", port.name);
      applyFixed(memory, port.name);
    }
    add(std::move(memory));
  }

  void applyFixed(Memory& memory, const std::string& path) {
    for (const std::string& pattern : sources_.options.fixed) {
      if (!memory.isGuessed() || !isNamedBy(pattern, path)) continue;
      usedPatterns_.insert(pattern);
      memory.freedom = Freedom::None;
      memory.guess = memory.flag = "";
      memory.declaration = "--fixed " + pattern;
      memory.evidence += "; --fixed says that nothing outside the cycle changes it";
      if (memory.role == Role::Shared) memory.role = Role::State;
    }
  }

  /// Tests pass a real object for each pointer, which the code that checks for null does not take for granted.
  void addPointerTo(ir::VariableId id, const std::string& name) {
    const ir::Address first = program_.variables[id].address;
    if (!inCycle_[first].isTestedForNull) return;
    Memory pointer{"&" + name, Role::Input, "the cycle compares this pointer with null", Freedom::MayBeNull, id};
    applyFixed(pointer, pointer.name);
    add(std::move(pointer));
  }

  /// Adds parts that agree on their first `depth` fields, as one memory if they agree on all else.
  void addGrouped(ir::VariableId id, const std::string& name, std::span<const Judged> parts, size_t depth) {
    if (parts.empty()) return;
    const std::vector<std::string>& fields = parts[0].leaf.fields;
    if (std::ranges::all_of(parts, [&](const Judged& part) { return isAlike(part.memory, parts[0].memory); })) {
      Memory memory = parts[0].memory;
      memory.name = pathOf(name, fields, parts.size() == 1 ? fields.size() : depth);
      memory.variable = id;
      for (const Judged& part : parts) {
        if (memory.isGuessed() || !memory.declaration.empty())
          std::ranges::copy(part.leaf.cells, std::back_inserter(memory.cells));
      }
      std::ranges::sort(memory.cells);
      add(std::move(memory));
      return;
    }
    while (!parts.empty()) {
      const auto isInSameField = [&](const Judged& part) {
        return part.leaf.fields[depth] == parts[0].leaf.fields[depth];
      };
      const size_t count = std::ranges::find_if_not(parts, isInSameField) - parts.begin();
      addGrouped(id, name, parts.first(count), depth + 1);
      parts = parts.subspan(count);
    }
  }

  void add(Memory memory) {
    if (memory.isGuessed() && memory.flag.empty()) {
      if (memory.guess.empty()) memory.guess = guessFor(memory);
      const auto isPlain = [](char c) { return isWordCharacter(c) || contains(".:/-", std::string(1, c)); };
      memory.flag =
          "--fixed " +
          (std::ranges::all_of(memory.name, isPlain) ? memory.name : "'" + replaced(memory.name, "'", "'\\''") + "'");
    }
    result_.memories.push_back(std::move(memory));
  }

  sources::Sources& sources_;
  const generators::Generator& generator_;
  const harness::Root& root_;
  const harness::Parts& parts_;
  const ir::Program& program_;
  std::map<std::string, unsigned> namesakes_;
  /// The function of the harness that runs the start-up.
  ir::FunctionId start_ = ir::kNone;
  std::optional<frontend::Effects> effects_;
  std::vector<Use> inCycle_;
  std::vector<Use> atStart_;
  /// By cell.
  std::vector<bool> isOutput_;
  std::set<ir::Address> unsetAtStart_;
  std::map<ir::Address, OutsideWrite> interruptions_;
  std::vector<std::filesystem::path> unread_;
  frontend::Writers writers_;
  std::string doubtfulInit_;
  WrittenBy writtenBy_;
  std::set<std::string> usedPatterns_;
  Environment result_;
};

}  // namespace

Environment survey(sources::Sources& sources, const generators::Generator& generator, const harness::Root& root,
                   const harness::Parts& parts, const ir::Program& program) {
  return Survey(sources, generator, root, parts, program).run();
}

}  // namespace tecs::environment
