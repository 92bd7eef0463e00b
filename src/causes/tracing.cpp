#include "causes/tracing.h"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "causes/evaluator.h"
#include "concrete/runner.h"
#include "ir/builder.h"

namespace tecs::causes {
namespace {

using ir::StmtKind;
using Way = Store::Way;

// In cells read and written. The first is done even after the deadline, since it takes a fraction of a second.
constexpr uint64_t kFreeWork = 10'000'000;
constexpr uint64_t kMostWork = 2'000'000'000;
constexpr uint64_t kMostWorkOnTests = 5'000'000;
constexpr uint64_t kWorkBetweenLooksAtTheClock = 1'000'000;

uint64_t mixed(uint64_t context, const void* part) {
  return (context ^ reinterpret_cast<uintptr_t>(part)) * 0x9e3779b97f4a7c15ULL + (context >> 29);
}

class Tracer {
 public:
  Tracer(const results::Results& results, const DeadCode& dead, Evidence& evidence, const Deadline& deadline)
      : results_(results), dead_(dead), evidence_(evidence), deadline_(deadline), eval_(results, dead, evidence) {}

  /// What can run settles first, then what dead code would add, and then what other constants would. So nothing is
  /// blamed for a value that was only late in coming.
  void run() {
    start();
    std::vector<Value> later = store_.cells;
    for (const Stage stage : {Stage::Live, Stage::Dead, Stage::Constants}) {
      stage_ = stage;
      eval_.followsDeadCode = stage != Stage::Live;
      store_.cells = evidence_.atStart;
      isFirstCycle_ = true;
      const Way first = withoutStartValues(cycle());
      std::vector<Evidence::Reasons> ofFirst = evidence_.reasons;
      store_.cells = std::move(later);
      if (stage == Stage::Live) store_.merge({&first, 1});
      widenBy(first);
      isFirstCycle_ = false;
      for (bool isNews = true; isNews;) isNews = widenBy(cycle());
      later = std::move(store_.cells);
      for (size_t i = 0; i < ofFirst.size(); ++i) {
        Evidence::Reasons& reasons = evidence_.reasons[i];
        if (reasons.suspects.empty()) reasons.suspects = std::move(ofFirst[i].suspects);
        if (reasons.inDeadCalls.empty()) reasons.inDeadCalls = std::move(ofFirst[i].inDeadCalls);
        reasons.isUnexplained = reasons.isUnexplained || ofFirst[i].isUnexplained;
      }
    }
    for (size_t cell = 0; cell < later.size(); ++cell) {
      if (eval_.isFree[cell] || !eval_.isMemory[cell]) later[cell] = evidence_.atStart[cell] = {kAnyValue};
    }
    evidence_.afterCycles = std::move(later);
  }

 private:
  enum class Stage : uint8_t { Live, Dead, Constants };

  struct OpenBlock {
    ir::Label label = 0;
    size_t mark = 0;
    std::vector<Way> exits;
  };

  void start() {
    const concrete::Runner runner(results_.executable);
    // The start-up has been run on one value of each free memory, which says nothing of the others.
    const bool followsInit = results_.op->environment.startReadsFreeMemory;
    const std::span<const ir::Word> memory = followsInit ? program_.initialMemory : runner.memory();
    const std::vector<ir::TypeId> types = program_.cellTypes();
    store_.cells.resize(types.size());
    owners_.resize(types.size(), ir::kNone);
    std::unordered_map<ir::TypeId, SetId> inputs;
    for (const ir::Variable& variable : program_.variables) {
      const bool isConstant = variable.storage == ir::Storage::Constant;
      const OriginId origin = isConstant ? evidence_.origins.add({Origin::Kind::Constant, variable.address}) : kOwnCell;
      for (ir::Address cell = variable.address; cell < variable.address + program_.types[variable.type].cells; ++cell) {
        const ir::Type& type = program_.types[types[cell]];
        eval_.isMemory[cell] = variable.storage == ir::Storage::Persistent;
        if (variable.storage == ir::Storage::Input) {
          if (!inputs.contains(types[cell])) inputs[types[cell]] = sets_.inputOf(type);
          store_.cells[cell] = {inputs[types[cell]]};
        } else if (!isConstant && !eval_.isMemory[cell]) {
          owners_[cell] = variable.function;
        } else {
          store_.cells[cell] = {
              memory[cell] == ir::kUndefined ? kAnyValue : sets_.only(memory[cell], type.kind == ir::TypeKind::Pointer),
              origin};
        }
      }
    }
    if (followsInit) {
      const Way init = memoriesAfter(program_.init);
      store_.merge({&init, 1});
      settle(init);
    }
    evidence_.atStart = store_.cells;
  }

