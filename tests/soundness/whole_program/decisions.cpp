#include "soundness/whole_program/decisions.h"

#include <array>

namespace tecs::soundness::whole {
namespace {

/// Adds the marks for true and for false, and gives the number of the first.
size_t addOutcomes(Draft& draft, const std::string& kind, Code& anchors) {
  const size_t first = draft.addMark(kind, " is true");
  anchors += Draft::anchor(first) + Draft::anchor(draft.addMark(kind, " is false"));
  return first;
}

Code decision(Draft& draft, unsigned conditions, const Code& logic) {
  Code anchors;
  const size_t branch = addOutcomes(draft, "branch", anchors);
  for (unsigned i = 0; i < conditions; ++i) addOutcomes(draft, "mcdc", anchors);
  return anchors + fill({"$3", "branch($1, decide($2, $3))"}, {branch, branch + 2, logic});
}

/// The shapes differ in the way that leads from the reading to the dead code, since each way can be overlooked.
class Observer {
 public:
  Observer(Draft& draft, const Reading& reading) : draft_(draft), reading_(reading) {}

  void run() {
    static constexpr std::array kShapes{&Observer::directly,       &Observer::directly,      &Observer::besideAnInput,
                                        &Observer::aCycleLater,    &Observer::throughALatch, &Observer::betweenCycles,
                                        &Observer::withinACycle,   &Observer::throughATable, &Observer::throughAReset,
                                        &Observer::asAnIndex,      &Observer::asALoopBound,  &Observer::throughAPointer,
                                        &Observer::throughAReturn, &Observer::directly,      &Observer::withinACycle};
    (this->*draft_.random.pick(kShapes))();
    addToOutput(draft_, read());
  }

 private:
  /// An interrupt may come before each read. Generators keep the result of a call in a variable of its own.
  Code read() {
    const Code value = fill({"$1", "(oracle_interrupt(), $1)"}, {reading_.expression});
    return reading_.expression.plain.ends_with(')') ? local(value) : value;
  }

  Code local(const Code& value) {
    const std::string name = draft_.named("tmp") + "_" + std::to_string(++locals_);
    draft_.cycle += fill("  int $1 = $2;\n", {name, value});
    return name;
  }

  Code hasChanged(const Code& value) {
    if (draft_.random.oneIn(2)) return fill("$1 == $2", {value, other_});
    if (draft_.random.oneIn(2)) return fill("$1 != $2", {value, reading_.first});
    return fill(other_ > reading_.first ? "$1 >= $2" : "$1 <= $2", {value, other_});
  }

  /// From 0 to 3, and 0 for the first value.
  Code difference() { return fill("($1 ^ $2) & 3", {read(), reading_.first}); }

  void show(const Code& test) { addIf(draft_, test, effect(draft_)); }

  void directly() { show(tested(draft_, hasChanged(read()))); }

  void besideAnInput() {
    const Code changed = hasChanged(read());
    // On an `int`, `&` is arithmetic.
    const char* eager = draft_.dialect.boolean == "int" ? "&&" : "&";
    const std::string junction = draft_.random.pick(std::array{"&&", eager, "||"});
    show(tested(draft_, inputCondition(draft_), junction, changed));
  }

  void aCycleLater() {
    const Variable copy = draft_.addState("copy", reading_.first);
    show(tested(draft_, hasChanged(copy.inCycle)));
    draft_.cycle += fill("  $1 = $2;\n", {copy.inCycle, read()});
  }

  void throughALatch() {
    const Variable latch = draft_.addState("latch", 2);
    show(tested(draft_, latch.inCycle + " == 3"));
    addIf(draft_, tested(draft_, hasChanged(read())), latch.inCycle + " = 3;");
  }

  void betweenCycles() {
    const Variable seen = draft_.addState("seen", 0);
    const Variable last = draft_.addState("last", 0);
    const Code now = local(read());
    show(tested(draft_, seen.inCycle + " == 7", "&&", now + " != " + last.inCycle));
    draft_.cycle += fill("  $1 = $2;\n  $3 = 7;\n", {last.inCycle, now, seen.inCycle});
  }

  void withinACycle() {
    const Code before = local(read());
    show(tested(draft_, read() + " != " + before));
  }

