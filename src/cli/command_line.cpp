// Declares each command and each flag once. tecs.toml takes the same flags, by their long names.

#include "cli/command_line.h"

#include <CLI/CLI.hpp>
#include <iostream>
#include <thread>

#include "cli/commands.h"
#include "cli/config_file.h"
#include "cli/manual.h"
#include "cli/terminal.h"
#include "requirements/files.h"
#include "support/error.h"
#include "support/text.h"
#include "support/version.h"

namespace tecs::cli {
namespace {

namespace fs = std::filesystem;

/// Marks a flag whose value in tecs.toml is relative to that file.
constexpr const char* kPath = "PATH";

template <class T>
CLI::Option* addList(CLI::App& command, const std::string& name, std::vector<T>& values, const std::string& help) {
  return command.add_option(name, values, help)->allow_extra_args(false);
}

/// The words that a flag takes, in the order of the manual, each with its meaning.
template <class T>
using Choices = std::vector<std::pair<std::string, T>>;

template <class T>
CLI::Validator isOneOf(const Choices<T>& choices) {
  std::vector<std::string> words;
  for (const auto& [word, meaning] : choices) words.push_back(word);
  return CLI::IsMember(words);
}

template <class T>
T meaningOf(const std::string& word, const Choices<T>& choices) {
  return std::ranges::find(choices, word, &Choices<T>::value_type::first)->second;
}

template <class T>
CLI::Option* addChoice(CLI::App& command, const std::string& name, T& value, const Choices<T>& choices,
                       const std::string& help) {
  const auto choose = [&value, choices](const std::string& word) { value = meaningOf(word, choices); };
  return command.add_option_function<std::string>(name, choose, help)->check(isOneOf(choices));
}

/// What is chosen replaces the default.
template <class T>
void addChoices(CLI::App& command, const std::string& name, std::set<T>& values, const Choices<T>& choices,
                const std::string& help) {
  const auto choose = [&values, choices](const std::vector<std::string>& words) {
    values.clear();
    for (const std::string& word : words) values.insert(meaningOf(word, choices));
  };
  command.add_option_function<std::vector<std::string>>(name, choose, help)
      ->allow_extra_args(false)
      ->delimiter(',')
      ->check(isOneOf(choices));
}

Choices<coverage::Criterion> criteria() {
  Choices<coverage::Criterion> choices;
  for (const std::string& name : coverage::criterionNames())
    choices.emplace_back(name, *coverage::criterionNamed(name));
  return choices;
}

void addCodeFlags(CLI::App& command, Settings& settings, const char* folder = "CODE") {
  sources::Options& project = settings.code;
  command.add_option(folder, project.folder, "The folder of C, as the generator left it")->required()->type_name("");
  command.add_option("--config", "The tecs.toml to read; by default the one in CODE, else in the current folder")
      ->type_name(kPath);
  command.add_option("--root,--step", settings.root, "The operator, by C name or model name; by default the only root")
      ->type_name("NAME");
  addList(command, "-I,--include", project.includes, "A further folder of headers")->type_name(kPath);
  addList(command, "-D,--define", project.defines, "A macro, as NAME or NAME=VALUE")->type_name("MACRO");
  addList(command, "--source", project.sources, "A C file with imported functions, or a header that is missing")
      ->type_name(kPath);
  addList(command, "--stub", project.stubs, "Imported functions whose results become inputs; NAME* matches several")
      ->delimiter(',')
      ->type_name("NAME");
  addList(command, "--init", project.inits, "The functions that start the program, in order")
      ->delimiter(',')
      ->type_name("NAME");
  addList(command, "--input", project.inputs, "Inputs: parameters of the root, globals, or fields of either")
      ->delimiter(',')
      ->type_name("NAME");
  addList(command, "--output", project.outputs, "Outputs, likewise")->delimiter(',')->type_name("NAME");
  addList(command, "--fixed", project.fixed,
          "Memories and calibrations that nothing outside the cycle changes; NAME* matches several")
      ->delimiter(',')
      ->type_name("NAME");
  addList(command, "--calibrate", project.calibrated,
          "Calibrations to which a test may give another value; NAME* matches several")
      ->delimiter(',')
      ->type_name("NAME");
  command
      .add_option("--compile-commands", project.compileCommands, "A compile_commands.json with the sources, -I and -D")
      ->type_name(kPath);
  command.add_option("--int-bits", project.intBits, "The width of int on the target")
      ->check(CLI::IsMember({16, 32}))
      ->capture_default_str();
  command.add_option("--target", project.target, "The processor that the code is built for, such as arm-none-eabi")
      ->type_name("TRIPLE");
  addChoices(command, "--criterion", settings.criteria, criteria(),
             "What to cover; by default branch, mcdc, state and transition");
  addList(command, "--assume", settings.assumptions,
          "What the inputs always satisfy, such as 'speed >= 0 && t > pre(t)'")
      ->type_name("EXPR");
  addList(command, "--property", settings.properties, "What must hold after every cycle, such as '!(on && dry)'")
      ->type_name("EXPR");
  command.add_option("--requirements", "A CSV or TOML file of requirements, each with an id, a text and a property")
      ->take_all()
      ->type_name(kPath);
  addList(command, "--goal", settings.goals, "A situation that a test must reach, such as 'held(10, brake)'")
      ->type_name("EXPR");
}

void addResultFlags(CLI::App& command, Settings& settings) {
  command.add_option("-o,--out", settings.out, "Where the results go")->type_name(kPath)->capture_default_str();
  command
      .add_option("--fail-under", settings.failUnder, "Exit with 1 if fewer of the objectives are covered or proved")
      ->check(CLI::Range(0.0, 100.0).description(""))
      ->type_name("PERCENT");
}

void addJobsFlag(CLI::App& command, Settings& settings) {
  command.add_option("-j,--jobs", settings.jobs, "Threads; by default one for each core")
      ->check(CLI::Range(1, 1024).description(""));
}

void addRunFlags(CLI::App& command, Settings& settings) {
  addResultFlags(command, settings);
  command.add_option("--time-limit", settings.timeLimit, "Wall seconds for the whole run")
      ->check(CLI::PositiveNumber.description(""))
      ->type_name("SECONDS")
      ->capture_default_str();
  command
      .add_option("--justifications", settings.justifications,
                  "Reviewers' justifications; by default justifications.toml in CODE, else in the current folder")
      ->type_name(kPath);
  command
      .add_option("--run-with", settings.code.runWith,
                  "Run the native replay through this, such as qemu-ppc, with a cross compiler in CC")
      ->type_name("COMMAND");
  addJobsFlag(command, settings);
}

void addFlagsToRunASuite(CLI::App& command, Options& options) {
  Settings& settings = options.settings;
  addCodeFlags(command, settings);
  command.add_option("SUITE", options.input, "A folder of scenarios, a .sss, a .csv, a .stp or a .crf")
      ->required()
      ->type_name("");
  addRunFlags(command, settings);
}

void addSuiteFlags(CLI::App& command, Settings& settings) {
  command.add_option("--seed", settings.seed, "With --jobs 1, the same seed gives the same tests")
      ->capture_default_str();
  command.add_flag_function(
      "--no-minimize", [&settings](int64_t count) { settings.minimize = count <= 0; }, "Keep every test found");
  addChoice(command, "--style", settings.style, {{"packed", Style::Packed}, {"focused", Style::Focused}},
            "The fewest cycles, or one short test for each purpose")
      ->default_str("packed");
  command.add_option("--max-cycles", settings.maxCycles, "The longest test")
      ->check(CLI::Range(1, 1'000'000'000).description(""))
      ->capture_default_str();
  addChoices(command, "--format", settings.formats, {{"sss", Format::Sss}, {"csv", Format::Csv}, {"c", Format::C}},
             "What to write beside .sss");
  command
      .add_option("--tolerance", settings.tolerance, "Write checks on reals with this relative tolerance, such as 1e-6")
      ->type_name("RATIO");
  command.add_flag("--whole-values", settings.wholeValues,
                   "Never set or check a part of a port, which Scade One's importer skips");
  command.add_flag("--fail-on-findings", settings.failOnFindings, "Exit with 1 if a run-time error is found");
}

void addProjectFlags(CLI::App& command, Options& options) {
  command.add_flag("--all", options.all, "Test every operator of the folder as a unit, each into OUT/<operator>");
  const auto readShard = [&options](const std::string& text) {
    results::Shard& shard = options.shard;
    std::istringstream in(text);
    if (!(in >> shard.index) || in.get() != '/' || !(in >> shard.count) || !in.eof() || shard.index == 0 ||
        shard.index > shard.count || shard.count > 1'000'000)
      throw CLI::ValidationError("--shard", "write it as I/N, with I from 1 to N, such as 2/4");
    options.all = true;
  };
  command.add_option_function<std::string>("--shard", readShard, "Like --all, but only share I of N, counted from 1")
      ->type_name("I/N");
}

void addComparingFlags(CLI::App& command, Options& options) {
  Settings& settings = options.settings;
  command.add_option("OLD", options.old.code.folder, "The folder of the earlier version")->required()->type_name("");
  addCodeFlags(command, settings, "NEW");
  command.add_option("--old-root", options.old.root, "The operator in OLD, if it has another name there")
      ->type_name("NAME");
  addRunFlags(command, settings);
  addSuiteFlags(command, settings);
  command.add_flag("--certify", settings.certify, "Also write OUT/certificate, for tecs check");
  command.get_option("--tolerance")
      ->description("Reals are the same if they differ by at most this part, such as 1e-6");
  command.get_option("--fail-under")->description("Exit with 1 if fewer of the outputs are decided");
  command.get_option("--fail-on-findings")->description("Exit with 1 also if only the new version overflows");
  for (const char* flag :
       {"--criterion", "--property", "--requirements", "--goal", "--justifications", "--no-minimize", "--format"})
    command.remove_option(command.get_option(flag));
}

using Action = ExitStatus (*)(const Options&);

std::map<const CLI::App*, Action> addCommands(CLI::App& app, Options& options) {
  Settings& settings = options.settings;
  std::map<const CLI::App*, Action> actions;
  const auto add = [&](const char* name, const char* help, Action action) -> CLI::App& {
    CLI::App* command = app.add_subcommand(name, help)->footer(examplesOf(name));
    actions[command] = action;
    return *command;
  };

  CLI::App& generating = add("generate", "Write a suite and a report", generateCommand);
  addCodeFlags(generating, settings);
  addRunFlags(generating, settings);
  addSuiteFlags(generating, settings);
  addProjectFlags(generating, options);
  addList(generating, "--extend", settings.extend,
          "Write only the tests that this suite lacks; OUT itself keeps its tests")
      ->type_name(kPath);
  generating.add_flag("--prove-errors", settings.proveErrors, "Decide every place where a run-time error could happen");
  generating.add_flag("--certify", settings.certify, "Also write OUT/certificate, for tecs check");
  addChoice(generating, "--engine", settings.engine,
            {{"goal", Engine::Goal}, {"paths", Engine::Paths}, {"fuzz", Engine::Fuzz}}, "How to find tests")
      ->default_str("goal");

  CLI::App& checking =
      add("check", "Confirm the verdicts of a run with --certify, without trusting tecs", checkCommand);
  checking.add_option("CODE", settings.code.folder, "The folder of C that the run was given")
      ->required()
      ->type_name("");
  checking.add_option("OUT", settings.out, "The folder that it wrote")->required()->type_name("");
  checking.add_option("COMPARED", options.input, "After tecs compare, the three folders are OLD, NEW and OUT")
      ->type_name("");
  checking.add_option("--time-limit", settings.timeLimit, "Wall seconds, after which the rest is unconfirmed")
      ->check(CLI::PositiveNumber.description(""))
      ->type_name("SECONDS")
      ->default_str("600");
  addJobsFlag(checking, settings);

  addComparingFlags(
      add("compare", "Prove that two versions give the same outputs, or show where they differ", compareCommand),
      options);

  CLI::App& replaying = add("replay", "Run existing scenarios; give verdicts and coverage", replayCommand);
  addFlagsToRunASuite(replaying, options);
  replaying.add_flag("--update", options.update, "Write copies that expect today's outputs into OUT/updated");

  CLI::App& mutating = add("mutate", "Say which seeded faults a suite catches", mutateCommand);
  addFlagsToRunASuite(mutating, options);

  addCodeFlags(
      add("inspect", "Show operators, ports, state machines and objectives, and what is missing", inspectCommand),
      settings);
  addCodeFlags(add("init", "Write a commented tecs.toml into CODE", initCommand), settings);

  CLI::App& merging = add("merge", "Join the results of several runs into one report", mergeCommand);
  merging.add_option("OUT", options.runs, "Folders that tecs generate wrote")->required()->type_name("");
  addResultFlags(merging, settings);

  CLI::App& driving = add("driver", "Write an analysis driver for KLEE, AFL++ or CBMC", driverCommand);
  addCodeFlags(driving, settings);
  using drivers::Tool;
  addChoice(driving, "--for", options.tool, {{"klee", Tool::Klee}, {"afl", Tool::Afl}, {"cbmc", Tool::Cbmc}},
            "The tool")
      ->required();
  driving.add_option("-o,--out", settings.out, "Where the driver goes")->type_name(kPath)->capture_default_str();

  CLI::App& importing = add("import", "Turn the results of KLEE or AFL++ into a suite", importCommand);
  addCodeFlags(importing, settings);
  importing.add_option("RESULTS", options.input, "The folder that the tool wrote")->required()->type_name("");
  addRunFlags(importing, settings);
  addSuiteFlags(importing, settings);
  return actions;
}

CommandHelp::Flag helpOf(const CLI::Option& option) {
  // CLI11 spells a choice as TEXT:{a,b}.
  const std::vector<std::string> type = split(replaced(option.get_type_name(), "}", "") + ":", ':');
  return {split(option.get_name(false, true), ','), option.get_expected_min() == 0 ? "" : type[0],
          type[1].starts_with('{') ? split(type[1].substr(1), ',') : std::vector<std::string>(),
          option.get_default_str(), option.get_description()};
}

/// Hidden commands, which the installation runs.
void addManuals(CLI::App& app) {
  std::vector<CommandHelp> commands;
  for (const CLI::App* command : app.get_subcommands([](CLI::App*) { return true; })) {
    commands.push_back({command->get_name(), command->get_description()});
    for (const CLI::Option* option : command->get_options()) {
      if (option != command->get_help_ptr()) commands.back().flags.push_back(helpOf(*option));
    }
  }
  app.add_subcommand("man")->group("")->callback(
      [commands, &app] { std::cout << manPage(app.get_description(), commands); });
  app.add_subcommand("completion")->group("")->callback([commands] { std::cout << bashCompletion(commands); });
}

std::vector<std::string> longFlagsOf(const CLI::App& app) {
  std::vector<std::string> names;
  for (const CLI::App* command : app.get_subcommands([](const CLI::App*) { return true; })) {
    for (const CLI::Option* option : command->get_options())
      names.insert(names.end(), option->get_lnames().begin(), option->get_lnames().end());
  }
  return names;
}

/// The file of that name in CODE, else in the current folder. Empty if there is none.
fs::path defaultFile(const char* name, const Settings& settings) {
  std::error_code ignored;
  for (const fs::path& folder : {settings.code.folder, fs::path()}) {
    if (fs::exists(folder / name, ignored)) return folder / name;
  }
  return {};
}

fs::path configFileFor(const CLI::App& command, const Settings& settings) {
  const CLI::Option* flag = command.get_option_no_throw("--config");
  if (flag == nullptr) return {};
  if (flag->count() != 0) return flag->as<std::string>();
  return defaultFile("tecs.toml", settings);
}

/// The command line wins, except that assumptions, properties and goals add up.
void applyConfig(const CLI::App& app, CLI::App& command, const fs::path& file) {
  const std::vector<std::string> known = longFlagsOf(app);
  for (const ConfigEntry& setting : readConfigFile(file)) {
    const std::string flag = (setting.key.size() == 1 ? "-" : "--") + setting.key;
    CLI::Option* option = command.get_option_no_throw(flag);
    if (option == nullptr && std::ranges::find(known, setting.key) == known.end()) {
      throw InputError(file.string(), setting.line,
                       "there is no setting '" + setting.key + "'; the settings are the long flags of tecs --help" +
                           suggestion(setting.key, known));
    }
    if (option == nullptr || setting.values.empty()) continue;
    const bool addsUp = flag == "--assume" || flag == "--property" || flag == "--goal";
    if (option->count() != 0 && !addsUp) continue;
    try {
      for (const std::string& value : setting.values)
        option->add_result(option->get_type_name().starts_with(kPath) ? (file.parent_path() / value).string() : value);
      option->run_callback();
    } catch (const CLI::Error& error) {
      throw InputError(file.string(), setting.line,
                       std::string(error.what()) + "; see tecs " + command.get_name() + " --help");
    }
  }
}

/// Those of tecs.toml, then those of each file that --requirements names.
std::vector<coverage::Requirement> requirementsFor(const CLI::App& command, const fs::path& config) {
  const CLI::Option* flag = command.get_option_no_throw("--requirements");
  if (flag == nullptr) return {};
  std::vector<coverage::Requirement> all;
  if (!config.empty()) all = requirements::readToml(config).requirements;
  for (const std::string& file : flag->results()) {
    const requirements::File read =
        file.ends_with(".toml") ? requirements::readToml(file) : requirements::readCsv(file);
    if (read.requirements.empty())
      throw InputError(file, 0, "it has no [[requirement]]; add one, or name another file");
    for (const std::string& warning : read.warnings) printWarning(warning);
    all.insert(all.end(), read.requirements.begin(), read.requirements.end());
  }
  return all;
}

/// The old version has the same flags as the new one. But it has its own tecs.toml, if there is one.
OldVersion oldVersionOf(int argc, const char* const* argv, const Options& both) {
  const fs::path folder = both.old.code.folder;
  Options own = both;
  std::error_code ignored;
  if (!both.settings.shownOptions.contains("config") && fs::exists(folder / "tecs.toml", ignored)) {
    own = {};
    CLI::App app;
    addCommands(app, own);
    app.parse(argc, argv);
    applyConfig(app, *app.get_subcommands()[0], folder / "tecs.toml");
  }
  OldVersion old{own.settings.code, both.old.root.empty() ? own.settings.root : both.old.root};
  old.code.folder = folder;
  return old;
}

}  // namespace

ExitStatus runCommandLine(int argc, const char* const* argv) {
  Options options;
  Settings& settings = options.settings;
  settings.jobs = std::max(1U, std::thread::hardware_concurrency());
  CLI::App app("Gives each coverage objective of generated control code a short test, or a proof that none exists.",
               "tecs");
  app.set_version_flag("--version", "tecs " + std::string(kVersion));
  app.require_subcommand(1);
  app.footer(examplesOf(""));
  const std::map<const CLI::App*, Action> actions = addCommands(app, options);
  addManuals(app);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? ExitStatus::Done : ExitStatus::BadInput;
  }
  CLI::App& command = *app.get_subcommands()[0];
  if (!actions.contains(&command)) return ExitStatus::Done;
  const fs::path config = configFileFor(command, settings);
  if (!config.empty()) applyConfig(app, command, config);
  settings.requirements = requirementsFor(command, config);
  for (const CLI::Option* option : command.get_options()) {
    if (option->count() != 0 && !option->get_lnames().empty())
      settings.shownOptions[option->get_lnames()[0]] = option->results();
  }
  if (settings.justifications.empty()) settings.justifications = defaultFile("justifications.toml", settings);
  if (command.get_name() == "compare") options.old = oldVersionOf(argc, argv, options);
  return actions.at(&command)(options);
}

}  // namespace tecs::cli
