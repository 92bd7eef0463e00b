// A transition is an assignment of one state inside the case of another. It is strong if what it
// assigns is switched on later in the same cycle, and weak if that only reaches the next cycle.

#include "model/machine.h"

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "ir/builder.h"
#include "ir/spelling.h"
#include "support/text.h"

namespace tecs::model {
namespace {

using ir::StmtKind;

/// An assignment, or a Switch, on a variable of one enum.
struct Use {
  Site site;
  std::string variable;
  /// Of a copy.
  std::string from;
  /// Of an assignment of a constant, and of the case that it lies in.
  std::optional<ir::Word> value;
  std::optional<ir::Word> inCase;
  bool isSwitch = false;
  const ir::Body* body = nullptr;
  unsigned depth = 0;
  bool weak = false;
};

/// An assignment of a restart flag that is not plainly false.
struct Restart {
  Site site;
  bool weak;
  const ir::Body* body;
};

struct Survey {
  std::map<ir::TypeId, std::vector<Use>> uses;
  /// By enumerator of a transition.
  std::map<std::string, std::vector<Site>> namedTransitions;
  std::vector<Restart> restarts;
};

class Surveyor {
 public:
  explicit Surveyor(const ir::Program& program) : program_(program) {}

  Survey run(const ir::Body& body) {
    walk(body, 0);
    return std::move(survey_);
  }

 private:
  const ir::Expr& plain(ir::ExprId id) const { return program_.exprs[ir::withoutConversions(program_, id)]; }
  bool isEnum(ir::TypeId type) const { return type != ir::kNone && program_.types[type].kind == ir::TypeKind::Enum; }

  void noteAssignment(const ir::Stmt& stmt, Site site, const ir::Body& body, unsigned depth) {
    const ir::TypeId type = program_.exprs[stmt.place].type;
    const ir::Expr& value = plain(stmt.value);
    if (!isEnum(type)) {
      const std::string name =
          program_.types[type].kind == ir::TypeKind::Bool ? ir::lastNameOf(program_, stmt.place) : "";
      const bool isFlag = contains(name, "_reset_nxt") || contains(name, "_reset_act");
      if (isFlag && (value.op != ir::Op::Constant || value.value != 0))
        survey_.restarts.push_back({site, contains(name, "_reset_nxt"), &body});
      return;
    }
    Use use{.site = site,
            .variable = ir::spell(program_, stmt.place),
            .inCase = cases_[type],
            .body = &body,
            .depth = depth};
    if (value.op == ir::Op::Load) use.from = ir::spell(program_, value.a);
    if (value.op == ir::Op::Constant) {
      use.value = value.value;
      survey_.namedTransitions[ir::spellValue(program_.types[type], value.value)].push_back(site);
    }
    survey_.uses[type].push_back(use);
  }

  void walk(const ir::Body& body, unsigned depth) {
    for (const ir::Stmt& stmt : body) {
      const Site site = next_++;
      if (stmt.kind == StmtKind::Assign) noteAssignment(stmt, site, body, depth);
      const bool onEnum =
          stmt.kind == StmtKind::Switch && plain(stmt.value).op == ir::Op::Load && isEnum(plain(stmt.value).type);
      const ir::TypeId type = onEnum ? plain(stmt.value).type : ir::kNone;
      if (onEnum)
        survey_.uses[type].push_back(
            {.site = site, .variable = ir::spell(program_, plain(stmt.value).a), .isSwitch = true});
      const std::optional<ir::Word> outer = cases_[type];
      for (const ir::Arm& arm : stmt.arms) {
        if (onEnum) cases_[type] = arm.values.size() == 1 ? std::optional(arm.values[0]) : std::nullopt;
        walk(arm.body, depth + 1);
      }
      cases_[type] = outer;
    }
  }

