#pragma once

#include <llvm/ADT/SetVector.h>

#include <span>
#include <unordered_map>

#include "frontend/callees.h"
#include "frontend/effects.h"
#include "frontend/fingerprint.h"
#include "frontend/units.h"
#include "ir/builder.h"

namespace tecs::frontend {

/// Turns Clang's tree into the IR, starting from a harness. What the IR cannot say exactly is
/// refused. Its methods are spread over the lower_*.cpp files, by what they lower.
class Lowering {
 public:
  /// How to follow calls. The IR has no recursion.
  struct Calls {
    /// Without it, a pointer may lead to any function of its type whose address is taken.
    std::optional<Callees> callees;
    /// These functions have a copy for each call of them that is in progress, up to `depth`. A run gives up there.
    std::set<std::string> unfolded;
    unsigned depth = 0;
  };
  /// Thrown where a function that is not unfolded leads back to itself.
  struct Recursion : std::exception {
    Recursion(std::string identity, Position at) : function(std::move(identity)), call(std::move(at)) {}
    std::string function;
    Position call;
  };

  Lowering(Code::Units& units, Code::Inventory& inventory, const clang::ASTContext& harness,
           const LoweringOptions& options, const Calls& calls)
      : units_(units), inventory_(inventory), harness_(harness), options_(options), calls_(calls), context_(&harness) {}

  Lowered run(const Harness& harness);

 private:
  /// An lvalue. Inside a union, `id` is the union, and the other members say where in it.
  struct Place {
    ir::ExprId id;
    clang::QualType type;
    std::optional<uint64_t> bit;
    /// Of a bit-field.
    unsigned width = 0;
    /// Further bytes, for a variable index.
    ir::ExprId shift = ir::kNone;
  };

  struct ByteSlice {
    uint64_t byte = 0;
    int shift = 0;
    uint64_t mask = 0;
  };

  /// The function being lowered.
  struct Frame {
    ir::FunctionId id = ir::kNone;
    const clang::FunctionDecl* decl = nullptr;
    ir::Body* out = nullptr;
    ir::Location statement;
    /// Where an aggregate result goes.
    ir::ExprId resultPointer = ir::kNone;
    ir::Label labels = 1;
    ir::Label breakTo = ir::kNone;
    ir::Label continueTo = ir::kNone;
    std::map<const clang::LabelDecl*, ir::Label> gotos;
    std::set<ir::Label> exited;
    std::unordered_map<const clang::VarDecl*, ir::VariableId> locals;
    /// For each loose wire: a struct that has only that field. Copies of a wire have the cells of the original.
    std::unordered_map<const clang::FieldDecl*, ir::ExprId> wires;
    std::map<std::pair<const clang::FieldDecl*, ir::TypeId>, ir::VariableId> wireCells;
    /// Whether it calls, however indirectly, a function that is unfolded.
    bool dependsOnDepth = false;
  };
  static constexpr ir::Label kReturn = 0;

  /// Counts one level of nesting, and refuses what would overflow the stack of a later pass.
  class Nested {
   public:
    Nested(Lowering& lowering, clang::SourceLocation at);
    Nested(const Nested&) = delete;
    Nested& operator=(const Nested&) = delete;
    ~Nested() { --lowering_.nesting_; }

   private:
    Lowering& lowering_;
  };

  // lower_program.cpp
  [[noreturn]] void refuse(clang::SourceLocation at, const std::string& message) const;
  ir::Location locate(clang::SourceLocation at);
  void noteDefinition(const clang::ValueDecl& decl);
  /// The same for the copies that several files have of a header's function, if nothing tells them apart.
  const std::string& sharedIdentityOf(const clang::FunctionDecl& decl);
  ir::Port portOf(const Harness::Port& port, ir::Storage storage);
  ir::FunctionId functionOf(const clang::FunctionDecl& declared, clang::SourceLocation use);
  ir::FunctionId copyOf(const clang::FunctionDecl& decl, const std::string& identity, clang::SourceLocation use);
  /// Gives Frame::dependsOnDepth.
  bool lowerBody(const clang::FunctionDecl& decl, ir::FunctionId id, bool isTooDeep);
  ir::VariableId variableOf(const clang::VarDecl& declared, clang::SourceLocation use,
                            std::optional<ir::Storage> storage = {});
  ir::Storage storageOf(const clang::VarDecl& decl) const;
  void fillStatic(ir::Address at, ir::TypeId type, const clang::Expr* init);
  void fillUnion(ir::Address at, uint64_t bit, unsigned width, const clang::Expr* init);
  void checkVoidPointers() const;
  void checkCallCount() const;
  ir::Word staticValue(ir::ExprId id, clang::SourceLocation at);

  // lower_attributes.cpp
  void checkAttributes(const clang::ValueDecl& decl) const;
  void checkStorageOrder(const clang::RecordDecl& record) const;
  void checkConstructors() const;
  bool isPlaced(const clang::VarDecl& decl) const;
  void noteVolatile(const clang::VarDecl& decl, ir::VariableId id);
  void noteVolatile(const clang::CastExpr& cast);
  void markVolatileTargets();

