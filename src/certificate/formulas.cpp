#include "certificate/formulas.h"

#include <fmt/format.h>

#include <algorithm>

#include "support/error.h"

namespace tecs::certificate {

using ir::Op;

namespace {

class FormulaWriter {
 public:
  FormulaWriter(const coverage::Instrumented& instrumented, Places& places)
      : instrumented_(instrumented), program_(instrumented.program), places_(places) {}

  std::string write() {
    std::string before;
    std::string after;
    for (const ir::Stmt& stmt : instrumented_.observer.beforeCycle) before += statement(stmt);
    for (const ir::Stmt& stmt : instrumented_.observer.afterCycle) after += statement(stmt);
    std::string text = "/* The assumptions, properties, requirements and goals. This file follows harness.c. */\n\n";
    text += fmt::format("unsigned char {}; /* whether a cycle has run */\n", kStarted);
    for (const ir::Address cell : memories_) {
      text += fmt::format("{} {}; {}\n", typeInC(places_.typeOf(cell).scalar), *places_.cell(cell),
                          commentInC(program_.variableAt(cell).name));
    }
    return text + fmt::format(
                      "\nvoid tecs_before_the_cycle(void) {{\n{}}}\n\n"
                      "void tecs_after_the_cycle(void) {{\n{}  {} = 1;\n}}\n",
                      before, after, kStarted);
  }

 private:
  std::string cell(ir::Address address) {
    if (places_.isOfFormulas(address)) memories_.insert(address);
    const std::optional<std::string> text = places_.cell(address);
    if (!text)
      throw InputError("--certify cannot name a part of an anonymous union in a formula; give the union a name");
    return *text;
  }

  std::string value(ir::ExprId id) {
    static const std::map<Op, std::string_view> kSigns{
        {Op::Add, "+"},       {Op::Subtract, "-"},   {Op::Multiply, "*"},    {Op::Divide, "/"},
        {Op::Remainder, "%"}, {Op::ShiftLeft, "<<"}, {Op::ShiftRight, ">>"}, {Op::BitAnd, "&"},
        {Op::BitOr, "|"},     {Op::BitXor, "^"},     {Op::Equal, "=="},      {Op::NotEqual, "!="},
        {Op::Less, "<"},      {Op::LessEqual, "<="}, {Op::Greater, ">"},     {Op::GreaterEqual, ">="},
        {Op::And, "&&"},      {Op::Or, "||"}};
    const ir::Expr& expr = program_.exprs[id];
    switch (expr.op) {
      case Op::Constant: return literalInC(expr.scalar, expr.value);
      case Op::Load: return cell(addressOf(program_, expr.a));
      case Op::Convert: return fmt::format("({}) {}", typeInC(expr.scalar), value(expr.a));
      case Op::Not: return "!" + value(expr.a);
      case Op::Select: return fmt::format("({} ? {} : {})", value(expr.a), value(expr.b), value(expr.c));
      default: break;
    }
    if (!kSigns.contains(expr.op)) throw InternalError("a formula has an operator without a spelling in C");
    return fmt::format("({} {} {})", value(expr.a), kSigns.at(expr.op), value(expr.b));
  }

  /// The situations are numbered on from the properties. To meet one is to break the assertion that it never arises.
  std::string probe(const ir::Stmt& stmt) {
    const std::vector<coverage::Property>& properties = instrumented_.properties;
    const auto property = std::ranges::find(properties, stmt.id, &coverage::Property::violation);
    if (property != properties.end()) {
      return fmt::format("  {}\n  tecs_assert({}, !!{});\n", commentInC(property->text), property - properties.begin(),
                         value(program_.exprs[stmt.value].a));
    }
    const std::vector<coverage::Situation>& situations = instrumented_.situations;
    const auto situation = std::ranges::find(situations, stmt.id, &coverage::Situation::probe);
    return fmt::format("  {}\n  tecs_assert({}, !{});\n", commentInC(situation->id + " is met: " + situation->text),
                       std::ssize(properties) + (situation - situations.begin()), value(stmt.value));
  }

  std::string statement(const ir::Stmt& stmt) {
    if (stmt.kind == ir::StmtKind::Assume) {
      return fmt::format("  {}\n  tecs_assume({}, !!{});\n", commentInC(program_.assumptions[stmt.id]), stmt.id,
                         value(stmt.value));
    }
    if (stmt.kind == ir::StmtKind::Probe) return probe(stmt);
    const ir::Address target = addressOf(program_, stmt.place);
    if (stmt.kind == ir::StmtKind::Assign) return fmt::format("  {} = {};\n", cell(target), value(stmt.value));
    if (stmt.kind != ir::StmtKind::Copy) throw InternalError("a formula has a statement without a spelling in C");
    std::string text;
    for (uint32_t i = 0; i < stmt.cells; ++i)
      text += fmt::format("  {} = {};\n", cell(target + i), cell(addressOf(program_, stmt.value) + i));
    return text;
  }

  const coverage::Instrumented& instrumented_;
  const ir::Program& program_;
  Places& places_;
  std::set<ir::Address> memories_;
};

}  // namespace

std::string formulasInC(const coverage::Instrumented& instrumented, Places& places) {
  return FormulaWriter(instrumented, places).write();
}

}  // namespace tecs::certificate
