#include "coverage/labels/wording.h"

#include <fmt/format.h>

#include <algorithm>

#include "ir/builder.h"
#include "ir/math.h"
#include "ir/spelling.h"
#include "support/text.h"

namespace tecs::coverage {
namespace {

using ir::Op;
using ir::StmtKind;
using Kind = ir::Meaning::Kind;

// Wires are followed ever further while the text stays this short.
constexpr size_t kComfortableLength = 110;
constexpr size_t kLongestText = 200;
constexpr int kMostDepth = 8;
// Ends the work on a wire that is assigned in very many arms, or that feeds itself.
constexpr int kMostSteps = 400;
constexpr const char* kElided = "...";
constexpr const char* kIteration = "iteration";

constexpr int kChoice = 0;
constexpr int kUnary = 11;
constexpr int kAtom = 12;

struct Phrase {
  std::string text;
  int precedence = kAtom;

  std::string within(int around) const { return precedence < around ? "(" + text + ")" : text; }
};

Phrase negated(const Phrase& phrase) {
  if (phrase.precedence == kUnary && phrase.text.starts_with('!') && !phrase.text.starts_with("!("))
    return {phrase.text.substr(1)};
  return {"!" + phrase.within(kUnary), kUnary};
}

Phrase joined(const Phrase& a, Op op, const Phrase& b) {
  const ir::Symbol symbol = ir::symbolOf(op);
  // Inside bitwise logic, comparisons read better in parentheses.
  const int least = symbol.precedence <= 5 && symbol.precedence > 2 ? 8 : symbol.precedence;
  return {fmt::format("{} {} {}", a.precedence == symbol.precedence ? a.text : a.within(least), symbol.text,
                      b.within(least + 1)),
          symbol.precedence};
}

Phrase chosen(const Phrase& condition, const Phrase& then, const Phrase& otherwise) {
  if (then.text == otherwise.text) return then;
  if (then.text == "true") return otherwise.text == "false" ? condition : joined(condition, Op::Or, otherwise);
  if (then.text == "false")
    return otherwise.text == "true" ? negated(condition) : joined(negated(condition), Op::And, otherwise);
  if (otherwise.text == "false") return joined(condition, Op::And, then);
  if (otherwise.text == "true") return joined(negated(condition), Op::Or, then);
  return {fmt::format("{} ? {} : {}", condition.within(1), then.within(1), otherwise.text), kChoice};
}

/// Says one expression, and follows wires to a given depth.
class Speaker {
 public:
  Speaker(Names& names, const Assignments& code, uint32_t now) : names_(names), code_(code), now_(now) {}

  /// Whether a greater depth would say more.
  bool hasElided() const { return hasElided_; }

  Phrase say(ir::ExprId id, Point at, int depth) {
    const ir::Expr& expr = program_.exprs[id];
    if (std::string member = readsAUnion(id) ? names_.sourceOf(id) : ""; !member.empty()) return {std::move(member)};
    switch (expr.op) {
      case Op::Constant:
        if (expr.scalar == ir::Scalar::Pointer) return {ir::spell(program_, id)};
        return {names_.ofValueOf(id, expr.value)};
      case Op::Load:
      case Op::AddressOf:
      case Op::Convert:
      case Op::Bitcast: return say(expr.a, at, depth);
      case Op::Not: return negated(say(expr.a, at, depth));
      case Op::Negate:
      case Op::Complement:
        return {std::string(ir::symbolOf(expr.op).text) + say(expr.a, at, depth).within(kAtom), kUnary};
      case Op::Select: return chosen(say(expr.a, at, depth), say(expr.b, at, depth), say(expr.c, at, depth));
      case Op::Math:
        return {fmt::format("{}({}{})", ir::mathName(static_cast<uint32_t>(expr.value)), say(expr.a, at, depth).text,
                            expr.b != ir::kNone ? ", " + say(expr.b, at, depth).text : "")};
      default: return ir::isPlace(expr.op) ? sayPlace(id, at, depth) : sayBinary(expr, at, depth);
    }
  }