  const ir::Program& program_;
  Survey survey_;
  std::map<ir::TypeId, std::optional<ir::Word>> cases_;
  Site next_ = 0;
};

bool isChange(const Use& use) { return use.value && use.inCase; }

/// Marks the weak changes, and gives the Switches that see a strong one.
std::set<Site> classify(std::vector<Use>& uses) {
  std::set<Site> onActive;
  for (auto change = uses.begin(); change != uses.end(); ++change) {
    if (!isChange(*change)) continue;
    std::set<std::string> holders{change->variable};
    change->weak = true;
    for (auto later = change + 1; later != uses.end(); ++later) {
      if (holders.contains(later->from)) holders.insert(later->variable);
      if (!later->isSwitch || !holders.contains(later->variable)) continue;
      change->weak = false;
      onActive.insert(later->site);
    }
  }
  return onActive;
}

/// From the enum's own names: `SSM_ST_Mode` has `SSM_st_Idle_Mode`.
Machine machineOf(const ir::Type& type, const std::vector<Use>& uses) {
  const auto after = [](const std::string& text, std::string_view marker) {
    return contains(text, marker) ? text.substr(text.find(marker) + marker.size()) : text;
  };
  Machine machine{type.name.empty() ? uses[0].variable : after(type.name, "SSM_ST_")};
  for (const ir::Enumerator& enumerator : type.enumerators) {
    std::string name = after(enumerator.name, "SSM_st_");
    if (name != enumerator.name && name.ends_with("_" + machine.name))
      name.resize(name.size() - machine.name.size() - 1);
    machine.states.push_back({name, enumerator.name});
  }
  return machine;
}

uint32_t stateWith(const Machine& machine, ir::Word value) {
  return static_cast<uint32_t>(std::ranges::find(machine.states, value, &State::value) - machine.states.begin());
}

void addTransitionsFromCode(Machine& machine, const std::vector<Use>& uses) {
  for (const Use& use : uses) {
    if (!isChange(use) || use.value == use.inCase) continue;
    const Transition found{.source = stateWith(machine, *use.inCase),
                           .target = stateWith(machine, *use.value),
                           .weak = use.weak,
                           .sites = {use.site}};
    if (found.source < machine.states.size() && found.target < machine.states.size())
      machine.transitions.push_back(found);
  }
  std::ranges::stable_sort(machine.transitions, {}, &Transition::source);
}

/// `twins` have the same ends and kind, and come in order of priority.
void locateTwins(const std::vector<Transition*>& twins, std::vector<const Use*> changes, const Survey& survey) {
  const bool isSelfLoop = twins[0]->source == twins[0]->target;
  const bool forked = std::ranges::any_of(twins, [](const Transition* t) { return contains(t->priority, "."); });
  // In a chain of else-ifs, a higher priority is less deeply nested.
  std::ranges::stable_sort(changes, {}, &Use::depth);
  if (twins.size() == 1 && !isSelfLoop) {
    for (const Use* change : changes) twins[0]->sites.push_back(change->site);
  } else if (!isSelfLoop && !forked && changes.size() == twins.size() &&
             std::ranges::adjacent_find(changes, {}, &Use::depth) == changes.end()) {
    for (size_t i = 0; i < twins.size(); ++i) twins[i]->sites = {changes[i]->site};
  } else if (isSelfLoop && twins.size() == 1) {
    for (const Restart& restart : survey.restarts) {
      if (restart.weak == twins[0]->weak && std::ranges::find(changes, restart.body, &Use::body) != changes.end())
        twins[0]->sites.push_back(restart.site);
    }
    twins[0]->byRestartFlag = true;
  }
}

void locateTransitions(Machine& machine, const std::vector<Use>& uses, const Survey& survey) {
  const auto rank = [](const Transition& t) {
    return std::tuple(t.source, t.priority.substr(0, t.priority.find('.')).size(), t.priority);
  };
  std::ranges::stable_sort(machine.transitions, {}, rank);
  const bool oneKind = std::ranges::all_of(machine.transitions,
                                           [&](const Transition& t) { return t.weak == machine.transitions[0].weak; });
  std::map<std::tuple<uint32_t, uint32_t, bool>, std::vector<Transition*>> groups;
  for (Transition& t : machine.transitions) groups[{t.source, t.target, t.weak}].push_back(&t);
  for (const auto& [key, twins] : groups) {
    const Transition& first = *twins[0];
    const auto isNamed = [&](const Transition* t) { return survey.namedTransitions.contains(t->cName); };
    if (std::ranges::all_of(twins, isNamed)) {
      for (Transition* t : twins) t->sites = survey.namedTransitions.at(t->cName);
      continue;
    }
    std::vector<const Use*> changes;
    for (const Use& use : uses) {
      if (use.inCase == machine.states[first.source].value && use.value == machine.states[first.target].value &&
          (oneKind || use.weak == first.weak))
        changes.push_back(&use);
    }
    locateTwins(twins, changes, survey);
  }
}

void locateActivations(Machine& machine, const std::vector<Use>& uses, const std::set<Site>& onActive) {
  const bool hasStrong =
      std::ranges::any_of(machine.transitions, [](const Transition& t) { return !t.weak && !t.sites.empty(); });
  for (const Use& use : uses) {
    const bool shows = !onActive.empty() ? onActive.contains(use.site) : hasStrong ? isChange(use) : use.isSwitch;
    if (shows) machine.activations.push_back(use.site);
  }
}

/// The state that an `init` flag selects, or else that a reset function assigns.
void findInitialState(const ir::Program& program, Machine& machine, const std::vector<Use>& uses) {
  if (std::ranges::any_of(machine.states, &State::initial)) return;
  std::optional<ir::Word> initial;
  for (const Use& use : uses) {
    if (use.value && !use.inCase && !initial) initial = use.value;
  }
  for (const ir::Function& function : program.functions) {
    ir::forEachStmt(function.body, [&](const ir::Stmt& stmt) {
      if (initial || function.measured || stmt.kind != StmtKind::Assign ||
          program.exprs[stmt.place].type != machine.type)
        return;
      if (const ir::Expr& value = program.exprs[stmt.value]; value.op == ir::Op::Constant) initial = value.value;
    });
  }
  if (const uint32_t state = stateWith(machine, initial.value_or(0)); state < machine.states.size())
    machine.states[state].initial = true;
}

bool bindStates(Machine& machine, const ir::Type& type) {
  for (State& state : machine.states) {
    const auto enumerator = std::ranges::find(type.enumerators, state.cName, &ir::Enumerator::name);
    if (enumerator == type.enumerators.end()) return false;
    state.value = ir::normalize(type.scalar, enumerator->value);
  }
  return !machine.states.empty();
}

/// In hand-written code, an enum that is switched on and changed in its own cases.
bool looksLikeStates(const ir::Type& type, const std::vector<Use>& uses) {
  if (contains(type.name, "SSM_ST_")) return std::ranges::any_of(uses, &Use::isSwitch);
  return std::ranges::any_of(uses, [&](const Use& change) {
    const auto switchesOnIt = [&](const Use& use) { return use.isSwitch && use.variable == change.variable; };
    return isChange(change) && change.value != change.inCase && std::ranges::any_of(uses, switchesOnIt);
  });
}

}  // namespace

std::vector<Machine> locateMachines(const ir::Program& program, ir::FunctionId function,
                                    const std::vector<Machine>& mapped) {
  Survey survey = Surveyor(program).run(program.functions[function].body);
  std::vector<Machine> machines = mapped;
  for (auto& [typeId, uses] : survey.uses) {
    const ir::Type& type = program.types[typeId];
    auto machine =
        std::ranges::find_if(machines, [&](Machine& m) { return m.type == ir::kNone && bindStates(m, type); });
    const bool isMapped = machine != machines.end();
    if (!isMapped && !looksLikeStates(type, uses)) continue;
    if (!isMapped) bindStates(*(machine = machines.insert(machines.end(), machineOf(type, uses))), type);
    machine->type = typeId;
    const std::set<Site> onActive = classify(uses);
    isMapped ? locateTransitions(*machine, uses, survey) : addTransitionsFromCode(*machine, uses);
    locateActivations(*machine, uses, onActive);
    findInitialState(program, *machine, uses);
  }
  // An operator that is inlined twice is listed twice, but has one enum.
  std::erase_if(machines, [&, all = machines](const Machine& m) {
    return m.type == ir::kNone && std::ranges::any_of(all, [&](const Machine& other) {
             return other.type != ir::kNone && !m.states.empty() && other.states[0].cName == m.states[0].cName;
           });
  });
  for (Machine& machine : machines) machine.function = function;
  return machines;
}

}  // namespace tecs::model
