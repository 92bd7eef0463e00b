#include "concrete/interpreter.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "ir/math.h"

namespace tecs::concrete {

using ir::FaultKind;
using ir::kUndefined;
using ir::Pointer;
using ir::Word;

namespace {

int64_t asSigned(Word word) { return static_cast<int64_t>(word); }
float asFloat(Word word) { return std::bit_cast<float>(static_cast<uint32_t>(word)); }
double asDouble(Word word) { return std::bit_cast<double>(word); }
Word wordOf(float value) { return std::bit_cast<uint32_t>(value); }
Word wordOf(double value) { return std::bit_cast<Word>(value); }
Word wrapSigned(Word word, unsigned spare) { return static_cast<Word>(asSigned(word << spare) >> spare); }
Word wrapUnsigned(Word word, unsigned spare) { return word << spare >> spare; }
bool dangles(Word pointer) { return Pointer::unpack(pointer).remaining == 0; }

template <class Integer>
Word realOf(Integer value, unsigned spare) {
  return spare == 32 ? wordOf(static_cast<float>(value)) : wordOf(static_cast<double>(value));
}

}  // namespace

Interpreter::Interpreter(const Executable& executable)
    : executable(executable),
      hits(executable.program->probeCount),
      stamps(executable.program->probeCount),
      returns_(executable.program->functions.size() + 1) {}

// Each instruction jumps straight to the next one's label, which gives every such jump its own
// prediction. That takes one function and a few macros.
// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses): a label cannot stand in parentheses.
#define PERFORM() goto* kLabels[static_cast<size_t>(i->code)]
#define DISPATCH() { if (kOnlyOne) return static_cast<uint32_t>(i - code); PERFORM(); }
#define NEXT() { ++i; DISPATCH(); }
#define JUMP_UNLESS(condition) { i = (condition) ? i + 1 : code + i->d; DISPATCH(); }
#define FAIL_IF(condition, kind) if (condition) [[unlikely]] return failure(FaultKind::kind, i);
#define MUST_BE_DEFINED(word) FAIL_IF(kTracksUndefined && (word) == kUndefined, UninitializedRead)
#define GIVE(word) { m[i->d] = (word); NEXT() }
#define UNARY(name) name: a = m[i->a]; if (kTracksUndefined && a == kUndefined) GIVE(kUndefined)
#define BINARY(name) name: a = m[i->a]; b = m[i->b]; if (kTracksUndefined && (a == kUndefined || b == kUndefined)) GIVE(kUndefined)
#define CHECKED(builtin) FAIL_IF(builtin(asSigned(a), asSigned(b), &exact) || wrapSigned(exact, i->spare) != Word(exact), SignedOverflow) GIVE(exact)
#define CHECK_DIVISION() FAIL_IF(b == 0, DivisionByZero) FAIL_IF(asSigned(b) == -1 && asSigned(a << i->spare) == INT64_MIN, SignedOverflow)
#define CHECK_SHIFT() FAIL_IF(b >= 64U - i->spare, BadShift)
#define BRANCH(name) name: a = m[i->a]; b = m[i->b]; if (kTracksUndefined && (a == kUndefined || b == kUndefined)) [[unlikely]] { FAIL_IF(i->c != 0, UninitializedRead) JUMP_UNLESS(false) }
#define LABEL_ADDRESS(name) &&name,
// NOLINTEND(bugprone-macro-parentheses)

template <bool kTracksUndefined, bool kOnlyOne>
uint32_t Interpreter::interpret(uint32_t entry) {
  static const void* const kLabels[] = {TECS_CODES(LABEL_ADDRESS)};
  const Instruction* const code = executable.code.data();
  const Word inputCells = executable.program->inputCells;
  const auto failure = [this](FaultKind kind, const Instruction* at) {
    const ir::Location& location = executable.locations[at - executable.code.data()];
    return end({.ending = Ending::Fault, .fault = {kind, location.file, location.line}});
  };
  Word* const m = memory.data();
  const Instruction* i = code + entry;
  const Instruction** returnTo = returns_.data();
  Word a = 0;
  Word b = 0;
  int64_t exact = 0;
  double real = 0;
    auto& [hitCount, turns, stamp] = tally;
  PERFORM();

  Move: GIVE(m[i->a])
  LoadAt: GIVE(m[m[i->a] + i->c])
  LoadThrough: MUST_BE_DEFINED(m[i->a]) FAIL_IF(dangles(m[i->a]), OutOfBounds) GIVE(m[Pointer::unpack(m[i->a]).address + i->c])
  Dereference: MUST_BE_DEFINED(m[i->a]) FAIL_IF(dangles(m[i->a]), OutOfBounds) GIVE(Pointer::unpack(m[i->a]).address)
  StoreThrough: MUST_BE_DEFINED(m[i->d]) FAIL_IF(dangles(m[i->d]), OutOfBounds)
  StoreAt:
    a = Pointer::unpack(m[i->d]).address + i->c;
    if (a < inputCells) [[unlikely]] wroteInput = true;
    m[a] = m[i->a];
    NEXT()
  Scale: MUST_BE_DEFINED(m[i->a]) FAIL_IF(m[i->a] >= i->b, OutOfBounds) GIVE(m[i->a] * i->c)
  Offset: GIVE(m[i->a] + m[i->b])
  Advance: {
    MUST_BE_DEFINED(m[i->a]) MUST_BE_DEFINED(m[i->b])
    const Pointer from = Pointer::unpack(m[i->a]);
    exact = asSigned(m[i->b]);
    FAIL_IF(m[i->a] == 0 || exact < -int64_t{from.before} || exact > int64_t{from.remaining}, OutOfBounds)
    const Pointer to{static_cast<uint32_t>(from.address + exact * i->c), static_cast<uint32_t>(from.before + exact), static_cast<uint32_t>(from.remaining - exact)};
    GIVE(to.pack())
  }
  Copy: wroteInput |= m[i->d] < inputCells; std::memmove(m + m[i->d], m + m[i->a], i->c * sizeof(Word)); NEXT()
  Fill: wroteInput |= m[i->d] < inputCells; std::fill_n(m + m[i->d], i->c, m[i->a]); NEXT()
  Declare: std::fill_n(m + i->d, i->c, kUndefined); NEXT()
  BINARY(SamePlace) GIVE((a == 0) == (b == 0) && Pointer::unpack(a).address == Pointer::unpack(b).address)

  UNARY(WrapSigned) GIVE(wrapSigned(a, i->spare))
  UNARY(WrapUnsigned) GIVE(wrapUnsigned(a, i->spare))
  UNARY(SignedToReal) GIVE(realOf(asSigned(a), i->spare))
  UNARY(UnsignedToReal) GIVE(realOf(a, i->spare))
  UNARY(FloatToDouble) GIVE(wordOf(static_cast<double>(asFloat(a))))
  UNARY(DoubleToFloat) GIVE(wordOf(static_cast<float>(asDouble(a))))
  UNARY(RealToSigned)
    real = std::trunc(ir::toReal(static_cast<ir::Scalar>(i->c), a));
    FAIL_IF(!(real >= -0x1p63 && real < 0x1p63), BadConversion)
    a = static_cast<int64_t>(real);
    FAIL_IF(wrapSigned(a, i->spare) != a, BadConversion) GIVE(a)
  UNARY(RealToUnsigned)
    real = std::trunc(ir::toReal(static_cast<ir::Scalar>(i->c), a));
    FAIL_IF(!(real >= 0 && real < 0x1p64), BadConversion)
    a = static_cast<Word>(real);
    FAIL_IF(wrapUnsigned(a, i->spare) != a, BadConversion) GIVE(a)

  BINARY(AddSigned) CHECKED(__builtin_add_overflow)
  BINARY(SubtractSigned) CHECKED(__builtin_sub_overflow)
  BINARY(MultiplySigned) CHECKED(__builtin_mul_overflow)
  BINARY(DivideSigned) CHECK_DIVISION() GIVE(asSigned(a) / asSigned(b))
  BINARY(RemainderSigned) CHECK_DIVISION() GIVE(asSigned(a) % asSigned(b))
  BINARY(AddUnsigned) GIVE(wrapUnsigned(a + b, i->spare))
  BINARY(SubtractUnsigned) GIVE(wrapUnsigned(a - b, i->spare))
  BINARY(MultiplyUnsigned) GIVE(wrapUnsigned(a * b, i->spare))
  BINARY(DivideUnsigned) FAIL_IF(b == 0, DivisionByZero) GIVE(a / b)
  BINARY(RemainderUnsigned) FAIL_IF(b == 0, DivisionByZero) GIVE(a % b)
  BINARY(ShiftLeftSigned) CHECK_SHIFT() FAIL_IF(a > Word{INT64_MAX} >> i->spare >> b, BadShift) GIVE(a << b)
  BINARY(ShiftLeftUnsigned) CHECK_SHIFT() GIVE(wrapUnsigned(a << b, i->spare))
  BINARY(ShiftRightSigned) CHECK_SHIFT() GIVE(asSigned(a) >> b)
  BINARY(ShiftRightUnsigned) CHECK_SHIFT() GIVE(a >> b)
  // A false or a true operand masks an undefined one.
  BitAnd: a = m[i->a]; b = m[i->b]; GIVE(kTracksUndefined && (a == kUndefined || b == kUndefined) && a != 0 && b != 0 ? kUndefined : a & b)
  BitOr: a = m[i->a]; b = m[i->b]; GIVE(kTracksUndefined && (a == kUndefined || b == kUndefined) ? (i->c != 0 && (a == 1 || b == 1) ? 1 : kUndefined) : a | b)
  BINARY(BitXor) GIVE(a ^ b)
  BINARY(AddFloat) GIVE(wordOf(asFloat(a) + asFloat(b)))
  BINARY(SubtractFloat) GIVE(wordOf(asFloat(a) - asFloat(b)))
  BINARY(MultiplyFloat) GIVE(wordOf(asFloat(a) * asFloat(b)))
  BINARY(DivideFloat) GIVE(wordOf(asFloat(a) / asFloat(b)))
  BINARY(AddDouble) GIVE(wordOf(asDouble(a) + asDouble(b)))
  BINARY(SubtractDouble) GIVE(wordOf(asDouble(a) - asDouble(b)))
  BINARY(MultiplyDouble) GIVE(wordOf(asDouble(a) * asDouble(b)))
  BINARY(DivideDouble) GIVE(wordOf(asDouble(a) / asDouble(b)))
  BINARY(Math) GIVE(ir::callMath(i->c, i->spare == 32 ? ir::Scalar::F32 : ir::Scalar::F64, a, b))

  BINARY(Equal) GIVE(a == b)
  BINARY(NotEqual) GIVE(a != b)
  BINARY(LessSigned) GIVE(asSigned(a) < asSigned(b))
  BINARY(LessEqualSigned) GIVE(asSigned(a) <= asSigned(b))
  BINARY(LessUnsigned) GIVE(a < b)
  BINARY(LessEqualUnsigned) GIVE(a <= b)
  BINARY(EqualFloat) GIVE(asFloat(a) == asFloat(b))
  BINARY(LessFloat) GIVE(asFloat(a) < asFloat(b))
  BINARY(LessEqualFloat) GIVE(asFloat(a) <= asFloat(b))
  BINARY(EqualDouble) GIVE(asDouble(a) == asDouble(b))
  BINARY(LessDouble) GIVE(asDouble(a) < asDouble(b))
  BINARY(LessEqualDouble) GIVE(asDouble(a) <= asDouble(b))

  Repeat: if (++turns > kMostTurns) [[unlikely]] return end({.ending = Ending::EndlessLoop, .location = executable.locations[i - code]});
  Jump: JUMP_UNLESS(false)
  Unless: MUST_BE_DEFINED(m[i->a]) JUMP_UNLESS(m[i->a] != 0)
  UnlessKnown: JUMP_UNLESS(m[i->a] != 0 && !(kTracksUndefined && m[i->a] == kUndefined))
  WhenSet: JUMP_UNLESS(m[i->a] == 0)
  BRANCH(UnlessEqual) JUMP_UNLESS(a == b)
  BRANCH(UnlessNotEqual) JUMP_UNLESS(a != b)
  BRANCH(UnlessLess) JUMP_UNLESS(asSigned(a) < asSigned(b))
  BRANCH(UnlessLessEqual) JUMP_UNLESS(asSigned(a) <= asSigned(b))
  Table: MUST_BE_DEFINED(m[i->a]) i = code + (m[i->a] < i->c ? executable.cases[i->b + m[i->a]].target : i->d); DISPATCH();
  Switch: {
    MUST_BE_DEFINED(m[i->a])
    const std::span<const Case> cases(executable.cases.data() + i->b, i->c);
    const auto found = std::ranges::lower_bound(cases, m[i->a], {}, &Case::value);
    i = code + (found != cases.end() && found->value == m[i->a] ? found->target : i->d);
    DISPATCH();
  }
  Call: ++turns; *returnTo++ = i; JUMP_UNLESS(false)
  Return: i = *--returnTo; NEXT()
  Probe:
    if (m[i->a] != 0 && stamps[i->c] != stamp && !(kTracksUndefined && m[i->a] == kUndefined)) {
      stamps[i->c] = stamp;
      hits[hitCount++] = i->c;
    }
    NEXT()
  Assume: if (m[i->a] == 0) return end({.ending = Ending::BrokenAssumption, .assumption = i->c}); NEXT()
  GiveUp: return end({.ending = Ending::GaveUp, .location = executable.locations[i - code]});
  Stop: return end({});
}
// clang-format on

uint32_t Interpreter::end(const CycleResult& result) {
  result_ = result;
  return ir::kNone;
}

uint32_t Interpreter::interpretOne(uint32_t instruction) {
  return executable.tracksUndefined ? interpret<true, true>(instruction) : interpret<false, true>(instruction);
}

CycleResult Interpreter::run(uint32_t entry, const JitCode* code) {
  tally.turns = 0;
  if (code != nullptr) {
    code->run(*this, entry);
  } else if (executable.tracksUndefined) {
    interpret<true, false>(entry);
  } else {
    interpret<false, false>(entry);
  }
  return result_;
}

}  // namespace tecs::concrete
