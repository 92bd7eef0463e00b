#include "coverage/formula_compiler.h"

#include <algorithm>
#include <charconv>
#include <span>
#include <utility>

#include "coverage/formula_clauses.h"
#include "ir/spelling.h"
#include "support/text.h"

namespace tecs::coverage {

using ir::ExprId;
using ir::Op;
using ir::Scalar;
using Kind = Formula::Kind;

namespace {

size_t everyIndexLevels(const Formula& place) {
  const bool isPart = place.kind == Kind::Field || place.kind == Kind::Index || place.kind == Kind::EveryIndex;
  return isPart ? everyIndexLevels(place.operands[0]) + (place.kind == Kind::EveryIndex ? 1 : 0) : 0;
}

ExprId constantOf(ir::Builder& build, const Formula& formula) {
  std::string_view text = formula.text;
  const bool isHex = text.starts_with("0x") || text.starts_with("0X");
  if (!isHex && text.find_first_of(".eE") != std::string_view::npos) {
    const bool isFloat = text.ends_with('f');
    double value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    if (end == text.end() - (isFloat ? 1 : 0) && error == std::errc())
      return build.constant(Scalar::F64, ir::fromReal(Scalar::F64, isFloat ? static_cast<float>(value) : value));
  } else {
    while (contains("uUlL", text.substr(text.size() - 1))) text.remove_suffix(1);
    const bool negative = text.starts_with('-');
    uint64_t value = 0;
    text.remove_prefix(isHex ? 2 : negative ? 1 : 0);
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value,
                                              isHex                   ? 16
                                              : text.starts_with('0') ? 8
                                                                      : 10);
    if (end == text.end() && error == std::errc())
      return build.constant(value > INT64_MAX ? Scalar::U64 : Scalar::I64, negative ? -value : value);
  }
  throw FormulaError{formula.column, "'" + formula.text + "' is no number that fits 64 bits"};
}

/// By any end of its path, as in `Speed` or `Procedure::Mode::Active::Speed`.
uint32_t machineNamed(const project::Operator& op, const Formula& formula, std::vector<std::string>& known) {
  uint32_t found = ir::kNone;
  for (uint32_t index = 0; index < op.machines.size(); ++index) {
    const automata::StateMachine& machine = op.machines[index];
    if (machine.activations.empty()) continue;
    const ir::Function& owner = op.program.functions[machine.function];
    const std::string path =
        (owner.modelName.empty() ? owner.name : owner.modelName) + "::" + replaced(machine.name, ":", "::");
    known.push_back(path.substr(path.rfind(':') + 1));
    if (!("::" + path).ends_with("::" + formula.text)) continue;
    if (found != ir::kNone)
      throw FormulaError{formula.column,
                         "several machines are named '" + formula.text + "'; write a path, such as " + path};
    if (machine.cells.size() > 1)
      throw FormulaError{formula.column,
                         "'" + formula.text + "' has several instances; test its operator alone, with --root"};
    found = index;
  }
  return found;
}

/// A memory for a truth value is a flag, which the search and the provers treat as part of the mode.
ir::TypeId typeOfValue(ir::Builder& build, ExprId value) {
  const ir::Expr expr = build[value];
  return ir::isBoolean(build.program(), expr) ? build.typeFor(expr.scalar, ir::TypeKind::Bool)
                                              : build.typeFor(expr.scalar);
}

/// In a balanced tree, since an array can have thousands of elements.
ExprId joined(ir::Builder& build, Op join, std::span<const ExprId> parts) {
  if (parts.size() == 1) return parts[0];
  const ExprId first = joined(build, join, parts.first(parts.size() / 2));
  return build.apply(join, first, joined(build, join, parts.subspan(parts.size() / 2)));
}

}  // namespace

ExprId FormulaCompiler::compile(const Formula& formula, Use use) {
  seesResults_ = use != Use::Assumption;
  std::vector<ExprId> parts;
  const auto add = [&](const Formula& part) {
    const ExprId holds = overIndexes(part, Op::And);
    const unsigned idleCycles = preDepthOf(part);
    if (use == Use::Goal || idleCycles == 0) return parts.push_back(after(idleCycles, holds));
    parts.push_back(build_.either(build_.apply(Op::Not, memories_.hasPassed(idleCycles)), holds));
  };
  // Each side of a top-level && has its own [*], and its own wait for pre() to have a value.
  for (const Formula& side : sidesOf(formula)) {
    if (use == Use::Goal || !hasDeadline(side)) {
      add(side);
      continue;
    }
    for (const Clause& clause : clausesOf(side)) add(clause.holds());
  }
  return joined(build_, Op::And, parts);
}

ExprId FormulaCompiler::arises(const Formula& formula, unsigned idleCycles) {
  seesResults_ = true;
  return after(std::max(idleCycles, preDepthOf(formula)), overIndexes(formula, Op::Or));
}

