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

std::string comment(const std::string& text) {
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
  const auto number = std::ranges::find_if(inputs, [](const Inspection::Port& port) { return port.isNumber && !port.calibration; });
  return fmt::format("{0} >= 0 && {0} <= 1000", number == inputs.end() ? "level" : number->name);
}

std::string entriesFor(const Settings& settings, const std::vector<Inspection::Port>& inputs) {
  const Entry entries[] = {
      {"root", "The operator to test, by C name or model name.", R"("Package::Operator")"},
      {"criterion", "What to cover; also boundary, observable and mutation.",
       R"(["branch", "mcdc", "state", "transition"])"},
      {"assume", "What the plant guarantees of the inputs. Every proof then rests on it.",
       "[" + tomlString(assumptionFor(inputs)) + "]"},
      {"property", "What must hold after every cycle, over inputs and outputs.", R"x(["!(on && dry)"])x"},
      {"include", "Further folders of headers.", R"(["../include"])"},
      {"define", "Macros.", R"(["NAME=1"])"},
      {"source", "C files with the bodies of imported functions.", R"(["../imported.c"])"},
      {"stub", "Imported functions whose results become inputs.", R"(["read_sensor"])"},
      {"init", "The functions that start the program, in order, if tecs cannot tell them.", R"(["setup"])"},
      {"input", "Likewise the inputs: parameters, globals, or fields of either.", R"(["level"])"},
      {"output", "Likewise the outputs.", R"(["on"])"},
      {"compile-commands", "Takes the sources, -I and -D from a build.", R"("../build/compile_commands.json")"},
      {"int-bits", "The width of int on the target: 16 or 32.", "32"},
      {"out", "Where the results go.", R"("../tecs-out")"},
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
      "The command line wins, except that assumptions and properties add up.\n\nGenerator: " +
      inspection.generator + "\nOperators: " + listed(inspection.operators));
  if (!inspection.root) return text + comment("To settle first: " + inspection.error) + entriesFor(settings, {});
  const Inspection::Operator& op = *inspection.root;
  text += comment("Inputs: " + listed(op.inputs) + "\nOutputs: " + listed(op.outputs));
  for (const std::string& note : op.notes) text += comment("Note: " + note);
  Settings withRoot = settings;
  withRoot.shownOptions.try_emplace("root", std::vector{op.name});
  return text + entriesFor(withRoot, op.inputs);
}

}  // namespace tecs::cli
