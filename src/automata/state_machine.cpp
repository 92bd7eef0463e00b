#include "automata/state_machine.h"

#include <algorithm>

#include "automata/transition_match.h"
#include "support/text.h"

namespace tecs::automata {
namespace {

std::string withoutSuffix(const std::string& name, const std::string& suffix) {
  return name.size() > suffix.size() && name.ends_with(suffix) ? name.substr(0, name.size() - suffix.size()) : name;
}

bool sharesAState(const StateMachine& machine, const ir::Type& type) {
  return std::ranges::any_of(machine.states, [&](const State& state) {
    return std::ranges::count(type.enumerators, state.cName, &ir::Enumerator::name) != 0;
  });
}

/// Numbers that sort as the transition ranks.
std::vector<std::pair<size_t, std::string>> rankOf(const Transition& transition) {
  std::vector<std::pair<size_t, std::string>> rank{{transition.source, ""}};
  for (const std::string& number : split(transition.priority, '.')) rank.emplace_back(number.size(), number);
  return rank;
}

/// False if the mapping file is left over from another version of the machine.
bool bind(StateMachine& machine, const ir::Type& type, const StateCode& code) {
  if (machine.states.size() != type.enumerators.size()) return false;
  for (State& state : machine.states) {
    const auto enumerator = std::ranges::find(type.enumerators, state.cName, &ir::Enumerator::name);
    if (enumerator == type.enumerators.end()) return false;
    state.value = static_cast<ir::Word>(enumerator->value);
  }
  return std::ranges::all_of(inferTransitions(machine.states, code), [&](const Transition& coded) {
    return std::ranges::any_of(machine.transitions, [&](const Transition& other) {
      return other.source == coded.source && other.target == coded.target && other.weak == coded.weak;
    });
  });
}

class Finder {
 public:
  Finder(const ir::Program& program, ir::FunctionId function, std::vector<StateMachine> mapped)
      : program_(program), function_(function), mapped_(std::move(mapped)) {
    for (StateMachine& machine : mapped_) std::ranges::stable_sort(machine.transitions, {}, rankOf);
  }

  std::vector<StateMachine> run() {
    const auto holdsStates = [&](const ir::Type& type) {
      return marks_.stateType.isIn(type.name) ||
             std::ranges::any_of(mapped_, [&](const StateMachine& machine) { return sharesAState(machine, type); });
    };
    for (const StateCode& code : analyseMachines(program_, function_, holdsStates)) {
      std::optional<StateMachine> declared = takeMapped(code);
      // A switch on a state that was handed in, with no transition, is no machine.
      if (declared || !code.departures.empty()) add(declared ? std::move(*declared) : inferred(code), code);
    }
    for (StateMachine& machine : mapped_) {
      for (Transition& transition : machine.transitions)
        transition.missing = "the generator left no code for its machine";
      machines_.push_back(std::move(machine));
    }
    std::map<std::string, unsigned> uses;
    for (StateMachine& machine : machines_) {
      machine.function = function_;
      if (const unsigned use = ++uses[machine.name]; use > 1) machine.name += "#" + std::to_string(use);
    }
    return std::move(machines_);
  }

 private:
  std::optional<StateMachine> takeMapped(const StateCode& code) {
    const ir::Type& type = program_.types[code.type];
    const auto isIt = [&](const StateMachine& machine) { return sharesAState(machine, type); };
    const auto found = std::ranges::find_if(mapped_, isIt);
    if (found == mapped_.end()) return std::nullopt;
    StateMachine machine = *found;
    // An operator that is inlined twice is listed twice, but has one enum.
    std::erase_if(mapped_, isIt);
    if (!bind(machine, type, code)) return std::nullopt;
    locateTransitions(program_, machine, code);
    return machine;
  }

  StateMachine inferred(const StateCode& code) const {
    const ir::Type& type = program_.types[code.type];
    StateMachine machine{marks_.stateType.after(type.name)};
    for (const ir::Enumerator& enumerator : type.enumerators) {
      machine.states.push_back({withoutSuffix(marks_.stateValue.after(enumerator.name), "_" + machine.name),
                                enumerator.name, static_cast<ir::Word>(enumerator.value)});
    }
    machine.transitions = inferTransitions(machine.states, code);
    if (code.parent) machine.name = nestedName(machine.name, code.parent->first, code.parent->second);
    return machine;
  }

  /// The path may be spelled from the inside out, or from the outside in.
  std::string nestedName(const std::string& name, ir::TypeId parentType, ir::Word parentState) const {
    const auto parent = std::ranges::find(machines_, parentType, &StateMachine::type);
    if (parent == machines_.end()) return name;
    const auto holder = std::ranges::find(parent->states, parentState, &State::value);
    if (holder == parent->states.end()) return name;
    const std::string outer = marks_.stateType.after(program_.types[parentType].name);
    const std::string lead = outer + "_" + holder->name + "_";
    return parent->name + ":" + holder->name + ":" +
           (name.starts_with(lead) ? name.substr(lead.size()) : withoutSuffix(name, "_" + holder->name + "_" + outer));
  }

  void add(StateMachine machine, const StateCode& code) {
    machine.type = code.type;
    machine.activations = code.bodies;
    machine.cells = cellsNamed(program_, code.type, code.memories);
    const bool hasInitial = std::ranges::any_of(machine.states, &State::initial);
    for (State& state : machine.states) {
      if (!hasInitial) state.initial = code.initial == state.value;
      state.sites = code.bodies;
    }
    machines_.push_back(std::move(machine));
  }

  const ir::Program& program_;
  const ir::Naming::Dataflow& marks_ = program_.naming.dataflow;
  ir::FunctionId function_;
  /// Those not yet found in the code.
  std::vector<StateMachine> mapped_;
  std::vector<StateMachine> machines_;
};

}  // namespace

std::vector<StateMachine> locateMachines(const ir::Program& program, ir::FunctionId function,
                                         std::vector<StateMachine> mapped) {
  return Finder(program, function, std::move(mapped)).run();
}

}  // namespace tecs::automata