ExprId FormulaCompiler::after(unsigned cycles, ExprId condition) {
  return cycles == 0 ? condition : build_.both(memories_.hasPassed(cycles), condition);
}

ExprId FormulaCompiler::knownTruth(const Formula& formula) { return after(preDepthOf(formula), truth(formula)); }

std::vector<ir::Address> FormulaCompiler::countersOf(const Formula& waited) {
  std::vector<ir::Address> cells;
  forEachIndex([&] { cells.push_back(addressOf(in_.program, build_[counter(waited)].a)); });
  return cells;
}

void FormulaCompiler::forEachIndex(const std::function<void()>& visit) {
  indexes_.clear();
  lengths_.clear();
  for (size_t level = 1; level != 0;) {
    visit();
    for (level = indexes_.size(); level != 0 && ++indexes_[level - 1] == lengths_[level - 1]; --level)
      indexes_[level - 1] = 0;
  }
}

ExprId FormulaCompiler::overIndexes(const Formula& formula, Op join) {
  std::vector<ExprId> instances;
  forEachIndex([&] { instances.push_back(truth(formula)); });
  return joined(build_, join, instances);
}

ExprId FormulaCompiler::scalar(const Value& value, const Formula& source) {
  if (value.type != ir::kNone && !in_.program.types[value.type].isScalar())
    throw FormulaError{source.column, "this is a structure or an array; name a part of it, or all elements with [*]"};
  return value.type != ir::kNone ? build_.load(value.expr) : value.expr;
}

ExprId FormulaCompiler::truth(const Formula& formula) {
  const ExprId id = scalar(value(formula), formula);
  return ir::isBoolean(in_.program, build_[id]) ? id
                                                : build_.apply(Op::NotEqual, id, build_.constant(build_[id].scalar, 0));
}

std::optional<FormulaCompiler::Value> FormulaCompiler::constantNamed(const Formula& formula, const Value* beside,
                                                                     std::vector<std::string>& known) {
  const std::string& name = formula.text;
  std::string_view plain = name;
  for (const std::string_view prefix : in_.program.naming.prefixes) {
    if (plain.starts_with(prefix)) plain.remove_prefix(prefix.size());
  }
  if (plain == "true" || plain == "false") return Value{build_.truth(plain == "true")};
  const ir::TypeId expected = beside == nullptr              ? ir::kNone
                              : beside->machine != ir::kNone ? in_.op.machines[beside->machine].type
                                                             : beside->type;
  const bool isExpected = expected != ir::kNone && in_.program.types[expected].kind == ir::TypeKind::Enum;
  const ir::Enumerator* found = nullptr;
  const ir::Enumerator* rival = nullptr;
  for (ir::TypeId type = 0; type < in_.program.types.size(); ++type) {
    if (isExpected && type != expected) continue;
    for (const ir::Enumerator& e : in_.program.types[type].enumerators) {
      known.push_back(e.stateName.empty() ? e.modelName : e.stateName);
      if (name == e.name) return Value{build_.constant(Scalar::I64, e.value)};
      if (name != e.modelName && !e.modelName.ends_with("::" + name) && !(isExpected && name == e.stateName)) continue;
      if (found == nullptr) found = &e;
      if (found->value != e.value) rival = &e;
    }
  }
  if (rival != nullptr) {
    throw FormulaError{formula.column, "several values are named '" + name + "'; write " + found->name + " or " +
                                           rival->name + ", or compare it with a port"};
  }
  return found != nullptr ? std::optional(Value{build_.constant(Scalar::I64, found->value)}) : std::nullopt;
}

bool FormulaCompiler::namesAConstant(const Formula& formula) const {
  if (formula.kind != Kind::Name) return false;
  const auto isNamed = [&](const ir::Port& port) {
    return formula.text == port.name || formula.text == port.modelName;
  };
  std::vector<std::string> known;
  return std::ranges::none_of(in_.program.inputs, isNamed) && std::ranges::none_of(in_.program.outputs, isNamed) &&
         machineNamed(in_.op, formula, known) == ir::kNone;
}

FormulaCompiler::Value FormulaCompiler::name(const Formula& formula, const Value* beside) {
  std::vector<std::string> known;
  const auto afterCycle = [&] {
    if (!seesResults_ && preDepth_ == 0)
      throw FormulaError{formula.column, "an assumption cannot read this cycle's '" + formula.text + "'; write pre(" +
                                             formula.text + "), or make it a --property"};
  };
  for (const std::vector<ir::Port>* ports : {&in_.program.inputs, &in_.program.outputs}) {
    for (const ir::Port& port : *ports) {
      known.push_back(port.name);
      if (formula.text != port.name && formula.text != port.modelName) continue;
      if (ports == &in_.program.outputs) afterCycle();
      return {build_.cell(port.address, port.type), port.type};
    }
  }
  if (const uint32_t machine = machineNamed(in_.op, formula, known); machine != ir::kNone) {
    afterCycle();
    return {build_.load(in_.activeState(machine)), ir::kNone, machine};
  }
  if (const std::optional<Value> constant = constantNamed(formula, beside, known)) return *constant;
  const std::string near = suggestion(formula.text, known);
  throw FormulaError{formula.column, "there is no port, state machine or value '" + formula.text + "' here" +
                                         (near.empty() ? "; tecs inspect lists them" : near)};
}