  // lower_types.cpp
  /// The type of an expression. An integer that only its name makes a Boolean is one here, so that `&` and `|` on it
  /// are logic. That decides objectives, and never a value.
  ir::TypeId typeOf(clang::QualType type, clang::SourceLocation at, unsigned bitField = 0);
  /// The type of a variable, in which such an integer may hold any value.
  ir::TypeId storedTypeOf(clang::QualType type, clang::SourceLocation at);
  ir::Type describe(clang::QualType type, clang::SourceLocation at);
  ir::TypeKind kindOf(clang::QualType integer) const;
  ir::Scalar scalarOf(const clang::Expr* expr) {
    return program_.types[typeOf(expr->getType(), expr->getExprLoc())].scalar;
  }
  uint32_t cellsOf(clang::QualType type, clang::SourceLocation at) { return program_.types[typeOf(type, at)].cells; }
  uint64_t bytesOf(clang::QualType type) const { return context_->getTypeSizeInChars(type).getQuantity(); }
  bool sameLayout(ir::TypeId a, ir::TypeId b) const;
  void checkWidth(clang::QualType type) const;

  // lower_places.cpp
  Place place(const clang::Expr* expr);
  Place placeOf(ir::VariableId variable, clang::QualType type, clang::SourceLocation at);
  Place field(const Place& whole, const clang::FieldDecl& decl, clang::SourceLocation at);
  Place element(const Place& array, ir::ExprId index, clang::SourceLocation at);
  Place pointee(ir::ExprId pointer, clang::QualType type, clang::SourceLocation at);
  Place temporary(clang::QualType type, clang::SourceLocation at) {
    return {build_.temporary(typeOf(type, at), frame_.id), type};
  }
  /// The place that holds a struct or array value.
  Place aggregate(const clang::Expr* expr);
  ir::ExprId addressOf(const Place& place, uint32_t count, clang::SourceLocation at);
  ir::ExprId advance(ir::ExprId pointer, ir::ExprId by, clang::QualType pointee, clang::SourceLocation at);
  ir::ExprId castPointer(const clang::CastExpr& cast);
  void forEachByte(const Place& place, clang::SourceLocation at,
                   const std::function<void(ir::ExprId, int, uint64_t)>& visit);
  /// Where the bits from `first` on of a union lie, by byte: how far a value is shifted right for it, and its mask.
  std::vector<ByteSlice> slicesOf(uint64_t first, uint64_t bits);
  ir::ExprId shifted(ir::ExprId word, int left);
  /// What a bit-field of that width keeps of `value`.
  ir::ExprId cutTo(ir::ExprId value, unsigned bits);
  ir::ExprId read(const Place& place, clang::SourceLocation at);
  /// Gives the value as stored, which must not have depended on the place.
  ir::ExprId write(const Place& place, ir::ExprId value, clang::SourceLocation at);
  void copy(const Place& to, const Place& from, clang::SourceLocation at);
  void initialize(const Place& place, const clang::Expr* init);

  // lower_wires.cpp
  /// A large field that `-debug` keeps in a context only to be looked at. It gets no cells there, but is Scratch, like
  /// the local that it would otherwise be. So all instances of an operator share it, and no snapshot holds it.
  bool isLooseWire(const clang::FieldDecl& decl);
  ir::VariableId cellsOfWire(const clang::FieldDecl& decl, clang::SourceLocation at);
  Place wire(const clang::FieldDecl& decl, clang::SourceLocation at);

  // lower_expressions.cpp
  ir::ExprId value(const clang::Expr* expr);
  ir::ExprId valueInsideParentheses(const clang::Expr* expr);
  /// An integer that is non-zero if `expr` is true.
  ir::ExprId truth(const clang::Expr* expr) { return asTruth(value(expr)); }
  ir::ExprId asTruth(ir::ExprId value);
  void discard(const clang::Expr* expr);
  ir::ExprId saved(ir::ExprId value);
  ir::ExprId converted(ir::ExprId value, clang::QualType to, clang::SourceLocation at);
  ir::ExprId folded(const clang::Expr* expr);
  /// Lowers operands from left to right, and notes them for a check that their order does not matter.
  std::vector<ir::ExprId> unsequenced(clang::SourceLocation at,
                                      const std::vector<std::function<ir::ExprId()>>& operands);
  ir::ExprId castValue(const clang::CastExpr& cast);
  ir::ExprId unary(const clang::UnaryOperator& expr, bool used);
  ir::ExprId binary(const clang::BinaryOperator& expr);
  ir::ExprId arithmetic(clang::BinaryOperatorKind op, ir::ExprId a, ir::ExprId b, clang::QualType typeOfA,
                        clang::SourceLocation at);
  /// Under -fwrapv.
  bool wrapsAround(ir::Scalar scalar) const {
    return ir::isSigned(scalar) && context_->getLangOpts().isSignedOverflowDefined();
  }
  ir::ExprId assignment(const clang::BinaryOperator& expr, bool used);
  ir::ExprId shortCircuit(const clang::BinaryOperator& expr);
  std::optional<Place> conditional(const clang::ConditionalOperator& expr);