  Way cycle() {
    for (Evidence::Reasons& reasons : evidence_.reasons) reasons = {};
    return memoriesAfter(program_.cycle);
  }

  /// A generator fills memories with any values before the first cycle assigns them. Dead code that would skip the
  /// assignment explains nothing by letting those through.
  Way withoutStartValues(Way first) {
    for (auto& [cell, value] : first.changes) {
      const ValueSet& start = sets_[evidence_.atStart[cell].set];
      if (start.cases.size() == 1 && !start.isPointer && sets_[value.set].blameOf(start.cases[0].first) != kPossible)
        value.set = sets_.filtered(value.set, {start.cases[0].first}, false);
    }
    return first;
  }

  /// Leaves the store as it was.
  Way memoriesAfter(ir::FunctionId function) {
    eval_.path = kPossible;
    function_ = function;
    run(dead_.bodies[function]);
    if (eval_.path != kPossible) throw LostTrack();
    Way way{kPossible, store_.changesSince(0)};
    store_.undoTo(0);
    std::erase_if(way.changes, [&](const auto& change) { return !eval_.isMemory[change.first]; });
    return way;
  }

  /// Whether the cycle has given a memory a new value.
  bool widenBy(const Way& cycle) {
    const bool isNews = store_.widen(cycle);
    settle(cycle);
    return isNews;
  }

  /// From here on a memory is the origin of its own values, unless it only keeps a constant that it was handed.
  void settle(const Way& way) {
    for (const auto& change : way.changes) {
      Value& value = store_.cells[change.first];
      if (!sets_.isFixed(value.set) || evidence_.origins[value.origin].kind < Origin::Kind::Memory)
        value.origin = kOwnCell;
    }
    store_.commit();
  }

  void run(const ir::Body& body) {
    for (const ir::Stmt& stmt : body) {
      if (eval_.path == kImpossible) return;
      if (store_.work >= nextLook_) {
        if (store_.work > kMostWork || deadline_.expired()) throw LostTrack();
        nextLook_ = store_.work + kWorkBetweenLooksAtTheClock;
      }
      run(stmt);
    }
  }

  void run(const ir::Stmt& stmt) {
    switch (stmt.kind) {
      case StmtKind::Assign: assign(stmt); break;
      case StmtKind::Copy: copy(stmt); break;
      case StmtKind::Zero: fill(stmt, {sets_.only(0), originAt(Origin::Kind::Assignment, stmt)}); break;
      case StmtKind::Undefine: fill(stmt, {}); break;
      case StmtKind::Call: call(stmt); break;
      case StmtKind::If:
      case StmtKind::Switch: branch(stmt); break;
      case StmtKind::Loop: loop(stmt); break;
      case StmtKind::Block: block(stmt); break;
      case StmtKind::Exit: exit(stmt); break;
      case StmtKind::Probe: probe(stmt); break;
      case StmtKind::GiveUp:
        if (stmt.id != ir::kOnlyForRuns) eval_.path = kImpossible;
        break;
      case StmtKind::Forget:
      case StmtKind::Assume:
      case StmtKind::Assert: break;
    }
  }

  OriginId originAt(Origin::Kind kind, const ir::Stmt& stmt) {
    return evidence_.origins.add({.kind = kind, .stmt = &stmt, .function = function_});
  }

