#pragma once

#include <string>
#include <vector>

#include "ir/naming.h"
#include "ir/type.h"

namespace tecs::ir {

using ExprId = uint32_t;
using FunctionId = uint32_t;
using VariableId = uint32_t;
using ProbeId = uint32_t;
using Label = uint32_t;

struct Location {
  /// Index into Program::files, or kNone in code that tecs made up.
  uint32_t file = kNone;
  uint32_t line = 0;
  uint32_t column = 0;

  auto operator<=>(const Location&) const = default;
};

/// Expressions have no side effects. A *place* is an expression that names a cell, or the first cell
/// of an aggregate; the others are values. C's conversions are all explicit, so both operands of a
/// binary operator have one type (a shift's count and an index may have any integer type).
/// "True" is any non-zero integer; comparisons and logic give 0 or 1 in the expression's own type.
enum class Op : uint8_t {
  // Places.
  Variable,  ///< `value` is the VariableId.
  Member,    ///< `value` cells into place a.
  Element,   ///< Element b of the array at place a, with `count` elements of `value` cells. Checks its bounds.
  Deref,     ///< What pointer a points to. Checks its bounds.
  // Pointers.
  AddressOf,  ///< Points at place a, the first of `count` elements (1 unless an array decays).
  Advance,    ///< Pointer a moved by b elements of `value` cells. Checks its bounds.
  // Values.
  Constant,  ///< `value` is the Word.
  Load,      ///< The scalar at place a.
  Convert,   ///< C's conversion between integers and reals of any width.
  Bitcast,   ///< The same bits as another scalar type of that width.
  Negate,
  Complement,
  Add,
  Subtract,
  Multiply,
  Divide,
  Remainder,
  ShiftLeft,
  ShiftRight,
  BitAnd,
  BitOr,
  BitXor,
  Equal,  ///< Equal and NotEqual also compare pointers, by address.
  NotEqual,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  Not,     ///< Of an integer. Reals and pointers are compared with zero instead.
  And,     ///< C's &&: b is evaluated only if a is true.
  Or,      ///< C's ||.
  Select,  ///< a ? b : c, lazily, in made-up code. The user's ?: is an If, which has branches to cover.
  Math,    ///< The libm function `value` (see ir/math.h) of a, and of b if it takes two.
};

constexpr bool isPlace(Op op) { return op <= Op::Deref; }
constexpr bool isComparison(Op op) { return op >= Op::Equal && op <= Op::GreaterEqual; }

struct Expr {
  Op op = Op::Constant;
  /// Of a value.
  Scalar scalar = Scalar::I32;
  /// The declared type, where there is one: of every place, every Load, and a constant that is an
  /// enumerator or a Boolean. It is what tells logic from bit arithmetic.
  TypeId type = kNone;
  ExprId a = kNone;
  ExprId b = kNone;
  ExprId c = kNone;
  uint32_t count = 0;
  uint64_t value = 0;
  Location location;
};

enum class StmtKind : uint8_t {
  Assign,    ///< Scalar `value` to `place`.
  Copy,      ///< `cells` cells from place `value` to `place`. The two are the same or do not overlap.
  Zero,      ///< `cells` cells at `place` become zero.
  Undefine,  ///< `cells` cells at `place` become kUndefined: a local is declared without a value.
  Forget,    ///< Nothing reads the scalar at `place` before it is assigned again. A hint, with no effect.
  Call,      ///< Function `id` with scalar `arguments`; its result goes to `place`, unless that is kNone.
  If,        ///< On the integer `value`: arms[0] if true, else arms[1].
  Switch,    ///< On the integer `value`: the arm that lists it, else the last arm. No arm falls through.
  Loop,      ///< arms[0] for ever; an Exit leaves it.
  Block,     ///< arms[0], under label `id`, which is unique in its function.
  Exit,      ///< Continues after the enclosing Block labelled `id`: break, continue, return and goto.
  Probe,     ///< Hits probe `id` if `value` is true or kNone.
  Assume,    ///< Unless `value` is true, the cycle's inputs break assumption `id`.
  Assert,    ///< The user's assert of `value`. No effect; the coverage module turns it into a property.
  GiveUp,    ///< Beyond what tecs models: no test passes here, and no proof holds unless it is unreachable.
};

/// The `id` of a GiveUp that only keeps a run short. Proofs go on past it.
constexpr uint32_t kOnlyForRuns = 0;

/// Where an If, Switch or Assign comes from.
enum class Origin : uint8_t { MadeUp, Statement, Conditional, LoopTest };

struct Stmt;
using Body = std::vector<Stmt>;

struct Arm {
  /// The case values of a Switch, as Words of its operand's type.
  std::vector<Word> values;
  Body body;
  /// On the last arm of a Switch: the source has no `default`.
  bool implicit = false;
};

struct Stmt {
  StmtKind kind = StmtKind::Assign;
  Origin origin = Origin::MadeUp;
  ExprId place = kNone;
  ExprId value = kNone;
  uint32_t id = kNone;
  uint32_t cells = 0;
  std::vector<ExprId> arguments;
  std::vector<Arm> arms;
  Location location;
};

enum class Storage : uint8_t {
  Input,       ///< Set by the test before each cycle.
  Persistent,  ///< Globals, the root's context, static locals.
  Constant,    ///< Never written.
  Automatic,   ///< Parameters, results, locals and temporaries: dead once their function returns.
  /// A static local that a generator uses as a temporary. It persists in a run, but snapshots leave
  /// it out and proofs take it to hold anything on entry, so a wrong guess costs coverage, never truth.
  Scratch,
};

/// There is no recursion, so every variable has a fixed address.
struct Variable {
  std::string name;
  std::string modelName;
  TypeId type = kNone;
  Address address = 0;
  Storage storage = Storage::Persistent;
  /// The function of a local, else kNone.
  FunctionId function = kNone;
  bool madeUp = false;
  /// Some part of it is volatile, or is read through a pointer to volatile.
  bool isVolatile = false;
  /// Of its definition.
  Location location;
};

struct Function {
  std::string name;
  std::string modelName;
  /// Scalars only: an aggregate is passed and returned through a pointer.
  std::vector<VariableId> parameters;
  VariableId result = kNone;
  Body body;
  /// Has objectives: the user's cycle code, but not init, reset, comparison helpers or made-up code.
  bool measured = false;
  Location location;
  /// It stands for a function that has no body, and whose effects on the world no output shows.
  bool isStub = false;
  /// Recursion is unfolded into copies. Of a copy: the first of them, whose objectives it shares.
  FunctionId original = kNone;
};

struct Port {
  /// As assumptions and properties spell it.
  std::string name;
  /// As a scenario spells it, such as `Pkg::Op/port`.
  std::string modelName;
  TypeId type = kNone;
  Address address = 0;
  /// An input that stands for a result of a stub, or an output that depends on one.
  bool stubbed = false;
  /// An input of two fields, `changed` and `value`, by which a test's first cycle may set a calibration.
  bool calibration = false;
};

struct SourceFile {
  /// Relative to the folder of code, where it lies inside it.
  std::string name;
  std::string path;
};

/// One operator with all that it calls. A run starts from `initialMemory`, calls `init` once, then
/// `cycle` once a step. Both take no arguments.
struct Program {
  Types types;
  std::vector<Expr> exprs;
  /// In order of address, without gaps. The inputs come first.
  std::vector<Variable> variables;
  std::vector<Function> functions;
  std::vector<SourceFile> files;
  std::vector<Word> initialMemory;
  FunctionId init = kNone;
  FunctionId cycle = kNone;
  /// They tile the cells from 0 to `inputCells`, in order, so an input scalar's number is its address.
  std::vector<Port> inputs;
  uint32_t inputCells = 0;
  /// Inside Persistent variables.
  std::vector<Port> outputs;
  uint32_t probeCount = 0;
  /// The text of each assumption, by the id of its Assume.
  std::vector<std::string> assumptions;
  /// In order: the cells that something else may write at any time. A proof reads any value there; a run ignores it.
  std::vector<Address> sharedCells;
  Naming naming;

  ExprId add(const Expr& expr);
  /// Gives the variable the next free cells, zeroed.
  VariableId add(Variable variable);
  const Variable& variableAt(Address address) const;
  /// The scalar type of every cell.
  std::vector<TypeId> cellTypes() const;
};

}  // namespace tecs::ir
