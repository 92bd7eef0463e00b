#include "concrete/jit.h"

#ifdef __x86_64__

#define XBYAK_NO_OP_NAMES
#include <xbyak/xbyak.h>

#include <cstring>
#include <deque>
#include <optional>

#include "concrete/interpreter.h"

namespace tecs::concrete {
namespace {

using Xbyak::Label;
using Xbyak::Reg64;

constexpr size_t kMostBytesAnInstruction = 320;
constexpr size_t kSharedBytes = 4096;
constexpr uint32_t kMostCellsUnrolled = 16;
constexpr uint32_t kMostCellsLooped = 256;
constexpr int kCell = sizeof(ir::Word);
constexpr unsigned kRemainingShift = ir::Pointer::kAddressBits + ir::Pointer::kCountBits;

uint32_t interpretOne(Interpreter* machine, uint32_t instruction) { return machine->interpretOne(instruction); }

class X86Code : public JitCode, private Xbyak::CodeGenerator {
 public:
  explicit X86Code(const Executable& executable)
      : CodeGenerator(executable.code.size() * kMostBytesAnInstruction + executable.cases.size() * kCell + kSharedBytes,
                      Xbyak::DontSetProtectRWE),
        executable_(executable),
        starts_(executable.code.size()) {
    setDefaultJmpNEAR(true);
    for (current_ = 0; current_ < executable.code.size(); ++current_) {
      L(starts_[current_]);
      addresses_.push_back(getCurr());
      emit(executable.code[current_]);
    }
    for (auto& [instruction, label] : detours_) {
      L(label);
      handOver(instruction);
    }
    emitEntryAndExit();
    setProtectModeRE();
  }

  void run(Interpreter& machine, uint32_t entry) const override {
    enter_(&machine, machine.memory.data(), &machine.tally, machine.stamps.data(), machine.hits.data(),
           addresses_[entry]);
  }

 private:
  using Entry = void (*)(Interpreter*, ir::Word*, Interpreter::Tally*, uint32_t*, ir::ProbeId*, const void*);

  void emitEntryAndExit() {
    const std::array saved{rbx, rbp, r12, r13, r14, r15};
    Label ended;
    enter_ = getCurr<Entry>();
    for (const Reg64& kept : saved) push(kept);
    push(rdi);
    mov(frame_, rsp);
    mov(memory_, rsi);
    mov(tally_, rdx);
    mov(stamps_, rcx);
    mov(hits_, r8);
    mov(undefined_, ir::kUndefined);
    jmp(r9);
    L(interpreter_);
    mov(rdi, qword[frame_]);
    callOut(reinterpret_cast<uintptr_t>(&interpretOne));
    cmp(eax, ir::kNone);
    je(ended);
    mov(eax, eax);
    mov(rcx, reinterpret_cast<uintptr_t>(addresses_.data()));
    jmp(qword[rcx + rax * kCell]);
    L(ended);
    lea(rsp, ptr[frame_ + kCell]);
    for (auto kept = saved.rbegin(); kept != saved.rend(); ++kept) pop(*kept);
    ret();
  }

  /// The stack is aligned as C wants it, since each Call takes two words.
  void callOut(uintptr_t function) {
    mov(rax, function);
    call(rax);
  }

  void handOver(uint32_t instruction) {
    mov(esi, instruction);
    jmp(interpreter_);
  }

  /// Where to go if the current instruction, which must have changed nothing yet, is not the ordinary case.
  const Label& unusual() {
    if (detours_.empty() || detours_.back().first != current_) detours_.emplace_back().first = current_;
    return detours_.back().second;
  }

  Xbyak::RegExp place(uint64_t cell) const { return memory_ + cell * kCell; }
  Xbyak::Address at(uint32_t cell) const { return qword[place(cell)]; }

  std::optional<ir::Word> constantIn(uint32_t cell) const {
    const auto found = executable_.constants.find(cell);
    return found != executable_.constants.end() ? std::optional(found->second) : std::nullopt;
  }

  void loadDefined(const Reg64& to, uint32_t cell) {
    mov(to, at(cell));
    if (!executable_.tracksUndefined || constantIn(cell).value_or(ir::kUndefined) != ir::kUndefined) return;
    cmp(to, undefined_);
    je(unusual());
  }