  // lower_bit_fields.cpp
  /// Refuses a unary or binary operation whose result depends on the type that a compiler gives a bit-field.
  void checkBitFields(const clang::Expr& operation);

  // lower_calls.cpp
  /// Gives the place of the result, if there is one.
  std::optional<Place> call(const clang::CallExpr& expr);
  void callTarget(const clang::FunctionDecl& target, const clang::CallExpr& expr, std::vector<ir::ExprId> arguments,
                  const std::optional<Place>& result);
  /// Of an argument that a variadic function has no parameter for.
  void evaluateForErrors(ir::ExprId value);
  /// An argument of a stub, which has no line of its own. If the stub cannot follow it, that is an error of the call.
  ir::ExprId checkedForHarness(ir::ExprId pointer, const ir::Function& callee, size_t parameter,
                               clang::SourceLocation at);
  ir::ExprId opaquePointer(const std::string& name);
  ir::ExprId functionPointer(const clang::FunctionDecl& decl);

  // lower_library.cpp
  /// The value of a call that tecs knows, kNone if it has none.
  ir::ExprId builtIn(const clang::CallExpr& expr, std::string name);
  bool isBuiltInCall(const clang::CallExpr& expr) const;

  // lower_memory.cpp
  void fill(const clang::CallExpr& expr);
  void copyBytes(const clang::CallExpr& expr);
  ir::ExprId compareBytes(const clang::CallExpr& expr);
  /// The objects that `size` bytes at `pointer` are: the first, and how many.
  std::pair<Place, uint32_t> byteRange(const clang::Expr* pointer, const clang::Expr* size);
  /// A pointer to the first element that is not an array, and that element's type.
  std::pair<ir::ExprId, clang::QualType> firstElement(const clang::Expr* pointer);
  /// Emits a loop over the elements in `size` bytes, which gives `visit` the index and their number.
  void forEachElement(const clang::Expr* size, clang::QualType element,
                      const std::function<void(ir::ExprId, ir::ExprId)>& visit);
  void fillWithByte(ir::ExprId first, ir::TypeId type, uint32_t count, ir::ExprId byte, clang::SourceLocation at);

  // lower_statements.cpp
  void emit(ir::Stmt stmt);
  ir::Body collect(const std::function<void()>& lower);
  void emitBlock(ir::Label label, const std::function<void()>& lower);
  void emitExit(ir::Label label);
  void emitIf(ir::Origin origin, clang::SourceLocation at, ir::ExprId condition, const std::function<void()>& then,
              const std::function<void()>& otherwise);
  void statement(const clang::Stmt* stmt);
  void sequence(std::span<const clang::Stmt* const> stmts);
  void declare(const clang::DeclStmt& stmt);
  void fillSharedBytes(const Place& part, ir::ExprId filler, clang::SourceLocation at);
  void loop(const clang::Stmt& stmt, const clang::Expr* test, const clang::Stmt* body, const clang::Expr* step);
  void switchOn(const clang::SwitchStmt& stmt);
  void returnFrom(const clang::ReturnStmt& stmt);

  Code::Units& units_;
  Code::Inventory& inventory_;
  const clang::ASTContext& harness_;
  const LoweringOptions& options_;
  const Calls& calls_;
  Lowered result_;
  ir::Program& program_ = result_.program;
  ir::Builder build_{program_};
  const clang::ASTContext* context_;
  Frame frame_;
  std::vector<ir::FunctionId> callers_;
  std::vector<Unsequenced> unsequenced_;
  /// The types whose pointers become `void *`, and those that a `void *` becomes, with where.
  std::set<ir::TypeId> intoVoid_;
  std::map<ir::TypeId, Position> outOfVoid_;
  /// By a name that is the same in every unit.
  std::unordered_map<std::string, ir::FunctionId> functions_;
  std::unordered_map<std::string, std::pair<ir::FunctionId, const clang::FunctionDecl*>> firstCopies_;
  std::unordered_map<std::string, unsigned> activations_;
  std::unordered_map<std::string, ir::VariableId> statics_;
  std::unordered_map<const clang::VarDecl*, ir::VariableId> variables_;
  std::unordered_map<const clang::FunctionDecl*, std::string> identities_;
  /// The declarations that the program uses, and the functions and statics that they stand for.
  llvm::SetVector<const clang::ValueDecl*> used_;
  std::vector<const clang::ValueDecl*> definitions_;
  /// How many low bits count, of the expressions whose value ends in a bit-field.
  llvm::DenseMap<const clang::Expr*, unsigned> bitsKept_;
  bool hasVolatileViews_ = false;
  /// Whether a type is being described for storedTypeOf().
  bool isStored_ = false;
  /// By Clang's type, as typeOf() and as storedTypeOf() give it.
  std::array<std::unordered_map<const void*, ir::TypeId>, 2> types_;
  std::unordered_map<std::string, ir::TypeId> typesByKey_;
  std::unordered_map<std::string, uint32_t> files_;
  std::map<std::string, uint32_t> pointerNumbers_;
  unsigned nesting_ = 0;
};

}  // namespace tecs::frontend
