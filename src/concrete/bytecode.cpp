#include <algorithm>
#include <map>
#include <unordered_map>

#include "concrete/executable.h"
#include "concrete/fixed_pointers.h"
#include "ir/builder.h"
#include "support/error.h"

namespace tecs::concrete {
namespace {

using ir::Op;
using ir::Scalar;
using ir::StmtKind;
using Cell = uint32_t;

constexpr uint32_t kCellsInAnExtent = 256;

/// A place: `offset` cells past nothing, past the address in cell `base`, or past the pointer in it.
struct Place {
  enum class Kind : uint8_t { Fixed, Computed, Pointed };
  Kind kind = Kind::Fixed;
  Cell base = 0;
  uint32_t offset = 0;
};

uint8_t spareBits(Scalar scalar) { return static_cast<uint8_t>(64 - ir::bitsOf(scalar)); }

Code byType(Scalar scalar, Code ofSigned, Code ofUnsigned, Code ofFloat = Code::Stop, Code ofDouble = Code::Stop) {
  if (scalar == Scalar::F32) return ofFloat;
  if (scalar == Scalar::F64) return ofDouble;
  return ir::isSigned(scalar) ? ofSigned : ofUnsigned;
}

Code arithmeticCode(Op op, Scalar s) {
  switch (op) {
    case Op::Add: return byType(s, Code::AddSigned, Code::AddUnsigned, Code::AddFloat, Code::AddDouble);
    case Op::Subtract:
      return byType(s, Code::SubtractSigned, Code::SubtractUnsigned, Code::SubtractFloat, Code::SubtractDouble);
    case Op::Multiply:
      return byType(s, Code::MultiplySigned, Code::MultiplyUnsigned, Code::MultiplyFloat, Code::MultiplyDouble);
    case Op::Divide: return byType(s, Code::DivideSigned, Code::DivideUnsigned, Code::DivideFloat, Code::DivideDouble);
    case Op::Remainder: return byType(s, Code::RemainderSigned, Code::RemainderUnsigned);
    case Op::ShiftLeft: return byType(s, Code::ShiftLeftSigned, Code::ShiftLeftUnsigned);
    case Op::ShiftRight: return byType(s, Code::ShiftRightSigned, Code::ShiftRightUnsigned);
    case Op::BitAnd: return Code::BitAnd;
    case Op::BitOr: return Code::BitOr;
    case Op::BitXor: return Code::BitXor;
    case Op::Math: return Code::Math;
    case Op::Equal:
    case Op::NotEqual:
      if (s == Scalar::Pointer) return Code::SamePlace;
      return byType(s, op == Op::Equal ? Code::Equal : Code::NotEqual, op == Op::Equal ? Code::Equal : Code::NotEqual,
                    Code::EqualFloat, Code::EqualDouble);
    case Op::Less:
    case Op::Greater: return byType(s, Code::LessSigned, Code::LessUnsigned, Code::LessFloat, Code::LessDouble);
    case Op::LessEqual:
    case Op::GreaterEqual:
      return byType(s, Code::LessEqualSigned, Code::LessEqualUnsigned, Code::LessEqualFloat, Code::LessEqualDouble);
    default: throw InternalError("not an operator of two operands");
  }
}

/// Whether every value of an integer expression is one of type `to`, as with logic on promoted Booleans.
bool fits(const ir::Program& program, ir::ExprId id, Scalar to) {
  const ir::Expr& expr = program.exprs[id];
  if (expr.scalar == to || (expr.op >= Op::Equal && expr.op <= Op::Or)) return true;
  if (expr.op >= Op::BitAnd && expr.op <= Op::BitXor) return fits(program, expr.a, to) && fits(program, expr.b, to);
  return expr.op == Op::Convert && expr.scalar == Scalar::I32 && ir::bitsOf(program.exprs[expr.a].scalar) < 32 &&
         fits(program, expr.a, to);
}

bool hasUndefine(const ir::Body& body) {
  return std::ranges::any_of(body, [](const ir::Stmt& stmt) {
    return stmt.kind == StmtKind::Undefine ||
           std::ranges::any_of(stmt.arms, [](const ir::Arm& arm) { return hasUndefine(arm.body); });
  });
}

std::vector<Extent> persistentExtents(const ir::Program& program) {
  std::vector<Extent> extents;
  for (const ir::Variable& variable : program.variables) {
    if (variable.storage != ir::Storage::Input && variable.storage != ir::Storage::Persistent) continue;
    for (ir::Address cell = variable.address; cell < variable.address + program.types[variable.type].cells; ++cell) {
      const bool continues = !extents.empty() && extents.back().start + extents.back().cells == cell &&
                             extents.back().cells < kCellsInAnExtent;
      if (!continues) extents.push_back({cell, 0});
      ++extents.back().cells;
    }
  }
  return extents;
}

class Compiler {
 public:
  Compiler(const ir::Program& program, Executable& out) : program_(program), out_(out), pointers_(program) {}