  void loadBoth(const Instruction& i) {
    loadDefined(rax, i.a);
    loadDefined(rcx, i.b);
  }

  /// Leaves in rax the address that the pointer in `cell` holds.
  void dereference(uint32_t cell) {
    loadDefined(rax, cell);
    mov(rcx, rax);
    shr(rcx, kRemainingShift);
    jz(unusual());
    and_(eax, ir::Pointer::kMaxAddress);
  }

  void mustNotBeInput(const Reg64& address) {
    cmp(address, executable_.program->inputCells);
    jb(unusual());
  }

  void wrap(const Reg64& value, unsigned spare, bool isSigned) {
    if (spare == 0) return;
    shl(value, spare);
    isSigned ? sar(value, spare) : shr(value, spare);
  }

  void mustFitSigned(unsigned spare) {
    jo(unusual());
    if (spare == 0) return;
    mov(rcx, rax);
    wrap(rcx, spare, true);
    cmp(rcx, rax);
    jne(unusual());
  }

  /// Calls `move(offset)` for runs of two cells that cover `cells`, with r8 as a further offset.
  template <class Move>
  void overPairs(uint32_t cells, Move move) {
    const uint32_t looped = cells <= kMostCellsUnrolled ? 0 : cells - cells % 8;
    xor_(r8d, r8d);
    if (looped != 0) {
      const uint8_t* top = getCurr();
      for (int pair = 0; pair < 4; ++pair) move(2 * pair * kCell);
      add(r8, 8 * kCell);
      cmp(r8, looped * kCell);
      jb(top);
    }
    // The last pair may overlap the one before.
    for (uint32_t done = looped; done < cells; done += 2)
      move((static_cast<int>(std::min(done, cells - 2)) - static_cast<int>(looped)) * kCell);
  }

  void addressInto(const Reg64& to, uint32_t cell, bool isWritten) {
    mov(to, at(cell));
    if (isWritten) mustNotBeInput(to);
    lea(to, ptr[memory_ + to * kCell]);
  }

  void emitCopy(const Instruction& i) {
    addressInto(rdi, i.d, true);
    addressInto(rsi, i.a, false);
    if (i.c == 1) {
      mov(rax, qword[rsi]);
      mov(qword[rdi], rax);
    } else if (i.c <= kMostCellsLooped / 4) {
      overPairs(i.c, [&](int offset) {
        movups(xmm0, ptr[rsi + r8 + offset]);
        movups(ptr[rdi + r8 + offset], xmm0);
      });
    } else {
      mov(edx, i.c * kCell);
      callOut(reinterpret_cast<uintptr_t>(&std::memmove));
    }
  }

  /// With rax, from rdi on.
  void emitFill(uint32_t cells) {
    if (cells == 1) {
      mov(qword[rdi], rax);
    } else if (cells <= kMostCellsLooped) {
      movq(xmm0, rax);
      punpcklqdq(xmm0, xmm0);
      overPairs(cells, [&](int offset) { movups(ptr[rdi + r8 + offset], xmm0); });
    } else {
      mov(ecx, cells);
      rep();
      stosq();
    }
  }

  void emitProbe(const Instruction& i) {
    const Label& next = starts_[current_ + 1];
    if (constantIn(i.a) != 1) {
      loadDefined(rax, i.a);
      test(rax, rax);
      jz(next);
    }
    mov(eax, dword[tally_ + offsetof(Interpreter::Tally, stamp)]);
    cmp(eax, dword[stamps_ + i.c * sizeof(uint32_t)]);
    je(next);
    mov(dword[stamps_ + i.c * sizeof(uint32_t)], eax);
    mov(rax, qword[tally_ + offsetof(Interpreter::Tally, hitCount)]);
    mov(dword[hits_ + rax * sizeof(ir::ProbeId)], i.c);
    inc(rax);
    mov(qword[tally_ + offsetof(Interpreter::Tally, hitCount)], rax);
  }