 private:
  /// The arms that are known to run, by their subject.
  using Known = std::vector<std::pair<const Scope*, size_t>>;

  /// The front end puts a member of a union together from its bytes.
  bool readsAUnion(ir::ExprId id) const {
    bool isJoined = false;
    const ir::Expr* expr = &program_.exprs[id];
    for (; expr->op != Op::Load; expr = &program_.exprs[expr->op == Op::BitOr ? expr->b : expr->a]) {
      const bool isConversion = expr->op == Op::Convert || expr->op == Op::Bitcast;
      if (expr->a == ir::kNone || ir::isPlace(expr->op) || (!isConversion && expr->location.file != ir::kNone))
        return false;
      isJoined = isJoined || expr->op == Op::BitOr;
    }
    const ir::Expr& byte = program_.exprs[expr->a];
    return isJoined && (byte.op == Op::Element || byte.op == Op::Member) &&
           program_.types[program_.exprs[byte.a].type].isUnion;
  }

  Phrase sayBinary(const ir::Expr& expr, Point at, int depth) {
    Phrase a = say(expr.a, at, depth);
    const ir::Expr& right = program_.exprs[expr.b];
    const bool namesAValue = (expr.op == Op::Equal || expr.op == Op::NotEqual) && right.op == Op::Constant &&
                             right.type == ir::kNone && right.scalar != ir::Scalar::Pointer;
    // The front end makes a Boolean of a value by comparing it with zero.
    if (namesAValue && expr.op == Op::NotEqual && right.value == 0 && expr.location.file == ir::kNone) return a;
    return joined(a, expr.op, namesAValue ? Phrase{names_.ofValueOf(expr.a, right.value)} : say(expr.b, at, depth));
  }

  Phrase sayPlace(ir::ExprId id, Point at, int depth) {
    const ir::Expr& expr = program_.exprs[id];
    const std::optional<Route> route = code_.routeOf(id, at);
    if (!route) return {ir::spell(program_, id)};
    const Phrase phrase = sayRoute(*route, at, depth);
    const bool keepsStar = expr.op == Op::Deref && program_.exprs[expr.a].op == Op::Load &&
                           program_.types[expr.type].isScalar() && route->steps[0].meaning.kind == Kind::Verbatim;
    return keepsStar ? Phrase{"*" + phrase.text, kUnary} : phrase;
  }

  Phrase selected(Phrase whole, const Route& route, size_t from, int depth) {
    for (size_t i = from; i < route.steps.size(); ++i) {
      const Route::Step& step = route.steps[i];
      if (step.index != ir::kNone) {
        whole = {whole.within(kAtom) + "[" + say(step.index, step.point, depth).text + "]"};
      } else if (step.meaning.kind == Kind::FirstCycle) {
        whole = {kFirstCycle};
      } else if (step.meaning.kind != Kind::Bundle) {
        const std::string& name = step.meaning.text.empty() ? step.key : step.meaning.text;
        if (whole.text == kElided) whole.precedence = kChoice;
        whole = {whole.text.empty() ? name : whole.within(kAtom) + "." + name};
      }
    }
    return whole;
  }

  Phrase sayRoute(const Route& route, Point at, int depth) {
    if (route.wire == 0) {
      const Phrase name = selected({}, route, 0, depth);
      if (name.text.empty()) return {kElided};
      const bool isOld = route.steps.back().meaning.kind != Kind::FirstCycle &&
                         code_.isOverwritten(route, at.moment, isOfLastCycle_ ? at.moment : now_);
      return isOld ? Phrase{"old(" + name.text + ")"} : name;
    }
    const std::vector<Assignment>& all = code_.to(route);
    if (all.empty() || ++steps_ > kMostSteps) return unfollowed(route, depth);
    if (route.steps[route.wire - 1].meaning.kind == Kind::Delay) return sayDelay(all, depth);
    Known known;
    for (const Scope* scope = at.scope; scope != nullptr; scope = scope->outer) known.emplace_back(scope, scope->arm);
    const bool hasName = !route.steps[route.wire - 1].meaning.text.empty();
    if (std::optional<Phrase> value = valueAt(route, at.moment, known, depth)) {
      const bool saysNothing = hasName && (value->text == "true" || value->text == "false");
      return saysNothing ? unfollowed(route, depth) : std::move(*value);
    }
    // What is read before it is assigned is a memory.
    if (isOfLastCycle_ || all.front().point.moment < at.moment) return unfollowed(route, depth);
    if (hasName) return {"pre(" + selected({}, route, route.wire - 1, depth).text + ")"};
    isOfLastCycle_ = true;
    const std::optional<Phrase> last = valueAt(route, code_.end().moment, {}, depth);
    isOfLastCycle_ = false;
    return last ? Phrase{"pre(" + last->text + ")"} : unfollowed(route, depth);
  }