FormulaCompiler::Value FormulaCompiler::part(const Formula& formula) {
  const Value whole = value(formula.operands[0]);
  const ir::Type type = whole.type != ir::kNone ? in_.program.types[whole.type] : ir::Type();
  if (formula.kind == Kind::Field) {
    std::vector<std::string> known;
    for (const ir::Field& field : type.fields) {
      if (formula.text == field.name || formula.text == known.emplace_back(field.modelName))
        return {build_.member(whole.expr, field.offset, field.type), field.type};
    }
    throw FormulaError{formula.column,
                       "there is no field '" + formula.text + "' here" + suggestion(formula.text, known)};
  }
  if (type.kind != ir::TypeKind::Array) throw FormulaError{formula.column, "this is no array, so it takes no index"};
  const uint32_t stride = in_.program.types[type.element].cells;
  if (formula.kind == Kind::EveryIndex) {
    const size_t level = everyIndexLevels(formula) - 1;
    if (level == indexes_.size()) {
      indexes_.push_back(0);
      lengths_.push_back(type.count);
    }
    if (lengths_[level] != type.count)
      throw FormulaError{formula.column,
                         "every [*] of one condition stands for the same index, but these arrays differ in length"};
    return {build_.member(whole.expr, indexes_[level] * stride, type.element), type.element};
  }
  const ExprId index = scalar(value(formula.operands[1]), formula.operands[1]);
  if (build_[index].op != Op::Constant || build_[index].value >= type.count)
    throw FormulaError{formula.column, "an index must be * or a number from 0 to " + std::to_string(type.count - 1)};
  return {build_.member(whole.expr, static_cast<uint32_t>(build_[index].value) * stride, type.element), type.element};
}

FormulaCompiler::Value FormulaCompiler::previous(const Formula& formula) {
  ++preDepth_;
  const Value now = value(formula.operands[0]);
  --preDepth_;
  const ir::TypeId type = now.type != ir::kNone ? now.type : typeOfValue(build_, now.expr);
  const std::string name = now.type != ir::kNone ? ir::spell(in_.program, now.expr) : spelled(formula.operands[0]);
  return {memories_.previous(now.expr, type, "pre(" + name + ")"), type, now.machine};
}

ExprId FormulaCompiler::temporal(const Formula& formula) {
  if (formula.text == "within") {
    throw FormulaError{formula.column,
                       "within looks ahead, so it can only be what a property or an assumption demands, as in "
                       "a => within(3, b); to look back, use held, once or since"};
  }
  const ExprId last = knownTruth(formula.operands.back());
  const std::string name = "pre(" + spelled(formula) + ")";
  if (formula.text == "once") return memories_.since(build_.truth(true), last, name);
  if (formula.text == "since") return memories_.since(knownTruth(formula.operands[0]), last, name);
  const std::string operand = spelled(formula.operands.back());
  if (formula.text == "held") {
    const ExprId lasted = memories_.lasted(last, formula.cycles, "cycles(" + operand + ")");
    return build_.both(last, build_.apply(Op::GreaterEqual, lasted, build_.constant(Scalar::I32, formula.cycles - 1)));
  }
  const ExprId before = build_.load(memories_.previous(last, typeOfValue(build_, last), "pre(" + operand + ")"));
  return formula.text == "rose" ? build_.both(last, build_.apply(Op::Not, before))
                                : build_.both(build_.apply(Op::Not, last), before);
}

ExprId FormulaCompiler::counter(const Formula& formula) {
  const ExprId first = knownTruth(formula.operands[0]);
  if (formula.kind == Kind::Lasted) return memories_.lasted(first, formula.cycles, spelled(formula));
  return memories_.waited(first, knownTruth(formula.operands[1]), formula.cycles, spelled(formula));
}

void FormulaCompiler::balance(ExprId& a, ExprId& b) {
  const auto eitherIs = [&](Scalar scalar) { return build_[a].scalar == scalar || build_[b].scalar == scalar; };
  const Scalar common = eitherIs(Scalar::F32) || eitherIs(Scalar::F64) ? Scalar::F64
                        : eitherIs(Scalar::U64)                        ? Scalar::U64
                                                                       : Scalar::I64;
  a = build_.convert(a, common);
  b = build_.convert(b, common);
}

