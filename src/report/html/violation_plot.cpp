#include "report/html/violation_plot.h"

#include <algorithm>
#include <deque>
#include <map>
#include <set>

#include "report/html/html.h"
#include "report/html/plot.h"

namespace tecs::report {
namespace {

using coverage::addressOf;
using ir::Address;

constexpr size_t kMostNamedSignals = 14;
constexpr size_t kMostColumns = 200;

/// Finds the cells that a formula reads, now or through what it remembers.
class Reads {
 public:
  Reads(const coverage::Instrumented& code, ir::ProbeId violation) : program_(code.program) {
    for (const ir::Stmt& stmt : code.observer.afterCycle) {
      if (stmt.kind != ir::StmtKind::Probe) updates_[addressOf(program_, stmt.place)] = &stmt;
    }
    for (const ir::Stmt& stmt : code.observer.afterCycle) {
      if (stmt.kind == ir::StmtKind::Probe && stmt.id == violation) addValue(stmt.value);
    }
  }

  std::set<Address> cells;

 private:
  void addValue(ir::ExprId id) {
    if (id == ir::kNone || !seen_.insert(id).second) return;
    const ir::Expr& expr = program_.exprs[id];
    if (expr.op == ir::Op::Load) return addCell(addressOf(program_, expr.a));
    for (const ir::ExprId operand : {expr.a, expr.b, expr.c}) addValue(operand);
  }

  void addCell(Address cell) {
    const Address memory = program_.variableAt(cell).address;
    if (!cells.insert(cell).second || !updates_.contains(memory)) return;
    const ir::Stmt& update = *updates_.at(memory);
    if (update.kind == ir::StmtKind::Copy) return addCell(addressOf(program_, update.value) + cell - memory);
    addValue(update.value);
  }

  const ir::Program& program_;
  std::map<Address, const ir::Stmt*> updates_;
  std::set<ir::ExprId> seen_;
};

class ViolationPlot {
 public:
  ViolationPlot(const results::Results& results, uint32_t index)
      : results_(results), witness_(results.properties[index].witness.test), runner_(results.executable) {
    const coverage::Property& property = results.instrumented->properties[index];
    for (const coverage::Observer::Record& record : results.instrumented->observer.records)
      machines_[addressOf(program_, record.place)] = record.machine;
    addProbe("violated", property.violation);
    if (property.trigger != ir::kNone) addProbe("condition", results.instrumented->situations[property.trigger].probe);
    for (const Address cell : Reads(*results.instrumented, property.violation).cells) {
      if (lanes_.size() < kMostNamedSignals) addCell(cell);
    }
  }

  std::string html() {
    const std::vector<Stretch> timeline = timelineOf(runner_, witness_, cyclesOfChange(), kMostColumns);
    size_t column = 0;
    play([&](uint64_t cycle) {
      if (column == timeline.size() || timeline[column].first != cycle) return;
      for (size_t i = 0; i < lanes_.size(); ++i) {
        const ir::Word value = valueOf(sources_[i]);
        if (column == 0 || lanes_[i].values.rbegin()->second != value) lanes_[i].values[column] = value;
      }
      ++column;
    });
    if (timeline.empty()) return "";
    const bool isCut = timeline.back().last < witness_.cycles();
    return plotOf(program_, timeline, lanes_) +
           (isCut ? notice("unreachable",
                           fmt::format("Cycles from {} on are only in the scenario.", timeline.back().last + 1))
                  : "");
  }

 private:
  /// One of the two.
  struct Source {
    ir::ProbeId probe = ir::kNone;
    Address cell = 0;
  };

  void addProbe(const char* name, ir::ProbeId probe) {
    lanes_.push_back({{name, &types_.emplace_back(ir::Type{.kind = ir::TypeKind::Bool})}, "formula"});
    sources_.push_back({.probe = probe});
  }

  /// It is left out if it is only a memory of the formula.
  void addCell(Address cell) {
    const auto holds = [&](const ir::Port& port) { return cell - port.address < program_.types[port.type].cells; };
    if (std::ranges::any_of(program_.inputs, holds)) {
      lanes_.push_back({signalAt(program_, program_.inputs, cell), "input"});
    } else if (std::ranges::any_of(program_.outputs, holds)) {
      lanes_.push_back({signalAt(program_, program_.outputs, cell), "output"});
    } else if (machines_.contains(cell)) {
      lanes_.push_back({stateOf(results_.op->machines[machines_.at(cell)]), "output"});
    }
    sources_.resize(lanes_.size(), {.cell = cell});
  }

  Signal stateOf(const automata::StateMachine& machine) {
    ir::Type& type = types_.emplace_back(ir::Type{.kind = ir::TypeKind::Enum, .scalar = ir::Scalar::I64});
    type.enumerators.push_back({"none", "none", -1});
    for (const automata::State& state : machine.states)
      type.enumerators.push_back({state.name, state.name, static_cast<int64_t>(state.value)});
    return {machine.name, &type};
  }

  ir::Word valueOf(const Source& source) const {
    if (source.probe != ir::kNone) return std::ranges::count(runner_.hits(), source.probe);
    return source.cell < program_.inputCells ? runner_.inputs()[source.cell] : runner_.memory()[source.cell];
  }

  template <class AfterCycle>
  void play(AfterCycle afterCycle) {
    uint64_t cycle = 0;
    runner_.reset();
    concrete::play(runner_, witness_.steps, [&](size_t, uint32_t) { afterCycle(++cycle); });
  }

  /// Of the property and the states. The timeline knows when a port changes.
  std::set<uint64_t> cyclesOfChange() {
    std::set<uint64_t> cycles;
    std::vector<ir::Word> before(lanes_.size());
    play([&](uint64_t cycle) {
      for (size_t i = 0; i < lanes_.size() && cycles.size() < kMostColumns; ++i) {
        const ir::Word now = valueOf(sources_[i]);
        const bool isPort = sources_[i].probe == ir::kNone && !machines_.contains(sources_[i].cell);
        if (!isPort && now != before[i]) cycles.insert(cycle);
        before[i] = now;
      }
    });
    return cycles;
  }

  const results::Results& results_;
  const ir::Program& program_ = results_.program();
  const ir::Test& witness_;
  concrete::Runner runner_;
  /// By the cell that holds its active state.
  std::map<Address, uint32_t> machines_;
  std::deque<ir::Type> types_;
  std::vector<Lane> lanes_;
  /// One for each lane.
  std::vector<Source> sources_;
};

}  // namespace

std::string violationPlot(const results::Results& results, uint32_t property) {
  return ViolationPlot(results, property).html();
}

}  // namespace tecs::report