  /// Its last assignments fill it and move its index, in that order.
  Phrase sayDelay(const std::vector<Assignment>& all, int depth) {
    const auto fills = [](const Assignment& each) { return each.route.steps.back().index != ir::kNone; };
    const auto last = std::find_if(all.rbegin(), all.rend(), fills);
    if (last == all.rend() || last->stmt->value == ir::kNone || depth == 0) return {"fby(...)"};
    return {"fby(" + say(last->stmt->value, last->point, depth - 1).text + ")"};
  }

  Phrase unfollowed(const Route& route, int depth) {
    const std::string& name = route.steps[route.wire - 1].meaning.text;
    const Route* destination = code_.to(route).empty() ? nullptr : code_.destinationOf(route);
    if (destination != nullptr && !isOfLastCycle_ && steps_ <= kMostSteps)
      return selected(selected({}, *destination, 0, 0), route, route.wire, depth);
    return selected({name.empty() ? kElided : name}, route, route.wire, depth);
  }

  Phrase elided(const Route& route) {
    hasElided_ = true;
    return unfollowed(route, 0);
  }

  enum class Overlap : uint8_t { None, Whole, Unclear };

  static Overlap overlapOf(const Route& written, const Route& read) {
    bool isClear = written.steps.size() <= read.steps.size();
    for (size_t i = read.wire; i < std::min(written.steps.size(), read.steps.size()); ++i) {
      const bool areFixed = !written.steps[i].key.empty() && !read.steps[i].key.empty();
      if (areFixed && written.steps[i].key != read.steps[i].key) return Overlap::None;
      isClear = isClear && areFixed;
    }
    return isClear ? Overlap::Whole : Overlap::Unclear;
  }

  /// The outermost scope of an assignment that may or may not run, or null. Nothing if it is known not to run.
  static std::optional<const Scope*> openScopeOf(const Assignment& assignment, const Known& known) {
    const Scope* open = nullptr;
    for (const Scope* scope = assignment.point.scope; scope != nullptr; scope = scope->outer) {
      bool runs = false;
      for (const auto& [other, arm] : known) {
        if (other->subject != scope->subject) continue;
        const std::vector<ir::Word> mine = scope->cases(scope->arm);
        const std::vector<ir::Word> theirs = other->cases(arm);
        const bool isComparable = other->stmt == scope->stmt || (!mine.empty() && !theirs.empty());
        if (isComparable && mine != theirs && std::ranges::find_first_of(mine, theirs) == mine.end())
          return std::nullopt;
        runs = runs || (isComparable && mine == theirs);
      }
      if (!runs) open = scope;
    }
    return open;
  }

  /// Whether a loop around the reader may have assigned the wire again, in an earlier turn.
  static bool isCarried(const std::vector<Assignment>& all, const Assignment& found, const Known& known) {
    return std::ranges::any_of(known, [&](const auto& entry) {
      const Scope* loop = entry.first;
      if (!loop->isLoop() || loop->start < found.point.moment) return false;
      return std::ranges::any_of(all, [&](const Assignment& each) {
        const Scope* scope = each.point.scope;
        while (scope != nullptr && scope != loop) scope = scope->outer;
        return scope != nullptr;
      });
    });
  }

