#include "concrete/runner.h"

#include <algorithm>
#include <utility>

#include "concrete/interpreter.h"
#include "support/error.h"

namespace tecs::concrete {

namespace {

// Translating a program costs about as much as interpreting this many of its cycles.
constexpr uint64_t kCyclesBeforeTranslating = 500;

[[noreturn]] void refuseInit(const ir::Program& program, const CycleResult& result) {
  ir::Location at = result.location;
  std::string trouble = "does not come to an end";
  if (result.ending == Ending::Fault) {
    at = {result.fault.file, result.fault.line};
    trouble = "commits a run-time error (" + std::string(nameOf(result.fault.kind)) + ")";
  }
  throw InputError(at.file != ir::kNone ? program.files[at.file].name : "init", at.line,
                   "the initialization " + trouble + "; correct it, or name another with --init");
}

}  // namespace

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
  Interpreter interpreter{*executable};
  std::vector<ir::Word> afterInit;
  std::vector<ir::Word> inputs;
  std::shared_ptr<const Snapshot::Pages> latest;
  uint64_t cycles = 0;
  const JitCode* code = nullptr;

  void restoreInputs() {
    if (std::exchange(interpreter.wroteInput, false)) std::ranges::copy(inputs, interpreter.memory.begin());
  }
};

Runner::Runner(std::shared_ptr<const Executable> executable) : state_(new State{std::move(executable)}) {
  const ir::Program& code = program();
  Interpreter& interpreter = state_->interpreter;
  interpreter.memory = code.initialMemory;
  interpreter.memory.insert(interpreter.memory.end(), state_->executable->extraCells.begin(),
                            state_->executable->extraCells.end());
  state_->inputs.resize(code.inputCells);
  for (const ir::Port& port : code.inputs) {
    ir::forEachScalar(code.types, port.type, [&](uint32_t offset, ir::TypeId type) {
      state_->inputs[port.address + offset] = ir::plainValue(code.types[type]);
    });
  }
  ++interpreter.tally.stamp;
  if (const CycleResult result = interpreter.run(state_->executable->initEntry, nullptr); !result.completed()) {
    refuseInit(code, result);
  }
  interpreter.wroteInput = true;
  state_->restoreInputs();
  state_->afterInit = interpreter.memory;
}

Runner::Runner(Runner&&) noexcept = default;
Runner::~Runner() = default;

const ir::Program& Runner::program() const { return *state_->executable->program; }
std::span<const ir::Word> Runner::inputs() const { return state_->inputs; }
std::span<const ir::ProbeId> Runner::hits() const {
  return std::span(state_->interpreter.hits).first(state_->interpreter.tally.hitCount);
}
std::span<const ir::Word> Runner::memory() const {
  return std::span(state_->interpreter.memory).first(program().initialMemory.size());
}
uint64_t Runner::turns() const { return state_->interpreter.tally.turns; }

void Runner::reset() {
  std::ranges::copy(state_->afterInit, state_->interpreter.memory.begin());
  std::copy_n(state_->afterInit.begin(), state_->inputs.size(), state_->inputs.begin());
}

void Runner::set(ir::Address input, ir::Word value) {
  state_->interpreter.memory[input] = value;
  if (input < state_->inputs.size()) state_->inputs[input] = value;
}

void Runner::set(std::span<const ir::Change> changes) {
  for (const ir::Change& change : changes) set(change.input, change.value);
}

CycleResult Runner::cycle() {
  Interpreter& interpreter = state_->interpreter;
  interpreter.tally.hitCount = 0;
  if (++interpreter.tally.stamp == 0) {
    std::ranges::fill(interpreter.stamps, 0);
    interpreter.tally.stamp = 1;
  }
  if (++state_->cycles == kCyclesBeforeTranslating) state_->code = state_->executable->machineCode();
  const CycleResult result = interpreter.run(state_->executable->cycleEntry, state_->code);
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
    const ir::Word* now = state_->interpreter.memory.data() + extents[i].start;
    if (state_->latest && std::equal(now, now + extents[i].cells, state_->latest->words[i].get())) {
      pages->words.push_back(state_->latest->words[i]);
    } else {
      const std::shared_ptr<ir::Word[]> copy(new ir::Word[extents[i].cells]);
      std::copy_n(now, extents[i].cells, copy.get());
      pages->words.push_back(copy);
    }
  }
  Snapshot snapshot;
  state_->latest = std::move(pages);
  snapshot.pages_ = state_->latest;
  return snapshot;
}

void Runner::restore(const Snapshot& snapshot) {
  const std::vector<Extent>& extents = *state_->executable->extents;
  std::vector<ir::Word>& memory = state_->interpreter.memory;
  for (size_t i = 0; i < extents.size(); ++i)
    std::copy_n(snapshot.pages_->words[i].get(), extents[i].cells, memory.data() + extents[i].start);
  std::copy_n(memory.begin(), state_->inputs.size(), state_->inputs.begin());
  state_->latest = snapshot.pages_;
}

}  // namespace tecs::concrete
