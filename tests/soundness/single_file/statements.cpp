#include "soundness/single_file/statements.h"

#include <algorithm>
#include <array>

namespace tecs::soundness {

using Kind = Mark::Kind;

namespace {}  // namespace

std::string Statements::stateName(unsigned machine, unsigned state) {
  return "SSM_st_S" + std::to_string(state) + "_M" + std::to_string(machine);
}

Code Statements::tested(const Code& decision) {
  const std::string first = write_.mark(Kind::Branch, " is true");
  write_.mark(Kind::Branch, " is false");
  return {decision.plain, "branch(" + first + ", " + decision.twin + ")"};
}

void Statements::assignment() {
  const Variable& target = write_.pick(nullptr, true);
  const Code place = write_.access(target);
  line(place + " = " + (target.isFlag() ? write_.decision(random_.below(4), false) : write_.valueFor(target)) + ";");
}

void Statements::compoundAssignment() {
  const Code place = write_.access(write_.pick(&Variable::isInteger, true));
  if (random_.oneIn(4)) return line(place + (random_.oneIn(2) ? "++;" : "--;"));
  const char* op = random_.pick(std::array{" += ", " -= ", " ^= ", " &= ", " |= ", " *= ", " /= ", " %= ", " >>= "});
  line(place + op + (random_.oneIn(2) ? write_.integer(0) : Code("3")) + ";");
}

void Statements::conditionalAssignment() {
  const Variable& target = write_.pick(&Variable::isInteger, true);
  const Code head = write_.access(target) + " = ";
  const Code chosen = test() + " ? ";
  const Code first = write_.valueFor(target) + " : ";
  line(head + chosen + first + write_.valueFor(target) + ";");
}

/// As KCG does it. In the twin, the temporaries hold the whole word of their part.
void Statements::splitDecision() {
  Code whole;
  line("{");
  for (unsigned parts = 1 + random_.below(2); parts > 0; --parts) {
    const std::string name = fresh("_L");
    const Code part = write_.logic(random_.below(2), false);
    line(Code(specimen_.isKcg && random_.oneIn(2) ? "static kcg_bool " : "kcg_bool ", "word ") + name + ";");
    line(name + " = " + (whole.plain.empty() ? part : write_.junction(whole, part)) + ";");
    whole = name;
  }
  const Code place = write_.access(write_.pick(&Variable::isFlag, true));
  line(place + " = " + write_.decided(write_.junction(whole, write_.logic(random_.below(2)))) + ";");
  line("}");
}

/// A timer that runs while a condition holds, or a counter that goes round.
void Statements::counter() {
  const Variable& variable = write_.pick(&Variable::isInteger, true);
  const Code count = variable.count != 0 ? variable.name + "[0]" : variable.name;
  const std::string limit = std::to_string(2 + random_.below(random_.oneIn(3) ? 40 : 5));
  if (random_.oneIn(3)) return line(count + " = (" + count + " + 1) % " + limit + ";");
  line("if (" + test() + ") {");
  line(count + " = 0;");
  line("} else if (" + tested(write_.decided(write_.condition(count + " < " + limit))) + ") {");
  line(count + " = " + count + " + 1;");
  line("} else {");
  statement(0);
  line("}");
}

void Statements::pointerUse() {
  const Variable& first = write_.pick(&Variable::isInteger, true);
  const Variable* second = &first;
  for (const Variable& other : write_.scope) {
    if (other.type == first.type && other.writable && &other != &first) second = &other;
  }
  // The sanitizer does not see through pointers, so these stay inside their arrays.
  const auto address = [&](const Variable& variable) {
    if (variable.count == 0) return "&" + variable.name;
    return variable.name + " + (unsigned) " + write_.integer(0) + " % " + std::to_string(variable.count);
  };
  const std::string name = fresh("ptr");
  line("{");
  const Code chosen = test() + " ? ";
  const Code then = address(first) + " : ";
  line(first.type + " *" + name + " = " + chosen + then + address(*second) + ";");
  line("*" + name + " = " + write_.valueFor(first) + ";");
  const Code other = address(first);
  if (random_.oneIn(2)) line("if (" + tested(write_.decided(write_.condition(name + " == " + other))) + ")");
  line(write_.access(write_.pick(&Variable::isInteger, true)) + " = *" + name + ";");
  line("}");
}

/// One of C's less common corners, around a value `v` that it leaves in `r`.
void Statements::idiom() {
  // `$` stands for an integer, and `#` for an index below 2.
  static constexpr std::array kIdioms{
      "Pair a[2] = {{v, {1}}, {2, {3, $}}}; a[#] = a[#]; r = a[#].tail[#] + a[#].head;",
      "Pair a = {v}, b; __builtin_memset(&b, 1, sizeof b); __builtin_memcpy(b.tail, a.tail, 4); r = b.tail[#];",
      "Pair a = {v, {$, 2}}; a = (Pair) {a.tail[#], {a.head, a.tail[0]}}; r = a.tail[#] - a.head;",
      "short a[2][2] = {{v, 1}, {$}}, (*row)[2] = a + 1; a[0][#] = $; r = a[#][#] + (&(*row)[1] - *row);",
      "struct { int low : 3; unsigned high : 5; } a = {v, $}; a.low += 3; r = (int) a.high-- - 7; "
      "r += a.low * a.high;",
      "union { unsigned whole; signed char bytes[4]; short halves[2]; } a = {v}; a.bytes[#] = $; r = a.halves[#];",
      "unsigned char a = v, b; r = (b = a++, b + a); b = a -= $; r += --b;",
      "signed char a = v; a >>= 1; a *= 1.5f - 1; a /= 2u; r = a;"};
  Code code = "{ int v = " + write_.integer(1) + "; long long r; ";
  for (const char c : std::string_view(random_.pick(kIdioms)))
    code = code + (c == '$' ? write_.integer(0) : c == '#' ? write_.index(2) : Code(std::string(1, c)));
  line(code + " " + write_.access(write_.pick(&Variable::isInteger, true)) + " = r; }");
}

void Statements::call() {
  if (helpers.empty()) return assignment();
  const Helper& helper = random_.pick(helpers);
  const std::string cell = fresh("cell");
  line("{");
  line(helper.pointee + " " + cell + " = " + write_.integer(0) + ";");
  const Code result = helper.name + "(" + write_.integer(1) + ", &" + cell + ")";
  if (random_.oneIn(2)) {
    line(cell + " = " + result + ";");
  } else {
    const Code left = write_.logic(random_.below(2));
    const Code right = write_.condition(result + " > 1");
    const bool isAnd = random_.oneIn(2);
    line("if (" +
         tested(write_.decided({left.plain + (isAnd ? " && " : " || ") + right.plain,
                                (isAnd ? "AND_THEN(" : "OR_ELSE(") + left.twin + ", " + right.twin + ")"})) +
         ")");
  }
  line(write_.access(write_.pick(&Variable::isInteger, true)) + " = " + cell + ";");
  line("}");
}

void Statements::assertion() {
  const Code claim = write_.integer(0);
  const Code holds = claim + " != " + write_.constantFor({});
  line({"assert(" + holds.plain + ");",
        "if (!(" + holds.twin + ")) marks[" + write_.mark(Kind::Assertion, "") + "] = 1;"});
}

void Statements::branch(unsigned depth) {
  line("if (" + test() + ") {");
  block(depth);
  if (inHelper && random_.oneIn(3)) line("return " + write_.integer(1) + ";");
  if (random_.oneIn(2)) {
    line("} else {");
    block(depth);
  }
  line("}");
}

/// The twin marks the arm in a switch of its own, since an arm can also be fallen into.
void Statements::openSwitch(const Code& operand, const std::vector<std::string>& cases) {
  std::string marker = "switch (" + operand.twin + ") {";
  for (const std::string& value : cases)
    marker += " case " + value + ": marks[" + write_.mark(Kind::Branch, " is " + value) + "] = 1; break;";
  marker += " default: marks[" + write_.mark(Kind::Branch, " is none") + "] = 1; } ";
  line(twinOnly(marker) + "switch (" + operand + ") {");
}

void Statements::choice(unsigned depth) {
  std::vector<std::string> cases;
  for (int value = -1; cases.size() < 3; ++value) {
    if (!random_.oneIn(3)) cases.push_back(std::to_string(value));
  }
  // The addition keeps an enum's cases spelt as numbers.
  openSwitch("(int) " + write_.integer(random_.below(2)) + " + 0", cases);
  cases.insert(cases.begin() + random_.below(4), random_.oneIn(3) ? "" : "default");
  for (const std::string& value : cases) {
    if (value.empty()) continue;
    line((value == "default" ? value : "case " + value) + ": ;");
    statement(depth);
    if (!random_.oneIn(3)) line("break;");
  }
  line("}");
}

void Statements::loop(unsigned depth) {
  const std::string turn = fresh("turn");
  const Code bound = random_.oneIn(2) ? Code("3") : "(int) (" + write_.integer(0) + " & 3)";
  const auto goesOn = [&](const std::string& count) {
    return tested(write_.decided(write_.condition(count + " < " + bound)));
  };
  const unsigned form = random_.below(3);
  line("{ int " + turn + " = 0;");
  line(form == 0   ? "for (; " + goesOn(turn) + "; " + turn + "++) {"
       : form == 1 ? "while (" + goesOn(turn) + ") { " + turn + "++;"
                   : Code("do { " + turn + "++;"));
  write_.scope.push_back({turn, "int", 0, false});
  statement(depth);
  if (random_.oneIn(2)) {
    line("if (" + test() + (random_.oneIn(3) ? ") continue;" : ") break;"));
    statement(0);
  }
  write_.scope.pop_back();
  line(form == 2 ? "} while (" + goesOn(turn) + "); }" : Code("} }"));
}

void Statements::jump(unsigned depth) {
  const std::string label = fresh("label");
  if (random_.oneIn(3)) {
    line("{ int " + label + "_turns = 0;");
    line(label + ": " + label + "_turns++;");
    statement(depth);
    const Code again = write_.condition(label + "_turns < (int) (" + write_.integer(0) + " & 3)");
    return line("if (" + tested(write_.decided(again)) + ") goto " + label + "; }");
  }
  line("if (" + test() + ") {");
  statement(0);
  line("if (" + test() + ") goto " + label + ";");
  statement(0);
  line("}");
  statement(depth);
  line(label + ": ;");
}

void Statements::statement(unsigned depth) {
  const size_t first = specimen_.lines.size();
  switch (random_.below(depth == 0 ? 12 : 24)) {
    case 0: compoundAssignment(); break;
    case 1: conditionalAssignment(); break;
    case 2: splitDecision(); break;
    case 3: pointerUse(); break;
    case 6: idiom(); break;
    case 4: call(); break;
    case 5: random_.oneIn(3) ? assertion() : assignment(); break;
    case 12:
    case 13:
    case 14: counter(); break;
    case 15: choice(depth - 1); break;
    case 16:
    case 17: loop(depth - 1); break;
    case 18: jump(depth - 1); break;
    case 19:
    case 20:
    case 21:
    case 22: branch(depth - 1); break;
    default: assignment();
  }
  specimen_.lines[first].span = specimen_.lines.size() - first;
}

void Statements::block(unsigned depth) {
  statement(depth);
  if (random_.oneIn(3)) statement(0);
}

/// Strong transitions go one state on and weak ones two, so that their ends tell them apart.
void Statements::transitions(unsigned machine, unsigned from, const Code& target, unsigned step) {
  const std::string source = stateName(machine, from);
  const std::string next = stateName(machine, (from + step) % kStates);
  if (random_.oneIn(step == 1 ? 5 : 2) && (from != 0 || step != 1)) return line(target + " = " + source + ";");
  line("if (" + test() + ") {");
  line(target + " = " + next + ";" + twinOnly("marks[" + write_.mark(Kind::Machine, source + " " + next) + "] = 1;"));
  line("} else {");
  line(target + " = " + source + ";");
  line("}");
}

void Statements::machine(unsigned number, bool nests) {
  const size_t first = specimen_.lines.size();
  const std::string name = "M" + std::to_string(number);
  const Code next("outC->" + name + "_state_nxt", "s@." + name + "_state_nxt");
  const Code active = name + "_state_act";
  std::vector<std::string> states;
  for (unsigned state = 0; state < kStates; ++state) states.push_back(stateName(number, state));
  line("{ SSM_ST_" + name + " " + active + ";");
  openSwitch(next, states);
  for (unsigned state = 0; state < kStates; ++state) {
    line("case " + states[state] + ":");
    transitions(number, state, active, 1);
    line("break;");
  }
  line("default: break; }");
  openSwitch(active, states);
  for (unsigned state = 0; state < kStates; ++state) {
    line("case " + states[state] + ":" + twinOnly("marks[" + write_.mark(Kind::Machine, states[state]) + "] = 1;"));
    if (nests && state == 1) machine(number + 1, false);
    if (random_.oneIn(2)) statement(random_.below(2));
    transitions(number, state, next, 2);
    line("break;");
  }
  line("default: break; } }");
  specimen_.lines[first].span = specimen_.lines.size() - first;
}

}  // namespace tecs::soundness