  /// Whether a wire is set to a constant, and next stepped by one. KCG uses wires again as the counters of loops.
  bool counts(const Route& route, const Assignment& start) const {
    const auto plain = [&](ir::ExprId id) -> const ir::Expr& {
      return program_.exprs[ir::withoutConversions(program_, id)];
    };
    if (&start == &code_.to(route).back()) return false;
    const Assignment& next = *std::next(&start);
    if (start.stmt->kind != StmtKind::Assign || next.stmt->kind != StmtKind::Assign) return false;
    const ir::Expr& step = plain(next.stmt->value);
    return plain(start.stmt->value).op == Op::Constant && step.op == Op::Add && plain(step.b).op == Op::Constant &&
           plain(step.b).value == 1 && next.point.scope != nullptr && next.point.scope->isLoop() &&
           ir::spell(program_, step.a) == ir::spell(program_, next.stmt->place);
  }

  /// Nothing if no assignment comes before the moment.
  std::optional<Phrase> valueAt(const Route& route, uint32_t moment, const Known& known, int depth) {
    const std::vector<Assignment>& all = code_.to(route);
    for (auto each = all.rbegin(); each != all.rend(); ++each) {
      const Overlap overlap = each->point.moment < moment ? overlapOf(each->route, route) : Overlap::None;
      const std::optional<const Scope*> open = overlap != Overlap::None ? openScopeOf(*each, known) : std::nullopt;
      if (!open) continue;
      if (++steps_ > kMostSteps) return unfollowed(route, depth);
      if (isCarried(all, *each, known)) return counts(route, *each) ? Phrase{kIteration} : unfollowed(route, depth);
      const bool isAfterLoop = *open != nullptr && (*open)->isLoop();
      if (isAfterLoop && each->stmt->kind == StmtKind::Call)
        return selected(sayCall(*each, 0), route, route.wire, depth);
      if (isAfterLoop || (*open == nullptr && overlap == Overlap::Unclear)) return unfollowed(route, depth);
      return *open != nullptr ? choiceAt(**open, route, moment, known, depth) : valueOf(*each, route, depth);
    }
    return std::nullopt;
  }

  std::optional<Phrase> choiceAt(const Scope& scope, const Route& route, uint32_t moment, Known known, int depth) {
    const ir::Stmt& stmt = *scope.stmt;
    std::vector<std::pair<size_t, Phrase>> values;
    for (size_t arm = 0; arm < stmt.arms.size(); ++arm) {
      known.emplace_back(&scope, arm);
      if (std::optional<Phrase> value = valueAt(route, moment, known, depth))
        values.emplace_back(arm, std::move(*value));
      known.pop_back();
    }
    if (values.empty()) return std::nullopt;
    Phrase whole = values.back().second;
    std::erase_if(values, [&](const auto& value) { return value.second.text == whole.text; });
    if (values.empty()) return whole;
    if (depth == 0) return elided(route);
    const Phrase subject = say(stmt.value, {scope.start, scope.outer}, depth - 1);
    for (auto value = values.rbegin(); value != values.rend(); ++value) {
      Phrase condition = subject;
      const std::vector<ir::Word>& cases = stmt.arms[value->first].values;
      for (size_t i = 0; i < cases.size(); ++i) {
        const Phrase test = joined(subject, Op::Equal, {names_.ofValueOf(stmt.value, cases[i])});
        condition = i == 0 ? test : joined(condition, Op::Or, test);
      }
      whole = chosen(condition, value->second, whole);
    }
    return whole;
  }