  void run() {
    out_.tracksUndefined =
        std::ranges::any_of(program_.functions, [](const ir::Function& f) { return hasUndefine(f.body); });
    std::vector<uint32_t> entries;
    for (const ir::Function& function : program_.functions) {
      entries.push_back(here());
      compile(function.body);
      emit({Code::Return});
    }
    for (const auto& [entry, function] :
         {std::pair{&out_.initEntry, program_.init}, std::pair{&out_.cycleEntry, program_.cycle}}) {
      *entry = emit({Code::Call, 0, function});
      emit({Code::Stop});
    }
    for (Instruction& instruction : out_.code) {
      if (instruction.code == Code::Call) instruction.d = entries[instruction.d];
      // Each goes forward, so a chain of them ends.
      while (instruction.code == Code::Jump && out_.code[instruction.d].code == Code::Jump)
        instruction.d = out_.code[instruction.d].d;
    }
  }

 private:
  uint32_t here() const { return static_cast<uint32_t>(out_.code.size()); }

  uint32_t emit(const Instruction& instruction, const ir::Location& location = {}) {
    out_.code.push_back(instruction);
    out_.locations.push_back(location.file != ir::kNone ? location : statement_);
    return here() - 1;
  }

  void land(uint32_t jump) { out_.code[jump].d = here(); }

  Cell newCell(ir::Word value) {
    out_.extraCells.push_back(value);
    return static_cast<Cell>(program_.initialMemory.size() + out_.extraCells.size() - 1);
  }

  Cell constant(ir::Word value) {
    const auto [entry, isNew] = constants_.try_emplace(value);
    if (isNew) out_.constants[entry->second = newCell(value)] = value;
    return entry->second;
  }

  /// Lives until the end of the statement.
  Cell temporary() {
    if (temporariesUsed_ == temporaries_.size()) temporaries_.push_back(newCell(0));
    return temporaries_[temporariesUsed_++];
  }

  Cell result(Instruction instruction, Cell into, const ir::Location& location = {}) {
    instruction.d = into != ir::kNone ? into : temporary();
    emit(instruction, location);
    return instruction.d;
  }

  Place computed(const Place& place, const ir::Location& at = {}) {
    if (place.kind != Place::Kind::Pointed) return place;
    return {Place::Kind::Computed, result({Code::Dereference, 0, 0, place.base}, ir::kNone, at), place.offset};
  }

  Cell addressCell(const Place& given) {
    const Place place = computed(given);
    if (place.kind == Place::Kind::Fixed) return constant(place.offset);
    return place.offset == 0 ? place.base : result({Code::Offset, 0, 0, place.base, constant(place.offset)}, ir::kNone);
  }

  Place place(ir::ExprId id) {
    const ir::Expr& expr = program_.exprs[id];
    if (expr.op == Op::Variable) return {Place::Kind::Fixed, 0, program_.variables[expr.value].address};
    if (expr.op == Op::Deref) {
      if (const std::optional<ir::Pointer> fixed = pointers_.of(expr.a)) return {Place::Kind::Fixed, 0, fixed->address};
      const Place pointed{Place::Kind::Pointed, value(expr.a), 0};
      // A fault is reported at the line of the expression, which the fused forms do not know.
      return expr.location.line == statement_.line || program_.exprs[expr.a].op == Op::Load
                 ? pointed
                 : computed(pointed, expr.location);
    }
    Place whole = place(expr.a);
    if (expr.op == Op::Member) return {whole.kind, whole.base, static_cast<uint32_t>(whole.offset + expr.value)};
    if (const ir::Expr& index = program_.exprs[expr.b]; index.op == Op::Constant && index.value < expr.count) {
      return {whole.kind, whole.base, static_cast<uint32_t>(whole.offset + index.value * expr.value)};
    }
    whole = computed(whole);
    const Cell scaled = result({Code::Scale, 0, 0, value(expr.b), expr.count, static_cast<uint32_t>(expr.value)},
                               ir::kNone, expr.location);
    if (whole.kind == Place::Kind::Fixed) return {Place::Kind::Computed, scaled, whole.offset};
    return {Place::Kind::Computed, result({Code::Offset, 0, 0, whole.base, scaled}, scaled), whole.offset};
  }