  void assign(const ir::Stmt& stmt) {
    Value value = eval_.valueOf(stmt.value);
    if (program_.exprs[stmt.value].op == ir::Op::Constant) value.origin = originAt(Origin::Kind::Assignment, stmt);
    const std::vector<ir::Address> cells = eval_.cellsOf(stmt.place);
    eval_.assign(cells, 0, value);
    if (cells.size() == 1 && cells[0] < eval_.isMemory.size() && eval_.isMemory[cells[0]] && eval_.path == kPossible &&
        stage_ == Stage::Live)
      evidence_.writers[cells[0]] = {&stmt, function_};
  }

  void copy(const ir::Stmt& stmt) {
    const std::vector<ir::Address> from = eval_.cellsOf(stmt.value);
    const std::vector<ir::Address> to = eval_.cellsOf(stmt.place);
    for (uint32_t i = 0; i < stmt.cells; ++i) eval_.assign(to, i, eval_.load(from, i));
  }

  void fill(const ir::Stmt& stmt, Value value) {
    const std::vector<ir::Address> cells = eval_.cellsOf(stmt.place);
    for (uint32_t i = 0; i < stmt.cells; ++i) eval_.assign(cells, i, value);
  }

  void call(const ir::Stmt& stmt) {
    const ir::Function& callee = program_.functions[stmt.id];
    std::vector<Value> arguments;
    for (const ir::ExprId argument : stmt.arguments) arguments.push_back(eval_.valueOf(argument));
    const size_t mark = store_.mark();
    for (size_t i = 0; i < arguments.size(); ++i) {
      const ir::Address parameter = program_.variables[callee.parameters[i]].address;
      const ir::Expr& argument = program_.exprs[stmt.arguments[i]];
      if (argument.op == ir::Op::Constant && callee.measured)
        arguments[i].origin =
            evidence_.origins.add({Origin::Kind::Argument, parameter, argument.value, &stmt, function_});
      store_.write(parameter, arguments[i]);
    }
    const uint64_t context = std::exchange(context_, mixed(context_, &stmt));
    const ir::FunctionId caller = std::exchange(function_, stmt.id);
    const Blame entry = std::exchange(eval_.entry, eval_.path);
    run(dead_.bodies[stmt.id]);
    eval_.entry = entry;
    function_ = caller;
    context_ = context;
    const Value result = callee.result != ir::kNone ? store_.cells[program_.variables[callee.result].address] : Value();
    store_.undoOwn(mark, owners_, stmt.id);
    if (stmt.place != ir::kNone && eval_.path != kImpossible) eval_.assign(eval_.cellsOf(stmt.place), 0, result);
  }

  static std::vector<ir::Word> casesBeforeDefault(const ir::Stmt& stmt) {
    std::vector<ir::Word> values;
    for (size_t i = 0; i + 1 < stmt.arms.size(); ++i)
      values.insert(values.end(), stmt.arms[i].values.begin(), stmt.arms[i].values.end());
    return values;
  }

  Blame blameOfArm(const ir::Stmt& stmt, size_t arm, Value subject) {
    if (stmt.kind == StmtKind::If) return eval_.truthOf(subject).when(arm == 0);
    const SetId all = subject.set == kNoValue ? kAnyValue : subject.set;
    const bool isDefault = arm + 1 == stmt.arms.size();
    const Truth truth =
        sets_.truthOf(sets_.filtered(all, isDefault ? casesBeforeDefault(stmt) : stmt.arms[arm].values, !isDefault));
    return sets_.blames.either(truth.whenTrue, truth.whenFalse);
  }

  /// For what no value leads to, in any cycle.
  Blame blameOfOrigin(const ir::Stmt& stmt, Value value) {
    const OriginId origin = value.origin != kNoOrigin ? value.origin : originAt(Origin::Kind::Branch, stmt);
    return sets_.blames.of(evidence_.suspectFor(origin));
  }

