#include "soundness/whole_program/memory.h"

#include <array>

namespace tecs::soundness::whole {
namespace {

Code joined(const std::string& first, const std::string& others) {
  return first + (first.empty() || others.empty() ? "" : ", ") + others;
}

}  // namespace

Memory::Memory(Draft& draft, const Needs& needs)
    : name(draft.named("level")), type(draft.random.pick(std::array{"int", "short", "unsigned char"})), draft_(draft) {
  Random& random = draft.random;
  const Dialect& dialect = draft.dialect;
  const bool isBesideInit = dialect.isHandWritten && (needs.isBesideInit || random.oneIn(2));
  home_ = isBesideInit ? dialect.cycleFile : draft.boardFile;
  isInContext = isBesideInit && needs.mayBeInContext && !dialect.context.empty() && !random.oneIn(4);
  cycleWrites_ = needs.cycleMayWrite && random.oneIn(2);
  const bool initWrites = needs.first == Needs::First::Any && isBesideInit && random.oneIn(2);
  const bool hasInitializer = needs.first == Needs::First::Initializer ||
                              (needs.first != Needs::First::None && !initWrites && !isInContext && random.oneIn(2));
  if (initWrites || hasInitializer) first = draft.anyValue();
  if (isInContext) {
    defineInContext();
  } else {
    defineInFile(needs, hasInitializer);
  }
  if (initWrites) draft.init += fill("  $1 = $2;\n", {lvalue, first});
}

void Memory::defineInContext() {
  const Place& place = draft_.dialect.state;
  const Variable field = draft_.random.oneIn(2) ? draft_.addVariable(place, type, name)
                                                : draft_.addVariable(place, "struct { " + type + " " + name + "; }",
                                                                     draft_.named("zone"), "." + name);
  lvalue = field.inCycle;
  cell = field.cell;
}

void Memory::defineInFile(const Needs& needs, bool hasInitializer) {
  isStatic_ = !needs.isExternal && draft_.random.oneIn(2);
  object = name;
  lvalue = name;
  Code declarator = type + " " + name;
  Code initializer = first;
  const uint64_t shape = draft_.random.below(4);
  if (shape == 0) {
    structType = draft_.named("Box");
    object = draft_.named("box");
    const std::string spare = draft_.named("spare");
    const std::string zone = draft_.named("zone");
    draft_.boardTypes +=
        fill("typedef struct { $1 $2; struct { $1 $3; } $4; } $5;\n", {type, spare, name, zone, structType});
    draft_.addCell(object + "." + spare, home_);
    lvalue = object + "." + zone + "." + name;
    declarator = structType + " " + object;
    initializer = fill("{0, {$1}}", {first});
  } else if (shape == 1) {
    isElement = true;
    draft_.addCell(name + "[0]", home_);
    lvalue = name + "[1]";
    declarator += "[2]";
    initializer = fill("{0, $1}", {first});
  }
  cell = draft_.addCell(lvalue, home_);
  // A calibration tool patches what is `const volatile`, and so has the twin's `main` to.
  declarator =
      Code(needs.qualifiers, needs.qualifiers == "const volatile " ? "volatile " : needs.qualifiers) + declarator;
  declaration = "extern " + declarator + ";";
  draft_.add(home_, (isStatic_ ? "static " : "") + declarator + (hasInitializer ? " = " + initializer : "") + ";");
}

std::string Memory::fileForWriter() {
  if (isStatic_ || draft_.random.oneIn(2)) return home_;
  declareIn(draft_.driverFile);
  return draft_.driverFile;
}

void Memory::declareIn(const std::string& file) {
  if (isInContext || file == home_) return;
  if (file == kMainFile) {
    draft_.mainDeclarations += declaration + "\n";
  } else {
    draft_.add(file, declaration);
  }
}

Code Memory::parameters(const std::string& others) const {
  if (isInContext) return joined(draft_.dialect.context + " *ctx", others);
  return others.empty() ? "void" : others;
}

Code Memory::arguments(const std::string& others) const { return joined(isInContext ? "&ctx" : "", others); }

void Memory::use() {
  const Dialect& dialect = draft_.dialect;
  const Code reset = fill("$1 = $2;", {lvalue, first});
  if (home_ != dialect.cycleFile && (isStatic_ || !dialect.isHandWritten || draft_.random.oneIn(2))) {
    const Code body = fill("int value = $1; $2 return value;", {lvalue, cycleWrites_ ? reset : ""});
    observe(draft_, {imported(draft_, home_, "read_" + name, body), first});
    return;
  }
  declareIn(dialect.cycleFile);
  // After a write, only an interrupt can make it differ.
  const bool writesFirst = cycleWrites_ && draft_.random.oneIn(3);
  if (writesFirst) draft_.cycle += "  " + reset + "\n";
  observe(draft_, {lvalue, first});
  if (cycleWrites_ && !writesFirst) addIf(draft_, tested(draft_, inputCondition(draft_)), reset);
}

Code imported(Draft& draft, const std::string& file, const std::string& name, const Code& body) {
  draft.add(file, fill("int $1(void) { $2 }", {name, body}));
  draft.prototypes += fill("extern int $1(void);\n", {name});
  return name + "()";
}

}  // namespace tecs::soundness::whole
