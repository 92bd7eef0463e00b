#include "concrete/runner.h"

#include <algorithm>
#include <utility>

#include "concrete/interpreter.h"
#include "support/error.h"

namespace tecs::concrete {

// Translating a program costs about as much as interpreting this many of its cycles.
constexpr uint64_t kCyclesBeforeTranslating = 500;

struct Snapshot::Pages {
  std::shared_ptr<const std::vector<Extent>> extents;
  /// One for each extent.
  std::vector<std::shared_ptr<const ir::Word[]>> words;
};

ir::Word Snapshot::at(ir::Address cell) const {
  const std::vector<Extent>& extents = *pages_->extents;
  const auto extent = std::prev(std::ranges::upper_bound(extents, cell, {}, &Extent::start));
  return pages_->words[extent - extents.begin()][cell - extent->start];
}

struct Runner::State {
  std::shared_ptr<const Executable> executable;
  Interpreter machine{*executable};
  std::vector<ir::Word> afterInit;
  std::vector<ir::Word> inputs;
  std::shared_ptr<const Snapshot::Pages> latest;
  uint64_t cycles = 0;
  const JitCode* code = nullptr;

  void restoreInputs() {
    if (std::exchange(machine.wroteInput, false)) std::ranges::copy(inputs, machine.memory.begin());
  }
};

Runner::Runner(std::shared_ptr<const Executable> executable) : state_(new State{std::move(executable)}) {
  const ir::Program& code = program();
  Interpreter& machine = state_->machine;
  machine.memory = code.initialMemory;
  machine.memory.insert(machine.memory.end(), state_->executable->extraCells.begin(),
                        state_->executable->extraCells.end());
  state_->inputs.resize(code.inputCells);
  for (const ir::Port& port : code.inputs) {
    ir::forEachScalar(code.types, port.type, [&](uint32_t offset, ir::TypeId type) {
      state_->inputs[port.address + offset] = ir::plainValue(code.types[type]);
    });
  }
  if (const CycleResult result = machine.run(state_->executable->initEntry, nullptr); !result.completed()) {
    const bool faulted = result.ending == Ending::Fault;
    const uint32_t file = faulted ? result.fault.file : result.location.file;
    throw InputError(file != ir::kNone ? code.files[file].name : "init",
                     faulted ? result.fault.line : result.location.line,
                     "the initialization " +
                         (faulted ? "commits a run-time error (" + std::string(nameOf(result.fault.kind)) + ")"
                                  : std::string("does not come to an end")) +
                         "; correct it, or name another with --init");
  }
  machine.wroteInput = true;
  state_->restoreInputs();
  state_->afterInit = machine.memory;
}

Runner::Runner(Runner&&) noexcept = default;
Runner::~Runner() = default;

const ir::Program& Runner::program() const { return *state_->executable->program; }
std::span<const ir::Word> Runner::inputs() const { return state_->inputs; }
std::span<const ir::ProbeId> Runner::hits() const {
  return std::span(state_->machine.hits).first(state_->machine.tally.hitCount);
}
std::span<const ir::Word> Runner::memory() const {
  return std::span(state_->machine.memory).first(program().initialMemory.size());
}
uint64_t Runner::turns() const { return state_->machine.tally.turns; }

void Runner::reset() {
  std::ranges::copy(state_->afterInit, state_->machine.memory.begin());
  std::copy_n(state_->afterInit.begin(), state_->inputs.size(), state_->inputs.begin());
}

void Runner::set(ir::Address input, ir::Word value) {
  state_->machine.memory[input] = value;
  if (input < state_->inputs.size()) state_->inputs[input] = value;
}

void Runner::set(std::span<const ir::Change> changes) {
  for (const ir::Change& change : changes) set(change.input, change.value);
}

CycleResult Runner::cycle() {
  Interpreter& machine = state_->machine;
  machine.tally.hitCount = 0;
  if (++machine.tally.stamp == 0) {
    std::ranges::fill(machine.stamps, 0);
    machine.tally.stamp = 1;
  }
  if (++state_->cycles == kCyclesBeforeTranslating) state_->code = state_->executable->machineCode();
  const CycleResult result = machine.run(state_->executable->cycleEntry, state_->code);
  state_->restoreInputs();
  if (!result.completed() || !state_->executable->tracksUndefined) return result;
  for (const ir::Port& port : program().outputs) {
    const std::span<const ir::Word> cells = memory().subspan(port.address, program().types[port.type].cells);
    if (std::ranges::find(cells, ir::kUndefined) == cells.end()) continue;
    const ir::Location& root = program().functions[program().cycle].location;
    return {.ending = Ending::Fault, .fault = {ir::FaultKind::UninitializedRead, root.file, root.line}};
  }
  return result;
}

Snapshot Runner::save() {
  const std::vector<Extent>& extents = *state_->executable->extents;
  auto pages = std::make_shared<Snapshot::Pages>(Snapshot::Pages{state_->executable->extents});
  pages->words.reserve(extents.size());
  for (size_t i = 0; i < extents.size(); ++i) {
    const ir::Word* now = state_->machine.memory.data() + extents[i].start;
    if (state_->latest && std::equal(now, now + extents[i].cells, state_->latest->words[i].get())) {
      pages->words.push_back(state_->latest->words[i]);
    } else {
      const std::shared_ptr<ir::Word[]> copy(new ir::Word[extents[i].cells]);
      std::copy_n(now, extents[i].cells, copy.get());
      pages->words.push_back(copy);
    }
  }
  Snapshot snapshot;
  snapshot.pages_ = state_->latest = std::move(pages);
  return snapshot;
}

void Runner::restore(const Snapshot& snapshot) {
  const std::vector<Extent>& extents = *state_->executable->extents;
  std::vector<ir::Word>& memory = state_->machine.memory;
  for (size_t i = 0; i < extents.size(); ++i)
    std::copy_n(snapshot.pages_->words[i].get(), extents[i].cells, memory.data() + extents[i].start);
  std::copy_n(memory.begin(), state_->inputs.size(), state_->inputs.begin());
  state_->latest = snapshot.pages_;
}

}  // namespace tecs::concrete