  /// The blame with which an arm is followed. It is kImpossible if the arm is left out.
  Blame pathInto(const ir::Stmt& stmt, size_t arm, Value subject) {
    const Blame own = blameOfArm(stmt, arm, subject);
    const uint64_t key = mixed(context_, &stmt.arms[arm]);
    if (own != kImpossible) {
      if (stage_ != Stage::Constants) entered_.insert(key);
      return Blames::both(eval_.path, own);
    }
    const bool isDead = dead_.objectiveOf(stmt.arms[arm]) != ir::kNone;
    if (stage_ == Stage::Live || (stage_ == Stage::Dead && !isDead)) return kImpossible;
    // Another cycle or another turn of a loop takes it.
    const bool isTakenElsewhere =
        entered_.contains(key) || (isFirstCycle_ && branchedLater_.contains(mixed(context_, &stmt)));
    if (isTakenElsewhere) return kImpossible;
    return Blames::both(eval_.path, blameOfOrigin(stmt, subject));
  }

  void narrowTo(const ir::Stmt& stmt, size_t arm) {
    const Origin test{.kind = Origin::Kind::Test, .stmt = &stmt, .function = function_};
    if (stmt.kind == StmtKind::Switch) {
      const bool isDefault = arm + 1 == stmt.arms.size();
      eval_.narrow(stmt.value, isDefault ? casesBeforeDefault(stmt) : stmt.arms[arm].values, !isDefault, test);
      return;
    }
    eval_.narrow(stmt.value, arm == 0, test);
    if (const auto assigned = dead_.assignedTests.find(&stmt); assigned != dead_.assignedTests.end())
      eval_.narrow(assigned->second, arm == 0, test);
  }

  void branch(const ir::Stmt& stmt) {
    const Value subject = eval_.valueOf(stmt.value);
    if (!isFirstCycle_ && stage_ == Stage::Live) branchedLater_.insert(mixed(context_, &stmt));
    const Blame outer = eval_.path;
    const size_t mark = store_.mark();
    std::vector<Way> ways;
    for (size_t arm = 0; arm < stmt.arms.size(); ++arm) {
      eval_.path = outer;
      eval_.path = pathInto(stmt, arm, subject);
      if (eval_.path == kImpossible) continue;
      // The default of a switch that lists every value would only let old values through.
      const bool leadsNowhere =
          eval_.path != kPossible && arm + 1 == stmt.arms.size() && listsEveryValue(program_, stmt);
      narrowTo(stmt, arm);
      run(stmt.arms[arm].body);
      if (eval_.path != kImpossible && !leadsNowhere) ways.push_back({eval_.path, store_.changesSince(mark)});
      store_.undoTo(mark);
    }
    const Blame after = store_.merge(ways);
    eval_.path = Blames::both(outer, after);
  }

  void loop(const ir::Stmt& stmt) {
    const Blame outer = eval_.path;
    ++eval_.loops;
    for (bool isNews = true; isNews;) {
      const size_t mark = store_.mark();
      eval_.path = outer;
      run(stmt.arms[0].body);
      const Way turn{eval_.path, store_.changesSince(mark)};
      store_.undoTo(mark);
      isNews = turn.blame != kImpossible && store_.widen(turn);
    }
    --eval_.loops;
    eval_.path = kImpossible;
  }

  void block(const ir::Stmt& stmt) {
    blocks_.push_back({stmt.id, store_.mark()});
    run(stmt.arms[0].body);
    OpenBlock open = std::move(blocks_.back());
    blocks_.pop_back();
    if (open.exits.empty()) return;
    if (eval_.path != kImpossible) open.exits.push_back({eval_.path, store_.changesSince(open.mark)});
    store_.undoTo(open.mark);
    eval_.path = store_.merge(open.exits);
  }

  void exit(const ir::Stmt& stmt) {
    OpenBlock& open =
        *std::find_if(blocks_.rbegin(), blocks_.rend(), [&](const OpenBlock& each) { return each.label == stmt.id; });
    open.exits.push_back({std::exchange(eval_.path, kImpossible), store_.changesSince(open.mark)});
  }

