#include "project/project.h"

#include <fmt/format.h>

#include <algorithm>

#include "environment/survey.h"
#include "generators/registry.h"
#include "project/input_fields.h"
#include "project/roots.h"
#include "project/stubs.h"
#include "support/deadline.h"
#include "support/error.h"

namespace tecs::project {

namespace {

using generators::Generator;
using sources::Sources;

harness::Parts harnessFor(Sources& sources, const Generator& generator, const harness::Root& root,
                          std::vector<std::string> inputFields) {
  harness::Ports ports(sources, root, std::move(inputFields));
  for (const frontend::Parameter& parameter : ports.parameters())
    generator.addPorts(ports, parameter, ports.addArgument(parameter));
  ports.addResult();
  std::vector<std::string> globals = sources.code().globals();
  if (generator.importsConstants()) {
    for (const std::string& name : ports.reach().globalsUsed) {
      const frontend::GlobalInfo* global = sources.code().global(name);
      if (global == nullptr || global->isDefined || !global->object.isConst) continue;
      globals.push_back(name);
    }
  }
  // A copy, since seeking a definition makes the inventory start again.
  for (const std::string& name : globals) generator.addPorts(ports, frontend::GlobalInfo(*sources.code().global(name)));
  generator.addCalledPorts(ports);
  harness::Parts parts = ports.finish();
  addStubs(sources, generator, root, parts);
  return parts;
}

frontend::Lowered lower(Sources& sources, const Generator& generator, const harness::Parts& parts,
                        const frontend::LoweringOptions& options) {
  frontend::Harness harness = parts.assemble();
  harness.text.insert(0, fmt::format("#define {}\n", harness::kLoweringMacro));
  frontend::Lowered lowered = sources.code().lower(harness, options);
  ir::Program& program = lowered.program;
  for (ir::Variable& variable : program.variables) {
    if (variable.storage == ir::Storage::Constant && parts.writableConstants.contains(variable.name))
      variable.storage = ir::Storage::Persistent;
  }
  for (ir::Function& function : program.functions) {
    const bool isTemplate =
        function.location.file != ir::kNone && generator.isTemplate(program.files[function.location.file].path);
    function.isStub = isTemplate || parts.stubs.contains(function.name);
  }
  return lowered;
}

void addModel(const Generator& generator, const std::string& root, Operator& op) {
  ir::Program& program = op.program;
  generator.addModel(program, root);
  for (ir::Function& function : program.functions) {
    if (function.name == root) program.functions[program.cycle].location = function.location;
    if (function.measured) function.modelName = generator.modelNameOf(function.name);
  }
  op.vocabulary = generator.vocabulary();
  op.machines = generator.machinesOf(program);
  for (const automata::StateMachine& machine : op.machines) {
    for (size_t i = 0; machine.type != ir::kNone && i < machine.states.size(); ++i) {
      std::ranges::find(program.types[machine.type].enumerators, machine.states[i].cName, &ir::Enumerator::name)
          ->stateName = machine.states[i].name;
    }
  }
}

std::vector<std::string> notesOn(Sources& sources, const Generator& generator, const harness::Root& root,
                                 const harness::Parts& parts, const Operator& op) {
  std::vector<std::string> notes = root.notes;
  if (!sources.folder.inventedHeaders().empty())
    notes.push_back(
        fmt::format("Missing headers were supplied: {}.", fmt::join(sources.folder.inventedHeaders(), ", ")));
  if (!parts.suppliedFunctions.empty()) {
    notes.push_back(fmt::format("These library functions have no body here, and are computed by <math.h>: {}.",
                                fmt::join(parts.suppliedFunctions, ", ")));
  }
  if (!parts.unaskedStubs.empty())
    notes.push_back(
        fmt::format("These functions have no body, and were made stubs: {}.", fmt::join(parts.unaskedStubs, ", ")));
  for (const ir::SourceFile& file : op.program.files) {
    if (generator.isTemplate(file.name))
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
  if (generator.guessesPorts() && sources.options.inputs.empty() && !reachOf(sources, root.name).globalsUsed.empty())
    notes.emplace_back(
        "The ports were guessed from the code. Check them with tecs inspect, and name others with --input and "
        "--output.");
  std::ranges::copy(op.environment.notes, std::back_inserter(notes));
  return notes;
}

void checkHeaders(Sources& sources, const harness::Root& root, const ir::Program& program) {
  std::vector<std::filesystem::path> used;
  for (const auto& file : program.files) {
    if (std::filesystem::exists(file.path)) used.emplace_back(file.path);
  }
  sources.folder.checkHeadersAreClear(used, sources.code().function(root.name)->file.parent_path());
}

/// Says what the target is, and how this machine's compiler checks the tests for it.
void addTarget(Sources& sources, Operator& op) {
  op.target = sources.layout.target().text();
  sources.prepareReplay(op.build);
  op.notes.insert(op.notes.end(), op.build.notes.begin(), op.build.notes.end());
  if (op.build.forHost && !sources.layout.target().isThisMachine())
    op.notes.emplace_back(
        "The target is not this machine, so the tests were replayed on a copy of the code that has the target's "
        "widths. Run the program of --format c on the target, or give --run-with.");
  if (!op.build.runsHere)
    op.notes.emplace_back(
        "This machine cannot be made to compute as the target does, so the tests were not replayed on its compiler. "
        "Run the program of --format c on the target, or give --run-with.");
}

}  // namespace

struct Project::Contents {
  Contents(sources::Options resolved, Sources::Tables tables) : options(std::move(resolved)), tables(tables) {}

