#include "results/mcdc.h"

#include <algorithm>
#include <unordered_map>

#include "ir/builder.h"

namespace tecs::results {
namespace {

using coverage::ProbedDecision;
using ir::Op;
using Node = ProbedDecision::Node;
using Vector = DecisionTable::Vector;

// What a cell of a record holds. It starts as zero.
constexpr std::string_view kLetters = "-FT";

/// Where the first evaluation that hits a probe is kept. Under an exclusive or, a condition decides with either
/// outcome, so there is a record for each.
struct Watch {
  const ProbedDecision* decision = nullptr;
  uint32_t conditions = 0;
  /// By outcome. Each record is a cell that says whether it is filled, and one for each condition.
  std::array<ir::Address, 2> records{};
  bool hasTwoOutcomes = false;
  std::vector<Vector> vectors;

  bool isDone() const { return vectors.size() == (hasTwoOutcomes ? 2 : 1); }
};

using Watches = std::unordered_map<ir::ProbeId, Watch>;

/// Makes the program keep the values of a decision's conditions wherever one of its probes is hit.
class Recorder {
 public:
  Recorder(ir::Program& program, Watches& watches) : program_(program), watches_(watches) {}

  void insertInto(ir::Body& body) {
    ir::Body whole;
    for (ir::Stmt& stmt : body) {
      for (ir::Arm& arm : stmt.arms) insertInto(arm.body);
      const auto watch = stmt.kind == ir::StmtKind::Probe ? watches_.find(stmt.id) : watches_.end();
      // A probe without a condition only repeats a hit of the start-up.
      if (watch != watches_.end() && stmt.value != ir::kNone)
        whole.push_back(ir::makeIf(stmt.value, recording(watch->second)));
      whole.push_back(std::move(stmt));
    }
    body = std::move(whole);
  }

 private:
  ir::Body recording(Watch& watch) {
    std::array<ir::Body, 2> byOutcome;
    for (size_t outcome = 0; outcome < 2; ++outcome) {
      watch.records[outcome] = static_cast<ir::Address>(program_.initialMemory.size());
      const ir::ExprId isFilled = newCell();
      ir::Body body{build_.assign(isFilled, build_.truth(true))};
      record(*watch.decision, watch.decision->root(), body);
      watch.conditions = static_cast<uint32_t>(program_.initialMemory.size()) - watch.records[outcome] - 1;
      byOutcome[outcome] = {ir::makeIf(build_.load(isFilled), {}, std::move(body))};
    }
    return {ir::makeIf(watch.decision->root().value, std::move(byOutcome[1]), std::move(byOutcome[0]))};
  }

  ir::ExprId newCell() { return build_.temporary(type_, ir::kNone, ir::Storage::Persistent); }

  void record(const ProbedDecision& decision, const Node& node, ir::Body& body) {
    if (node.isCondition())
      body.push_back(
          build_.assign(newCell(), build_.select(node.value, build_.constant(ir::Scalar::I32, 2), build_.truth(true))));
    for (const uint32_t operand : node.operands) {
      ir::Body inner;
      const bool maySkip = node.isLazy && operand != node.operands[0];
      record(decision, decision.nodes[operand], maySkip ? inner : body);
      if (!maySkip) continue;
      const ir::ExprId first = decision.nodes[node.operands[0]].value;
      body.push_back(ir::makeIf(node.kind == Node::Kind::And ? first : build_.apply(Op::Not, first), std::move(inner)));
    }
  }

