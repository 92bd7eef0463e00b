#include "symbolic/executor.h"

#include <algorithm>
#include <utility>

#include "logic/solver.h"
#include "support/ensure.h"
#include "symbolic/counted_loop.h"

namespace tecs::symbolic {

using ir::StmtKind;
using logic::kFalse;
using logic::kTrue;
using logic::Term;

namespace {

// Up to this many terms, equal choices are shared. That makes a smaller circuit, and costs a cache miss for each.
constexpr size_t kSharedTerms = 500'000;
// These two bound the memory and the time of building. Past them there is no circuit, and no proof.
constexpr size_t kMostTerms = 120'000'000;
constexpr uint64_t kMostStatements = 400'000'000;
// Reading the clock costs more than most statements do.
constexpr uint64_t kStatementsBetweenChecks = 256;
// Turns of a loop that runs on data, and of one that counts. More give up less often, and make more terms. The
// first is a little over 256, the commonest bound.
constexpr uint64_t kMostDataTurns = 264;
constexpr uint64_t kMostTurns = 2'000'000;
// Unrolling this many turns is cheaper than asking whether the loop can go on.
constexpr uint64_t kTurnsBeforeAsking = 4;
// A question that is not answered within this costs more turns, never truth.
constexpr Ticks kLoopQuestionTicks = 100'000;
// A counter with more possible starts than this is left symbolic, since each start costs a turn.
constexpr int64_t kMostStarts = 10'000;
// A summary costs about as much as this many turns.
constexpr size_t kTurnsInASummary = 4;

}  // namespace

Executor::Executor(const ir::Program& program, std::span<const ir::Word> initial, Circuit& circuit,
                   const FailedGuesses& failedGuesses, const CircuitOptions& options, const Deadline& deadline)
    : program_(program),
      circuit_(circuit),
      terms_(circuit.terms),
      deadline_(deadline),
      summarizesLoops_(options.summarizesLoops),
      memory_(program, initial, circuit, failedGuesses, options),
      path_(circuit, options),
      places_(circuit, memory_, path_),
      expressions_(program, terms_, path_, places_) {}

FailedGuesses Executor::run() {
  call({.kind = StmtKind::Call, .id = program_.cycle});
  ensure(path_.depth() == 1 && blocks_.empty(), "the cycle ends inside a scope");
  path_.finish();
  return memory_.finish(deadline_);
}

void Executor::execute(const ir::Body& body) {
  for (const ir::Stmt& stmt : body) {
    if (path_.isDead()) return;
    ++statements_;
    if (statements_ % kStatementsBetweenChecks == 0) {
      if (terms_.size() > kMostTerms || statements_ > kMostStatements || deadline_.expired()) throw TooLarge{};
    }
    if (terms_.size() > kSharedTerms) terms_.stopSharingChoices();
    execute(stmt);
  }
}

void Executor::execute(const ir::Stmt& stmt) {
  path_.setStatement(stmt.location);
  switch (stmt.kind) {
    case StmtKind::Assign: {
      const Term value = expressions_.value(stmt.value);
      return places_.store(expressions_.place(stmt.place), 0, value);
    }
    case StmtKind::Copy: {
      const Choice from = expressions_.place(stmt.value);
      return places_.copy(expressions_.place(stmt.place), from, stmt.cells);
    }
    case StmtKind::Zero:
    case StmtKind::Undefine:
      return places_.clear(expressions_.place(stmt.place), stmt.cells, stmt.kind == StmtKind::Undefine);
    case StmtKind::Forget: return places_.clear(expressions_.place(stmt.place), 1, true);
    case StmtKind::Call: return call(stmt);
    case StmtKind::If: {
      const Term condition = expressions_.truth(stmt.value);
      if (stmt.origin == ir::Origin::LoopTest)
        counted_ = terms_.isConstant(condition) && program_.exprs[stmt.value].op != ir::Op::Constant;
      return branch(std::array{condition, terms_.negation(condition)},
                    [&](size_t arm) { execute(stmt.arms[arm].body); });
    }
    case StmtKind::Switch: return choose(stmt);
    case StmtKind::Loop: return loop(stmt.arms[0].body);
    case StmtKind::Block: return block(stmt);
    case StmtKind::Exit: return exit(stmt.id);
    case StmtKind::Probe: return path_.probe(stmt.id, stmt.value == ir::kNone ? kTrue : expressions_.truth(stmt.value));
    case StmtKind::Assume: return path_.assume(stmt.id, expressions_.truth(stmt.value));
    case StmtKind::Assert: return;
    case StmtKind::GiveUp: return path_.giveUp(GiveUp::Kind::Statement, stmt.id == ir::kOnlyForRuns ? kFalse : kTrue);
  }
}

void Executor::call(const ir::Stmt& stmt) {
  const ir::Function& function = program_.functions[stmt.id];
  std::vector<Term> arguments;
  for (const ir::ExprId argument : stmt.arguments) arguments.push_back(expressions_.value(argument));
  const auto first = static_cast<Term>(terms_.size());
  memory_.enter(stmt.id);
  for (size_t i = 0; i < arguments.size(); ++i)
    places_.store({program_.variables[function.parameters[i]].address}, 0, arguments[i]);
  execute(function.body);
  Term result = logic::kNoTerm;
  if (stmt.place != ir::kNone) {
    const ir::Address cell = program_.variables[function.result].address;
    memory_.noteUnassignedRead(cell, terms_.both(path_.guard(), memory_.isUnassigned(cell)));
    result = memory_.widened(cell, memory_.raw(cell));
  }
  memory_.leave(stmt.id);
  if (terms_.size() > first) circuit_.calls.push_back({first, static_cast<Term>(terms_.size())});
  path_.setStatement(stmt.location);
  if (stmt.place != ir::kNone) places_.store(expressions_.place(stmt.place), 0, result);
}

void Executor::learnCase(Term operand, const ir::Arm& arm) {
  const uint64_t mask = logic::allOnes(terms_.width(operand));
  for (const auto& [value, comparison] : cases_[operand]) {
    const auto matches = [&, value = value](ir::Word listed) { return (listed & mask) == value; };
    if (std::ranges::none_of(arm.values, matches)) path_.learn(comparison, false);
  }
}

void Executor::branch(std::span<const Term> conditions, const std::function<void(size_t)>& executeArm) {
  if (const auto certain = std::ranges::find(conditions, kTrue); certain != conditions.end())
    return executeArm(certain - conditions.begin());
  std::vector<ArmEffect> effects;
  Term lost = kFalse;
  for (size_t arm = 0; arm < conditions.size(); ++arm) {
    const Term condition = conditions[arm];
    if (condition == kFalse) continue;
    const size_t mark = memory_.mark();
    path_.push(condition);
    const bool entered = !path_.isDead();
    executeArm(arm);
    const Term alive = path_.pop();
    std::vector<Memory::Entry> writes = memory_.rewind(mark);
    if (alive != kFalse) effects.push_back({condition, std::move(writes)});
    if (entered && alive != kTrue) lost = terms_.either(lost, terms_.both(condition, terms_.negation(alive)));
  }
  joinArms(terms_, memory_, effects);
  path_.narrow(effects.empty() ? kFalse : terms_.negation(lost));
}

void Executor::choose(const ir::Stmt& stmt) {
  const Term operand = expressions_.value(stmt.value);
  const uint64_t mask = logic::allOnes(terms_.width(operand));
  if (terms_.isConstant(operand)) {
    const auto lists = [&](const ir::Arm& arm) {
      return std::ranges::any_of(arm.values, [&](ir::Word value) { return (value & mask) == terms_.valueOf(operand); });
    };
    return execute(std::find_if(stmt.arms.begin(), stmt.arms.end() - 1, lists)->body);
  }
  std::map<uint64_t, Term>& known = cases_[operand];
  std::vector<Term> conditions;
  uint64_t unlisted = terms_.bounds(operand).small;
  const bool enumerable = unlisted != 0;
  for (size_t arm = 0; arm + 1 < stmt.arms.size(); ++arm) {
    Term condition = kFalse;
    for (const ir::Word value : stmt.arms[arm].values) {
      const Term matches = terms_.equalTo(operand, value);
      known[value & mask] = matches;
      condition = terms_.either(condition, path_.simplified(matches));
      if ((value & mask) < 64) unlisted &= ~(uint64_t{1} << (value & mask));
    }
    conditions.push_back(condition);
  }
  conditions.push_back(enumerable && unlisted == 0 ? kFalse : terms_.negation(terms_.anyOf(conditions)));
  branch(conditions, [&](size_t arm) {
    if (arm + 1 < conditions.size()) learnCase(operand, stmt.arms[arm]);
    execute(stmt.arms[arm].body);
  });
}

bool Executor::cannotGoOn() {
  return logic::Solver(terms_).check(path_.guard(), Budget(kLoopQuestionTicks, deadline_)) ==
         logic::Answer::Unsatisfiable;
}

/// A counter that starts at a value that depends on data would make every index in the loop
/// symbolic. Instead it runs through all its possible starts, and a turn counts from the true one on.
void Executor::alignCounter(const ir::Body& body) {
  const std::optional<CountedLoop> loop = countedLoopOf(program_, body);
  if (!loop || memory_.isShared(loop->counter)) return;
  const ir::Address counter = loop->counter;
  const Term start = path_.simplified(memory_.raw(counter));
  const logic::Bounds bounds = terms_.bounds(start);
  if (terms_.isConstant(start) || bounds.low < 0 || bounds.high - bounds.low > kMostStarts) return;
  const auto constant = [&](int64_t value) { return terms_.constant(value, terms_.width(start)); };
  for (int64_t value = bounds.low; value < bounds.high && !path_.isDead(); ++value) {
    const Term waits = terms_.binary(logic::Op::SignedLess, constant(value), start);
    branch(std::array{terms_.negation(waits), waits}, [&](size_t arm) {
      if (arm != 0) return;
      memory_.write(counter, constant(value));
      execute(body);
      if (!path_.isDead() && memory_.raw(counter) != constant(value + 1)) path_.giveUp(GiveUp::Kind::LongLoop, kTrue);
    });
  }
  memory_.write(counter, constant(bounds.high));
}

/// Once a turn writes nothing but what was havoc when it began, it stands for every later turn. The turns before it
/// only find those cells, and a run can pass each as it does its next real turn.
void Executor::runAnyTurn(const ir::Body& body, Memory::Written& written, const std::function<void()>& prepare) {
  for (bool isClosed = false; !isClosed && !path_.isDead();) {
    const Memory::Blur blur = memory_.blur(written);
    prepare();
    const size_t mark = memory_.mark();
    execute(body);
    isClosed = !memory_.widen(written, mark);
    if (isClosed) memory_.feedBack(blur);
  }
}

/// What follows the loop must not count for a path that has not left it.
void Executor::markEscapes() {
  for (OpenBlock* open : blocks_) open->escaped = true;
}

void Executor::summarizeTurns(const ir::Body& body) {
  if (!summarizesLoops_) return path_.giveUp(GiveUp::Kind::LongLoop, kTrue);
  Memory::Written written;
  runAnyTurn(body, written, [] {});
  markEscapes();
}

/// One turn stands for all counts that are left, and then the loop has to end.
void Executor::summarizeCounts(const ir::Body& body, const Counts& counts) {
  const Term before = path_.guard();
  Term count = logic::kNoTerm;
  const auto constant = [&](int64_t value) { return terms_.constant(value, terms_.width(count)); };
  Memory::Written written;
  runAnyTurn(body, written, [&] {
    count = memory_.anyValueBetween(counts.counter, counts.next, counts.end - 1);
    memory_.write(counts.counter, count);
  });
  if (path_.isDead()) return;
  if (memory_.raw(counts.counter) != terms_.binary(logic::Op::Add, count, constant(1))) return summarizeTurns(body);

  if (path_.guard() != before) {
    // A run that will leave by a `break` need not go on from the turn that has been taken for it.
    path_.narrow(terms_.negation(memory_.anyTruth()));
    markEscapes();
  }
  memory_.blur(written);
  memory_.write(counts.counter, constant(counts.end));
  execute(body);
  if (!path_.isDead()) summarizeTurns(body);
}

std::optional<Executor::Counts> Executor::countsLeft(const ir::Body& body) {
  const std::optional<CountedLoop> loop = countedLoopOf(program_, body);
  if (!loop || !loop->end || memory_.isShared(loop->counter)) return std::nullopt;
  const Term next = memory_.raw(loop->counter);
  const logic::Bounds bounds = terms_.bounds(next);
  const bool fits = *loop->end <= logic::Bounds::any(terms_.width(next)).high;
  if (!terms_.isConstant(next) || bounds.low < 0 || bounds.low >= *loop->end || !fits) return std::nullopt;
  return Counts{loop->counter, bounds.low, *loop->end};
}

bool Executor::isTooLong(const Counts& counts, size_t termsOfATurn) const {
  const auto turnsLeft = static_cast<size_t>(counts.end - counts.next);
  return turnsLeft > kTurnsInASummary && termsOfATurn > circuit_.thresholds.mostTermsOfALoop / turnsLeft;
}

void Executor::loop(const ir::Body& body) {
  const size_t tail = terms_.size() + circuit_.thresholds.loopHeadTerms;
  alignCounter(body);
  const bool outerCounted = counted_;
  uint64_t dataTurns = 0;
  bool isPastItsHead = false;
  bool isSummarized = false;
  for (uint64_t turns = 1; !path_.isDead(); ++turns) {
    const Term before = path_.guard();
    const size_t termsBefore = terms_.size();
    const size_t mark = memory_.mark();
    counted_ = false;
    execute(body);
    if (path_.isDead()) break;
    if (turns > 1 && terms_.size() > tail && !std::exchange(isPastItsHead, true)) {
      const std::optional<Counts> counts = countsLeft(body);
      if (counts && isTooLong(*counts, terms_.size() - termsBefore) && memory_.canBlurWritesSince(mark)) {
        summarizeCounts(body, *counts);
        isSummarized = true;
        break;
      }
    }
    const bool onData = !counted_ && path_.guard() != before;
    dataTurns += onData ? 1 : 0;
    // Just past a power of two, which is where bounds tend to be.
    const bool worthAsking = onData && (dataTurns == kMostDataTurns ||
                                        (dataTurns > kTurnsBeforeAsking && std::has_single_bit(dataTurns - 1)));
    if (worthAsking && cannotGoOn()) break;
    const bool isTooLarge = summarizesLoops_ && dataTurns > kTurnsBeforeAsking &&
                            terms_.size() > tail + circuit_.thresholds.mostTermsOfALoop &&
                            memory_.canBlurWritesSince(mark);
    if (dataTurns < kMostDataTurns && turns < kMostTurns && !isTooLarge) continue;
    summarizeTurns(body);
    break;
  }
  path_.narrow(kFalse);
  counted_ = outerCounted;
  if (terms_.size() > tail)
    loopTails_.push_back({{static_cast<Term>(tail), static_cast<Term>(terms_.size())}, isSummarized});
}

void Executor::block(const ir::Stmt& stmt) {
  OpenBlock open{stmt.id, path_.depth(), ExitJoin(terms_, memory_)};
  blocks_.push_back(&open);
  path_.push(kTrue);
  execute(stmt.arms[0].body);
  const Term alive = path_.pop();
  blocks_.pop_back();
  if (alive != kFalse) open.exits.add(alive);
  open.exits.finish();
  // What neither escapes nor arrives has faulted or given up, and need not be told apart.
  if (open.escaped || open.exits.taken() == kFalse) path_.narrow(open.exits.taken());
}

void Executor::exit(ir::Label label) {
  auto open = blocks_.rbegin();
  for (; open != blocks_.rend() && (*open)->label != label; ++open) (*open)->escaped = true;
  ensure(open != blocks_.rend(), "an exit lies outside its block");
  (*open)->exits.add(path_.guardFrom((*open)->depth));
  path_.narrow(kFalse);
}

}  // namespace tecs::symbolic
