#include "model/machine.h"

#include <algorithm>

#include "model/machine_match.h"
#include "support/text.h"

namespace tecs::model {
namespace {

constexpr std::string_view kTypeMarker = "SSM_ST_";
constexpr std::string_view kStateMarker = "SSM_st_";

/// What follows the marker, since any name may have a prefix.
std::string after(const std::string& name, std::string_view marker) {
  const size_t at = name.find(marker);
  return at == std::string::npos ? name : name.substr(at + marker.size());
}

std::string withoutSuffix(const std::string& name, const std::string& suffix) {
  return name.size() > suffix.size() && name.ends_with(suffix) ? name.substr(0, name.size() - suffix.size()) : name;
}

bool sharesAState(const Machine& machine, const ir::Type& type) {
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
bool bind(Machine& machine, const ir::Type& type, const MachineCode& code) {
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
  Finder(const ir::Program& program, ir::FunctionId function, std::vector<Machine> mapped)
      : program_(program), function_(function), mapped_(std::move(mapped)) {
    for (Machine& machine : mapped_) std::ranges::stable_sort(machine.transitions, {}, rankOf);
  }

  std::vector<Machine> run() {
    const auto holdsStates = [&](const ir::Type& type) {
      return contains(type.name, kTypeMarker) ||
             std::ranges::any_of(mapped_, [&](const Machine& machine) { return sharesAState(machine, type); });
    };
    for (const MachineCode& code : analyseMachines(program_, function_, holdsStates)) {
      std::optional<Machine> declared = takeMapped(code);
      // A switch on a state that was handed in, with no transition, is no machine.
      if (declared || !code.departures.empty()) add(declared ? std::move(*declared) : inferred(code), code);
    }
    for (Machine& machine : mapped_) {
      for (Transition& transition : machine.transitions)
        transition.missing = "the generator left no code for its machine";
      machines_.push_back(std::move(machine));
    }
    std::map<std::string, unsigned> uses;
    for (Machine& machine : machines_) {
      machine.function = function_;
      if (const unsigned use = ++uses[machine.name]; use > 1) machine.name += "#" + std::to_string(use);
    }
    return std::move(machines_);
  }

 private:
  std::optional<Machine> takeMapped(const MachineCode& code) {
    const ir::Type& type = program_.types[code.type];
    const auto isIt = [&](const Machine& machine) { return sharesAState(machine, type); };
    const auto found = std::ranges::find_if(mapped_, isIt);
    if (found == mapped_.end()) return std::nullopt;
    Machine machine = *found;
    // An operator that is inlined twice is listed twice, but has one enum.
    std::erase_if(mapped_, isIt);
    if (!bind(machine, type, code)) return std::nullopt;
    locateTransitions(program_, machine, code);
    return machine;
  }

  Machine inferred(const MachineCode& code) const {
    const ir::Type& type = program_.types[code.type];
    Machine machine{after(type.name, kTypeMarker)};
    for (const ir::Enumerator& enumerator : type.enumerators) {
      machine.states.push_back({withoutSuffix(after(enumerator.name, kStateMarker), "_" + machine.name),
                                enumerator.name, static_cast<ir::Word>(enumerator.value)});
    }
    machine.transitions = inferTransitions(machine.states, code);
    if (code.parent) machine.name = nestedName(machine.name, code.parent->first, code.parent->second);
    return machine;
  }

  /// KCG 6.6 spells the path from the inside out, and earlier versions from the outside in.
  std::string nestedName(const std::string& name, ir::TypeId parentType, ir::Word parentState) const {
    const auto parent = std::ranges::find(machines_, parentType, &Machine::type);
    if (parent == machines_.end()) return name;
    const auto holder = std::ranges::find(parent->states, parentState, &State::value);
    if (holder == parent->states.end()) return name;
    const std::string outer = after(program_.types[parentType].name, kTypeMarker);
    const std::string lead = outer + "_" + holder->name + "_";
    return parent->name + ":" + holder->name + ":" +
           (name.starts_with(lead) ? name.substr(lead.size()) : withoutSuffix(name, "_" + holder->name + "_" + outer));
  }

  void add(Machine machine, const MachineCode& code) {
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
  ir::FunctionId function_;
  /// Those not yet found in the code.
  std::vector<Machine> mapped_;
  std::vector<Machine> machines_;
};

}  // namespace

std::vector<Machine> locateMachines(const ir::Program& program, ir::FunctionId function, std::vector<Machine> mapped) {
  return Finder(program, function, std::move(mapped)).run();
}

}  // namespace tecs::model