  void emitTable(const Instruction& i) {
    Label table;
    loadDefined(rax, i.a);
    cmp(rax, i.c);
    jae(starts_[i.d]);
    lea(rcx, ptr[rip + table]);
    jmp(qword[rcx + rax * kCell]);
    L(table);
    for (const Case& entry : std::span(executable_.cases).subspan(i.b, i.c)) putL(starts_[entry.target]);
  }

  void emitRealArithmetic(const Instruction& i) {
    loadBoth(i);
    movq(xmm0, rax);
    movq(xmm1, rcx);
    // clang-format off
    switch (i.code) {
      case Code::AddFloat: addss(xmm0, xmm1); break;
      case Code::SubtractFloat: subss(xmm0, xmm1); break;
      case Code::MultiplyFloat: mulss(xmm0, xmm1); break;
      case Code::DivideFloat: divss(xmm0, xmm1); break;
      case Code::AddDouble: addsd(xmm0, xmm1); break;
      case Code::SubtractDouble: subsd(xmm0, xmm1); break;
      case Code::MultiplyDouble: mulsd(xmm0, xmm1); break;
      case Code::DivideDouble: divsd(xmm0, xmm1); break;
      case Code::EqualFloat: cmpeqss(xmm0, xmm1); break;
      case Code::LessFloat: cmpltss(xmm0, xmm1); break;
      case Code::LessEqualFloat: cmpless(xmm0, xmm1); break;
      case Code::EqualDouble: cmpeqsd(xmm0, xmm1); break;
      case Code::LessDouble: cmpltsd(xmm0, xmm1); break;
      default: cmplesd(xmm0, xmm1);
    }
    // clang-format on
    if (i.code >= Code::EqualFloat) {
      movd(eax, xmm0);
      and_(eax, 1);
      return;
    }
    // Which of two NaNs an operator hands on is the interpreter's choice.
    const bool isFloat = i.code <= Code::DivideFloat;
    isFloat ? ucomiss(xmm0, xmm0) : ucomisd(xmm0, xmm0);
    jp(unusual());
    isFloat ? movd(eax, xmm0) : movq(rax, xmm0);
  }

  void emitDivision(const Instruction& i) {
    loadBoth(i);
    test(rcx, rcx);
    jle(unusual());
    cqo();
    idiv(rcx);
    if (i.code == Code::RemainderSigned) mov(rax, rdx);
  }

  void compare(const Instruction& i) {
    loadBoth(i);
    cmp(rax, rcx);
  }

  // clang-format off
  /// Leaves in rax what the instruction gives to cell `d`. False if it is not of that kind.
  bool emitValue(const Instruction& i) {
    switch (i.code) {
      case Code::Move: mov(rax, at(i.a)); break;
      case Code::LoadAt: mov(rax, at(i.a)); mov(rax, qword[place(i.c) + rax * kCell]); break;
      case Code::LoadThrough: dereference(i.a); mov(rax, qword[place(i.c) + rax * kCell]); break;
      case Code::Dereference: dereference(i.a); break;
      case Code::Scale: mov(rax, at(i.a)); cmp(rax, i.b); jae(unusual()); imul(rax, rax, static_cast<int>(i.c)); break;
      case Code::Offset: mov(rax, at(i.a)); add(rax, at(i.b)); break;
      case Code::WrapSigned:
      case Code::WrapUnsigned: loadDefined(rax, i.a); wrap(rax, i.spare, i.code == Code::WrapSigned); break;
      case Code::AddSigned: loadBoth(i); add(rax, rcx); mustFitSigned(i.spare); break;
      case Code::SubtractSigned: loadBoth(i); sub(rax, rcx); mustFitSigned(i.spare); break;
      case Code::MultiplySigned: loadBoth(i); imul(rax, rcx); mustFitSigned(i.spare); break;
      case Code::DivideSigned:
      case Code::RemainderSigned: emitDivision(i); break;
      case Code::AddUnsigned: loadBoth(i); add(rax, rcx); wrap(rax, i.spare, false); break;
      case Code::SubtractUnsigned: loadBoth(i); sub(rax, rcx); wrap(rax, i.spare, false); break;
      case Code::MultiplyUnsigned: loadBoth(i); imul(rax, rcx); wrap(rax, i.spare, false); break;
      case Code::BitAnd: loadBoth(i); and_(rax, rcx); break;
      case Code::BitOr: loadBoth(i); or_(rax, rcx); break;
      case Code::BitXor: loadBoth(i); xor_(rax, rcx); break;
      case Code::Equal: compare(i); sete(al); movzx(eax, al); break;
      case Code::NotEqual: compare(i); setne(al); movzx(eax, al); break;
      case Code::LessSigned: compare(i); setl(al); movzx(eax, al); break;
      case Code::LessEqualSigned: compare(i); setle(al); movzx(eax, al); break;
      case Code::LessUnsigned: compare(i); setb(al); movzx(eax, al); break;
      case Code::LessEqualUnsigned: compare(i); setbe(al); movzx(eax, al); break;
      default:
        if ((i.code < Code::AddFloat || i.code > Code::DivideDouble) && (i.code < Code::EqualFloat || i.code > Code::LessEqualDouble))
          return false;
        emitRealArithmetic(i);
    }
    return true;
  }