  Cell convert(const ir::Expr& expr, Cell into) {
    const Scalar from = program_.exprs[expr.a].scalar;
    const Scalar to = expr.scalar;
    const bool integers = expr.op == Op::Bitcast || (!ir::isReal(from) && !ir::isReal(to));
    const bool keepsWord =
        ir::bitsOf(to) == 64 || (ir::bitsOf(to) > ir::bitsOf(from) && (ir::isSigned(to) || !ir::isSigned(from)));
    if (from == to || (integers && keepsWord) || (expr.op == Op::Convert && integers && fits(program_, expr.a, to)))
      return value(expr.a, into);
    Instruction instruction{byType(to, Code::WrapSigned, Code::WrapUnsigned, Code::WrapUnsigned), spareBits(to), 0,
                            value(expr.a)};
    if (!integers && !ir::isReal(from)) instruction.code = byType(from, Code::SignedToReal, Code::UnsignedToReal);
    if (!integers && ir::isReal(from)) {
      instruction.code = byType(to, Code::RealToSigned, Code::RealToUnsigned, Code::DoubleToFloat, Code::FloatToDouble);
      instruction.c = static_cast<uint32_t>(from);
    }
    return result(instruction, into, expr.location);
  }

  /// And, Or and Select: an undefined first operand makes the result undefined.
  Cell lazy(const ir::Expr& expr) {
    const Cell cell = temporary();
    const auto truthInto = [&](ir::ExprId id) { result({Code::NotEqual, 0, 0, value(id), constant(0)}, cell); };
    truthInto(expr.a);
    const uint32_t skip = emit({expr.op == Op::Or ? Code::WhenSet : Code::UnlessKnown, 0, 0, cell});
    if (expr.op != Op::Select) {
      truthInto(expr.b);
      land(skip);
      return cell;
    }
    assign(cell, expr.b);
    const uint32_t done = emit({Code::Jump});
    land(skip);
    const uint32_t undefined = emit({Code::WhenSet, 0, 0, cell});
    assign(cell, expr.c);
    land(done);
    land(undefined);
    return cell;
  }

  Cell binary(const ir::Expr& expr, Cell into) {
    const Scalar from = program_.exprs[expr.a].scalar;
    Cell a = value(expr.a);
    Cell b = expr.b != ir::kNone ? value(expr.b) : a;
    if (expr.op == Op::Greater || expr.op == Op::GreaterEqual) std::swap(a, b);
    const Instruction instruction{
        arithmeticCode(expr.op, from),
        spareBits(from),
        0,
        a,
        b,
        static_cast<uint32_t>(expr.op == Op::BitOr ? ir::isBoolean(program_, expr) : expr.value)};
    if (expr.op != Op::NotEqual || instruction.code == Code::NotEqual) return result(instruction, into, expr.location);
    return result({Code::Equal, 0, 0, result(instruction, ir::kNone), constant(0)}, into);
  }

