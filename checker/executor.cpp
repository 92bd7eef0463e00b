#include "executor.h"

#include <llvm/ADT/PostOrderIterator.h>
#include <llvm/IR/DebugInfoMetadata.h>
#include <llvm/IR/Dominators.h>
#include <llvm/IR/Operator.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "solver.h"

namespace checker {

using namespace llvm;

namespace {

constexpr size_t kMostTerms = 100'000'000;
// Turns of a loop whose test depends on data, and of any loop.
constexpr unsigned kMostOpenTurns = 300, kMostTurns = 2'000'000;
constexpr size_t kLeastExitsInAChain = 24;
constexpr int64_t kMostStarts = 10'000;
// How many of the last branches a value is simplified by.
constexpr unsigned kBranchesRecalled = 40;

}  // namespace

Executor::Executor(Terms& terms, Memory& memory, const Certificate& certificate, const Effort& effort)
    : terms_(terms), memory_(memory), certificate_(certificate), effort_(effort), paths_(1) {
  for (const Event& event : certificate.events) {
    for (const Error& error : event.premises.errors) listedErrors_[error.line].emplace(error, &error);
  }
}

Term Executor::run(const Function& function, Cells& cells, Trace& trace) {
  trace_ = &trace;
  data_ = &function.getParent()->getDataLayout();
  std::optional<State> state = State{cells};
  call(function, function.front().front(), {}, state);
  if (state) cells = state->cells;
  return state && !state->values.empty() ? state->values[0] : kNone;
}

const Executor::Graph& Executor::graphOf(const Function& function) {
  if (const auto known = graphs_.find(&function); known != graphs_.end()) return known->second;
  const DominatorTree dominators(const_cast<Function&>(function));
  Graph graph{LoopInfo(dominators)};
  for (const BasicBlock* block : ReversePostOrderTraversal(&function)) {
    const Loop* loop = graph.loops.getLoopFor(block);
    graph.order[loop].push_back(block);
    if (loop == nullptr || loop->getHeader() != block) continue;
    graph.order[loop->getParentLoop()].push_back(block);
    if (!loop->isLCSSAForm(dominators)) throw Beyond("a value leaves a loop in a register");
  }
  return graphs_.emplace(&function, std::move(graph)).first->second;
}

size_t Executor::extend(size_t path, Term condition) {
  if (condition == kTrue) return path;
  paths_.push_back({path, paths_[path].depth + 1, condition, terms_.both(paths_[path].whole, condition)});
  return paths_.size() - 1;
}

Term Executor::simplified(Term term, size_t path) {
  const Node node = terms_[term];
  if (node.op == Op::Constant || (node.op != Op::Ite && node.width != 1)) return term;
  const Term asked = node.width == 1 ? term : node.a;
  for (size_t at = path, steps = 0; at != 0 && steps < kBranchesRecalled; at = paths_[at].parent, ++steps) {
    const Term taken = paths_[at].last;
    const auto negates = [&](Term a, Term b) { return terms_[a].op == Op::Not && terms_[a].a == b; };
    if (taken != asked && !negates(taken, asked) && !negates(asked, taken)) continue;
    if (node.width == 1) return taken == asked ? kTrue : kFalse;
    return simplified(taken == asked ? node.b : node.c, path);
  }
  return term;
}

std::optional<Executor::State> Executor::split(std::optional<State>& state, Term condition) {
  if (!state) return std::nullopt;
  condition = simplified(condition, state->path);
  if (condition == kFalse) return std::nullopt;
  if (condition == kTrue) return std::exchange(state, std::nullopt);
  State part{state->cells, extend(state->path, condition)};
  state->path = extend(state->path, terms_.negation(condition));
  return part;
}

/// From the deepest branch outward, so that the two sides of a branch give back the path before it.
std::optional<Executor::State> Executor::join(std::vector<State> states) {
  Chain chain;
  const bool isChain = states.size() > kLeastExitsInAChain;
  if (isChain)
    std::ranges::max_element(states, {}, [&](const State& s) { return paths_[s.path].depth; })->isChain = true;
  while (states.size() > 1) {
    std::swap(*std::ranges::max_element(states, {}, [&](const State& s) { return paths_[s.path].depth; }),
              states.back());
    State deepest = std::move(states.back());
    states.pop_back();
    const Path path = paths_[deepest.path], parent = paths_[path.parent];
    const auto other =
        std::ranges::find_if(states, [&](const State& s) { return paths_[s.path].parent == path.parent; });
    if (other == states.end()) {
      deepest.path = extend(parent.parent, terms_.both(parent.last, path.last));
      states.push_back(std::move(deepest));
      continue;
    }
    // The simpler of the two conditions says which it was.
    if (other->isChain || (!deepest.isChain && paths_[other->path].last < path.last)) std::swap(deepest, *other);
    chain.way = paths_[deepest.path].whole;
    other->isChain = deepest.isChain;
    const Term condition = paths_[deepest.path].last;
    memory_.merge(condition, deepest.cells, other->cells, deepest.isChain ? &chain : nullptr);
    for (size_t i = 0; i < deepest.values.size(); ++i)
      other->values[i] = terms_.ite(condition, deepest.values[i], other->values[i]);
    other->path = extend(path.parent, terms_.either(condition, paths_[other->path].last));
  }
  if (states.empty()) return std::nullopt;
  states[0].isChain = false;
  return std::move(states[0]);
}

void Executor::note(size_t event, const State& state, Term condition) {
  const Term when = terms_.both(paths_[state.path].whole, simplified(condition, state.path));
  if (when != kFalse) trace_->events[event].push_back({when, trace_->errors.size()});
}

void Executor::giveUp(const State& state, Term condition, const Instruction& at, const std::string& why) {
  if (condition == kFalse) return;
  note(kUnmodelled, state, condition);
  const DILocation* place = at.getDebugLoc();
  if (trace_->unmodelled.empty())
    trace_->unmodelled =
        why + (place != nullptr ? " at " + place->getFilename().str() + ":" + std::to_string(place->getLine()) : "");
}

void Executor::call(const Function& function, const Instruction& at, const std::vector<Term>& arguments,
                    std::optional<State>& state) {
  if (std::ranges::count(callers_, &function) != 0) throw Beyond("recursion");
  if (arguments.size() < function.arg_size()) throw Beyond("a call that lacks arguments");
  const Term firstTerm = terms_.size();
  Frame frame{graphOf(function)};
  const size_t objects = memory_.objectCount();
  for (const Argument& parameter : function.args()) {
    Term& value = frame.values[&parameter] = arguments[parameter.getArgNo()];
    if (!parameter.hasByValAttr()) continue;
    const Term original = std::exchange(value, memory_.allocate(parameter.getParamByValType(), state->cells));
    library(at, "memcpy",
            {value, original, terms_.constant(data_->getTypeAllocSize(parameter.getParamByValType()), 64)}, *state);
  }
  Frame* const outer = std::exchange(frame_, &frame);
  const Instruction* const outerCall = usersCall_;
  if (!callers_.empty() && !isInHarness(at)) usersCall_ = &at;
  callers_.push_back(&function);
  state->values.clear();
  frame.waiting[&function.getEntryBlock()].push_back(std::move(*state));
  region(nullptr);
  for (const auto& [block, states] : frame.waiting) {
    for (size_t i = 0; block != nullptr && i < states.size(); ++i)
      giveUp(states[i], kTrue, block->back(), "a jump into a loop");
  }
  callers_.pop_back();
  usersCall_ = outerCall;
  frame_ = outer;
  memory_.release(objects);
  for (State& returned : frame.waiting[nullptr]) memory_.forgetStatics(function, returned.cells);
  state = join(std::move(frame.waiting[nullptr]));
  // All runs come to the end of a version, but for those that the checker does not model, which each proof rules out.
  // The condition for that would make every term of the next version differ.
  if (state && callers_.size() == 1 && function.getName().ends_with("@old")) state->path = 0;
  if (function.getName() == "tecs_cycle@old") stages.oldCycle = firstTerm;
  if (function.getName() == "tecs_cycle@new") stages = {stages.oldCycle, firstTerm, static_cast<Term>(terms_.size())};
}

void Executor::region(const Loop* loop) {
  for (const BasicBlock* next : frame_->graph.order.at(loop)) {
    const auto waiting = frame_->waiting.find(next);
    if (waiting == frame_->waiting.end() || waiting->second.empty()) continue;
    if (const Loop* inner = frame_->graph.loops.getLoopFor(next); inner != loop) {
      repeat(*inner);
    } else {
      block(*next);
    }
  }
}

/// A counter that starts at a value that depends on data would make every index in the loop open. Instead it runs
/// through all its possible starts, and a turn counts from the true one on.
void Executor::alignCounter(const Loop& loop) {
  const auto* load = dyn_cast<LoadInst>(&loop.getHeader()->front());
  if (load == nullptr || !isa<AllocaInst, GlobalVariable>(load->getPointerOperand()) ||
      !load->getType()->isIntegerTy() || load->getType()->getIntegerBitWidth() > 64)
    return;
  std::vector<State>& waiting = frame_->waiting[loop.getHeader()];
  waiting = {*join(std::move(waiting))};
  const Targets counter = memory_.resolve(valueOf(load->getPointerOperand()), 1);
  const auto access = [&](State& state, Term stored) { return transfer(state, counter, 0, load->getType(), stored); };
  const Term start = simplified(access(waiting[0], kNone), waiting[0].path);
  const Node bounds = terms_[start];
  const auto doesMoreThanStep = [&](const User* user) {
    if (!isa<StoreInst>(user) || !loop.contains(cast<StoreInst>(user))) return false;
    const auto* sum = dyn_cast<AddOperator>(user->getOperand(0));
    return sum == nullptr || sum->getOperand(1) != ConstantInt::get(sum->getType(), 1);
  };
  const Instruction* step = loop.getLoopLatch() != nullptr ? loop.getLoopLatch()->back().getPrevNode() : nullptr;
  if (bounds.low < 0 || bounds.high - bounds.low > kMostStarts || !isa_and_nonnull<StoreInst>(step) ||
      step->getOperand(1) != load->getOperand(0) || any_of(load->getOperand(0)->users(), doesMoreThanStep))
    return;
  for (int64_t value = bounds.low; value < bounds.high && !waiting.empty(); ++value) {
    std::optional<State> rest = join(std::exchange(waiting, {}));
    if (auto started = split(rest, terms_.apply(Op::SLess, start, terms_.constant(value + 1, bounds.width)))) {
      access(*started, terms_.constant(value, bounds.width));
      waiting.push_back(*std::exchange(started, std::nullopt));
      region(&loop);
      for (State& next : waiting)
        giveUp(next, terms_.negation(terms_.equals(access(next, kNone), value + 1)), *load, "a counter that skips");
    }
    if (rest) waiting.push_back(std::move(*rest));
  }
  for (State& state : waiting) access(state, terms_.constant(bounds.high, bounds.width));
}

/// A turn that changes only cells which could hold anything when it began stands for all later turns.
void Executor::summarize(const Loop& loop) {
  std::vector<State>& waiting = frame_->waiting[loop.getHeader()];
  std::map<uint32_t, unsigned> widths;
  for (size_t known = SIZE_MAX; known != widths.size();) {
    known = widths.size();
    for (const auto& [cell, width] : widths) memory_.blur(waiting[0].cells, cell, width);
    const Cells before = waiting[0].cells;
    region(&loop);
    if (waiting.empty()) return;
    waiting = {*join(std::move(waiting))};
    memory_.addChanges(before, waiting[0].cells, widths);
  }
}

void Executor::repeat(const Loop& loop) {
  alignCounter(loop);
  std::vector<State>& waiting = frame_->waiting[loop.getHeader()];
  const auto* test = dyn_cast<BranchInst>(loop.getHeader()->getTerminator());
  const bool hasTest = test != nullptr && test->isConditional() && loop.isLoopExiting(loop.getHeader());
  for (unsigned turns = 1, openTurns = 0; !waiting.empty(); ++turns) {
    const size_t before = waiting[0].path;
    region(&loop);
    if (waiting.empty()) return;
    waiting = {*join(std::move(waiting))};
    const Term condition = hasTest ? frame_->values.lookup(test->getCondition()) : kNone;
    const bool isOpen = waiting[0].path != before && !terms_.isConstant(condition);
    openTurns += isOpen ? 1 : 0;
    // Just past a power of two, which is where bounds tend to be.
    if (isOpen && openTurns > 2 && std::has_single_bit(openTurns - 1) &&
        solve(terms_, {{{paths_[waiting[0].path].whole}}}, effort_.within(2)) == Answer::Impossible)
      return waiting.clear();
    if (openTurns < kMostOpenTurns && turns < kMostTurns) continue;
    if (!waiting[0].values.empty()) {
      giveUp(waiting[0], kTrue, loop.getHeader()->back(), "a loop that may turn too often");
    } else {
      summarize(loop);
    }
    waiting.clear();
  }
}

void Executor::block(const BasicBlock& block) {
  std::optional<State> state = join(std::exchange(frame_->waiting[&block], {}));
  if (terms_.size() > kMostTerms || effort_.secondsLeft() < 0)
    throw std::length_error("the cycle is too large for the time limit or for memory");
  size_t phis = 0;
  for (const Instruction& at : block) {
    try {
      if (at.isTerminator()) return leave(at, state);
      const auto* call = dyn_cast<CallInst>(&at);
      const Term value = isa<PHINode>(at)  ? state->values[phis++]
                         : call != nullptr ? invoke(*call, state)
                                           : compute(at, *state);
      if (!state) return;
      frame_->values[&at] = value;
    } catch (const Beyond& limit) {
      return giveUp(*state, kTrue, at, limit.what());
    }
  }
}

void Executor::leave(const Instruction& exit, std::optional<State>& state) {
  const auto goTo = [&](const BasicBlock* next, Term condition) {
    std::vector<Term> values;
    for (const PHINode& phi : next->phis()) values.push_back(valueOf(phi.getIncomingValueForBlock(exit.getParent())));
    if (std::optional<State> part = split(state, condition)) {
      part->values = std::move(values);
      frame_->waiting[next].push_back(std::move(*part));
    }
  };
  if (const auto* branch = dyn_cast<BranchInst>(&exit)) {
    if (branch->isConditional()) goTo(branch->getSuccessor(0), valueOf(branch->getCondition()));
    goTo(branch->getSuccessor(branch->getNumSuccessors() - 1), kTrue);
  } else if (const auto* choice = dyn_cast<SwitchInst>(&exit)) {
    const Term operand = valueOf(choice->getCondition());
    const Node bounds = terms_[operand];
    // How many of the operand's values are left, besides one.
    uint64_t others = static_cast<uint64_t>(bounds.high) - bounds.low;
    for (const auto& each : choice->cases()) {
      const int64_t value = each.getCaseValue()->getSExtValue();
      if (value >= bounds.low && value <= bounds.high)
        goTo(each.getCaseSuccessor(), others-- == 0 ? kTrue : terms_.equals(operand, value));
    }
    goTo(choice->getDefaultDest(), kTrue);
  } else if (isa<ReturnInst>(exit)) {
    state->values.clear();
    if (exit.getNumOperands() != 0) state->values.push_back(valueOf(exit.getOperand(0)));
    frame_->waiting[nullptr].push_back(std::move(*state));
  } else {
    throw Beyond(std::string("the instruction ") + exit.getOpcodeName());
  }
}

}  // namespace checker