  void throughATable() {
    const std::string table = draft_.named("table");
    draft_.add(draft_.dialect.cycleFile, fill("static const int $1[4] = {4, 9, 9, 6};", {table}));
    show(tested(draft_, fill("$1[$2] == 9", {table, difference()})));
  }

  void throughAReset() {
    const Variable count = draft_.addState("age", 0);
    draft_.cycle += fill("  $1 = ($1 + 1) & 7;\n", {count.inCycle});
    addIf(draft_, tested(draft_, fill("$1 == $2", {read(), reading_.first})), count.inCycle + " = 0;");
    show(tested(draft_, count.inCycle + " == 2"));
  }

  void asAnIndex() {
    const std::string bins = draft_.named("bins");
    draft_.cycle += fill("  int $1[4] = {0, 0, 0, 0};\n  $1[$2] = 5;\n", {bins, difference()});
    show(tested(draft_, bins + "[0] == 0"));
  }

  void asALoopBound() {
    const Code bound = local(difference());
    const Code turns = local(0);
    draft_.cycle += fill("  while ($1) { $2 = $2 + 1; }\n", {tested(draft_, turns + " < " + bound), turns});
    show(tested(draft_, turns + " == 2"));
  }

  void throughAPointer() {
    const Code usual = local(0);
    const Code rare = local(0);
    const std::string pointer = draft_.named("target");
    draft_.cycle += fill("  int *$1 = &$2;\n", {pointer, usual});
    addIf(draft_, tested(draft_, hasChanged(read())), fill("$1 = &$2;", {pointer, rare}));
    draft_.cycle += fill("  *$1 = 5;\n", {pointer});
    show(tested(draft_, rare + " == 5"));
  }

  void throughAReturn() {
    const std::string helper = draft_.named("settle");
    draft_.add(draft_.dialect.cycleFile,
               fill("static void $1(int value, int *busy) {\n  if ($2) { return; }\n  *busy = 0;\n}",
                    {helper, tested(draft_, hasChanged("value"))}));
    const Code busy = local(5);
    draft_.cycle += fill("  $1($2, &$3);\n", {helper, read(), busy});
    show(tested(draft_, busy + " == 5"));
  }

  Draft& draft_;
  const Reading& reading_;
  const int other_ = draft_.valueBeside(reading_.first);
  unsigned locals_ = 0;
};

}  // namespace

Code tested(Draft& draft, const Code& condition) {
  return decision(draft, 1, fill({"$1", "condition(0, $1)"}, {condition}));
}

Code tested(Draft& draft, const Code& left, const std::string& junction, const Code& right) {
  static const std::map<std::string, std::string> kHelpers{{"&&", "AND_THEN"}, {"&", "both"}, {"||", "OR_ELSE"}};
  const Code pattern("($1) " + junction + " ($2)", kHelpers.at(junction) + "(condition(0, $1), condition(1, $2))");
  return decision(draft, 2, fill(pattern, {left, right}));
}

void addIf(Draft& draft, const Code& test, const Code& statement) {
  draft.cycle += fill("  if ($1) { $2 }\n", {test, statement});
}

Code effect(Draft& draft) {
  Code statement = fill("$1 = $1 ^ $2;", {draft.random.pick(draft.results).inCycle, 16 << draft.random.below(8)});
  // What the ports in a hand-written context are called is tecs's guess, so no property can name them.
  if (!draft.random.oneIn(6) || draft.dialect.outputs.inCycle == "ctx->") return statement;
  draft.warningPart = draft.program.parts.rbegin()->second;
  return statement + " " + draft.warning.inCycle + " = 1;";
}

Code inputCondition(Draft& draft) {
  if (draft.random.oneIn(3)) return draft.go.inCycle;
  return fill("$1 $2 $3", {draft.random.pick(draft.numbers).inCycle, draft.random.pick(std::array{">", "<", ">="}),
                           4 + draft.random.below(8)});
}

void addToOutput(Draft& draft, const Code& value) {
  draft.cycle += fill("  $1 = $1 ^ $2;\n", {draft.random.pick(draft.results).inCycle, value});
}

void observe(Draft& draft, const Reading& reading) { Observer(draft, reading).run(); }

}  // namespace tecs::soundness::whole
