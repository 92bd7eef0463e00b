#include "automata/chart.h"

#include <algorithm>

#include "automata/state_code.h"
#include "ir/builder.h"
#include "ir/spelling.h"
#include "support/files.h"
#include "support/text.h"

namespace tecs::automata {
namespace {

using ir::Stmt;
using ir::StmtKind;

/// What is known of one chart, by the values of its states.
struct Chart {
  struct Entry {
    ir::Word target = 0;
    /// The state that is active on each way here, where there is only one.
    std::set<std::optional<ir::Word>> sources;
    /// For each way here: its source, and the calls that cannot fail to lead here, the innermost last.
    std::vector<std::pair<std::optional<ir::Word>, std::vector<const Stmt*>>> ways;
  };

  ir::FunctionId function = ir::kNone;
  ir::TypeId type = ir::kNone;
  std::map<ir::Word, std::string> names;
  std::set<ir::Word> enteredByInit;
  std::map<ir::Location, Entry> entries;
  std::set<ir::Location> switches;
  /// The assignments and the calls on the way to an entry, in the order in which the cycle meets them.
  std::map<ir::Location, size_t> order;
  /// Something is assigned to its variable that is no named state.
  bool foreign = false;
};

class ChartFinder {
 public:
  explicit ChartFinder(const ir::Program& program) : program_(program) {}

  std::vector<StateMachine> run() {
    for (ir::FunctionId id = 0; id < program_.functions.size(); ++id) {
      ir::forEachStmt(program_.functions[id].body, [&](const Stmt& stmt) { noteState(stmt, id); });
    }
    std::erase_if(charts_, [](const auto& chart) { return chart.second.foreign || chart.second.names.empty(); });
    if (charts_.empty()) return {};
    for (auto& [field, chart] : charts_) addStaticStart(field, chart);
    inInit_ = true;
    walk(program_.functions[program_.init].body, {});
    inInit_ = false;
    visited_.clear();
    walk(program_.functions[program_.cycle].body, {});
    std::vector<StateMachine> machines;
    for (const auto& [field, chart] : charts_) {
      StateMachine machine = machineOf(field, chart);
      // Any other enum is a machine only if it lasts, is switched on, and changes in its own cases.
      const bool acts = !machine.cells.empty() && !chart.switches.empty() && !machine.transitions.empty();
      if (acts || marks_.holdsState(field)) machines.push_back(std::move(machine));
    }
    return machines;
  }

 private:
  /// For each chart that the code has tested, the states that it can have been in.
  using Context = std::map<std::string, std::set<ir::Word>>;

  using Calls = std::vector<const Stmt*>;

  void noteState(const Stmt& stmt, ir::FunctionId function) {
    if (stmt.kind != StmtKind::Assign || stmt.location.file == ir::kNone) return;
    const std::string field = ir::lastNameOf(program_, stmt.place);
    const ir::TypeId type = program_.exprs[stmt.place].type;
    if (!marks_.holdsState(field) && program_.types[type].kind != ir::TypeKind::Enum) return;
    Chart& chart = charts_[field];
    chart.foreign |= chart.type != ir::kNone && chart.type != type;
    chart.type = type;
    if (chart.function == ir::kNone || !program_.functions[chart.function].measured) chart.function = function;
    const ir::Expr& value = unconverted(program_, stmt.value);
    const std::string name = value.op == ir::Op::Constant ? stateName(stmt, chart.type, value.value) : "";
    chart.foreign |= name.empty();
    if (!marks_.meansNoState(name)) chart.names[value.value] = name;
  }

  /// A state that the variable starts with, and that may never be assigned.
  void addStaticStart(const std::string& field, Chart& chart) const {
    for (const ir::Address cell : cellsNamed(program_, chart.type, {field})) {
      for (const ir::Enumerator& enumerator : program_.types[chart.type].enumerators) {
        const auto value = static_cast<ir::Word>(enumerator.value);
        if (value == program_.initialMemory[cell] && !marks_.meansNoState(enumerator.name))
          chart.names[value] = enumerator.name;
      }
    }
  }