  const sources::Options options;
  const Sources::Tables tables;
  sources::Folder folder{options.folder, options.includes, sources::headersAmong(options.sources)};
  const std::unique_ptr<Generator> generator = generators::generatorOf(folder, options);
  Sources sources{folder, options, *generator, tables};
  /// The same folder, by what --target would be.
  std::map<std::string, Project> onOtherTargets;
};

Project::Project(sources::Options options)
    : contents_(std::make_unique<Contents>(sources::resolved(std::move(options)), Sources::Tables::OnlyUsed)) {}
Project::~Project() = default;

template <class Read>
auto Project::withEnoughTables(Read read) {
  try {
    return read();
  } catch (const frontend::AbridgedTooMuch&) {
    contents_ = std::make_unique<Contents>(contents_->options, Sources::Tables::All);
    return read();
  }
}

std::string Project::generator() const { return contents_->generator->name(); }
std::vector<std::string> Project::operators() { return contents_->generator->operators(contents_->sources); }
void Project::prepare(const std::vector<std::string>& names) {
  withEnoughTables([&] { contents_->sources.prepare(names); });
}
std::vector<std::filesystem::path> Project::filesOf(const std::string& name) {
  return contents_->sources.filesOf(name);
}

uintmax_t Project::sizeOf(const std::string& name) {
  uintmax_t bytes = 0;
  for (const std::filesystem::path& file : filesOf(name)) {
    if (file.extension() == ".c" && !contents_->generator->isCommon(file)) bytes += std::filesystem::file_size(file);
  }
  return bytes;
}

Operator Project::load(const std::string& name) {
  Operator op = withEnoughTables([&] {
    Operator loaded = loadForOneTarget(name);
    addTarget(contents_->sources, loaded);
    return loaded;
  });
  for (const sources::Alternative& other :
       alternativesTo(contents_->generator->target(), op.build.guessedTraits, contents_->options)) {
    OtherTarget& loaded = op.otherTargets.emplace_back(OtherTarget{other.text, other.flag});
    try {
      sources::Options options = contents_->options;
      options.target = other.target;
      Project& project = contents_->onOtherTargets.try_emplace(other.target, std::move(options)).first->second;
      loaded.op =
          std::make_shared<const Operator>(project.withEnoughTables([&] { return project.loadForOneTarget(op.name); }));
    } catch (const InputError& error) {
      if (Deadline::interrupted()) throw;
      loaded.failure = error.what();
    }
  }
  return op;
}

Operator Project::loadForOneTarget(const std::string& name) {
  Sources& sources = contents_->sources;
  const Generator& generator = *contents_->generator;
  const harness::Root root = findRoot(sources, generator, name);
  const std::map<std::string, unsigned> inCycle = reachOfAll(sources, root.cycleFunctions()).calls;
  const auto isMeasured = [&](const std::string& function, const std::filesystem::path& file) {
    return function == root.name ||
           (inCycle.contains(function) && !sources.isImported(file) && !generator.isHousekeeping(function, file));
  };
  const auto staticsAreScratch = [&](const std::filesystem::path& file) {
    return generator.staticsAreScratch() && generator.wrote(file) && !generator.isTemplate(file);
  };
  const auto isDebugWire = [&](const std::filesystem::path& header, unsigned offset) {
    return generator.isDebugWire(header, offset);
  };
  const frontend::LoweringOptions lowering{
      sources.folder.path(),          isMeasured, staticsAreScratch, generator.naming(), generator.booleanTypes(),
      generator.target().isBigEndian, isDebugWire};
  harness::Parts parts = harnessFor(sources, generator, root, {});
  frontend::Lowered lowered = lower(sources, generator, parts, lowering);
  if (generator.guessesPorts()) {
    if (std::vector<std::string> fields = inputFieldsOf(sources, generator, root.name, lowered.program);
        !fields.empty()) {
      parts = harnessFor(sources, generator, root, std::move(fields));
      lowered = lower(sources, generator, parts, lowering);
    }
  }
  checkHeaders(sources, root, lowered.program);
  Operator op{root.operatorName(), root.modelName};
  op.build = sources.plan(parts.assemble(), lowered, sources.code().function(root.name)->file);
  op.program = std::move(lowered.program);
  op.spans = std::move(lowered.spans);
  addModel(generator, root.name, op);
  op.environment = environment::survey(sources, generator, root, parts, op.program);
  op.notes = notesOn(sources, generator, root, parts, op);
  return op;
}

}  // namespace tecs::project