  void emit(const Instruction& i) {
    if (emitValue(i)) return mov(at(i.d), rax);
    const Xbyak::Address turns = qword[tally_ + offsetof(Interpreter::Tally, turns)];
    switch (i.code) {
      case Code::StoreThrough:
      case Code::StoreAt:
        if (i.code == Code::StoreThrough) dereference(i.d);
        if (i.code == Code::StoreAt) { mov(rax, at(i.d)); and_(eax, ir::Pointer::kMaxAddress); }
        add(rax, i.c); mustNotBeInput(rax); mov(rcx, at(i.a));
        return mov(qword[memory_ + rax * kCell], rcx);
      case Code::Copy: return emitCopy(i);
      case Code::Fill: addressInto(rdi, i.d, true); mov(rax, at(i.a)); return emitFill(i.c);
      case Code::Declare: lea(rdi, at(i.d)); mov(rax, undefined_); return emitFill(i.c);
      case Code::Repeat: cmp(turns, Interpreter::kMostTurns); jae(unusual()); inc(turns); return jmp(starts_[i.d]);
      case Code::Jump: return jmp(starts_[i.d]);
      case Code::Unless:
      case Code::UnlessKnown: loadDefined(rax, i.a); test(rax, rax); return jz(starts_[i.d]);
      case Code::WhenSet: cmp(at(i.a), 0); return jne(starts_[i.d]);
      case Code::UnlessEqual: compare(i); return jne(starts_[i.d]);
      case Code::UnlessNotEqual: compare(i); return je(starts_[i.d]);
      case Code::UnlessLess: compare(i); return jge(starts_[i.d]);
      case Code::UnlessLessEqual: compare(i); return jg(starts_[i.d]);
      case Code::Table: return emitTable(i);
      case Code::Call: inc(turns); push(rax); call(starts_[i.d]); return pop(rax);
      case Code::Return: return ret();
      case Code::Probe: return emitProbe(i);
      case Code::Assume: cmp(at(i.a), 0); return je(unusual());
      default: return handOver(current_);
    }
  }
  // clang-format on

  const Reg64 memory_ = rbx;
  const Reg64 stamps_ = rbp;
  const Reg64 tally_ = r12;
  const Reg64 undefined_ = r13;
  const Reg64 hits_ = r14;
  /// The stack on entry, with the Interpreter on top.
  const Reg64 frame_ = r15;

  const Executable& executable_;
  uint32_t current_ = 0;
  std::vector<Label> starts_;
  std::vector<const void*> addresses_;
  std::deque<std::pair<uint32_t, Label>> detours_;
  Label interpreter_;
  Entry enter_ = nullptr;
};

}  // namespace

std::unique_ptr<const JitCode> translate(const Executable& executable) {
  try {
    return std::make_unique<X86Code>(executable);
  } catch (const Xbyak::Error& error) {
    if (error != Xbyak::ERR_CANT_PROTECT && error != Xbyak::ERR_CANT_ALLOC) throw;
    return nullptr;
  }
}

}  // namespace tecs::concrete

#else

std::unique_ptr<const tecs::concrete::JitCode> tecs::concrete::translate(const Executable&) { return nullptr; }

#endif
