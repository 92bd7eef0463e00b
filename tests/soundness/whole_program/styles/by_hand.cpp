// Hand-written C, and the C of eFMI's tools, which tecs knows only by the names of its functions.

#include <array>

#include "soundness/whole_program/decisions.h"
#include "soundness/whole_program/parts.h"
#include "soundness/whole_program/styles.h"

namespace tecs::soundness::whole {
namespace {

/// A list whose items each start with ", ".
Code withoutFirstComma(const Code& list, const Code& ifEmpty) {
  return list.plain.empty() ? ifEmpty : list.plain.substr(2);
}

/// Startup sets a parameter, and Recalibrate derives another from it.
void addDependentParameter(Draft& draft) {
  const int first = draft.anyValue();
  const Variable gain = draft.addState("gain", first);
  const Variable limit = draft.addState("limit", first);
  if (draft.claim("Recalibrate")) {
    draft.prototypes += "void Recalibrate(Block *ctx);\n";
    draft.add(draft.dialect.cycleFile,
              fill("void Recalibrate(Block *ctx) { $1 = $2 ^ 3; }", {limit.inCycle, gain.inCycle}));
    draft.addAction(When::BetweenCycles, limit.cell, "Recalibrate(&ctx);");
  }
  observe(draft, {limit.inCycle, first});
}

}  // namespace

void writeByHand(Draft& draft) {
  Random& random = draft.random;
  const Place context{"context", "ctx->", "ctx."};
  const Place globals{"globals", "", ""};
  const Place parameters{"parameters", "", ""};
  const Place pointers{"pointers", "*", ""};
  const Place statics{"statics", "", "", "plant.c"};
  const bool hasContext = random.oneIn(2);
  Dialect& dialect = draft.dialect;
  dialect = {.cycleFile = "plant.c",
             .header = "plant.h",
             .integers = {"int", "short", "unsigned char"},
             .boolean = "_Bool",
             .inputs = random.oneIn(2) ? parameters
                       : hasContext    ? context
                                       : globals,
             .outputs = random.oneIn(2) ? pointers
                        : hasContext    ? context
                                        : globals,
             .state = hasContext        ? context
                      : random.oneIn(3) ? globals
                                        : statics,
             .isHandWritten = true,
             .context = hasContext ? "Plant" : "",
             .initFunction = "plant_init",
             .hasCompileDatabase = random.oneIn(5)};
  dialect.machine.place = dialect.state;
  draft.program.style = hasContext ? "by hand, with a context" : "by hand, with globals";
  if (random.oneIn(2)) draft.addFlags({"--root", "plant_step"});
  // The context would be empty if every part with a field were left out.
  if (hasContext) draft.addState("mark", 1);
  if (hasContext) draft.mainDeclarations += "static Plant ctx;\n";
  addParts(draft);

  const Code declared = hasContext ? ", Plant *ctx" : "";
  const Code passed = hasContext ? ", &ctx" : "";
  const Code formals = declared + draft.list("parameters", ", $1 $2") + draft.list("pointers", ", $1 *$2");
  const Code actuals = passed + draft.list("parameters", ", $2") + draft.list("pointers", ", &$2");
  const Code init = fill("void plant_init($1)", {withoutFirstComma(declared, "void")});
  const Code step = fill("void plant_step($1)", {withoutFirstComma(formals, "void")});
  const Code type = hasContext ? "typedef struct {\n" + draft.list("context", "  $1 $2;\n") + "} Plant;\n" : "";
  draft.setFile("plant.h", draft.types + type + draft.list("globals", "extern $1 $2;\n") + draft.prototypes +
                               fill("$1;\n$2;\n", {init, step}));
  draft.setFile("plant.c", "#include \"plant.h\"\n" + draft.list("globals", "$1 $2;\n") +
                               draft.list("statics", "static $1 $2;\n") + draft.cycleFileTop() +
                               fill("$1 {\n$2}\n$3 {\n$4}\n", {init, draft.init, step, draft.cycle}));
  draft.mainDeclarations += draft.list("parameters", "static $1 $2;\n") + draft.list("pointers", "static $1 $2;\n");
  draft.startUp += fill("  plant_init($1);\n", {withoutFirstComma(passed, "")});
  draft.step = fill("    plant_step($1);\n", {withoutFirstComma(actuals, "")});
}

void writeEfmi(Draft& draft) {
  const Place block{"block", "ctx->", "ctx."};
  const bool isWrapped = draft.random.oneIn(2);
  const std::string suffix = isWrapped ? "_H4f1c9" : "";
  draft.program.style = "eFMI";
  draft.dialect = {.cycleFile = "block.c",
                   .header = "block.h",
                   .integers = {"int", "short"},
                   .boolean = "_Bool",
                   .inputs = block,
                   .outputs = block,
                   .state = block,
                   .machine = {block}};
  draft.mainDeclarations += "static Block ctx;\n";
  draft.addFlags({"--root", "DoStep" + suffix});
  addParts(draft, {{"dependent parameter", addDependentParameter}});

  const std::map<std::string, Code> names{{"types", draft.types},
                                          {"fields", draft.list("block", "  $1 $2;\n")},
                                          {"prototypes", draft.prototypes},
                                          {"top", draft.cycleFileTop()},
                                          {"init", draft.init},
                                          {"cycle", draft.cycle},
                                          {"suffix", suffix},
                                          {"linkage", isWrapped ? "static " : ""}};
  draft.setFile("block.h", fillNames(R"($types
typedef struct {
$fields} Block;
$prototypes
void Startup$suffix(Block *ctx);
void DoStep$suffix(Block *ctx);
)",
                                     names));
  const Code wrappers =
      "void Startup$suffix(Block *ctx) { Startup(ctx); }\nvoid DoStep$suffix(Block *ctx) { DoStep(ctx); }\n";
  draft.setFile("block.c", fillNames(R"(#include "block.h"
$top
$linkage
void Startup(Block *ctx) {
$init}
$linkage
void DoStep(Block *ctx) {
$cycle}
)" + (isWrapped ? wrappers : ""),
                                     names));
  draft.startUp += "  Startup" + suffix + "(&ctx);\n";
  draft.step = "    DoStep" + suffix + "(&ctx);\n";
}

}  // namespace tecs::soundness::whole