  void probe(const ir::Stmt& stmt) {
    const uint32_t objective = dead_.objectiveAt(stmt);
    if (stmt.value == ir::kNone) {
      eval_.note(objective, eval_.path);
      eval_.path = stage_ == Stage::Live ? kImpossible : sets_.blames.of(objective);
      return;
    }
    Blame blame = eval_.path;
    const auto require = [&](ir::ExprId condition, bool outcome) {
      const Value value = eval_.valueOf(condition);
      const Blame own = eval_.truthOf(value).when(outcome);
      blame = Blames::both(blame, own == kImpossible ? blameOfOrigin(stmt, value) : own);
    };
    require(stmt.value, true);
    if (const auto needs = dead_.needs.find(stmt.id); needs != dead_.needs.end()) {
      for (const auto& [operand, outcome] : needs->second) {
        if (blame == kPossible) require(operand, outcome);
      }
    }
    eval_.note(objective, blame);
  }

  const results::Results& results_;
  const ir::Program& program_ = results_.program();
  const DeadCode& dead_;
  Evidence& evidence_;
  ValueSets& sets_ = evidence_.sets;
  const Deadline& deadline_;
  Evaluator eval_;
  Store& store_ = eval_.store;
  /// By cell: the function of a local.
  std::vector<ir::FunctionId> owners_;

  Stage stage_ = Stage::Live;
  bool isFirstCycle_ = true;
  ir::FunctionId function_ = ir::kNone;
  /// A hash of the calls that lead here. Together with it, the arms that some value leads into, and the branches that
  /// run after the first cycle.
  uint64_t context_ = 0;
  std::unordered_set<uint64_t> entered_;
  std::unordered_set<uint64_t> branchedLater_;
  std::vector<OpenBlock> blocks_;
  uint64_t nextLook_ = kFreeWork;
};

/// The values are said to users as facts, so those that the tests show must be among them.
bool agreesWithTests(const results::Results& results, const Evidence& evidence) {
  std::vector<ir::Address> cells;
  for (ir::Address cell = 0; cell < evidence.afterCycles.size(); ++cell) {
    if (evidence.afterCycles[cell].set != kAnyValue) cells.push_back(cell);
  }
  concrete::Runner runner(results.executable);
  std::vector<ir::Word> seen(cells.size(), ir::kUndefined);
  uint64_t work = 0;
  for (const results::SuiteTest& test : results.tests) {
    runner.reset();
    for (const ir::Step& step : test.test.steps) {
      runner.set(step.changes);
      for (uint32_t repeat = 0; repeat < step.cycles && runner.cycle().completed(); ++repeat) {
        const std::span<const ir::Word> memory = runner.memory();
        for (size_t i = 0; i < cells.size(); ++i) {
          const ir::Word value = memory[cells[i]];
          if (std::exchange(seen[i], value) == value || value == ir::kUndefined) continue;
          if (evidence.sets[evidence.afterCycles[cells[i]].set].blameOf(value) != kPossible) return false;
        }
        work += cells.size() + runner.turns();
        if (work > kMostWorkOnTests) return true;
      }
    }
  }
  return true;
}

void noteNesting(const DeadCode& dead, const ir::Body& body, uint32_t around, Evidence& evidence) {
  for (const ir::Stmt& stmt : body) {
    for (const ir::Arm& arm : stmt.arms) noteNesting(dead, arm.body, around, evidence);
    const uint32_t objective = dead.objectiveAt(stmt);
    if (objective == ir::kNone) continue;
    Evidence::Reasons& reasons = evidence.reasons[objective];
    reasons.isNested = around != ir::kNone && around != objective;
    if (reasons.isNested && reasons.suspects.empty()) reasons.inDeadCalls.insert(around);
    if (stmt.value == ir::kNone) around = objective;
  }
}

}  // namespace

Evidence trace(const results::Results& results, const DeadCode& dead, const Deadline& deadline) {
  Evidence evidence(results.objectives.size());
  try {
    Tracer(results, dead, evidence, deadline).run();
    if (!agreesWithTests(results, evidence)) throw LostTrack();
  } catch (const LostTrack&) {
    evidence = Evidence(results.objectives.size());
  }
  for (const ir::Body& body : dead.bodies) noteNesting(dead, body, ir::kNone, evidence);
  return evidence;
}

}  // namespace tecs::causes