  /// Most states are enumerators. Others are macros, which only the text still shows.
  std::string stateName(const Stmt& stmt, ir::TypeId type, ir::Word value) {
    const auto& enumerators = program_.types[type].enumerators;
    const auto enumerator = std::ranges::find(enumerators, static_cast<int64_t>(value), &ir::Enumerator::value);
    if (enumerator != enumerators.end()) return enumerator->name;
    const auto [lines, isNew] = lines_.try_emplace(stmt.location.file);
    if (isNew) lines->second = split(decoded(readFile(program_.files[stmt.location.file].path)), '\n');
    std::string text;
    for (size_t line = stmt.location.line - 1; line < lines->second.size() && !contains(text, ";"); ++line) {
      text += lines->second[line];
    }
    const size_t marker =
        marks_.stateMacro.isIn(text) ? text.find(marks_.stateMacro.text, text.find('=')) : text.size();
    if (marker >= text.find(';') || std::ranges::count(text, ';') != 1) return "";
    text.erase(0, marker + marks_.stateMacro.text.size());
    return {text.begin(), std::ranges::find_if_not(text, isWordCharacter)};
  }

  /// The chart whose variable an expression reads, else empty.
  std::string chartRead(ir::ExprId id) const {
    const ir::Expr& expr = unconverted(program_, id);
    const std::string field = expr.op == ir::Op::Load ? ir::lastNameOf(program_, expr.a) : "";
    return charts_.contains(field) ? field : "";
  }

  Context excluding(Context context, const std::string& field, const std::vector<ir::Word>& values) const {
    const auto [entry, isNew] = context.try_emplace(field);
    for (const auto& [value, name] : charts_.at(field).names) {
      if (isNew) entry->second.insert(value);
    }
    for (const ir::Word value : values) entry->second.erase(value);
    return context;
  }

  /// `calls` are those whose every run gets to the start of `body`.
  void walk(const ir::Body& body, const Context& context, Calls calls = {}) {
    for (const Stmt& stmt : body) {
      if (stmt.kind == StmtKind::Assign) noteEntry(stmt, context, calls);
      if (stmt.kind == StmtKind::Call && visited_.emplace(&stmt, context).second) {
        calls.push_back(&stmt);
        walk(program_.functions[stmt.id].body, context, calls);
        calls.pop_back();
      }
      if (stmt.arms.empty()) continue;
      walkArms(stmt, context);
      // It may have returned.
      calls.clear();
    }
  }

  void walkArms(const Stmt& stmt, const Context& context) {
    std::string field = stmt.kind == StmtKind::Switch ? chartRead(stmt.value) : "";
    if (!field.empty() && !inInit_) charts_.at(field).switches.insert(stmt.location);
    std::vector<ir::Word> compared;
    if (stmt.kind == StmtKind::If) {
      const ir::Expr& test = unconverted(program_, stmt.value);
      if (test.op == ir::Op::Equal && unconverted(program_, test.b).op == ir::Op::Constant) {
        field = chartRead(test.a);
        compared = {unconverted(program_, test.b).value};
      }
    }
    Context rest = context;
    for (const ir::Arm& arm : stmt.arms) {
      if (field.empty() || &arm == &stmt.arms.back()) {
        walk(arm.body, rest);
        continue;
      }
      const std::vector<ir::Word>& values = stmt.kind == StmtKind::If ? compared : arm.values;
      Context inside = context;
      inside[field] = {values.begin(), values.end()};
      walk(arm.body, inside);
      rest = excluding(std::move(rest), field, values);
    }
  }

