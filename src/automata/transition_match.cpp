#include "automata/transition_match.h"

#include <algorithm>
#include <span>

#include "ir/builder.h"
#include "ir/spelling.h"
#include "support/text.h"

namespace tecs::automata {
namespace {

/// The Choice that unoptimised code has for the transitions of one state and kind.
struct Pattern {
  /// Of a leaf: its transition, or null for staying, and the state that it assigns.
  const Transition* transition = nullptr;
  ir::Word target = 0;
  std::vector<Pattern> arms;
};

/// For each transition, the assignments that it is in some way of matching a Pattern to the code.
using Matches = std::map<const Transition*, std::set<const ir::Stmt*>>;

/// The first `depth` + 1 numbers of a priority.
std::string_view forkOf(const Transition& transition, unsigned depth) {
  size_t end = transition.priority.find('.');
  for (; depth > 0 && end != std::string::npos; --depth) end = transition.priority.find('.', end + 1);
  return std::string_view(transition.priority).substr(0, end);
}

/// An else-if chain by priority, which ends in `stay` if there is one. A fork is a chain of its own.
Pattern chainOf(const StateMachine& machine, std::span<const Transition* const> transitions, unsigned depth,
                const Pattern* stay) {
  const Transition& first = *transitions.front();
  const std::string_view fork = forkOf(first, depth);
  size_t branches = 1;
  while (fork != first.priority && branches < transitions.size() && forkOf(*transitions[branches], depth) == fork) {
    ++branches;
  }
  Pattern taken = branches == 1 ? Pattern{&first, machine.states[first.target].value}
                                : chainOf(machine, transitions.first(branches), depth + 1, nullptr);
  const auto rest = transitions.subspan(branches);
  if (rest.empty() && stay == nullptr) return taken;
  return {.arms = {std::move(taken), rest.empty() ? *stay : chainOf(machine, rest, depth, stay)}};
}

/// The generator swaps the arms of an If to drop a negation, so both orders are tried.
std::optional<Matches> match(const Pattern& pattern, const Choice& choice) {
  if (pattern.arms.empty()) {
    if (choice.assignment == nullptr || choice.target != pattern.target) return std::nullopt;
    return Matches{{pattern.transition, {choice.assignment}}};
  }
  if (choice.arms.size() != 2) return std::nullopt;
  std::optional<Matches> all;
  for (const size_t first : {0, 1}) {
    const auto taken = match(pattern.arms[0], choice.arms[first]);
    const auto rest = taken ? match(pattern.arms[1], choice.arms[1 - first]) : std::nullopt;
    if (!taken || !rest) continue;
    if (!all) all.emplace();
    for (const Matches* part : {&*taken, &*rest}) {
      for (const auto& [transition, found] : *part) (*all)[transition].insert(found.begin(), found.end());
    }
  }
  return all;
}

/// Tells a self-loop from staying, or a transition from one with the same ends, by its place among
/// the guards. That holds only if no two of them were merged, and every way of matching agrees.
const ir::Stmt* byGuardOrder(const StateMachine& machine, const Transition& wanted, const Choice& whole) {
  std::vector<const Transition*> siblings;
  bool loops = false;
  bool gated = false;
  for (const Transition& other : machine.transitions) {
    gated |= wanted.weak && !other.weak && other.target == wanted.source;
    if (other.source != wanted.source || other.weak != wanted.weak) continue;
    siblings.push_back(&other);
    loops |= other.target == other.source;
  }
  // No weak transition fires in the cycle in which a strong one enters the state.
  if (gated != whole.testsFired) return nullptr;
  const Choice& choice = gated ? whole.arms[1] : whole;
  const Pattern stay{nullptr, machine.states[wanted.source].value};
  auto matches = match(chainOf(machine, siblings, 0, &stay), choice);
  // A last guard that is always true leaves no way to stay.
  if (!matches && !loops) matches = match(chainOf(machine, siblings, 0, nullptr), choice);
  return matches && matches->at(&wanted).size() == 1 ? *matches->at(&wanted).begin() : nullptr;
}

struct Evidence {
  std::vector<ir::Location> statements;
  std::string missing;
};

Evidence locate(const StateMachine& machine, const Transition& transition, const StateCode& code) {
  const bool loop = transition.source == transition.target;
  const bool twin =
      std::ranges::count_if(machine.transitions, [&](const Transition& other) {
        return other.source == transition.source && other.target == transition.target && other.weak == transition.weak;
      }) > 1;
  Evidence evidence;
  for (const Departure& departure : code.departures) {
    if (departure.source != machine.states[transition.source].value || departure.strong == transition.weak) continue;
    if (!departure.choice) return {{}, "the code of its source state is not laid out as the generator leaves it"};
    if (loop || twin) {
      const ir::Stmt* assignment = byGuardOrder(machine, transition, *departure.choice);
      if (assignment == nullptr) {
        return {{},
                loop ? "the optimised code does not tell this self-loop from staying in the state"
                     : "the optimised code does not tell it from another transition between the same states"};
      }
      evidence.statements.push_back(assignment->location);
      continue;
    }
    for (const Choice* leaf : departure.choice->leaves()) {
      if (leaf->target == machine.states[transition.target].value)
        evidence.statements.push_back(leaf->assignment->location);
    }
  }
  if (evidence.statements.empty()) evidence.missing = "the generator left no code for this transition";
  return evidence;
}

/// Where a self-loop has been merged with staying, its actions may still need its guard: that is
/// then assigned to a variable beside the one assignment that is left of the two.
std::vector<ir::Location> guardsOfSelfLoop(const ir::Program& program, const StateMachine& machine,
                                           const Transition& loop, const StateCode& code) {
  if (program.naming.dataflow.isGuard == nullptr) return {};
  std::set<const ir::Stmt*> stays;
  for (const Departure& departure : code.departures) {
    if (departure.source != machine.states[loop.source].value || departure.strong == loop.weak || !departure.choice)
      continue;
    for (const Choice* leaf : departure.choice->leaves()) {
      if (leaf->target == departure.source) stays.insert(leaf->assignment);
    }
  }
  const auto isGuard = [&](const ir::Stmt& stmt) {
    const std::string name = stmt.kind == ir::StmtKind::Assign ? ir::lastNameOf(program, stmt.place) : "";
    return program.naming.dataflow.isGuard(name, loop.priority, machine.states[loop.source].name);
  };
  std::vector<ir::Location> guards;
  ir::forEachStmt(program.functions[code.function].body, [&](const ir::Stmt& stmt) {
    for (const ir::Arm& arm : stmt.arms) {
      if (std::ranges::none_of(arm.body, [&](const ir::Stmt& inner) { return stays.contains(&inner); })) continue;
      if (std::ranges::count_if(arm.body, isGuard) == 1)
        guards.push_back(std::ranges::find_if(arm.body, isGuard)->location);
    }
  });
  return stays.size() == 1 ? guards : std::vector<ir::Location>();
}

/// In order of priority: the arm in which the machine can stay comes last.
void collectFirings(const Choice& choice, ir::Word source, std::vector<const Choice*>& firings) {
  const auto stays = [&](const Choice* leaf) { return leaf->target == source && !leaf->labelled; };
  if (choice.assignment != nullptr && !stays(&choice)) firings.push_back(&choice);
  if (choice.arms.empty()) return;
  const bool swapped =
      std::ranges::any_of(choice.arms[0].leaves(), stays) && std::ranges::none_of(choice.arms[1].leaves(), stays);
  collectFirings(choice.arms[swapped ? 1 : 0], source, firings);
  collectFirings(choice.arms[swapped ? 0 : 1], source, firings);
}

}  // namespace

void locateTransitions(const ir::Program& program, StateMachine& machine, const StateCode& code) {
  for (Transition& transition : machine.transitions) {
    const auto label = code.labels.find(transition.cName);
    Evidence evidence = label != code.labels.end() ? Evidence{label->second} : locate(machine, transition, code);
    transition.sites = std::move(evidence.statements);
    transition.missing = std::move(evidence.missing);
    if (!transition.sites.empty() || transition.source != transition.target) continue;
    transition.sites = guardsOfSelfLoop(program, machine, transition, code);
    transition.byGuard = !transition.sites.empty();
    if (transition.byGuard) transition.missing.clear();
  }
}

std::vector<Transition> inferTransitions(const std::vector<State>& states, const StateCode& code) {
  std::vector<Transition> transitions;
  for (uint32_t source = 0; source < states.size(); ++source) {
    unsigned priority = 0;
    for (const Departure& departure : code.departures) {
      if (departure.source != states[source].value || !departure.choice) continue;
      std::vector<const Choice*> firings;
      collectFirings(*departure.choice, departure.source, firings);
      for (const Choice* firing : firings) {
        const auto target = std::ranges::find(states, firing->target, &State::value);
        if (target == states.end()) continue;
        transitions.push_back({source,
                               static_cast<uint32_t>(target - states.begin()),
                               !departure.strong,
                               std::to_string(++priority),
                               "",
                               {firing->assignment->location}});
      }
    }
  }
  return transitions;
}

}  // namespace tecs::automata
