#include <fmt/format.h>

#include <algorithm>

#include "frontend/effects.h"
#include "ir/builder.h"
#include "ir/spelling.h"
#include "model/heptagon.h"
#include "model/interference.h"
#include "model/roots.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::model {
namespace {

/// Without a mapping: `Idle_Pkg` is `Pkg::Idle` if a comment says that its type is `Pkg::State`.
std::string packageOf(std::string_view typesHeader, const ir::Type& type) {
  const size_t value = typesHeader.find(type.enumerators[0].name);
  const size_t declaration = value == std::string_view::npos ? value : typesHeader.rfind("typedef enum", value);
  const std::string_view before =
      trimmed(typesHeader.substr(0, declaration == std::string_view::npos ? 0 : declaration));
  if (!before.ends_with("*/") || !contains(before, "/*")) return "";
  const std::string_view comment = trimmed(before.substr(before.rfind("/*") + 2));
  const std::string_view package = comment.substr(0, contains(comment, "::") ? comment.rfind("::") : 0);
  return std::ranges::all_of(package, [](char c) { return isWordCharacter(c) || c == ':'; }) ? std::string(package)
                                                                                             : "";
}

void nameTypes(Sources& sources, ir::Program& program) {
  if (!sources.isScade()) return;
  const Folder::Path header = sources.folder.find("kcg_types.h", sources.home());
  for (ir::Type& type : program.types) {
    for (ir::Field& field : type.fields) field.modelName = withoutClashPrefix(field.name);
    if (type.enumerators.empty()) continue;
    const std::string package =
        header.empty() || !sources.mapping.nodes.empty() ? "" : packageOf(sources.folder.text(header), type);
    std::string suffix;
    for (const std::string& part : split(replaced(package, "::", ":"), ':')) suffix += "_" + part;
    for (ir::Enumerator& value : type.enumerators) {
      if (const auto path = sources.mapping.paths.find(value.name); path != sources.mapping.paths.end()) {
        value.modelName = path->second;
      } else if (!package.empty() && value.name.ends_with(suffix)) {
        value.modelName = package + "::" + withoutClashPrefix(value.name.substr(0, value.name.size() - suffix.size()));
      }
    }
  }
}

/// Under -debug, the model's assumptions and guarantees are fields that are assigned but never tested.
void addContracts(const Mapping::Node& node, ir::Program& program, ir::Body& body) {
  for (size_t i = 0; i < body.size(); ++i) {
    for (ir::Arm& arm : body[i].arms) addContracts(node, program, arm.body);
    const std::string name = body[i].kind == ir::StmtKind::Assign ? ir::lastNameOf(program, body[i].place) : "";
    if (name.empty() || (!node.assumes.contains(name) && !node.guarantees.contains(name))) continue;
    // Only the root's assumptions are about the plant. An inner operator's are duties of its caller.
    const ir::StmtKind kind = node.assumes.contains(name) && node.isRoot ? ir::StmtKind::Assume : ir::StmtKind::Assert;
    const ir::Stmt contract{
        .kind = kind, .value = ir::Builder(program).load(body[i].place), .location = body[i].location};
    body.insert(body.begin() + static_cast<ptrdiff_t>(++i), contract);
  }
}

void addModel(Sources& sources, Operator& op) {
  ir::Program& program = op.program;
  nameTypes(sources, program);
  if (sources.generator == Generator::Heptagon) markBooleanPorts(sources.folder, op);
  for (ir::FunctionId id = 0; id < program.functions.size(); ++id) {
    ir::Function& function = program.functions[id];
    if (function.name == op.name) program.functions[program.cycle].location = function.location;
    if (!function.measured) continue;
    function.modelName = modelNameOf(sources, function.name);
    Mapping::Node node =
        sources.mapping.nodes.contains(function.name) ? sources.mapping.nodes.at(function.name) : Mapping::Node();
    node.isRoot = function.name == op.name;
    if (!node.assumes.empty() || !node.guarantees.empty()) addContracts(node, program, function.body);
    std::ranges::move(locateMachines(program, id, node.machines), std::back_inserter(op.machines));
  }
  if (!sources.isScade()) op.machines = findCharts(program);
  for (const Machine& machine : op.machines) {
    for (size_t i = 0; machine.type != ir::kNone && i < machine.states.size(); ++i) {
      std::ranges::find(program.types[machine.type].enumerators, machine.states[i].cName, &ir::Enumerator::name)
          ->stateName = machine.states[i].name;
    }
  }
}

std::vector<std::string> notesOn(Sources& sources, const Operator& op) {
  std::vector<std::string> notes;
  if (!sources.folder.inventedHeaders().empty())
    notes.push_back(
        fmt::format("Missing headers were supplied: {}.", fmt::join(sources.folder.inventedHeaders(), ", ")));
  for (const ir::SourceFile& file : op.program.files) {
    if (file.name.ends_with(".dc"))
      notes.push_back(file.name +
                      " is only a template: an output of it that is read but never set is left open, as by --stub. "
                      "Give the real bodies with --source.");
  }
  if (op.program.outputs.empty())
    notes.emplace_back("The operator has no outputs, so its tests check nothing. Name some with --output.");
  std::vector<std::string> unchecked;
  for (const ir::Port& port : op.program.outputs) {
    if (port.stubbed) unchecked.push_back(port.name);
  }
  if (!unchecked.empty())
    notes.push_back(fmt::format("These outputs depend on a stub, so scenarios leave them unchecked: {}.",
                                fmt::join(unchecked, ", ")));
  if (sources.generator == Generator::Unknown && sources.options.inputs.empty() &&
      !reachOf(sources, op.name).globalsUsed.empty()) {
    notes.emplace_back(
        "The ports were guessed from the code. If other code sets a variable that is not an input, name the inputs "
        "with --input: proofs assume that nothing else changes.");
  }
  for (const auto& [global, writer] : otherWritersOf(sources, op.name))
    notes.push_back(fmt::format(
        "{0} also writes {1}, and no test calls it, so proofs let {1} hold anything. Name what it sets with --input.",
        writer, global));
  if (op.build.forHost)
    notes.emplace_back(
        "The target's int has 16 bits, so the tests were replayed on a copy of the code in which casts cut every value "
        "to the target's width. Run the program of --format c on the target.");
  if (!op.build.runsHere)
    notes.emplace_back(
        "The target's int has 16 bits, so the tests were not replayed on this machine's compiler. Run the program of "
        "--format c on the target.");
  return notes;
}

/// Of the structs that hand-written code is given or keeps: the fields that it reads and never writes.
/// Also refuses a pointer parameter that is used as an array, since a test could not tell its length.
std::set<std::string> readOnlyFieldsOf(Sources& sources, const std::string& root, const ir::Program& program) {
  const frontend::Effects effects(program);
  std::set<std::string> fields;
  for (const ir::Variable& variable : program.variables) {
    const ir::Type& type = program.types[variable.type];
    const bool isArgument = variable.name.starts_with(kArgumentPrefix);
    if (isArgument && type.isScalar() && effects.isIndexed(variable.address)) {
      const frontend::FunctionInfo& function = *sources.code().function(root);
      throw InputError(function.file.string(), function.line,
                       fmt::format("'{0}' is used as an array of unknown length; declare it as {0}[length]",
                                   variable.name.substr(kArgumentPrefix.size())));
    }
    if (variable.storage != ir::Storage::Persistent || variable.function != ir::kNone ||
        !sources.options.inputs.empty())
      continue;
    const frontend::GlobalInfo* global = sources.code().global(variable.name);
    if (!isArgument && (global == nullptr || global->isStatic || global->hasInitializer)) continue;
    for (const ir::Field& field : type.fields) {
      const frontend::Cells cells{variable.address + field.offset, program.types[field.type].cells};
      if (effects.isRead(cells) && !effects.isWritten(cells)) fields.insert(variable.name + "." + field.name);
    }
  }
  return fields;
}

}  // namespace