  /// The cell that holds the value, which is `into` only if that saves a move.
  Cell value(ir::ExprId id, Cell into = ir::kNone) {
    const ir::Expr& expr = program_.exprs[id];
    const auto with = [&](Code code, ir::Word operand) {
      return result({code, spareBits(expr.scalar), 0, constant(operand), value(expr.a)}, into, expr.location);
    };
    switch (expr.op) {
      case Op::Constant: return constant(expr.value);
      case Op::Load: {
        if (const std::optional<ir::Pointer> fixed = pointers_.of(id)) return constant(fixed->pack());
        const Place from = place(expr.a);
        if (from.kind == Place::Kind::Fixed) return from.offset;
        return result(
            {from.kind == Place::Kind::Pointed ? Code::LoadThrough : Code::LoadAt, 0, 0, from.base, 0, from.offset},
            into, expr.location);
      }
      case Op::AddressOf: {
        const Place target = place(expr.a);
        if (target.kind == Place::Kind::Fixed) return constant(ir::Pointer{target.offset, 0, expr.count}.pack());
        const Place address = computed(target);
        return result({Code::Offset, 0, 0, address.base, constant(ir::Pointer{address.offset, 0, expr.count}.pack())},
                      into);
      }
      case Op::Advance: {
        const Cell pointer = value(expr.a);
        return result({Code::Advance, 0, 0, pointer, value(expr.b), static_cast<uint32_t>(expr.value)}, into,
                      expr.location);
      }
      case Op::Convert:
      case Op::Bitcast: return convert(expr, into);
      case Op::Negate:
        if (ir::isReal(expr.scalar)) return with(Code::BitXor, ir::Word{1} << (ir::bitsOf(expr.scalar) - 1));
        return with(arithmeticCode(Op::Subtract, expr.scalar), 0);
      case Op::Complement: return with(Code::BitXor, ir::normalize(expr.scalar, ~ir::Word{0}));
      case Op::Not: return with(Code::Equal, 0);
      case Op::And:
      case Op::Or:
      case Op::Select: return lazy(expr);
      default: return binary(expr, into);
    }
  }

  void assign(Cell to, ir::ExprId id) {
    if (const Cell from = value(id, to); from != to) emit({Code::Move, 0, to, from});
  }

  void store(const Place& to, Cell from) {
    if (to.kind == Place::Kind::Fixed && to.offset >= program_.inputCells) {
      emit({Code::Move, 0, to.offset, from});
    } else {
      emit({to.kind == Place::Kind::Pointed ? Code::StoreThrough : Code::StoreAt, 0,
            to.kind == Place::Kind::Fixed ? constant(0) : to.base, from, 0, to.offset});
    }
  }

  /// A jump, yet to be landed, that is taken unless the If's condition holds.
  uint32_t jumpUnless(const ir::Stmt& stmt) {
    const uint32_t before = here();
    const Cell condition = value(stmt.value);
    const Op op = program_.exprs[stmt.value].op;
    if (here() > before && (ir::isComparison(op) || op == Op::Not)) {
      static const std::map<Code, Code> kFused{{Code::Equal, Code::UnlessEqual},
                                               {Code::NotEqual, Code::UnlessNotEqual},
                                               {Code::LessSigned, Code::UnlessLess},
                                               {Code::LessEqualSigned, Code::UnlessLessEqual}};
      if (const auto fused = kFused.find(out_.code.back().code); fused != kFused.end()) {
        out_.code.back().code = fused->second;
        out_.code.back().c = stmt.origin != ir::Origin::MadeUp ? 1 : 0;
        out_.locations.back() = statement_;
        return here() - 1;
      }
    }
    return emit({stmt.origin == ir::Origin::MadeUp ? Code::UnlessKnown : Code::Unless, 0, 0, condition});
  }

  void compileIf(const ir::Stmt& stmt) {
    const uint32_t otherwise = jumpUnless(stmt);
    compile(stmt.arms[0].body);
    if (stmt.arms.size() < 2 || stmt.arms[1].body.empty()) return land(otherwise);
    const uint32_t done = emit({Code::Jump});
    land(otherwise);
    compile(stmt.arms[1].body);
    land(done);
  }

  void compileSwitch(const ir::Stmt& stmt) {
    const uint32_t dispatch = emit({Code::Switch, 0, 0, value(stmt.value)});
    std::vector<Case> cases;
    std::vector<uint32_t> exits;
    for (const ir::Arm& arm : stmt.arms) {
      for (const ir::Word listed : arm.values) cases.push_back({listed, here()});
      land(dispatch);
      compile(arm.body);
      if (&arm != &stmt.arms.back()) exits.push_back(emit({Code::Jump}));
    }
    for (const uint32_t exit : exits) land(exit);
    std::ranges::sort(cases, {}, &Case::value);
    if (!cases.empty() && cases.back().value == cases.size() - 1) out_.code[dispatch].code = Code::Table;
    out_.code[dispatch].b = static_cast<uint32_t>(out_.cases.size());
    out_.code[dispatch].c = static_cast<uint32_t>(cases.size());
    out_.cases.insert(out_.cases.end(), cases.begin(), cases.end());
  }