  void noteEntry(const Stmt& stmt, const Context& context, const Calls& calls) {
    const auto chart = charts_.find(ir::lastNameOf(program_, stmt.place));
    const ir::Word target = unconverted(program_, stmt.value).value;
    if (chart == charts_.end() || !chart->second.names.contains(target)) return;
    if (inInit_) {
      chart->second.enteredByInit.insert(target);
      return;
    }
    const auto tested = context.find(chart->first);
    const bool known =
        tested != context.end() && tested->second.size() == 1 && chart->second.names.contains(*tested->second.begin());
    Chart::Entry& entry = chart->second.entries.try_emplace(stmt.location, Chart::Entry{target}).first->second;
    const std::optional<ir::Word> source = known ? std::optional(*tested->second.begin()) : std::nullopt;
    entry.sources.insert(source);
    entry.ways.emplace_back(source, calls);
    for (const Stmt* call : calls) chart->second.order.try_emplace(call->location, chart->second.order.size());
    chart->second.order.try_emplace(stmt.location, chart->second.order.size());
  }

  /// The calls that lead to a shared entry whenever it is entered from `source`, and that run in no other state. None
  /// if some way has no such call.
  std::vector<ir::Location> callsOnlyFrom(ir::Word source, const Chart::Entry& entry) const {
    const auto isOwn = [&](const Stmt* call) {
      const auto isElsewhere = [&](const auto& way) {
        return way.first != source && std::ranges::count(way.second, call) != 0;
      };
      return !call->arguments.empty() && std::ranges::none_of(entry.ways, isElsewhere);
    };
    // A way from an unknown state may be this transition too.
    if (entry.sources.contains(std::nullopt)) return {};
    std::vector<ir::Location> sites;
    for (const auto& [from, calls] : entry.ways) {
      if (from != source) continue;
      const auto own = std::find_if(calls.rbegin(), calls.rend(), isOwn);
      if (own == calls.rend()) return {};
      if (std::ranges::count(sites, (*own)->location) == 0) sites.push_back((*own)->location);
    }
    return sites;
  }

  StateMachine machineOf(const std::string& field, const Chart& chart) const {
    const size_t prefix = field.starts_with(marks_.variablePrefix) ? marks_.variablePrefix.size() : 0;
    StateMachine machine{.name = field.substr(prefix), .function = chart.function};
    machine.cells = cellsNamed(program_, chart.type, {field});
    std::map<ir::Word, uint32_t> indexes;
    for (const auto& [value, name] : chart.names) {
      indexes[value] = static_cast<uint32_t>(machine.states.size());
      machine.states.push_back({.name = name, .value = value, .sites = {chart.switches.begin(), chart.switches.end()}});
    }
    bool sharesCode = false;
    for (const auto& [location, entry] : chart.entries) {
      // Without a switch, nothing shows a state that is active from the start.
      if (!chart.switches.empty() || !chart.enteredByInit.contains(entry.target)) {
        machine.states[indexes[entry.target]].sites.push_back(location);
      }
      for (const std::optional<ir::Word>& source : entry.sources) {
        if (!source) continue;
        Transition transition{indexes[*source], indexes[entry.target]};
        transition.sites = entry.sources.size() == 1 ? std::vector{location} : callsOnlyFrom(*source, entry);
        if (transition.sites.empty()) transition.missing = "it shares its code with other ways into the state";
        sharesCode = sharesCode || entry.sources.size() != 1;
        machine.transitions.push_back(std::move(transition));
      }
    }
    // Where states are entered by functions of their own, the order of the text says nothing of priorities.
    const auto rankOf = [&](const Transition& transition) {
      const size_t met = transition.sites.empty() ? chart.order.size() : chart.order.at(transition.sites[0]);
      return std::pair(transition.source, sharesCode ? met : 0);
    };
    std::ranges::stable_sort(machine.transitions, {}, rankOf);
    std::map<uint32_t, unsigned> priorities;
    for (Transition& transition : machine.transitions)
      transition.priority = std::to_string(++priorities[transition.source]);
    return machine;
  }

  const ir::Program& program_;
  const ir::Naming::Chart& marks_ = program_.naming.chart;
  std::map<std::string, Chart> charts_;
  std::map<uint32_t, std::vector<std::string>> lines_;
  std::set<std::pair<const Stmt*, Context>> visited_;
  bool inInit_ = false;
};

}  // namespace

std::vector<StateMachine> findCharts(const ir::Program& program) { return ChartFinder(program).run(); }

}  // namespace tecs::automata
