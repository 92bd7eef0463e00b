// What each of LLVM's instructions, and each function of the C library, means.

#include <dlfcn.h>
#include <llvm/IR/DebugInfoMetadata.h>
#include <llvm/IR/GetElementPtrTypeIterator.h>

#include <cmath>

#include "executor.h"

namespace checker {

using namespace llvm;

namespace {

unsigned widthOf(const Type* type) {
  const unsigned width = type->isPointerTy() ? 64 : type->getPrimitiveSizeInBits();
  if (width == 0 || width > 64 || type->is16bitFPTy()) throw Beyond("a type that is no integer, float or double");
  return width;
}

constexpr size_t kRoundingFunctions = 6;

/// What any library gives: a number within limits where the function is defined, and a NaN elsewhere.
Term withinItsRange(Terms& terms, StringRef name, Term operand, Term result) {
  const unsigned width = terms.width(operand);
  const double finite = asReal(realWord(HUGE_VAL, width) - 1, width), all = HUGE_VAL, pi = 3.15625;
  const std::map<std::string, std::array<double, 4>> limits{
      {" sin cos ", {-finite, finite, -1, 1}},  {" tan ", {-finite, finite, -all, all}},
      {" asin ", {-1, 1, -pi / 2, pi / 2}},     {" acos ", {-1, 1, 0, pi}},
      {" atan ", {-all, all, -pi / 2, pi / 2}}, {" tanh ", {-all, all, -1, 1}},
      {" exp exp2 cosh ", {-all, all, 0, all}}, {" log log2 log10 ", {0, all, -all, all}},
      {" sinh cbrt ", {-all, all, -all, all}}};
  const auto real = [&](double value) { return terms.constant(realWord(value, width), width); };
  const auto isBetween = [&](double low, Term t, double high) {
    return terms.both(terms.apply(Op::FLessEqual, real(low), t), terms.apply(Op::FLessEqual, t, real(high)));
  };
  for (const auto& [names, limit] : limits) {
    if (names.find(" " + name.str() + " ") == std::string::npos) continue;
    return terms.ite(isBetween(limit[0], operand, limit[1]),
                     terms.ite(isBetween(limit[2], result, limit[3]), result, real(0)), real(NAN));
  }
  return result;
}

/// Without what says which unit or which version it is in.
StringRef ownNameOf(const Function* function) { return function->getName().split('@').first; }

bool isOfFormulas(const Function* function) {
  return function->getName().starts_with("tecs_") && ownNameOf(function).ends_with("_the_cycle");
}

Term overflows(Terms& terms, Op op, Term a, Term b) {
  const unsigned width = terms.width(a);
  if (op == Op::SDiv) return terms.both(terms.equals(a, uint64_t{1} << (width - 1)), terms.equals(b, ones(width)));
  const Term result = terms.apply(op, a, b);
  if (op != Op::Mul) {
    const Term moved = op == Op::Add ? terms.apply(Op::SLess, result, a) : terms.apply(Op::SLess, a, result);
    return terms.apply(Op::Xor, moved, terms.apply(Op::SLess, b, terms.constant(0, width)));
  }
  const auto wide = [&](Term t) { return terms.resize(t, 2 * width, true); };
  if (width <= 32) return terms.negation(terms.apply(Op::Equal, terms.apply(op, wide(a), wide(b)), wide(result)));
  const Term isExact = terms.either(terms.equals(b, 0), terms.apply(Op::Equal, terms.apply(Op::SDiv, result, b), a));
  return terms.either(overflows(terms, Op::SDiv, a, b), terms.negation(isExact));
}

}  // namespace

Term Executor::valueOf(const Value* value) {
  if (const auto* constant = dyn_cast<Constant>(value)) return memory_.valueOf(*constant);
  const Term term = frame_->values.lookup(value);
  if (term == kNone || (!value->getType()->isAggregateType() && terms_.width(term) != widthOf(value->getType())))
    throw Beyond("a call that does not match its function");
  return term;
}

bool Executor::isInHarness(const Instruction& at) {
  const DILocation* place = at.getDebugLoc();
  return place != nullptr && (place->getFilename() == "harness.c" || place->getFilename() == "./harness.c");
}

void Executor::notePlace(const char* kind, const DILocation& place, const State& state, Term condition) {
  const auto copy = certificate_.files.find(fs::path(place.getFilename().str()).lexically_normal().string());
  if (condition == kFalse || copy == certificate_.files.end()) return;
  const bool liesOutside = copy->second.starts_with("..");
  const Error error{kind, liesOutside ? fs::path(copy->first).filename().string() : copy->second, place.getLine()};
  const auto listed = certificate_.errorPlaces.find(error);
  if (listed == certificate_.errorPlaces.end()) {
    trace_->unlistedErrors.insert(error.kind + " at " + error.file + ":" + std::to_string(error.line));
  } else if (listed->second != kUnmodelled) {
    note(listed->second, state, condition);
  }
}

void Executor::fail(const char* kind, const Instruction& at, const State& state,
                    const std::function<Term()>& condition) {
  // A stub's error has the place of its call.
  const DILocation* place = (usersCall_ != nullptr && isInHarness(at) ? *usersCall_ : at).getDebugLoc();
  const StringRef function = at.getFunction()->getName();
  const std::string version = function.ends_with("@old") ? "old/" : function.ends_with("@new") ? "new/" : "";
  const auto isHere = [&](const Error& error) {
    return error.kind == kind && error.file.starts_with(version) &&
           certificate_.isNamed(version + place->getFilename().str(), error.file.substr(version.size()));
  };
  if (place != nullptr && !certificate_.errorPlaces.empty()) notePlace(kind, *place, state, condition());
  const Error* listed = nullptr;
  if (place != nullptr && listedErrors_.contains(place->getLine())) {
    for (const auto& [error, kept] : listedErrors_[place->getLine()]) listed = isHere(error) ? kept : listed;
  }
  const bool endsAComparison =
      StringRef(kind) != "signed-overflow" && (version == "old/" || (version == "new/" && listed == nullptr));
  if (listed == nullptr && !endsAComparison) return;
  const Term when = terms_.both(paths_[state.path].whole, condition());
  if (when == kFalse) return;
  if (endsAComparison && version == "new/")
    trace_->events[certificate_.newErrors.value()].push_back({when, trace_->errors.size()});
  trace_->errors.emplace_back(endsAComparison ? &kAnyError : listed, when);
}

Targets Executor::access(const Instruction& at, const State& state, Term pointer, uint64_t bytes, bool writes) {
  Targets targets = memory_.resolve(pointer, bytes);
  giveUp(state, targets.unknown, at, "a pointer whose target is not known");
  if (targets.outside != kFalse) fail("out-of-bounds", at, state, [&] { return targets.outside; });
  // A comparison ends at such an error, and needs the two versions to read the same until then.
  if (certificate_.newErrors) targets.outside = kFalse;
  // Either would be a premise that the report does not list.
  for (size_t i = 0; writes && i < targets.places.size(); ++i) {
    const GlobalObject* global = memory_.globalAt(targets.places[i].second);
    if (global == nullptr) continue;
    if (any_of(callers_, isOfFormulas) && !global->getName().starts_with("tecs_memory_"))
      throw Refuted("formulas.c writes " + global->getName().str());
    if (ownNameOf(callers_.back()) == "tecs_cycle" && memory_.isInput(targets.places[i].second))
      throw Refuted("the harness overwrites the input " + global->getName().str());
  }
  return targets;
}

/// Loads a value, or stores one unless `stored` is kNone.
Term Executor::transfer(State& state, const Targets& targets, uint64_t offset, Type* type, Term stored) {
  if (type->isAggregateType()) {
    auto* record = dyn_cast<StructType>(type);
    std::vector<Term> parts;
    for (uint64_t i = 0; i < (record != nullptr ? record->getNumElements() : type->getArrayNumElements()); ++i) {
      Type* part = GetElementPtrInst::getTypeAtIndex(type, i);
      if (stored != kNone && terms_[stored].op != Op::Pair) throw Beyond("a choice between structs in registers");
      const uint64_t at =
          record != nullptr ? data_->getStructLayout(record)->getElementOffset(i) : i * data_->getTypeAllocSize(part);
      parts.push_back(transfer(state, targets, offset + at, part, terms_[stored].a));
      stored = terms_[stored].b;
    }
    Term list = kNone;
    for (const Term part : reverse(parts)) list = terms_.make(Op::Pair, 0, part, list);
    return list;
  }
  const unsigned bytes = data_->getTypeStoreSize(type);
  if (stored == kNone) return simplified(memory_.read(state.cells, targets, offset, bytes, widthOf(type)), state.path);
  memory_.write(state.cells, targets, offset, bytes, terms_.resize(stored, std::max(widthOf(type), 8 * bytes)));
  return stored;
}

Term Executor::address(const GetElementPtrInst& at) {
  Term pointer = valueOf(at.getPointerOperand());
  uint64_t length = 0;
  for (auto step = gep_type_begin(at); step != gep_type_end(at); ++step) {
    Term index = terms_.resize(valueOf(step.getOperand()), 64, true);
    uint64_t stride = 0;
    if (StructType* record = step.getStructTypeOrNull()) {
      stride = data_->getStructLayout(record)->getElementOffset(terms_[index].value);
      index = terms_.constant(1, 64);
    } else {
      stride = data_->getTypeAllocSize(step.getIndexedType());
    }
    if (stride != 0 && index != terms_.constant(0, 64))
      pointer = terms_.make(Op::Element, 64, pointer, index, length << 32 | stride);
    length = step.getIndexedType()->isArrayTy() ? step.getIndexedType()->getArrayNumElements() : 0;
  }
  return pointer;
}

Term Executor::compare(const CmpInst& at) {
  const Term a = valueOf(at.getOperand(0)), b = valueOf(at.getOperand(1));
  if (isa<FCmpInst>(at)) {
    // The bits of a predicate stand for equal, greater, less and unordered.
    const bool isUnordered = (at.getPredicate() & 8) != 0;
    const unsigned outcomes = (isUnordered ? ~at.getPredicate() : at.getPredicate()) & 7;
    const Op order = (outcomes & 1) != 0 ? Op::FLessEqual : Op::FLess;
    Term holds = outcomes == 1 ? terms_.apply(Op::FEqual, a, b) : kFalse;
    if ((outcomes & 2) != 0) holds = terms_.apply(order, b, a);
    if ((outcomes & 4) != 0) holds = terms_.either(holds, terms_.apply(order, a, b));
    return isUnordered ? terms_.negation(holds) : holds;
  }
  if (at.isEquality())
    return terms_.apply(Op::Xor, terms_.apply(Op::Equal, a, b), at.isTrueWhenEqual() ? kFalse : kTrue);
  const Op less = at.isSigned() ? Op::SLess : Op::ULess;
  if (ICmpInst::isLT(at.getPredicate())) return terms_.apply(less, a, b);
  if (ICmpInst::isGT(at.getPredicate())) return terms_.apply(less, b, a);
  return terms_.negation(ICmpInst::isGE(at.getPredicate()) ? terms_.apply(less, a, b) : terms_.apply(less, b, a));
}

Term Executor::arithmetic(const Instruction& at, const State& state) {
  using I = Instruction;
  static const std::map<unsigned, Op> kOperators{
      {I::Add, Op::Add},   {I::Sub, Op::Sub},   {I::Mul, Op::Mul}, {I::UDiv, Op::UDiv}, {I::SDiv, Op::SDiv},
      {I::URem, Op::URem}, {I::SRem, Op::SRem}, {I::Shl, Op::Shl}, {I::LShr, Op::LShr}, {I::AShr, Op::AShr},
      {I::And, Op::And},   {I::Or, Op::Or},     {I::Xor, Op::Xor}, {I::FAdd, Op::FAdd}, {I::FSub, Op::FSub},
      {I::FMul, Op::FMul}, {I::FDiv, Op::FDiv}};
  if (!kOperators.contains(at.getOpcode()) || at.getType()->isVectorTy())
    throw Beyond(std::string("the instruction ") + at.getOpcodeName());
  const Op op = kOperators.at(at.getOpcode());
  const Term a = valueOf(at.getOperand(0)), b = valueOf(at.getOperand(1)), result = terms_.apply(op, a, b);
  const unsigned width = terms_.width(a);
  if (at.isIntDivRem()) fail("division-by-zero", at, state, [&] { return terms_.equals(b, 0); });
  if (op == Op::SDiv || op == Op::SRem)
    fail("signed-overflow", at, state, [&] { return overflows(terms_, Op::SDiv, a, b); });
  if (at.isShift())
    fail("bad-shift", at, state, [&] { return terms_.apply(Op::ULess, terms_.constant(width - 1, width), b); });
  if (op != Op::Shl && isa<OverflowingBinaryOperator>(at) && at.hasNoSignedWrap())
    fail("signed-overflow", at, state, [&] { return overflows(terms_, op, a, b); });
  return result;
}

Term Executor::compute(const Instruction& at, State& state) {
  const auto operand = [&](unsigned i) { return valueOf(at.getOperand(i)); };
  const auto converted = [&](Op op) { return terms_.make(op, widthOf(at.getType()), operand(0)); };
  const auto isDifference = [](const User* user) { return cast<Instruction>(user)->getOpcode() == Instruction::Sub; };
  switch (at.getOpcode()) {
    case Instruction::Alloca:
      if (!cast<AllocaInst>(at).isStaticAlloca()) throw Beyond("an array of variable length");
      return memory_.allocate(cast<AllocaInst>(at).getAllocatedType(), state.cells);
    case Instruction::Load:
    case Instruction::Store: {
      const bool writes = isa<StoreInst>(at);
      Type* type = writes ? at.getOperand(0)->getType() : at.getType();
      const Targets targets = access(at, state, operand(writes ? 1 : 0), data_->getTypeStoreSize(type), writes);
      return transfer(state, targets, 0, type, writes ? operand(0) : kNone);
    }
    case Instruction::GetElementPtr: return address(cast<GetElementPtrInst>(at));
    case Instruction::ICmp:
    case Instruction::FCmp: return compare(cast<CmpInst>(at));
    case Instruction::Select: return terms_.ite(operand(0), operand(1), operand(2));
    case Instruction::PtrToInt:
      if (!all_of(at.users(), isDifference)) throw Beyond("an address as a number");
      [[fallthrough]];
    case Instruction::Trunc:
    case Instruction::ZExt:
    case Instruction::SExt:
    case Instruction::BitCast: return terms_.resize(operand(0), widthOf(at.getType()), isa<SExtInst>(at));
    case Instruction::FPTrunc:
    case Instruction::FPExt: return converted(Op::FToF);
    case Instruction::SIToFP: return converted(Op::SToF);
    case Instruction::UIToFP: return converted(Op::UToF);
    case Instruction::FPToSI:
    case Instruction::FPToUI: {
      const bool isSigned = isa<FPToSIInst>(at);
      fail("bad-conversion", at, state, [&] {
        const unsigned width = terms_.width(operand(0));
        const auto real = [&](double value) { return terms_.constant(realWord(value, width), width); };
        const double end = std::ldexp(1, static_cast<int>(widthOf(at.getType())) - isSigned),
                     least = isSigned ? -end : 0;
        const Term isHighEnough = terms_.either(terms_.apply(Op::FLess, real(least - 1), operand(0)),
                                                terms_.apply(Op::FEqual, real(least), operand(0)));
        return terms_.negation(terms_.both(isHighEnough, terms_.apply(Op::FLess, operand(0), real(end))));
      });
      return converted(isSigned ? Op::FToS : Op::FToU);
    }
    case Instruction::FNeg:
      return terms_.apply(Op::Xor, operand(0),
                          terms_.constant(realWord(-0.0, widthOf(at.getType())), widthOf(at.getType())));
    case Instruction::ExtractValue: {
      Term part = operand(0);
      for (const unsigned index : cast<ExtractValueInst>(at).indices()) {
        if (terms_[part].op != Op::Pair) throw Beyond("a choice between structs in registers");
        for (unsigned i = 0; i < index; ++i) part = terms_[part].b;
        part = terms_[part].a;
      }
      return part;
    }
    default: return arithmetic(at, state);
  }
}

Term Executor::invoke(const CallInst& at, std::optional<State>& state) {
  if (at.isInlineAsm()) throw Beyond("assembly");
  std::vector<Term> arguments;
  for (const Value* argument : at.args()) arguments.push_back(valueOf(argument));
  const Targets targets = access(at, *state, valueOf(at.getCalledOperand()), 0, false);
  std::vector<State> results;
  for (const auto& [when, address] : targets.places) {
    std::optional<State> part = split(state, when);
    try {
      const auto* function = dyn_cast_or_null<Function>(memory_.globalAt(address));
      if (!part) continue;
      if (function == nullptr) throw Beyond("a call of data");
      // Lengths that depend on data are left to the loops in marks.c.
      const StringRef name = function->getName();
      if (name.starts_with("mem") && function->isDeclaration() && !terms_.isConstant(arguments.at(2)))
        function = at.getModule()->getFunction(("tecs_" + name).str());
      if (function == nullptr) throw Beyond("the function " + name.str());
      if (function->isDeclaration()) part->values = {library(at, name, arguments, *part)};
      if (!function->isDeclaration()) call(*function, at, arguments, part);
      if (part) part->values.resize(at.getType()->isVoidTy() ? 0 : 1);
      if (part) results.push_back(std::move(*part));
    } catch (const Beyond& limit) {
      giveUp(*part, kTrue, at, limit.what());
    }
  }
  state = join(std::move(results));
  return state && !state->values.empty() ? state->values[0] : kNone;
}

Term Executor::library(const Instruction& at, StringRef name, const std::vector<Term>& arguments, State& state) {
  if (name.consume_front("llvm.")) name = name.split('.').first;
  if (name.consume_front("__ubsan_handle_")) {
    fail(name.starts_with("shift") ? "bad-shift" : "out-of-bounds", at, state, [] { return kTrue; });
    return kNone;
  }
  if (name == "tecs_observe" && terms_.isConstant(arguments.at(0))) {
    note(terms_[arguments[0]].value, state, terms_.negation(terms_.equals(arguments.at(1), 0)));
    return kNone;
  }
  if ((name == "memcpy" || name == "memmove" || name == "memset") && terms_.isConstant(arguments.at(2))) {
    const uint64_t bytes = terms_[arguments[2]].value;
    const Targets to = access(at, state, arguments[0], bytes, true);
    const Targets from = name == "memset" ? Targets() : access(at, state, arguments[1], bytes, false);
    Cells before = state.cells;
    uint64_t offset = 0;
    for (const auto& [size, width] : memory_.pieces(to, bytes)) {
      const Term value = name != "memset"
                             ? simplified(memory_.read(before, from, offset, size, width), state.path)
                             : terms_.apply(Op::Mul, terms_.resize(terms_.resize(arguments[1], 8), 8 * size),
                                            terms_.constant(0x0101'0101'0101'0101, 8 * size));
      memory_.write(state.cells, to, offset, size, value);
      offset += size;
    }
    return arguments[0];
  }
  if (name == "sadd" || name == "ssub" || name == "smul") {
    const Op op = name == "sadd" ? Op::Add : name == "ssub" ? Op::Sub : Op::Mul;
    const Term flag = terms_.make(Op::Pair, 0, overflows(terms_, op, arguments.at(0), arguments.at(1)));
    return terms_.make(Op::Pair, 0, terms_.apply(op, arguments[0], arguments[1]), flag);
  }
  if (arguments.empty() || !at.getOperand(0)->getType()->isFloatingPointTy())
    throw Beyond("the function " + name.str());
  const Term a = arguments[0], b = arguments.back();
  const unsigned width = terms_.width(a);
  const Term size = terms_.both(a, terms_.constant(ones(width - 1), width)),
             infinity = terms_.constant(realWord(HUGE_VAL, width), width);
  if (name == "is" && terms_[b].value == fcNan) return terms_.apply(Op::ULess, infinity, size);
  if (name == "is" && terms_[b].value == fcInf) return terms_.apply(Op::Equal, infinity, size);
  if (name == "is" && terms_[b].value == fcFinite) return terms_.apply(Op::ULess, size, infinity);
  if (width == 32) name.consume_back("f");
  if (name == "fabs") return size;
  if (name == "sqrt") return terms_.make(Op::FSqrt, width, a);
  static const std::string kPure =
      " floor ceil trunc round rint nearbyint sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp exp2 "
      "expm1"
      " log log2 log10 log1p cbrt atan2 pow fmod remainder hypot fmin fmax ";
  const size_t number = kPure.find(" " + name.str() + " ");
  void* const own = dlsym(RTLD_DEFAULT, (name + (width == 32 ? "f" : "")).str().c_str());
  if (number == std::string::npos || own == nullptr) throw Beyond("the function " + name.str());
  if (!terms_.isConstant(a) || !terms_.isConstant(b)) {
    const size_t position = std::count(kPure.begin(), kPure.begin() + number, ' ');
    if (position < kRoundingFunctions) return terms_.make(Op::FRound, width, a, kNone, position);
    return withinItsRange(terms_, name, a, terms_.make(Op::Library, width, a, b, number));
  }
  const auto callOwn = [&]<class Real>(Real x, Real y) -> double {
    return arguments.size() == 1 ? reinterpret_cast<Real (*)(Real)>(own)(x)
                                 : reinterpret_cast<Real (*)(Real, Real)>(own)(x, y);
  };
  const double x = asReal(terms_[a].value, width), y = asReal(terms_[b].value, width);
  return terms_.constant(
      realWord(width == 32 ? callOwn(static_cast<float>(x), static_cast<float>(y)) : callOwn(x, y), width), width);
}

}  // namespace checker