  void compileCall(const ir::Stmt& stmt) {
    const ir::Function& function = program_.functions[stmt.id];
    for (size_t i = 0; i < stmt.arguments.size(); ++i) {
      if (!pointers_.ofParameter(function.parameters[i]))
        assign(program_.variables[function.parameters[i]].address, stmt.arguments[i]);
    }
    emit({Code::Call, 0, stmt.id});
    if (stmt.place != ir::kNone) store(place(stmt.place), program_.variables[function.result].address);
  }

  void compile(const ir::Body& body) {
    for (auto stmt = body.begin(); stmt != body.end(); ++stmt) {
      const uint32_t before = here();
      compile(*stmt);
      // A function starts by declaring its locals, which lie side by side.
      if (stmt != body.begin() && declares(stmt[-1]) && declares(*stmt) && here() == before + 1) joinFills();
    }
  }

  bool declares(const ir::Stmt& stmt) const {
    return stmt.kind == StmtKind::Undefine && program_.exprs[stmt.place].op == Op::Variable;
  }

  void joinFills() {
    Instruction& first = out_.code[here() - 2];
    if (first.d + first.c != out_.code.back().d) return;
    first.c += out_.code.back().c;
    out_.code.pop_back();
    out_.locations.pop_back();
  }

  void compile(const ir::Stmt& stmt) {
    statement_ = stmt.location;
    temporariesUsed_ = 0;
    switch (stmt.kind) {
      case StmtKind::Assign: {
        const Place to = place(stmt.place);
        if (to.kind == Place::Kind::Fixed && to.offset >= program_.inputCells) return assign(to.offset, stmt.value);
        return store(to, value(stmt.value));
      }
      case StmtKind::Copy: {
        const Cell from = addressCell(place(stmt.value));
        emit({Code::Copy, 0, addressCell(place(stmt.place)), from, 0, stmt.cells});
        return;
      }
      case StmtKind::Zero:
      case StmtKind::Undefine: {
        const Cell filler = constant(stmt.kind == StmtKind::Zero ? 0 : ir::kUndefined);
        const Place to = place(stmt.place);
        if (stmt.cells == 1 && !declares(stmt)) return store(to, filler);
        emit({declares(stmt) ? Code::Declare : Code::Fill, 0, declares(stmt) ? to.offset : addressCell(to), filler, 0,
              stmt.cells});
        return;
      }
      case StmtKind::Call: return compileCall(stmt);
      case StmtKind::If: return compileIf(stmt);
      case StmtKind::Switch: return compileSwitch(stmt);
      case StmtKind::Loop: {
        const uint32_t top = here();
        compile(stmt.arms[0].body);
        emit({Code::Repeat, 0, top}, stmt.location);
        return;
      }
      case StmtKind::Block:
        compile(stmt.arms[0].body);
        for (const uint32_t exit : exits_[stmt.id]) land(exit);
        exits_.erase(stmt.id);
        return;
      case StmtKind::Exit: return exits_[stmt.id].push_back(emit({Code::Jump}));
      case StmtKind::Probe:
      case StmtKind::Assume:
        emit({stmt.kind == StmtKind::Probe ? Code::Probe : Code::Assume, 0, 0,
              stmt.value == ir::kNone ? constant(1) : value(stmt.value), 0, stmt.id});
        return;
      case StmtKind::Forget:
      case StmtKind::Assert: return;
      case StmtKind::GiveUp: emit({Code::GiveUp});
    }
  }

  const ir::Program& program_;
  Executable& out_;
  FixedPointers pointers_;
  ir::Location statement_;
  std::unordered_map<ir::Word, Cell> constants_;
  std::vector<Cell> temporaries_;
  size_t temporariesUsed_ = 0;
  std::unordered_map<ir::Label, std::vector<uint32_t>> exits_;
};

}  // namespace

std::shared_ptr<const Executable> compile(const ir::Program& program) {
  auto executable = std::make_shared<Executable>();
  executable->program = &program;
  executable->extents = std::make_shared<const std::vector<Extent>>(persistentExtents(program));
  Compiler(program, *executable).run();
  return executable;
}

}  // namespace tecs::concrete
