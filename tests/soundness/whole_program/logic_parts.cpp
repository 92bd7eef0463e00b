// The cycle's own state. Most of it starts at a value other than zero, so that a start-up that was not run shows.

#include "soundness/whole_program/decisions.h"
#include "soundness/whole_program/parts.h"

namespace tecs::soundness::whole {
namespace {

void addCounter(Draft& draft) {
  const int first = static_cast<int>(draft.random.below(4));
  const int limit = first + 2 + static_cast<int>(draft.random.below(3));
  const std::string count = draft.addState("count", first).inCycle;
  addIf(draft, tested(draft, inputCondition(draft), "&&", fill("$1 < $2", {count, limit})),
        fill("$1 = $1 + 1;", {count}));
  const Code test = tested(draft, fill(draft.random.oneIn(3) ? "$1 == $2" : "$1 > $2", {count, limit}));
  addIf(draft, test, effect(draft));
  addToOutput(draft, count);
}

void addInterlock(Draft& draft) {
  const std::string open = draft.addState("open", 3).inCycle;
  const std::string shut = draft.addState("shut", 5).inCycle;
  addIf(draft, tested(draft, inputCondition(draft)), fill("$1 = $1 ^ 6; $2 = $2 ^ 6;", {open, shut}));
  const Code test = tested(draft, open + " == 5", "&", shut + (draft.random.oneIn(3) ? " == 3" : " == 5"));
  addIf(draft, test, effect(draft));
  addToOutput(draft, open);
}

void addHeldValue(Draft& draft) {
  const int first = draft.anyValue();
  const std::string held = draft.addState("held", first).inCycle;
  const Code next = draft.random.oneIn(2) ? Code(first) : draft.random.pick(draft.numbers).inCycle + " & 7";
  observe(draft, {held, first});
  addIf(draft, tested(draft, inputCondition(draft)), fill("$1 = $2;", {held, next}));
}

void addContradiction(Draft& draft) {
  const std::string input = draft.random.pick(draft.numbers).inCycle;
  const Code test = tested(draft, input + " > 8", "&&", fill("$1 < $2", {input, 7 + draft.random.below(5)}));
  addIf(draft, test, effect(draft));
}

/// Only the start-up takes one outcome of its first test, and nothing takes one of its second.
void addHelperOfBoth(Draft& draft) {
  const std::string helper = draft.named("scale");
  const std::string scaled = draft.addState("scaled", 0).inCycle;
  draft.add(draft.dialect.cycleFile,
            fill("static int $1(int value) {\n  if ($2) { return 3; }\n  if ($3) { return 4; }\n  return value;\n}",
                 {helper, tested(draft, "value == 9"), tested(draft, "value == 8")}));
  draft.init += fill("  $1 = $2(9);\n", {scaled, helper});
  addToOutput(draft, scaled);
  draft.cycle += fill("  $1 = $2($3 & 7);\n", {scaled, helper, draft.random.pick(draft.numbers).inCycle});
}

/// Four states in a ring. The guard before the last one can never hold.
class Machine {
 public:
  explicit Machine(Draft& draft) : draft_(draft) {}

  void add() {
    declare();
    draft_.init += fill("  $1 = $2;\n", {variable_, spelled(kInitial)});
    Code marker = "  switch (" + variable_ + ") {";
    Code anchors;
    const auto addCase = [&](const Code& label, const std::string& text) {
      const size_t mark = draft_.addMark("branch", text);
      anchors += Draft::anchor(mark);
      marker += fill(" $1: marks[$2] = 1; break;", {label, mark});
    };
    for (size_t state = 0; state < names_.size(); ++state) addCase("case " + spelled(state), " is ");
    addCase("default", " is none");
    draft_.cycle += twinOnly(marker + " }\n") + fill("  $1switch ($2) {\n", {anchors, variable_});
    for (size_t state = 0; state < names_.size(); ++state) addState(state);
    draft_.cycle += "  default:\n  break;\n  }\n";
  }

 private:
  static constexpr size_t kInitial = 1;
  static constexpr size_t kDead = 3;

  std::string spelled(size_t state) const { return fill(spelling_.state, {names_[state], name_}).plain; }

  void declare() {
    std::vector<std::string> values;
    if (!spelling_.noState.empty()) values.push_back(spelling_.noState);
    for (size_t state = 0; state < names_.size(); ++state) values.push_back(spelled(state));
    Code enumerators;
    Code macros;
    for (int i = 0; i < std::ssize(values); ++i) {
      draft_.program.enumerators[values[i]] = i;
      enumerators += (i == 0 ? "" : ", ") + values[i];
      macros += fill("#define $1 (($2)$3U)\n", {values[i], spelling_.integer, i});
    }
    const bool isEnum = spelling_.integer.empty();
    const std::string type = isEnum ? fill(spelling_.type, {name_}).plain : spelling_.integer;
    draft_.types += isEnum ? fill("typedef enum { $1 } $2;\n", {enumerators, type}) : macros;
    variable_ = draft_.addVariable(spelling_.place, type, fill(spelling_.variable, {name_}).plain).inCycle;
    // Yakindu's variable is an array of one.
    if (variable_.ends_with("[1]")) {
      variable_[variable_.size() - 2] = '0';
      draft_.program.cells.back().path.end()[-2] = '0';
    }
  }

  void addState(size_t state) {
    draft_.cycle += fill("  case $1:\n", {spelled(state)});
    addToOutput(draft_, 4096 << state);
    addTransition(state, (state + 1) % names_.size());
    if (state + 1 == kDead) addTransition(state, 0);
    // Generators differ on whether a state that is left at once was active.
    draft_.cycle += twinOnly(
        fill("  if ($1 == $2) marks[$3] = 1;\n", {variable_, spelled(state), draft_.addMark("state", names_[state])}));
    draft_.cycle += "  break;\n";
  }

  void addTransition(size_t from, size_t to) {
    const std::string input = draft_.numbers[0].inCycle;
    const Code guard =
        to == kDead ? tested(draft_, input + " > 9", "&&", input + " < 3") : tested(draft_, inputCondition(draft_));
    const size_t mark = draft_.addMark("transition", names_[from] + " " + names_[to]);
    addIf(draft_, guard, fill("$1 = $2;", {variable_, spelled(to)}) + twinOnly(fill(" marks[$1] = 1;", {mark})));
  }

  Draft& draft_;
  const MachineSpelling& spelling_ = draft_.dialect.machine;
  const std::string name_ = draft_.named("Mode");
  const std::vector<std::string> names_{draft_.named("Idle"), draft_.named("Armed"), draft_.named("Busy"),
                                        draft_.named("Stuck")};
  std::string variable_;
};

}  // namespace

void addMachine(Draft& draft) {
  if (draft.claim("machine")) Machine(draft).add();
}

std::vector<Part> logicParts() {
  return {{"counter", addCounter},
          {"interlock", addInterlock},
          {"held value", addHeldValue},
          {"contradiction", addContradiction},
          {"helper that the init calls too", addHelperOfBoth},
          {"state machine", addMachine}};
}

}  // namespace tecs::soundness::whole
