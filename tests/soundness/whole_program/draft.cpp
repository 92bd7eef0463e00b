#include "soundness/whole_program/draft.h"

#include <array>
#include <utility>

#include "soundness/whole_program/compile_database.h"
#include "support/text.h"

namespace tecs::soundness::whole {

Code ask(Question question, size_t cell) {
  return fill("oracle.ask(oracle.tester, $1, $2)", {static_cast<int>(question), cell});
}

Draft::Draft(uint64_t seed, std::set<unsigned> partsLeftOut)
    : random(seed),
      program{.seed = seed},
      mainIsInFolder(random.oneIn(3)),
      boardFile(random.pick(std::array{"board.c", "wiring.c", "hal/board.c"})),
      driverFile(random.pick(std::array{"adc.c", "uart.c"})),
      partsLeftOut_(std::move(partsLeftOut)) {}

bool Draft::beginPart(const std::string& name) {
  random = Random(hashCombine(program.seed, ++part_));
  if (partsLeftOut_.contains(part_)) return false;
  program.parts[part_] = name;
  return true;
}

size_t Draft::addCell(const std::string& path, const std::string& file) {
  program.cells.push_back({path, file});
  return program.cells.size() - 1;
}

Variable Draft::addVariable(const Place& place, const std::string& type, const std::string& name,
                            const std::string& member) {
  containers_[place.container].push_back({type, name});
  const std::string outside = place.outside + name + member;
  return {name, place.inCycle + name + member, outside, addCell(outside, place.file)};
}

Variable Draft::addInput(const Place& place, const std::string& type, const std::string& name, int largest) {
  Variable input = addVariable(place, type, name);
  const Code value = fill("board_value() % $1", {largest + 1});
  addAction(When::BetweenCycles, input.cell, fill(dialect.setInput, {input.outside, name, value}));
  return input;
}

Variable Draft::addState(const std::string& stem, int first) {
  Variable state = addVariable(dialect.state, dialect.integers[0], named(stem));
  init += fill("  $1 = $2;\n", {state.inCycle, first});
  return state;
}

Code Draft::list(const std::string& container, const Code& pattern) const {
  Code code;
  if (!containers_.contains(container)) return code;
  for (const auto& [type, name] : containers_.at(container)) code += fill(pattern, {type, name});
  return code;
}

size_t Draft::addMark(const std::string& kind, const std::string& label) {
  program.marks.push_back({kind, label, program.parts.contains(part_) ? program.parts[part_] : program.style});
  return program.marks.size() - 1;
}

void Draft::addAction(When when, size_t cell, const Code& statement) {
  const Code action = fill("    if ($1) { $2 }\n", {Code("board_event()", ask(Question::Acts, cell).twin), statement});
  const Code shown = statement.plain.empty() ? twinOnly(action) : action;
  actions_[when] += shown;
  if (when == When::AtAnyTime) actions_[When::BetweenCycles] += shown;
}

void Draft::add(const std::string& file, const Code& code) { additions_[file] += code + "\n"; }

Code Draft::cycleFileTop() const {
  return additions_.contains(dialect.cycleFile) ? additions_.at(dialect.cycleFile) : Code();
}

void Draft::addFlags(const std::vector<std::string>& flags) {
  program.flags.insert(program.flags.end(), flags.begin(), flags.end());
}

Code Draft::mainText() {
  Code property;
  if (!warningPart.empty()) {
    addFlags({"--property", dialect.outputPort + warning.name + " == 0"});
    const size_t mark = addMark("property", warning.name);
    program.marks[mark].part = warningPart;
    property = twinOnly(fill("    if ($1 != 0) marks[$2] = 1;\n", {warning.outside, mark}));
  }
  const Code board("int board_wait(void);\nint board_event(void);\nint board_value(void);\n",
                   "struct oracle oracle;\n");
  const Code interrupt = twinOnly("void oracle_interrupt(void) {\n" + actions_[When::AtAnyTime] + "}\n");
  return fill("#include \"$1\"\n", {dialect.header}) + (boardTypes.plain.empty() ? "" : "#include \"board.h\"\n") +
         board + mainDeclarations + interrupt + "int main(void) {\n" + actions_[When::BeforeStartUp] + startUp +
         fill("  while ($1) {\n", {Code("board_wait()", ask(Question::GoesOn).twin)}) + actions_[When::BetweenCycles] +
         step + property + "  }\n  return 0;\n}\n";
}

void Draft::addHandWrittenFiles() {
  if (!boardTypes.plain.empty()) files_["board.h"] = "#ifndef BOARD_H\n#define BOARD_H\n" + boardTypes + "#endif\n";
  for (const auto& [file, code] : additions_) {
    if (file == dialect.cycleFile) continue;
    const Code up = contains(file, "/") ? "../" : "";
    Code includes;
    if (dialect.isHandWritten) includes += fill("#include \"$1$2\"\n", {up, dialect.header});
    if (!boardTypes.plain.empty()) includes += fill("#include \"$1board.h\"\n", {up});
    files_[file] = includes + code;
  }
  if (dialect.isHandWritten && !boardTypes.plain.empty())
    files_[dialect.cycleFile] = "#include \"board.h\"\n" + files_[dialect.cycleFile];
}

std::string Draft::withoutAnchors(const std::string& file, const std::string& text) {
  std::string bare;
  bool isAnchor = false;
  for (const std::string& piece : split(text, '@')) {
    if (std::exchange(isAnchor, !isAnchor)) {
      Mark& mark = program.marks.at(std::stoul(piece));
      mark.file = file;
      mark.line = 1 + countOf(bare, "\n");
    } else {
      bare += piece;
    }
  }
  return bare;
}

Program Draft::finish() {
  addHandWrittenFiles();
  files_[kMainFile] = mainIsInFolder ? mainText() : twinOnly(mainText());
  for (size_t i = 0; i < program.cells.size(); ++i) {
    const auto& [path, file] = program.cells[i];
    if (!file.empty()) files_.at(file) += twinOnly(fill("CELL($1, $2)\n", {i, path}));
  }
  std::vector<std::string> built;
  for (const auto& [file, code] : files_) {
    if (!code.plain.empty()) program.folder[file] = withoutAnchors(file, code.plain);
    if (!code.twin.empty()) program.twins[file] = code.twin;
    if (!code.plain.empty() && !code.twin.empty() && file.ends_with(".c")) built.push_back(file);
  }
  if (dialect.hasCompileDatabase) program.folder.merge(compileDatabase(built, buildFlags, mixBits(program.seed)));
  program.compilerFlags.insert(program.compilerFlags.end(), buildFlags.begin(), buildFlags.end());
  return std::move(program);
}

}  // namespace tecs::soundness::whole
