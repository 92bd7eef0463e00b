#include <fmt/format.h>

#include <algorithm>

#include "frontend/lowering.h"
#include "frontend/portability.h"
#include "frontend/void_pointers.h"
#include "support/error.h"

namespace tecs::frontend {

using namespace clang;
namespace fs = std::filesystem;

namespace {

constexpr size_t kDeepestCalls = 200;
constexpr uint64_t kMostCallsInACycle = 10'000'000;

/// Whether the function's text reads the variable before it assigns it or takes its address.
bool isReadFirst(const VarDecl& variable, const Stmt* body) {
  std::optional<bool> read;
  const std::function<bool(const Stmt&)> look = [&](const Stmt& node) {
    if (read) return false;
    const auto* assignment = dyn_cast<BinaryOperator>(&node);
    const auto* address = dyn_cast<UnaryOperator>(&node);
    if (assignment != nullptr && assignment->getOpcode() == BO_Assign &&
        baseVariableOf(assignment->getLHS()) == &variable) {
      forEachNode(assignment->getRHS(), look);
      read = read.value_or(false);
    } else if (address != nullptr && address->getOpcode() == UO_AddrOf && baseVariableOf(address) == &variable) {
      read = false;
    } else if (const auto* use = dyn_cast<DeclRefExpr>(&node); use != nullptr && use->getDecl() == &variable) {
      read = true;
    }
    return true;
  };
  forEachNode(body, look);
  return read.value_or(false);
}

}  // namespace

void Lowering::refuse(SourceLocation at, const std::string& message) const {
  const Position position = positionOf(*context_, at);
  throw InputError(position.file, position.line, message);
}

ir::Location Lowering::locate(SourceLocation at) {
  const Position position = positionOf(*context_, at);
  if (position.file.empty() || position.file.ends_with(kHarnessFile)) return {};
  const auto [entry, isNew] = files_.try_emplace(position.file);
  if (isNew) {
    const fs::path path = fs::path(position.file).lexically_normal();
    const fs::path inside = path.lexically_relative(options_.folder);
    entry->second = static_cast<uint32_t>(std::ranges::find(program_.files, path.string(), &ir::SourceFile::path) -
                                          program_.files.begin());
    if (entry->second == program_.files.size())
      program_.files.push_back(
          {(inside.empty() || *inside.begin() == ".." ? path.filename() : inside).string(), path.string()});
  }
  return {entry->second, position.line, position.column};
}

void Lowering::noteDefinition(const ValueDecl& decl) {
  definitions_.push_back(&decl);
  if (&decl.getASTContext() != &harness_)
    result_.files.insert(fs::path(positionOf(decl.getASTContext(), decl.getLocation()).file).lexically_normal());
}

const std::string& Lowering::sharedIdentityOf(const FunctionDecl& decl) {
  const auto [entry, isNew] = identities_.try_emplace(&decl);
  if (!isNew) return entry->second;
  entry->second = units_.identityOf(decl);
  const Position at = positionOf(decl.getASTContext(), decl.getLocation());
  const std::string file = fs::path(at.file).lexically_normal().string();
  if (!units_.linker().belongsToItsUnit(decl) || (file == unitOf(decl) && file.ends_with(".c"))) return entry->second;
  if (const Fingerprint meaning = fingerprintOf(decl); !meaning.hasState)
    entry->second = file + ":" + std::to_string(at.line) + ":" + nameOf(decl) + ":" + meaning.hash;
  return entry->second;
}

ir::Storage Lowering::storageOf(const VarDecl& decl) const {
  if (decl.hasLocalStorage()) return ir::Storage::Automatic;
  if (decl.getType().isConstant(decl.getASTContext())) return ir::Storage::Constant;
  const std::string file = decl.isStaticLocal() ? positionOf(decl.getASTContext(), decl.getLocation()).file : "";
  if (file.ends_with(kHarnessFile) && decl.getName().starts_with(kAnythingPrefix)) return ir::Storage::Scratch;
  const bool scratch = decl.isStaticLocal() && !decl.hasInit() && !file.ends_with(kHarnessFile) &&
                       options_.staticsAreScratch(file) && !isReadFirst(decl, frame_.decl->getBody());
  return scratch ? ir::Storage::Scratch : ir::Storage::Persistent;
}

ir::VariableId Lowering::variableOf(const VarDecl& declared, SourceLocation use, std::optional<ir::Storage> storage) {
  // Each copy of a recursive function has locals of its own.
  std::unordered_map<const VarDecl*, ir::VariableId>& variables =
      declared.hasLocalStorage() ? frame_.locals : variables_;
  if (const auto known = variables.find(&declared); known != variables.end()) return known->second;
  const VarDecl* decl = declared.hasLocalStorage() ? &declared : units_.definitionOf(declared, &harness_);
  if (decl == nullptr)
    refuse(
        use,
        "'" + nameOf(declared) +
            "' is declared but defined nowhere; give its definition with --source, or make it an input with --input");
  checkAttributes(declared);
  // A function is lowered once, so its own variables need no name that holds across units.
  const std::string key = decl->hasLocalStorage() || decl->isStaticLocal() ? "" : units_.identityOf(*decl);
  if (!key.empty()) used_.insert(&declared);
  const ir::TypeId declaredType = declared.getType()->isIncompleteType() ? ir::kNone : typeOf(declared.getType(), use);
  const ASTContext* outer = std::exchange(context_, &decl->getASTContext());
  auto known = statics_.find(key);
  ir::VariableId id = known != statics_.end() ? known->second : ir::kNone;
  if (id == ir::kNone) {
    ir::Variable variable{nameOf(*decl), "", storedTypeOf(decl->getType(), decl->getLocation()), 0,
                          storage.value_or(storageOf(*decl))};
    variable.function = decl->isLocalVarDeclOrParm() ? frame_.id : ir::kNone;
    variable.location = locate(decl->getLocation());
    variable.madeUp = variable.location.file == ir::kNone;
    variables[&declared] = id = program_.add(variable);
    noteVolatile(*decl, id);
    if (!key.empty()) statics_[key] = id;
    if (!decl->hasLocalStorage()) {
      checkAttributes(*decl);
      noteDefinition(*decl);
      if (decl->hasInit()) fillStatic(program_.variables[id].address, variable.type, decl->getInit());
    }
  }
  context_ = outer;
  noteVolatile(declared, id);
  if (declaredType != ir::kNone && !sameLayout(declaredType, program_.variables[id].type))
    refuse(use, "'" + nameOf(declared) + "' is defined elsewhere with another type; make the two agree");
  return variables[&declared] = id;
}

ir::Word Lowering::staticValue(ir::ExprId id, SourceLocation at) {
  const ir::Expr expr = build_[id];
  switch (expr.op) {
    case ir::Op::Constant: return expr.value;
    case ir::Op::Variable: return program_.variables[expr.value].address;
    case ir::Op::Member: return staticValue(expr.a, at) + expr.value;
    case ir::Op::Element: return staticValue(expr.a, at) + staticValue(expr.b, at) * expr.value;
    case ir::Op::AddressOf: return ir::Pointer{static_cast<ir::Address>(staticValue(expr.a, at)), 0, expr.count}.pack();
    case ir::Op::Advance: {
      const ir::Pointer from = ir::Pointer::unpack(staticValue(expr.a, at));
      const ir::Word by = staticValue(expr.b, at);
      if (by > from.remaining) break;
      return ir::Pointer{static_cast<ir::Address>(from.address + by * expr.value),
                         static_cast<uint32_t>(from.before + by), static_cast<uint32_t>(from.remaining - by)}
          .pack();
    }
    default: break;
  }
  refuse(at, "tecs cannot work out this initial address; assign it in the init function instead");
}

void Lowering::fillStatic(ir::Address at, ir::TypeId typeId, const Expr* init) {
  init = init->IgnoreParens();
  if (isa<ImplicitValueInitExpr>(init)) return;
  const auto* list = dyn_cast<InitListExpr>(init);
  const auto type = [&]() -> const ir::Type& { return program_.types[typeId]; };
  if (type().isScalar()) {
    if (list != nullptr) return list->getNumInits() == 0 ? void() : fillStatic(at, typeId, list->getInit(0));
    ir::Word word = staticValue(type().kind == ir::TypeKind::Pointer ? value(init) : folded(init), init->getExprLoc());
    if (const unsigned spare = 64 - type().bitField; spare != 64)
      word = ir::isSigned(type().scalar) ? static_cast<int64_t>(word << spare) >> spare : word << spare >> spare;
    program_.initialMemory[at] = word;
  } else if (const auto* text = dyn_cast<StringLiteral>(init)) {
    for (uint32_t i = 0; i < std::min<uint32_t>(text->getLength(), type().count); ++i)
      program_.initialMemory[at + i] = ir::normalize(program_.types[type().element].scalar, text->getCodeUnit(i));
  } else if (list != nullptr && list->isStringLiteralInit()) {
    fillStatic(at, typeId, list->getInit(0));
  } else if (list != nullptr && !type().isUnion) {
    for (uint32_t i = 0; i < list->getNumInits(); ++i) {
      const bool isArray = type().kind == ir::TypeKind::Array;
      if (i >= (isArray ? type().count : type().fields.size())) break;
      const ir::TypeId part = isArray ? type().element : type().fields[i].type;
      fillStatic(at + (isArray ? i * program_.types[part].cells : type().fields[i].offset), part, list->getInit(i));
    }
  } else if (list != nullptr) {
    fillUnion(at, 0, 0, init);
  } else {
    refuse(init->getExprLoc(), "tecs cannot work out this initial value; write it as a plain list in braces");
  }
}

/// Sets the part that starts `bit` bits into the union at `at`.
void Lowering::fillUnion(ir::Address at, uint64_t bit, unsigned width, const Expr* init) {
  init = init->IgnoreParens();
  const auto setBits = [&](uint64_t first, uint64_t count, ir::Word word) {
    for (const ByteSlice& slice : slicesOf(first, count))
      program_.initialMemory[at + slice.byte] |=
          (slice.shift >= 0 ? word >> slice.shift : word << -slice.shift) & slice.mask;
  };
  const auto* list = dyn_cast<InitListExpr>(init);
  const RecordDecl* record = init->getType()->getAsRecordDecl();
  if (isa<ImplicitValueInitExpr>(init)) return;
  if (const auto* text = dyn_cast<StringLiteral>(init)) {
    const uint64_t each = 8 * text->getCharByteWidth();
    for (uint64_t i = 0; i < text->getLength() && i * each < context_->getTypeSize(text->getType()); ++i)
      setBits(bit + i * each, each, text->getCodeUnit(i));
  } else if (list == nullptr) {
    const ir::Expr scalar = build_[folded(init)];
    setBits(bit, width != 0 ? width : ir::bitsOf(scalar.scalar), scalar.value);
  } else if (record == nullptr) {
    for (unsigned i = 0; i < list->getNumInits(); ++i)
      fillUnion(at, bit + i * context_->getTypeSize(list->getInit(i)->getType()), width, list->getInit(i));
  } else {
    unsigned next = 0;
    for (const FieldDecl* part : record->fields()) {
      if (part->isUnnamedBitField() || next == list->getNumInits()) continue;
      if (record->isUnion() && part != list->getInitializedFieldInUnion()) continue;
      fillUnion(at, bit + context_->getFieldOffset(part), part->isBitField() ? part->getBitWidthValue(*context_) : 0,
                list->getInit(next++));
    }
  }
}

/// A `void *` carries a pointer unchanged, which is exact only if it comes back as the type that it was.
void Lowering::checkVoidPointers() const {
  for (const auto& [type, position] : outOfVoid_) {
    if (intoVoid_.size() == intoVoid_.count(type)) continue;
    if (fieldsKeepTheirTypes(definitions_)) return;
    throw InputError(
        position.file, position.line,
        "this `void *` may point to an object of another type, which is not supported; use a typed pointer");
  }
}

/// Each function is explored once for every way to call it, so a small file can hide a vast cycle.
void Lowering::checkCallCount() const {
  std::vector<uint64_t> calls(program_.functions.size());
  const std::function<uint64_t(ir::FunctionId)> count = [&](ir::FunctionId id) {
    if (calls[id] != 0) return calls[id];
    uint64_t total = 1;
    const ir::Function& function = program_.functions[id];
    ir::forEachStmt(function.body,
                    [&](const ir::Stmt& stmt) { total += stmt.kind == ir::StmtKind::Call ? count(stmt.id) : 0; });
    if (total > kMostCallsInACycle && function.location.file != ir::kNone) {
      throw InputError(program_.files[function.location.file].path, function.location.line,
                       "'" + function.name + "' makes more calls than the limit of " +
                           std::to_string(kMostCallsInACycle) + "; choose an inner operator with --root");
    }
    return calls[id] = total;
  };
  count(program_.cycle);
  count(program_.init);
}

bool Lowering::lowerBody(const FunctionDecl& decl, ir::FunctionId id, bool isTooDeep) {
  ir::Body body;
  const ASTContext* outerContext = std::exchange(context_, &decl.getASTContext());
  Frame outer = std::exchange(frame_, {id, &decl, &body});
  const SourceLocation at = decl.getLocation();
  frame_.statement = locate(at);
  std::vector<ir::VariableId> parameters;
  const auto pointerParameter = [&] {
    const ir::ExprId pointer = build_.temporary(build_.typeFor(ir::Scalar::Pointer), id);
    parameters.push_back(static_cast<ir::VariableId>(build_[pointer].value));
    return build_.load(pointer);
  };
  for (const ParmVarDecl* parameter : decl.parameters()) {
    const ir::VariableId variable = variableOf(*parameter, at);
    if (parameter->getType()->isScalarType()) {
      parameters.push_back(variable);
    } else {
      copy(placeOf(variable, parameter->getType(), at), pointee(pointerParameter(), parameter->getType(), at), at);
    }
  }
  program_.functions[id].parameters = parameters;
  if (decl.getReturnType()->isScalarType()) {
    const ir::ExprId result = temporary(decl.getReturnType(), at).id;
    program_.functions[id].result = static_cast<ir::VariableId>(build_[result].value);
    const auto* compound = dyn_cast<CompoundStmt>(decl.getBody());
    if (compound == nullptr || !isa_and_nonnull<ReturnStmt>(compound->body_back()))
      emit({.kind = ir::StmtKind::Undefine, .place = result, .cells = 1});
  } else if (!decl.getReturnType()->isVoidType()) {
    frame_.resultPointer = pointerParameter();
    program_.functions[id].parameters = parameters;
  }
  if (isTooDeep) {
    emit({.kind = ir::StmtKind::GiveUp});
  } else {
    emitBlock(kReturn, [&] { statement(decl.getBody()); });
  }
  ir::Function& function = program_.functions[id];
  function.location = locate(at);
  function.measured = !isTooDeep && function.location.file != ir::kNone &&
                      options_.isMeasured(units_.keyOf(decl), program_.files[function.location.file].path);
  function.body = std::move(body);
  context_ = outerContext;
  return std::exchange(frame_, std::move(outer)).dependsOnDepth;
}

ir::FunctionId Lowering::functionOf(const FunctionDecl& declared, SourceLocation use) {
  const std::string name = nameOf(declared);
  const FunctionDecl* decl = units_.definitionOf(declared, &harness_);
  if (decl == nullptr && declared.isImplicit())
    refuse(use, "the function '" + name + "' has neither a prototype nor a body; give --source a file that has one");
  if (decl == nullptr)
    refuse(use, "the function '" + name + "' has no body; give its file with --source, or leave it open with --stub " +
                    name);
  used_.insert(&declared);
  checkAttributes(declared);
  const std::string& identity = sharedIdentityOf(*decl);
  const bool isUnfolded = calls_.unfolded.contains(identity);
  if (isUnfolded) ++activations_[identity];
  const ir::FunctionId id = copyOf(*decl, identity, use);
  if (isUnfolded) --activations_[identity];
  return id;
}

/// A function that leads to an unfolded one has a copy for each depth. Any other has just one.
ir::FunctionId Lowering::copyOf(const FunctionDecl& decl, const std::string& identity, SourceLocation use) {
  std::string key = identity;
  for (const std::string& unfolded : calls_.unfolded) key += " " + std::to_string(activations_[unfolded]);
  auto known = functions_.find(identity);
  if (known == functions_.end()) known = functions_.find(key);
  if (known != functions_.end() && std::ranges::count(callers_, known->second) != 0)
    throw Recursion(identity, positionOf(*context_, use));
  if (known != functions_.end()) {
    frame_.dependsOnDepth = frame_.dependsOnDepth || known->first != identity;
    return known->second;
  }
  if (callers_.size() >= kDeepestCalls)
    refuse(use, "calls nest deeper than the limit of " + std::to_string(kDeepestCalls) +
                    "; choose an inner operator with --root");
  checkAttributes(decl);
  const auto id = static_cast<ir::FunctionId>(program_.functions.size());
  const auto [first, isFirst] = firstCopies_.try_emplace(identity, id, &decl);
  // The harness has a tree of its own for the root's file, and all copies must have the same static locals.
  const auto [original, text] = first->second;
  program_.functions.push_back({.name = nameOf(decl), .original = isFirst ? ir::kNone : original});
  functions_[key] = id;
  const bool isUnfolded = calls_.unfolded.contains(identity);
  if (isFirst) noteDefinition(decl);
  if (isFirst && isUnfolded) {
    result_.notes.push_back(fmt::format(
        "{} is recursive. No test has more than {} calls of it in progress, no proof is given if a run can, and it "
        "has no mutants.",
        nameOf(decl), calls_.depth));
  }
  callers_.push_back(id);
  const bool dependsOnDepth = lowerBody(*text, id, isUnfolded && activations_[identity] > calls_.depth) || isUnfolded;
  callers_.pop_back();
  if (!dependsOnDepth) functions_[identity] = id;
  frame_.dependsOnDepth = frame_.dependsOnDepth || dependsOnDepth;
  return id;
}

ir::Port Lowering::portOf(const Harness::Port& port, ir::Storage storage) {
  const auto* decl =
      harness_.getTranslationUnitDecl()->lookup(&harness_.Idents.get(port.variable)).find_first<VarDecl>();
  if (decl == nullptr)
    throw InputError("the root's file does not declare the port '" + port.variable +
                     "'; name a variable that it can see");
  const ir::Variable variable = program_.variables[variableOf(*decl, decl->getLocation(), storage)];
  ir::Port result{port.name, port.modelName, variable.type, variable.address, port.stubbed, port.calibration};
  if (variable.storage != storage)
    throw InputError("'" + port.name + "' cannot be both an input and an output; name it as only one");
  for (const std::string& name : port.fields) {
    const std::vector<ir::Field>& fields = program_.types[result.type].fields;
    const auto field = std::ranges::find(fields, name, &ir::Field::name);
    if (field == fields.end()) throw InputError("'" + port.lvalue() + "' does not exist; check the name of the field");
    result.address += field->offset;
    result.type = field->type;
  }
  ir::forEachScalar(program_.types, result.type, [&](uint32_t, ir::TypeId type) {
    if (program_.types[type].kind == ir::TypeKind::Pointer)
      throw InputError(
          "the port '" + port.name +
          "' holds a pointer, which no scenario can set or check; name other ports with --input and --output");
  });
  return result;
}

Lowered Lowering::run(const Harness& harness) {
  program_.naming = options_.naming;
  for (const Harness::Port& port : harness.inputs) program_.inputs.push_back(portOf(port, ir::Storage::Input));
  program_.inputCells = static_cast<uint32_t>(program_.initialMemory.size());
  for (const Harness::Port& port : harness.outputs) program_.outputs.push_back(portOf(port, ir::Storage::Persistent));
  const auto entry = [&](const char* name) {
    return functionOf(*harness_.getTranslationUnitDecl()->lookup(&harness_.Idents.get(name)).find_first<FunctionDecl>(),
                      {});
  };
  program_.cycle = entry("tecs_cycle");
  program_.init = entry("tecs_init");
  result_.links = units_.linker().link(used_.getArrayRef(), harness_);
  result_.traits = traitsThatMatterTo(definitions_, program_.naming);
  checkConstructors();
  markVolatileTargets();
  checkVoidPointers();
  checkCallCount();
  checkEvaluationOrder(program_, unsequenced_);
  markStubbedOutputs(program_);
  return std::move(result_);
}

}  // namespace tecs::frontend
