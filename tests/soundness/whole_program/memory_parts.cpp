// Each part lets the surroundings do only what the role of its memory allows. An input changes between cycles, a
// calibration before the start-up, and what is shared or volatile at any time. State and constants are left alone.

#include <array>

#include "soundness/whole_program/memory.h"
#include "soundness/whole_program/parts.h"

namespace tecs::soundness::whole {
namespace {

using First = Needs::First;

When anyTime(Draft& draft) { return draft.random.oneIn(2) ? When::AtAnyTime : When::BetweenCycles; }

/// Hardware, a calibration tool or code outside the folder writes the cell.
void writeFromOutside(Draft& draft, When when, size_t cell) {
  draft.addAction(when, cell, twinOnly(fill("WRITE($1, board_value());", {cell})));
}

/// Defines a function in a hand-written file, and declares it for `main`.
void define(Draft& draft, const std::string& file, const Code& head, const Code& body) {
  draft.add(file, fill("$1 { $2 }", {head, body}));
  draft.mainDeclarations += head + ";\n";
}

Code handlerBody(Draft& draft, const Memory& memory) {
  if (draft.random.oneIn(2)) return fill("$1 = $2;", {memory.lvalue, draft.valueBeside(memory.first)});
  return fill("$1 = ($1 ^ 5) % 13 + 1;", {memory.lvalue});
}

void addHandler(Draft& draft) {
  Memory memory(draft, {.qualifiers = draft.random.oneIn(3) ? "volatile " : ""});
  const std::string handler =
      draft.named("unit") + draft.random.pick(std::array{"_isr", "_isr", "_reset", "_terminate"});
  const std::string file = memory.fileForWriter();
  define(draft, file, "void " + handler + "(void)", handlerBody(draft, memory));
  draft.addAction(When::AtAnyTime, memory.cell, twinOnly(handler + "();"));
  memory.use();
}

void addHandlerWithSharedHelper(Draft& draft) {
  Memory memory(draft, {.isBesideInit = true});
  const std::string helper = draft.named("store");
  const std::string handler = draft.named("on_frame");
  draft.add(draft.dialect.cycleFile, fill("static void $1(int value) { $2 = value; }", {helper, memory.lvalue}));
  define(draft, draft.dialect.cycleFile, "void " + handler + "(void)",
         fill("$1($2);", {helper, draft.valueBeside(memory.first)}));
  draft.addAction(When::AtAnyTime, memory.cell, twinOnly(handler + "();"));
  memory.use();
  draft.cycle += fill("  $1($2);\n", {helper, memory.first});
}

/// The init remembers the context, so that a handler without parameters can reach it.
void addHandlerWithKeptContext(Draft& draft) {
  const int first = draft.anyValue();
  const Variable field = draft.addState("level", first);
  const std::string kept = draft.named("current");
  const std::string handler = draft.named("on_alarm");
  draft.add(draft.dialect.cycleFile, fill("static $1 *$2;", {draft.dialect.context, kept}));
  define(draft, draft.dialect.cycleFile, "void " + handler + "(void)",
         fill("$1->$2 = $3;", {kept, field.name, draft.valueBeside(first)}));
  draft.init += fill("  $1 = ctx;\n", {kept});
  draft.addAction(When::AtAnyTime, field.cell, twinOnly(handler + "();"));
  observe(draft, {field.inCycle, first});
}

void addVectorTable(Draft& draft) {
  Memory memory(draft, {});
  const std::string vectors = draft.named("vectors");
  const std::string file = memory.fileForWriter();
  draft.add(file, fill("static void $1(void) { $2 }\nvoid (*const $3[1])(void) = {$1};",
                       {draft.named("on_tick"), handlerBody(draft, memory), vectors}));
  draft.mainDeclarations += twinOnly(fill("extern void (*const $1[1])(void);\n", {vectors}));
  draft.addAction(When::AtAnyTime, memory.cell, twinOnly(vectors + "[0]();"));
  memory.use();
}

void addUnreadFile(Draft& draft) {
  Memory memory(draft, {.isExternal = true});
  const std::string file = draft.named("irq") + ".c";
  const std::string handler = draft.named("on_trap");
  memory.declareIn(file);
  const char* obstacle = draft.random.pick(
      std::array{"#include <vendor_chip.h>\n", "#include \"vendor_chip.h\"\nVENDOR_ISR(7) ", "__interrupt(7) __near "});
  draft.add(file, plainOnly(obstacle) + fill("void $1(void) { $2 }", {handler, handlerBody(draft, memory)}));
  draft.mainDeclarations += twinOnly(fill("void $1(void);\n", {handler}));
  draft.addAction(When::AtAnyTime, memory.cell, twinOnly(handler + "();"));
  memory.use();
}

/// Stores `value` in one of the ways that an analysis of writes has to see through.
Code store(Draft& draft, const Memory& memory, const std::string& file) {
  const std::map<std::string, Code> names{{"it", memory.lvalue},     {"type", memory.type},
                                          {"object", memory.object}, {"struct", memory.structType},
                                          {"array", memory.name},    {"put", draft.named("put")}};
  if (!memory.structType.empty() && draft.random.oneIn(2))
    return fillNames("$struct next = {0, {value}}; $object = next;", names);
  if (memory.isElement && draft.random.oneIn(2)) return fillNames("$array[value & 1] = value >> 1;", names);
  switch (draft.random.below(9)) {
    case 0:
      draft.add(file, fillNames("static void $put($type *to, int value) { *to = value; }", names));
      return fillNames("$put(&$it, value);", names);
    case 1:
      draft.add(file, "#include <string.h>");
      return fillNames("$type next = value; memcpy(&$it, &next, sizeof next);", names);
    case 2: return fillNames("$type *to = &$it; *to = value;", names);
    case 3: return fillNames("*(unsigned char *) &$it = value;", names);
    case 4: return fillNames("$it ^= value;", names);
    case 5:
      if (memory.isInContext) return fillNames("$it += value & 1;", names);
      draft.add(file, fillNames("static $type *$put = &$it;", names));
      return fillNames("*$put = value;", names);
    case 6:
      draft.add(file, "#include <string.h>");
      return fillNames(
          memory.isInContext ? "memset(&$it, value, sizeof $it);" : "memset(&$object, value, sizeof $object);", names);
    default: return fillNames("$it = value;", names);
  }
}

/// Gives the name of the setter.
std::string defineSetter(Draft& draft, const Memory& memory, const std::string& file, const Code& body) {
  std::string setter = "set_" + memory.name;
  const Code head = fill("void $1($2)", {setter, memory.parameters("int value")});
  define(draft, file, head, body);
  draft.addAction(anyTime(draft), memory.cell, fill("$1($2);", {setter, memory.arguments("board_value()")}));
  return setter;
}

void addSetter(Draft& draft) {
  Memory memory(draft, {.mayBeInContext = true});
  const std::string file = memory.fileForWriter();
  defineSetter(draft, memory, file, store(draft, memory, file));
  memory.use();
}

/// Unless `main` is in the folder, no file there calls it.
void addSetterInAHeader(Draft& draft) {
  Memory memory(draft, {.isExternal = true});
  const std::string setter = "set_" + memory.name;
  draft.boardTypes +=
      fill("$1\nstatic inline void $2(int value) { $3 = value; }\n", {memory.declaration, setter, memory.lvalue});
  draft.addAction(anyTime(draft), memory.cell, setter + "(board_value());");
  memory.use();
}

/// Gives the call by which the init or the cycle sets the first value with a setter that the surroundings call too.
Code addReusedSetter(Draft& draft, Memory& memory) {
  const std::string setter = defineSetter(draft, memory, memory.fileForWriter(), memory.lvalue + " = value;");
  draft.prototypes += fill("void $1($2);\n", {setter, memory.parameters("int value")});
  return fill("$1($2$3);", {setter, memory.isInContext ? "ctx, " : "", memory.first});
}

void addSetterThatInitCalls(Draft& draft) {
  Memory memory(draft, {.mayBeInContext = true});
  draft.init += "  " + addReusedSetter(draft, memory) + "\n";
  memory.use();
}

void addSetterThatCycleCalls(Draft& draft) {
  Memory memory(draft, {.mayBeInContext = true});
  const Code call = addReusedSetter(draft, memory);
  memory.use();
  addIf(draft, tested(draft, inputCondition(draft)), call);
}

/// The address of the memory, or of the array that it lies in, and how to write the memory through `$1`.
std::pair<Code, Code> addressOf(const Memory& memory) {
  if (memory.isElement) return {"&" + memory.name + "[0]", "$1[1] = board_value();"};
  return {"&" + memory.lvalue, "*$1 = board_value();"};
}

void addAddressGetter(Draft& draft) {
  Memory memory(draft, {.mayBeInContext = true});
  const auto [address, write] = addressOf(memory);
  const std::string getter = "address_of_" + memory.name;
  define(draft, memory.fileForWriter(), fill("$1 *$2($3)", {memory.type, getter, memory.parameters()}),
         "return " + address + ";");
  draft.addAction(anyTime(draft), memory.cell, fill(write, {fill("$1($2)", {getter, memory.arguments()})}));
  memory.use();
}

void addPointerTable(Draft& draft) {
  Memory memory(draft, {});
  const auto [address, write] = addressOf(memory);
  const std::string table = draft.named("knobs");
  const Code declarator = fill("$1 *const $2[1]", {memory.type, table});
  draft.add(memory.fileForWriter(), fill("$1 = {$2};", {declarator, address}));
  draft.mainDeclarations += "extern " + declarator + ";\n";
  draft.addAction(anyTime(draft), memory.cell, fill(write, {table + "[0]"}));
  memory.use();
}

void addRegistry(Draft& draft) {
  Memory memory(draft, {.isBesideInit = true, .mayBeInContext = true});
  const std::map<std::string, Code> names{{"type", memory.type},
                                          {"it", memory.lvalue},
                                          {"slot", draft.named("slot")},
                                          {"enrol", draft.named("console_add")},
                                          {"command", draft.named("console_command")}};
  draft.add(draft.driverFile, fillNames("static $type *$slot;\nvoid $enrol($type *knob) { $slot = knob; }", names));
  define(draft, draft.driverFile, fillNames("void $command(int value)", names), fillNames("*$slot = value;", names));
  draft.prototypes += fillNames("void $enrol($type *knob);\n", names);
  draft.init += fillNames("  $enrol(&$it);\n", names);
  draft.addAction(anyTime(draft), memory.cell, fillNames("$command(board_value());", names));
  memory.use();
}

void addStaticLocal(Draft& draft) {
  const std::string name = draft.named("level");
  const std::string getter = "address_of_" + name;
  const int first = draft.anyValue();
  define(draft, draft.boardFile, "int *" + getter + "(void)", fill("static int $1 = $2; return &$1;", {name, first}));
  draft.addAction(anyTime(draft), draft.addCell(name, ""), fill("*$1() = board_value();", {getter}));
  observe(draft, {imported(draft, draft.boardFile, "read_" + name, fill("return *$1();", {getter})), first});
}

/// A setter points a pointer, to data or to a function, at something else.
void addRedirection(Draft& draft) {
  const int first = draft.anyValue();
  const std::string pointer = draft.named("source");
  const std::map<std::string, Code> names{{"usual", draft.named("usual")},
                                          {"spare", draft.named("standby")},
                                          {"pointer", pointer},
                                          {"first", first},
                                          {"other", draft.valueBeside(first)}};
  const bool isCall = draft.random.oneIn(2);
  const char* definitions = isCall
                                ? "static int $usual(void) { return $first; }\n"
                                  "static int $spare(void) { return $other; }\nstatic int (*$pointer)(void) = $usual;"
                                : "static const int $usual = $first, $spare = $other;\n"
                                  "static const int *$pointer = &$usual;";
  draft.add(draft.boardFile, fillNames(definitions, names));
  const std::string setter = "switch_" + pointer;
  define(draft, draft.boardFile, "void " + setter + "(void)", fillNames("$pointer = &$spare;", names));
  draft.addAction(anyTime(draft), draft.addCell(pointer, ""), setter + "();");
  const Code body = fillNames(isCall ? "return $pointer();" : "return *$pointer;", names);
  observe(draft, {imported(draft, draft.boardFile, "read_" + pointer, body), first});
}

/// The function has a body only in the true build.
void defineStub(Draft& draft, const std::string& name, const Code& head, const Code& body) {
  draft.prototypes += "extern " + head + ";\n";
  draft.mainDeclarations += twinOnly(fill("$1 { $2 }\n", {head, body}));
  draft.addFlags({"--stub", name});
}

/// Where a test's value for a stub's result or parameter goes. Gives its cell.
size_t addStubPort(Draft& draft, const std::string& name) {
  draft.mainDeclarations += twinOnly(fill("static struct { int $1; } stub_$1;\n", {name}));
  return draft.addCell("stub_" + name + "." + name, kMainFile);
}

void addStubResult(Draft& draft) {
  const std::string stub = draft.named("sample");
  const size_t port = addStubPort(draft, stub);
  defineStub(draft, stub, "int " + stub + "(void)", "return " + draft.program.cells[port].path + ";");
  writeFromOutside(draft, When::AtAnyTime, port);
  const std::string result = draft.named("sampled");
  draft.cycle += fill("  int $1 = $2();\n", {result, stub});
  observe(draft, {result, 0});
}

void addStubThatKeepsAPointer(Draft& draft) {
  Memory memory(draft, {.isBesideInit = true, .mayBeInContext = true});
  const auto [address, write] = addressOf(memory);
  const std::string stub = draft.named("dma_start");
  const std::string kept = draft.named("kept");
  const size_t port = addStubPort(draft, stub + "_into");
  draft.mainDeclarations += twinOnly(fill("static $1 *$2;\n", {memory.type, kept}));
  defineStub(
      draft, stub, fill("void $1($2 *into)", {stub, memory.type}),
      fill("$1 = into; if ($2) *into = $3;", {kept, ask(Question::IsGiven, port), draft.program.cells[port].path}));
  draft.init += fill("  $1($2);\n", {stub, address});
  draft.addAction(When::AtAnyTime, memory.cell, twinOnly(fill(write, {kept})));
  memory.use();
}

/// The stub is given a constant descriptor, and finds the memory's address in it.
void addStubWithADescriptor(Draft& draft) {
  Memory memory(draft, {.isBesideInit = true});
  const std::map<std::string, Code> names{{"type", memory.type},
                                          {"it", memory.lvalue},
                                          {"tag", draft.named("Channel")},
                                          {"channel", draft.named("channel")},
                                          {"stub", draft.named("dma_open")},
                                          {"kept", draft.named("kept")}};
  draft.types += fillNames("struct $tag { $type *buffer; };\n", names);
  draft.add(draft.dialect.cycleFile, fillNames("static const struct $tag $channel = {&$it};", names));
  draft.mainDeclarations += twinOnly(fillNames("static $type *$kept;\n", names));
  defineStub(draft, draft.named("dma_open"), fillNames("void $stub(const struct $tag *channel)", names),
             fillNames("$kept = channel->buffer;", names));
  draft.init += fillNames("  $stub(&$channel);\n", names);
  draft.addAction(When::AtAnyTime, memory.cell, twinOnly(fillNames("*$kept = board_value();", names)));
  memory.use();
}

void addStubThatCallsBack(Draft& draft) {
  Memory memory(draft, {.isBesideInit = true});
  const std::string stub = draft.named("timer_start");
  const std::string callback = draft.named("on_timer");
  const std::string kept = draft.named("kept");
  draft.add(draft.dialect.cycleFile, fill("static void $1(void) { $2 }", {callback, handlerBody(draft, memory)}));
  draft.mainDeclarations += twinOnly(fill("static void (*$1)(void);\n", {kept}));
  defineStub(draft, stub, "void " + stub + "(void (*callback)(void))", kept + " = callback;");
  draft.init += fill("  $1($2);\n", {stub, callback});
  draft.addAction(When::AtAnyTime, memory.cell, twinOnly(kept + "();"));
  memory.use();
}

void addStubThatWritesAGlobal(Draft& draft) {
  Memory memory(draft, {.isExternal = true});
  const std::string stub = draft.named("bus_poll");
  defineStub(draft, stub, "void " + stub + "(void)",
             fill("if ($1) WRITE($2, board_value());", {ask(Question::Acts, memory.cell), memory.cell}));
  draft.cycle += "  " + stub + "();\n";
  memory.use();
}

void addWriteInMain(Draft& draft) {
  Memory memory(draft, {.isExternal = true, .mayBeInContext = true});
  memory.declareIn(kMainFile);
  const When when = draft.random.oneIn(3) ? When::BeforeStartUp : When::BetweenCycles;
  draft.addAction(when, memory.cell, draft.program.cells[memory.cell].path + " = board_value();");
  memory.use();
}

void addStartUp(Draft& draft) {
  if (!draft.claim("start-up")) return;
  const bool isConstructor = draft.random.oneIn(5);
  Memory memory(draft, {.mayBeInContext = !isConstructor, .first = First::NotFromInit});
  const std::string function = draft.random.pick(std::array{"board_setup", "hw_init", "system_start", "configure_io"});
  const std::string file = memory.fileForWriter();
  const Code head = fill("void $1($2)", {function, memory.parameters()});
  draft.add(file, fill("$1$2 { $3 = $4; }", {plainOnly(isConstructor ? "__attribute__((constructor)) " : ""), head,
                                             memory.lvalue, draft.valueBeside(memory.first)}));
  draft.mainDeclarations += head + ";\n";
  Code call = fill("  $1($2);\n", {function, memory.arguments()});
  if (!isConstructor && draft.dialect.isHandWritten && draft.random.oneIn(3)) {
    draft.addFlags({"--init", function + "," + draft.dialect.initFunction});
  } else {
    draft.program.unnamedStartUp = function;
    call = twinOnly(fill("  if ($1)", {ask(Question::Starts, memory.cell)})) + call;
  }
  draft.startUp += isConstructor ? twinOnly(call) : call;
  memory.use();
}

void addVolatile(Draft& draft) {
  Memory memory(draft, {.qualifiers = "volatile ", .first = First::None});
  writeFromOutside(draft, When::AtAnyTime, memory.cell);
  memory.use();
}

void addCalibration(Draft& draft) {
  const bool isConst = draft.random.oneIn(2);
  const bool initCopies = draft.dialect.isHandWritten && draft.random.oneIn(3);
  Memory memory(draft, {.isExternal = !isConst,
                        .isBesideInit = initCopies,
                        .qualifiers = isConst ? "const volatile " : "",
                        .first = First::Initializer,
                        .cycleMayWrite = false});
  writeFromOutside(draft, When::BeforeStartUp, memory.cell);
  if (draft.random.oneIn(3)) draft.addFlags({"--calibrate", memory.isElement ? memory.name : memory.lvalue});
  if (!initCopies) return memory.use();
  const std::string copy = draft.addState("gain", 0).inCycle;
  draft.init += fill("  $1 = $2;\n", {copy, memory.lvalue});
  observe(draft, {copy, memory.first});
}

void addUnwrittenInput(Draft& draft) {
  Memory memory(draft, {.isExternal = true, .mayBeInContext = true, .first = First::None, .cycleMayWrite = false});
  writeFromOutside(draft, When::BetweenCycles, memory.cell);
  if (memory.lvalue == memory.name && draft.dialect.isHandWritten) draft.addFlags({"--input", memory.name});
  memory.use();
}

/// The caller's context need not start at zero.
void addFieldThatInitForgets(Draft& draft) {
  const Variable field = draft.addVariable(draft.dialect.state, "int", draft.named("level"));
  writeFromOutside(draft, When::BeforeStartUp, field.cell);
  observe(draft, {field.inCycle, 0});
  addIf(draft, tested(draft, inputCondition(draft)), field.inCycle + " = 0;");
}

/// Its name says Boolean, and its definition does not.
void addMisnamedType(Draft& draft) {
  const std::string type = draft.named("safe") + "_bool_t";
  draft.types += fill("typedef unsigned char $1;\n", {type});
  const Variable input = draft.addInput(draft.dialect.inputs, type, draft.named("request"));
  const Code test = tested(draft, fill("$1 == $2", {input.inCycle, 2 + draft.random.below(8)}));
  addIf(draft, test, effect(draft));
}

void addConstant(Draft& draft) {
  const std::string name = draft.named("limit");
  const int value = draft.anyValue();
  draft.add(draft.boardFile,
            fill("$1 int $2 = $3;", {draft.random.pick(std::array{"const", "static const", "static"}), name, value}));
  observe(draft, {imported(draft, draft.boardFile, "read_" + name, "return " + name + ";"), value});
}

void addPrivateState(Draft& draft) {
  const std::string name = draft.named("phase");
  draft.add(draft.boardFile, fill("static int $1 = 2;", {name}));
  draft.addCell(name, draft.boardFile);
  observe(draft, {imported(draft, draft.boardFile, "next_" + name, fill("$1 = $1 ^ 1; return $1;", {name})), 2});
}

}  // namespace

std::vector<Part> memoryParts(const Draft& draft) {
  std::vector<Part> parts{{"interrupt handler", addHandler},
                          {"handler in a vector table", addVectorTable},
                          {"handler in a file that does not parse", addUnreadFile},
                          {"setter", addSetter},
                          {"setter", addSetter},
                          {"setter in a header", addSetterInAHeader},
                          {"address from a getter", addAddressGetter},
                          {"address in a table", addPointerTable},
                          {"address of a static local", addStaticLocal},
                          {"pointer that a setter changes", addRedirection},
                          {"result of a stub", addStubResult},
                          {"start-up function", addStartUp},
                          {"volatile", addVolatile},
                          {"calibration", addCalibration},
                          {"input that nothing writes", addUnwrittenInput},
                          {"constant", addConstant},
                          {"state of another file", addPrivateState}};
  if (draft.mainIsInFolder) parts.insert(parts.end(), 2, {"write in main", addWriteInMain});
  if (!draft.dialect.isHandWritten) return parts;
  parts.insert(parts.end(), {{"setter that the init calls", addSetterThatInitCalls},
                             {"handler that shares a helper with the cycle", addHandlerWithSharedHelper},
                             {"stub that is given a descriptor", addStubWithADescriptor},
                             {"address in a registry", addRegistry},
                             {"stub that keeps a pointer", addStubThatKeepsAPointer},
                             {"stub that calls back", addStubThatCallsBack},
                             {"stub that writes a global", addStubThatWritesAGlobal},
                             {"type that is Boolean only by name", addMisnamedType}});
  if (draft.mainIsInFolder) parts.push_back({"setter that the cycle calls", addSetterThatCycleCalls});
  if (draft.dialect.context.empty()) return parts;
  parts.push_back({"field that the init forgets", addFieldThatInitForgets});
  parts.push_back({"handler that reaches the context", addHandlerWithKeptContext});
  return parts;
}

}  // namespace tecs::soundness::whole
