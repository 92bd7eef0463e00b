#include "cli/init.h"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "support/text.h"

namespace tecs::cli {
namespace {

namespace fs = std::filesystem;

constexpr size_t kMostNamesShown = 20;

struct Entry {
  const char* key;
  const char* help;
  /// Shown behind a `#` unless the flag was given.
  std::string example;
};

std::string comment(std::string text) {
  // TOML allows no control character in a comment, and a file's name may have one.
  std::ranges::replace_if(text, [](unsigned char c) { return (c < ' ' && c != '\n') || c == 0x7f; }, ' ');
  return replaced("# " + replaced(text, "\n", "\n# ") + "\n", "# \n", "#\n");
}

std::string tomlString(const std::string& text) {
  std::ostringstream out;
  out << toml::value(text);
  return out.str();
}

std::string listed(std::vector<std::string> names) {
  if (names.size() > kMostNamesShown) {
    const size_t more = names.size() - kMostNamesShown;
    names.resize(kMostNamesShown);
    names.push_back(fmt::format("and {} more", more));
  }
  return names.empty() ? "none" : fmt::format("{}", fmt::join(names, ", "));
}

std::string listed(const std::vector<Inspection::Port>& ports) {
  std::vector<std::string> names;
  for (const Inspection::Port& port : ports) names.push_back(port.name);
  return listed(names);
}

/// The given flag as a value of TOML. Paths become relative to the file.
std::string valueOf(const Settings& settings, const Entry& entry) {
  static const std::set<std::string> kPaths{"include", "source", "compile-commands"};
  std::vector<std::string> values;
  for (const std::string& value : settings.shownOptions.at(entry.key)) {
    values.push_back(
        tomlString(kPaths.contains(entry.key) ? fs::proximate(value, settings.code.folder).string() : value));
  }
  return entry.example.starts_with('[') ? fmt::format("[{}]", fmt::join(values, ", ")) : values.back();
}

/// An assumption on a port of the operator, if one is a number.
std::string assumptionFor(const std::vector<Inspection::Port>& inputs) {
  const auto number =
      std::ranges::find_if(inputs, [](const Inspection::Port& port) { return port.isNumber && !port.calibration; });
  return fmt::format("{0} >= 0 && {0} <= 1000", number == inputs.end() ? "level" : number->name);
}

/// The names of the guessed memories that `isMeant`, as a list of TOML. `otherwise` stands in if there is none.
template <class IsMeant>
std::string guessedMemories(const Inspection::Operator& op, IsMeant isMeant, const std::string& otherwise) {
  std::vector<std::string> names;
  for (const environment::Memory* memory : op.environment.guesses()) {
    if (isMeant(*memory)) names.push_back(tomlString(memory->name));
  }
  if (names.empty()) names.push_back(tomlString(otherwise));
  return fmt::format("[{}]", fmt::join(names, ", "));
}

std::string guessesAsComments(const std::vector<ir::Guess>& guesses) {
  if (guesses.empty()) return "";
  std::string text =
      "\nTests take these guesses for granted, and proofs do not. Confirm below those that you know to be right.";
  for (const ir::Guess& guess : guesses) text += fmt::format("\n  {}  if {}", guess.flag, guess.guess);
  return comment(text);
}

std::string entriesFor(const Settings& settings, const Inspection::Operator& op) {
  const auto isAny = [](const environment::Memory&) { return true; };
  const auto isCalibration = [](const environment::Memory& memory) {
    return memory.role == environment::Role::Calibration;
  };
  const Entry entries[] = {
      {"root", "The operator to test, by C name or model name.", R"("Package::Operator")"},
      {"criterion", "What to cover; also boundary, observable and mutation.",
       R"(["branch", "mcdc", "state", "transition"])"},
      {"assume", "What the plant guarantees of the inputs. Every proof then rests on it.",
       "[" + tomlString(assumptionFor(op.inputs)) + "]"},
      {"property", "What must hold after every cycle, over inputs and outputs.", R"x(["!(on && dry)"])x"},
      {"requirements", "Tables with the columns id, text and property.", R"(["requirements.csv"])"},
      {"include", "Further folders of headers.", R"(["../include"])"},
      {"define", "Macros.", R"(["NAME=1"])"},
      {"source", "C files with the bodies of imported functions.", R"(["../imported.c"])"},
      {"stub", "Imported functions whose results become inputs.", R"(["read_sensor"])"},
      {"init", "The functions that start the program, in order, if tecs cannot tell them.", R"(["setup"])"},
      {"input", "Likewise the inputs: parameters, globals, or fields of either.", R"(["level"])"},
      {"output", "Likewise the outputs.", R"(["on"])"},
      {"fixed",
       "What nothing outside the cycle changes. Proofs then rest on your word, so keep only what you are sure of.",
       guessedMemories(op, isAny, "limit")},
      {"calibrate", "Calibrations to which a test may give another value.", guessedMemories(op, isCalibration, "gain")},
      {"compile-commands", "Takes the sources, -I and -D from a build.", R"("../build/compile_commands.json")"},
      {"int-bits", "The width of int on the target: 16 or 32.", "32"},
      {"target", "The processor that the code is built for.", R"("arm-none-eabi")"},
      {"run-with", "Runs the native replay through this command, with a cross compiler in CC.", R"("qemu-ppc")"},
      {"out", "Where the results go.", R"("../tecs-out")"},
      {"style", "packed gives the fewest cycles, and focused one short test for each purpose.", R"("focused")"},
      {"format", "What to write beside .sss.", R"(["csv", "c"])"},
      {"time-limit", "Wall seconds for the whole run.", "300"},
      {"fail-under", "Exit with 1 if a smaller percentage of the objectives is covered or proved.", "100"}};
  std::string text;
  for (const Entry& entry : entries) {
    const bool given = settings.shownOptions.contains(entry.key);
    text += fmt::format("\n{}{}{} = {}\n", comment(entry.help), given ? "" : "# ", entry.key,
                        given ? valueOf(settings, entry) : entry.example);
  }
  return text;
}

}  // namespace

std::string firstConfig(const Settings& settings, const Inspection& inspection) {
  std::string text = comment(
      "Settings for tecs: any long flag of `tecs generate --help`. Paths are relative to this file.\n"
      "The command line wins, except that assumptions, properties and goals add up.\n\nGenerator: " +
      inspection.generator + "\nOperators: " + listed(inspection.operators));
  if (!inspection.root) return text + comment("To settle first: " + inspection.error) + entriesFor(settings, {});
  const Inspection::Operator& op = *inspection.root;
  text += comment("Inputs: " + listed(op.inputs) + "\nOutputs: " + listed(op.outputs));
  for (const std::string& note : op.notes) text += comment("Note: " + note);
  Settings withRoot = settings;
  withRoot.shownOptions.try_emplace("root", std::vector{op.name});
  return text + guessesAsComments(op.guesses) + entriesFor(withRoot, op);
}

}  // namespace tecs::cli