struct Project::Contents : Sources {
  using Sources::Sources;
};

Project::Project(ProjectOptions options) : contents_(std::make_unique<Contents>(std::move(options))) {}
Project::~Project() = default;

std::string Project::generator() const { return contents_->generatorName; }
std::vector<std::string> Project::operators() { return operatorsOf(*contents_); }
void Project::prepare(const std::vector<std::string>& names) { contents_->prepare(names); }

std::vector<std::filesystem::path> Project::filesOf(const std::string& name) {
  Sources& sources = *contents_;
  std::vector<Folder::Path> files = sources.isScade() ? sources.scadeFiles(name) : sources.candidates();
  files.insert(files.end(), sources.options.sources.begin(), sources.options.sources.end());
  // An imported function's body may be in any file that was not generated.
  std::ranges::copy(sources.handWritten(), std::back_inserter(files));
  return sources.folder.closure(files);
}

Operator Project::load(const std::string& root) {
  Sources& sources = *contents_;
  Operator op;
  op.name = findRoot(sources, root);
  sources.prepare({op.name});
  if (sources.code().function(op.name) == nullptr || !sources.code().function(op.name)->hasBody) {
    throw InputError(sources.folder.find(op.name + ".c", sources.home()).string(), 0,
                     "it does not define the function '" + op.name + "'; generate the code again");
  }
  op.modelName = modelNameOf(sources, op.name);

  const Folder::Path rootFile = sources.code().function(op.name)->file;
  const std::map<std::string, unsigned> inCycle = reachOf(sources, op.name).calls;
  const auto isMeasured = [&](const std::string& function, const Folder::Path& file) {
    const auto node = sources.mapping.nodes.find(function);
    return function == op.name || (inCycle.contains(function) && !sources.isImported(file) &&
                                   !(node != sources.mapping.nodes.end() && node->second.isImported) &&
                                   !isHousekeeping(sources, function, file));
  };
  frontend::Harness harness;
  const auto lower = [&](const std::set<std::string>& readOnlyFields) {
    HarnessParts parts = interfaceOf(sources, op.name, op.modelName, readOnlyFields);
    addStubs(sources, op.name, parts);
    std::vector<std::string> shared;
    for (const auto& [global, writer] : otherWritersOf(sources, op.name)) shared.push_back(global);
    parts.beforeCycle.insert(0, anyValuesFor(sources, shared));
    harness = parts.assemble();
    return sources.code().lower(harness, {sources.folder.path(), isMeasured, sources.generator == Generator::Kcg});
  };
  frontend::Lowered lowered = lower({});
  if (sources.generator == Generator::Unknown) {
    if (const std::set<std::string> fields = readOnlyFieldsOf(sources, op.name, lowered.program); !fields.empty())
      lowered = lower(fields);
  }
  op.build = sources.plan(std::move(harness), lowered, rootFile);
  op.program = std::move(lowered.program);
  addModel(sources, op);
  op.notes = notesOn(sources, op);
  return op;
}

}  // namespace tecs::model
