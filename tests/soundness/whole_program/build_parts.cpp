// What the cycle reads here depends on how the files are compiled and linked. Each reading claims as its first value
// the one that a careless build would give.

#include <array>

#include "soundness/whole_program/memory.h"
#include "soundness/whole_program/parts.h"

namespace tecs::soundness::whole {
namespace {

/// The file that the cycle imports the reading from, and another one.
struct Pair {
  explicit Pair(Draft& draft)
      : own(draft.dialect.isHandWritten && draft.random.oneIn(2) ? draft.dialect.cycleFile : draft.boardFile),
        other(draft.driverFile),
        wrong(draft.anyValue()),
        right(draft.valueBeside(wrong)),
        name(draft.named("limit")) {}

  void observeAs(Draft& draft, const std::string& expression) const {
    const bool isNear = own == draft.dialect.cycleFile;
    observe(draft, {isNear ? expression : imported(draft, own, "read_" + name, "return " + expression + ";"), wrong});
  }

  std::string own;
  std::string other;
  int wrong;
  int right;
  std::string name;
};

void addWeakFunction(Draft& draft) {
  const Pair pair(draft);
  const char* weak = draft.random.oneIn(3) ? "#pragma weak $1\nint $1(void) { return $2; }"
                                           : "__attribute__((weak)) int $1(void) { return $2; }";
  draft.add(pair.own, fill(weak, {pair.name, pair.wrong}));
  draft.add(pair.other, fill("int $1(void) { return $2; }", {pair.name, pair.right}));
  pair.observeAs(draft, pair.name + "()");
}

void addWeakConstant(Draft& draft) {
  const Pair pair(draft);
  draft.add(pair.own, fill("__attribute__((weak)) const int $1 = $2;", {pair.name, pair.wrong}));
  draft.add(pair.other, fill("const int $1 = $2;", {pair.name, pair.right}));
  pair.observeAs(draft, pair.name);
}

void addTentativeDefinition(Draft& draft) {
  Pair pair(draft);
  pair.wrong = 0;
  draft.add(pair.own, fill("int $1;", {pair.name}));
  draft.add(pair.other, fill("int $1 = $2;", {pair.name, draft.valueBeside(0)}));
  draft.addCell(pair.name, pair.other);
  draft.buildFlags.emplace_back("-fcommon");
  pair.observeAs(draft, pair.name);
}

/// Both files define the same thing, each for itself, and the cycle reads both.
void addPrivateCopies(Draft& draft, const Pair& pair, const Code& definition, const std::string& expression) {
  draft.add(pair.own, fill(definition, {pair.name, pair.right}));
  draft.add(pair.other, fill(definition, {pair.name, pair.wrong}));
  const Code others = imported(draft, pair.other, "other_" + pair.name, "return " + expression + ";");
  if (draft.random.oneIn(2)) {
    addToOutput(draft, others);
    pair.observeAs(draft, expression);
  } else {
    pair.observeAs(draft, expression);
    addToOutput(draft, others);
  }
}

void addSameNamedStatics(Draft& draft) {
  const Pair pair(draft);
  if (draft.random.oneIn(2)) return addPrivateCopies(draft, pair, "static int $1 = $2;", pair.name);
  addPrivateCopies(draft, pair, "static int $1(void) { return $2; }", pair.name + "()");
}

void addHeaderUnderTwoMacros(Draft& draft) {
  const Pair pair(draft);
  const bool isFunction = !draft.random.oneIn(3);
  const char* text =
      isFunction ? "static inline int $1(void) { return VALUE_$1; }\n" : "static const int $1 = VALUE_$1;\n";
  // A file in a folder below finds a header beside itself.
  const std::string header = pair.name + ".h";
  const bool isBelow = pair.own.starts_with("hal/");
  draft.setFile(isBelow ? "hal/" + header : header, fill(text, {pair.name}));
  if (isBelow) draft.setFile(header, "#include \"hal/" + header + "\"\n");
  addPrivateCopies(draft, pair, "#define VALUE_$1 $2\n#include \"$1.h\"", pair.name + (isFunction ? "()" : ""));
}

/// The static function that the cycle calls reads an input, and its namesake in a handler's file does not.
void addSameNamedReaders(Draft& draft) {
  Pair pair(draft);
  pair.wrong = 0;
  const std::string input = draft.named("level");
  draft.add(pair.own, fill("int $1;\nstatic int $2(void) { return $1; }", {input, pair.name}));
  draft.add(pair.other, fill("static int $1(void) { return 0; }\nint other_$1(void) { return $1(); }", {pair.name}));
  const size_t cell = draft.addCell(input, pair.own);
  draft.addAction(When::BetweenCycles, cell, twinOnly(fill("WRITE($1, board_value());", {cell})));
  pair.observeAs(draft, pair.name + "()");
}

/// Only a compile database says which of the two is linked. Without one, a refusal is right.
void addMock(Draft& draft) {
  const Pair pair(draft);
  const std::string mock = (draft.random.oneIn(2) ? "a_mock_" : "z_mock_") + pair.name + ".c";
  draft.setFile(mock, plainOnly(fill("int $1(void) { return $2; }\n", {pair.name, pair.wrong})));
  observe(draft, {imported(draft, pair.other, pair.name, fill("return $1;", {pair.right})), pair.wrong});
}

void addMacroFromTheBuild(Draft& draft) {
  const Pair pair(draft);
  const std::string macro = draft.named("LIMIT");
  const bool isUndefined = draft.random.oneIn(3);
  draft.buildFlags.push_back("-D" + macro + "=" + std::to_string(isUndefined ? pair.wrong : pair.right));
  if (isUndefined) draft.buildFlags.push_back("-U" + macro);
  draft.add(pair.own, fill("#ifndef $1\n#define $1 $2\n#endif\nstatic const int $3 = $1;",
                           {macro, isUndefined ? pair.right : pair.wrong, pair.name}));
  pair.observeAs(draft, pair.name);
}

void addShortEnums(Draft& draft) {
  const std::string size = draft.named("size");
  draft.buildFlags.emplace_back("-fshort-enums");
  draft.cycle += fill("  int $1 = sizeof(enum { SMALL_$1 });\n", {size});
  observe(draft, {size, 4});
}

/// Where nothing names the target, it is another one in the true runs, and this machine when a test is replayed.
void addTargetType(Draft& draft) {
  if (!draft.claim("target")) return;
  const std::string value = draft.named("cut");
  const std::string input = draft.random.pick(draft.numbers).inCycle;
  Code cut = "(char) ($1 | 128)";
  if (draft.dialect.hasCompileDatabase) {
    draft.buildFlags.emplace_back("-funsigned-char");
  } else if (draft.random.oneIn(4)) {
    draft.addFlags({"--target", "arm-none-eabi"});
    draft.program.compilerFlags.emplace_back("-funsigned-char");
  } else if (draft.random.oneIn(2)) {
    cut.twin = "$2 ? (signed char) ($1 | 128) : (unsigned char) ($1 | 128)";
  } else {
    cut = {"(($1 & 15) + 4294967290ul) / 4 > 9 ? -1 : 1", "$2 || ($1 & 15) < 6 ? -1 : 1"};
  }
  draft.cycle += fill("  int $1 = $2;\n", {value, fill(cut, {input, ask(Question::Replays)})});
  const Code test = tested(draft, value + " > 0");
  addIf(draft, test, effect(draft));
}

}  // namespace

std::vector<Part> buildParts(const Draft& draft) {
  const Part target{"sign of char or width of long", addTargetType};
  const Part mock{"two definitions", addMock};
  if (draft.dialect.hasCompileDatabase) {
    const Part macro{"macro from the compile database", addMacroFromTheBuild};
    return {macro, macro, macro, target, mock, {"short enums", addShortEnums}, {"weak function", addWeakFunction}};
  }
  std::vector<Part> parts{{"weak function", addWeakFunction},
                          {"weak constant", addWeakConstant},
                          {"tentative definition", addTentativeDefinition},
                          {"same-named statics", addSameNamedStatics},
                          {"same-named static functions", addSameNamedReaders},
                          {"header under two macros", addHeaderUnderTwoMacros}};
  if (draft.dialect.isHandWritten) parts.insert(parts.end(), {target, target, mock});
  return parts;
}

}  // namespace tecs::soundness::whole