  Phrase valueOf(const Assignment& assignment, const Route& read, int depth) {
    const ir::Stmt& stmt = *assignment.stmt;
    const size_t rest = assignment.route.steps.size();
    if (stmt.kind == StmtKind::Call) return selected(sayCall(assignment, depth), read, rest, depth);
    if (stmt.kind == StmtKind::Zero) return {"0"};
    const ir::ExprId id = ir::withoutConversions(program_, stmt.value);
    const ir::Expr& value = program_.exprs[id];
    if (std::optional<Route> source = code_.routeOf(value.op == Op::Load ? value.a : id, assignment.point)) {
      source->steps.insert(source->steps.end(), read.steps.begin() + static_cast<ptrdiff_t>(rest), read.steps.end());
      return sayRoute(*source, assignment.point, depth);
    }
    if (value.op == Op::Constant) return say(stmt.value, assignment.point, depth);
    return depth == 0 ? elided(read) : say(stmt.value, assignment.point, depth - 1);
  }

  /// Such as `Timer(start, 5).expired`.
  Phrase sayCall(const Assignment& assignment, int depth) {
    const ir::Stmt& call = *assignment.stmt;
    std::vector<std::string> arguments;
    size_t outputs = 0;
    for (size_t i = 0; i < call.arguments.size(); ++i) {
      if (code_.isOutput(call.id, i)) {
        ++outputs;
      } else if (depth > 0) {
        arguments.push_back(say(call.arguments[i], assignment.point, depth - 1).text);
      } else {
        hasElided_ = true;
        arguments = {kElided};
      }
    }
    std::string list = fmt::format("{}", fmt::join(arguments, ", "));
    if (list.size() > kComfortableLength / 2) list = kElided;
    std::string text = names_.ofFunction(call.id) + "(" + list + ")";
    if (assignment.parameter != ir::kNone && outputs > 1) {
      const ir::Meaning& output = names_.ofVariable(program_.functions[call.id].parameters[assignment.parameter]);
      if (!output.text.empty()) text += "." + output.text;
    }
    return {std::move(text)};
  }

  Names& names_;
  const Assignments& code_;
  const ir::Program& program_ = names_.op().program;
  uint32_t now_;
  int steps_ = 0;
  bool hasElided_ = false;
  bool isOfLastCycle_ = false;
};

}  // namespace

bool isVague(std::string_view words) { return contains(words, kElided) || contains(words, kIteration); }

const Assignments& Wording::assignmentsIn(ir::FunctionId function) {
  return functions_.try_emplace(function, names_, outputs_, function).first->second;
}

std::string Wording::of(ir::FunctionId function, ir::ExprId id) {
  if (const auto known = said_.find(id); known != said_.end()) return known->second;
  const Assignments& code = assignmentsIn(function);
  const Point point = code.pointOf(id);
  std::string best;
  for (int depth = 1; depth <= kMostDepth; ++depth) {
    Speaker speaker(names_, code, point.moment);
    std::string text = speaker.say(id, point, depth).within(kChoice + 1);
    if (depth > 1 && text.size() > std::max(kComfortableLength, best.size())) break;
    best = std::move(text);
    if (!speaker.hasElided()) break;
  }
  if (best.size() > kLongestText) best = best.substr(0, best.rfind(' ', kLongestText)) + " " + kElided;
  return said_[id] = std::move(best);
}

std::string Wording::nameOf(ir::FunctionId function, ir::ExprId place) {
  const std::optional<Route> route = assignmentsIn(function).routeOf(place, {});
  const bool hasName = route && route->wire == 0 && route->steps.back().meaning.kind != Kind::FirstCycle;
  return hasName ? of(function, place) : "";
}

std::string Wording::stateAround(ir::FunctionId function, ir::ExprId id) {
  const ir::Program& program = names_.op().program;
  for (const Scope* scope = assignmentsIn(function).pointOf(id).scope; scope != nullptr; scope = scope->outer) {
    const std::vector<ir::Word>& cases = scope->stmt->arms[scope->arm].values;
    if (cases.size() != 1) continue;
    const ir::TypeId type = program.exprs[ir::withoutConversions(program, scope->stmt->value)].type;
    const auto isItsMachine = [&](const automata::StateMachine& machine) { return machine.type == type; };
    if (type != ir::kNone && std::ranges::any_of(names_.op().machines, isItsMachine))
      return names_.ofValue(program.types[type], cases[0]);
  }
  return "";
}

}  // namespace tecs::coverage
