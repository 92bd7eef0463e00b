// Run-time errors. The twin tells the tester of each, and goes on as a target might.

#include <array>

#include "soundness/whole_program/decisions.h"
#include "soundness/whole_program/parts.h"

namespace tecs::soundness::whole {
namespace {

void failIf(Draft& draft, const Code& condition) {
  draft.cycle += twinOnly(fill("  if ($1) $2;\n", {condition, ask(Question::Fails)}));
}

/// Adds a local from 0 to 15, with code that is reached just when it is `bad`, both before and after the error.
void addErrorAt(Draft& draft, int bad, const Code& operation) {
  const std::string operand = draft.named("operand");
  const Code isBad = fill("$1 == $2", {operand, bad});
  draft.cycle += fill("  int $1 = $2 & 15;\n", {operand, draft.random.pick(draft.numbers).inCycle});
  const Code before = tested(draft, isBad);
  addIf(draft, before, effect(draft));
  failIf(draft, isBad);
  addToOutput(draft, fill({"($1)", "($2 ? 0 : $1)"}, {fill(operation, {operand}), isBad}));
  const Code after = tested(draft, isBad);
  addIf(draft, after, effect(draft));
}

void addDivision(Draft& draft) { addErrorAt(draft, 0, draft.random.oneIn(2) ? "600 / $1" : "600 % $1"); }

void addBadIndex(Draft& draft) {
  const std::string curve = draft.named("curve");
  draft.add(draft.dialect.cycleFile, fill("static const int $1[15] = {1, 2, 3};", {curve}));
  addErrorAt(draft, kLargestValue, curve + "[$1]");
}

void addOverflow(Draft& draft) {
  const std::string input = draft.random.pick(draft.numbers).inCycle;
  const std::string sum = draft.named("sum");
  failIf(draft, fill("($1 & 15) > 7", {input}));
  draft.cycle += fill({"  int $1 = ($2 & 15) + 2147483640;\n", "  int $1 = ($2 & 15) + 2147483640u;\n"}, {sum, input});
  const Code test = tested(draft, sum + " < 0");
  addIf(draft, test, effect(draft));
}

void addUnassignedLocal(Draft& draft) {
  struct Shape {
    const char* declaration;
    const char* scalar;
  };
  static constexpr std::array<Shape, 4> kShapes{{{"int $1;", "$1"},
                                                 {"int $1[2];", "$1[1]"},
                                                 {"struct { int low; int high; } $1;", "$1.high"},
                                                 {"union { unsigned all; unsigned char bytes[4]; } $1;", "$1.all"}}};
  const Shape& shape = draft.random.pick(kShapes);
  const std::string name = draft.named("scratch");
  const Code scalar = fill(shape.scalar, {name});
  const Code isAssigned = inputCondition(draft);
  draft.cycle += "  " + fill(shape.declaration, {name}) + twinOnly(scalar + " = board_value();") + "\n";
  addIf(draft, tested(draft, isAssigned), scalar + " = 1;");
  failIf(draft, "!(" + isAssigned + ")");
  const Code test = tested(draft, scalar + " > 1");
  addIf(draft, test, effect(draft));
}

}  // namespace

std::vector<Part> errorParts() {
  return {{"division by zero", addDivision},
          {"index out of bounds", addBadIndex},
          {"overflow", addOverflow},
          {"unassigned local", addUnassignedLocal}};
}

}  // namespace tecs::soundness::whole