FormulaCompiler::Value FormulaCompiler::call(const Formula& formula) {
  if (formula.text == "pre") return previous(formula);
  if (formula.text != "abs" && formula.text != "min" && formula.text != "max") return {temporal(formula)};
  ExprId a = scalar(value(formula.operands[0]), formula.operands[0]);
  // Its negation would wrap around to a larger number.
  if (formula.text == "abs" && build_[a].scalar == Scalar::U64) return {a};
  ExprId b = formula.text == "abs" ? arithmetic({.text = "-"}, build_.truth(false), a)
                                   : scalar(value(formula.operands[1]), formula.operands[1]);
  balance(a, b);
  return {build_.select(build_.apply(formula.text == "min" ? Op::Less : Op::Greater, a, b), a, b)};
}

ExprId FormulaCompiler::arithmetic(const Formula& formula, ExprId a, ExprId b) {
  static const std::map<std::string, Op> kOperators{
      {"+", Op::Add},       {"-", Op::Subtract},   {"*", Op::Multiply},    {"/", Op::Divide},
      {"%", Op::Remainder}, {"<<", Op::ShiftLeft}, {">>", Op::ShiftRight}, {"&", Op::BitAnd},
      {"|", Op::BitOr},     {"^", Op::BitXor},     {"==", Op::Equal},      {"!=", Op::NotEqual},
      {"<", Op::Less},      {"<=", Op::LessEqual}, {">", Op::Greater},     {">=", Op::GreaterEqual}};
  const Op op = kOperators.at(formula.text);
  balance(a, b);
  const Scalar common = build_[a].scalar;
  if (ir::isReal(common) && op > Op::Divide && !ir::isComparison(op))
    throw FormulaError{formula.column, "'" + formula.text + "' takes integers"};
  if (ir::isReal(common) || ir::isComparison(op)) return build_.apply(op, a, b);
  const auto wrapping = [&](Op wrapped, ExprId x, ExprId y) {
    return build_.convert(build_.apply(wrapped, build_.convert(x, Scalar::U64), build_.convert(y, Scalar::U64)),
                          common);
  };
  const ExprId zero = build_.constant(common, 0);
  if (op == Op::ShiftLeft || op == Op::ShiftRight) b = build_.apply(Op::BitAnd, b, build_.constant(common, 63));
  if (op != Op::Divide && op != Op::Remainder)
    return op == Op::ShiftRight ? build_.apply(op, a, b) : wrapping(op, a, b);
  ExprId result = build_.apply(op, a, b);
  if (common == Scalar::I64)
    result = build_.select(build_.equals(b, ~ir::Word{0}), op == Op::Divide ? wrapping(Op::Subtract, zero, a) : zero,
                           result);
  return build_.select(build_.equals(b, 0), zero, result);
}

ExprId FormulaCompiler::binary(const Formula& formula) {
  const Formula& left = formula.operands[0];
  const Formula& right = formula.operands[1];
  if (formula.text == "&&" || formula.text == "||" || formula.text == "=>") {
    const ExprId a = truth(left);
    return build_.apply(formula.text == "&&" ? Op::And : Op::Or, formula.text == "=>" ? build_.apply(Op::Not, a) : a,
                        truth(right));
  }
  // The other side says which enumeration a value's name is of.
  if (namesAConstant(left) && !namesAConstant(right)) {
    const Value b = value(right);
    const ExprId second = scalar(b, right);
    return arithmetic(formula, scalar(value(left, &b), left), second);
  }
  const Value a = value(left);
  const ExprId first = scalar(a, left);
  return arithmetic(formula, first, scalar(value(right, &a), right));
}

FormulaCompiler::Value FormulaCompiler::value(const Formula& formula, const Value* beside) {
  const auto operand = [&](size_t i) { return scalar(value(formula.operands[i], beside), formula.operands[i]); };
  switch (formula.kind) {
    case Kind::Number: return {constantOf(build_, formula)};
    case Kind::Name: return name(formula, beside);
    case Kind::Call: return call(formula);
    case Kind::Known: return {knownTruth(formula.operands[0])};
    case Kind::Lasted:
    case Kind::Waited: return {counter(formula)};
    case Kind::Binary: return {binary(formula)};
    case Kind::Unary:
      if (formula.text == "!") return {build_.apply(Op::Not, truth(formula.operands[0]))};
      return {arithmetic({.text = formula.text == "~" ? "^" : formula.text, .column = formula.column},
                         build_.constant(Scalar::I64, formula.text == "~" ? ~ir::Word{0} : 0), operand(0))};
    case Kind::Conditional: {
      const ExprId condition = truth(formula.operands[0]);
      ExprId a = operand(1);
      ExprId b = operand(2);
      balance(a, b);
      return {build_.select(condition, a, b)};
    }
    default: return part(formula);
  }
}

}  // namespace tecs::coverage