  ir::Program& program_;
  Watches& watches_;
  ir::Builder build_{program_};
  ir::TypeId type_ = build_.typeFor(ir::Scalar::I32);
};

void addVectors(Watch& watch, std::span<const ir::Word> memory, uint32_t test, uint64_t cycle) {
  for (const bool outcome : {false, true}) {
    const auto record = memory.subspan(watch.records[outcome ? 1 : 0], watch.conditions + 1);
    if (record[0] == 0 || std::ranges::count(watch.vectors, outcome, &Vector::outcome) != 0) continue;
    Vector& vector = watch.vectors.emplace_back("", outcome, test, cycle);
    for (const ir::Word cell : record.subspan(1)) vector.values += cell < kLetters.size() ? kLetters[cell] : '-';
  }
}

void observe(const Results& results, Watches& watches) {
  ir::Program program = results.program();
  // Recursion is unfolded into copies that share their probes, but not their variables.
  Recorder recorder(program, watches);
  for (ir::Function& function : program.functions) {
    if (function.original == ir::kNone) recorder.insertInto(function.body);
  }
  concrete::Runner runner(concrete::compile(program));
  for (uint32_t test = 0; test < results.tests.size(); ++test) {
    uint64_t cycle = 0;
    runner.reset();
    concrete::play(runner, results.tests[test].test.steps, [&](size_t, uint32_t) {
      ++cycle;
      for (const ir::ProbeId probe : runner.hits()) {
        const auto watch = watches.find(probe);
        if (watch != watches.end() && !watch->second.isDone()) addVectors(watch->second, runner.memory(), test, cycle);
      }
    });
  }
}

/// Two with different outcomes, where there are such.
std::array<const Vector*, 2> pairOf(const std::vector<Vector>& whenFalse, const std::vector<Vector>& whenTrue) {
  for (const Vector& first : whenFalse) {
    for (const Vector& second : whenTrue) {
      if (first.outcome != second.outcome) return {&first, &second};
    }
  }
  return {whenFalse.empty() ? nullptr : whenFalse.data(), whenTrue.empty() ? nullptr : whenTrue.data()};
}

uint32_t rowFor(const Vector& vector, DecisionTable& table) {
  const auto same = std::ranges::find(table.vectors, vector.values, &Vector::values);
  const auto row = static_cast<uint32_t>(same - table.vectors.begin());
  if (same == table.vectors.end()) table.vectors.push_back(vector);
  return row;
}

}  // namespace

std::vector<DecisionTable> decisionTablesOf(const Results& results) {
  const std::vector<ProbedDecision>& decisions = results.instrumented->decisions;
  std::unordered_map<ir::ProbeId, uint32_t> objectives;
  for (uint32_t i = 0; i < results.objectives.size(); ++i) objectives[results.instrumented->objectives[i].probe] = i;
  const auto isExclusive = [](const Node& node) {
    return node.kind == Node::Kind::Differ || node.kind == Node::Kind::Same;
  };
  Watches watches;
  for (const ProbedDecision& decision : decisions) {
    for (const Node& node : decision.nodes) {
      for (const bool value : {false, true}) {
        if (node.isCondition() && results.objectives[objectives.at(node.probe(value))].status == ir::Status::Reached)
          watches[node.probe(value)] = {.decision = &decision,
                                        .hasTwoOutcomes = std::ranges::any_of(decision.nodes, isExclusive)};
      }
    }
  }
  if (!watches.empty()) observe(results, watches);
  std::vector<DecisionTable> tables;
  for (uint32_t i = 0; i < decisions.size(); ++i) {
    DecisionTable table{i};
    for (const Node& node : decisions[i].nodes) {
      if (!node.isCondition()) continue;
      DecisionTable::Condition condition{node.label, {objectives.at(node.whenFalse), objectives.at(node.whenTrue)}};
      const std::array<const Vector*, 2> pair = pairOf(watches[node.whenFalse].vectors, watches[node.whenTrue].vectors);
      for (size_t value = 0; value < 2; ++value) {
        if (pair[value] != nullptr) condition.vectors[value] = rowFor(*pair[value], table);
      }
      table.conditions.push_back(std::move(condition));
    }
    if (!table.conditions.empty()) tables.push_back(std::move(table));
  }
  return tables;
}

}  // namespace tecs::results
