#include "cli/manual.h"

#include <fmt/format.h>

#include <algorithm>

#include "support/text.h"
#include "support/version.h"

namespace tecs::cli {
namespace {

constexpr std::string_view kExamples[] = {
    "tecs generate KCG",
    "tecs generate KCG --root Hyd::Pump --assume 'level >= 0' --property '!(on && dry)'",
    "tecs generate KCG --criterion branch,mcdc --format csv --time-limit 60 --fail-under 100",
    "tecs generate KCG --all --shard 1/4 -o out-1",
    "tecs generate KCG --extend Tests/Pump.stp",
    "tecs generate KCG --prove-errors --fail-on-findings",
    "tecs generate KCG --certify",
    "tecs check KCG tecs-out",
    "tecs check KCG-1.0 KCG tecs-out",
    "tecs compare KCG-1.0 KCG",
    "tecs compare KCG-debug KCG --root Hyd::Pump --tolerance 1e-9 --certify",
    "tecs inspect KCG",
    "tecs inspect KCG --root Hyd::Pump --criterion mcdc",
    "tecs replay KCG tecs-out/tests -o replayed",
    "tecs replay KCG Tests/Pump.stp --fail-under 90",
    "tecs replay KCG Tests --update",
    "tecs mutate KCG tecs-out/tests -o mutated",
    "tecs driver KCG --for klee -o driver",
    "tecs import KCG klee-last",
    "tecs init KCG",
    "tecs init src --root control_step",
    "tecs merge out-1 out-2 out-3 out-4 -o tecs-out",
};

std::vector<std::string_view> examplesFor(const std::string& command) {
  std::vector<std::string_view> examples;
  std::ranges::copy_if(kExamples, std::back_inserter(examples),
                       [&](std::string_view example) { return example.starts_with("tecs " + command + " "); });
  return examples;
}

std::string roff(std::string_view text) {
  return "\\&" + replaced(replaced(replaced(std::string(text), "\\", "\\e"), "-", "\\-"), "'", "\\(aq");
}

std::string manEntry(const CommandHelp::Flag& flag) {
  const std::string value = flag.choices.empty() ? flag.value : fmt::format("{}", fmt::join(flag.choices, "|"));
  return fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}.{}\n", roff(fmt::format("{}", fmt::join(flag.names, ", "))),
                     roff(flag.byPosition() ? "" : value), roff(flag.help),
                     flag.byDefault.empty() ? "" : " Default: " + roff(flag.byDefault) + ".");
}

/// Flags that an earlier command has explained are only named.
std::string manSection(const CommandHelp& command, std::vector<CommandHelp::Flag>& explained) {
  std::string usage = "tecs " + command.name;
  std::string entries;
  std::vector<std::string> repeated;
  for (const CommandHelp::Flag& flag : command.flags) {
    if (flag.byPosition()) usage += " " + flag.names[0];
    if (std::ranges::find(explained, flag) == explained.end()) {
      entries += manEntry(explained.emplace_back(flag));
    } else if (!flag.byPosition()) {
      repeated.push_back(flag.names.back());
    }
  }
  std::string text = fmt::format(".SS {}\n{}.\n{}", roff(usage), roff(command.help), entries);
  if (!repeated.empty()) text += ".PP\n" + roff(fmt::format("As above: {}.", fmt::join(repeated, ", "))) + "\n";
  text += ".PP\n.EX\n";
  for (const std::string_view example : examplesFor(command.name)) text += roff(example) + "\n";
  return text + ".EE\n";
}

constexpr std::string_view kManEnd = R"(.SH FILES
.TP
.I tecs.toml
Any flag, by its long name. Read from CODE, else from the current folder.
.TP
.I OUT/tests/*.sss\fR, \fPOUT/findings/*.sss
The tests, and the witnesses of run-time errors and violated properties.
.TP
.I OUT/report.json\fR, \fPOUT/report.html
The verdict on each objective.
.TP
.I OUT/trace.csv
With requirements: the verdict on each, its tests, and the code that they reach.
.SH ENVIRONMENT
.TP
.B CC
The compiler that checks each test on your C. Default: cc.
.TP
.B XDG_CACHE_HOME
Compiled code is kept in its folder tecs. Default: ~/.cache.
.TP
.B NO_COLOR
Turns colour off.
.SH EXIT STATUS
0: done. 1: done, and a check failed, a property is violated or \-\-fail\-under was missed.
2: bad usage or input. 3: a fault of tecs itself.
.SH SEE ALSO
The manual, in share/doc/tecs of the installation.
)";

constexpr std::string_view kCompletion = R"(# Completion for tecs, written by `tecs completion`.
_tecs() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words=""
  if ((COMP_CWORD == 1)); then
    words="{} --help --version"
  elif [[ $word == -* ]]; then
    case ${{COMP_WORDS[1]}} in
{}    esac
  else
    case ${{COMP_WORDS[1]}}${{COMP_WORDS[COMP_CWORD - 1]}} in
{}    esac
  fi
  local earlier=${{word%"${{word##*,}}"}}
  mapfile -t COMPREPLY < <(compgen -P "$earlier" -W "$words" -- "${{word##*,}}")
}}
complete -o default -F _tecs tecs
)";

}  // namespace

std::string examplesOf(const std::string& command) {
  const std::vector<std::string_view> examples =
      command.empty() ? std::vector{kExamples[0], kExamples[1], examplesFor("inspect")[0]} : examplesFor(command);
  return examples.empty() ? "" : fmt::format("Examples:\n  {}", fmt::join(examples, "\n  "));
}

std::string manPage(const std::string& description, const std::vector<CommandHelp>& commands) {
  std::string page = fmt::format(
      ".TH TECS 1 \"\" \"tecs {}\"\n.nh\n.ad l\n.SH NAME\ntecs \\- generate tests for control software\n.SH SYNOPSIS\n"
      ".B tecs\n.I COMMAND\n[\\fIFLAG\\fR...]\n.SH DESCRIPTION\n{}\n.SH COMMANDS\n",
      kVersion, roff(description));
  std::vector<CommandHelp::Flag> explained;
  for (const CommandHelp& command : commands) page += manSection(command, explained);
  return page + std::string(kManEnd);
}

std::string bashCompletion(const std::vector<CommandHelp>& commands) {
  std::vector<std::string> names;
  std::string flagCases;
  std::string valueCases;
  for (const CommandHelp& command : commands) {
    names.push_back(command.name);
    std::vector<std::string> flags{"--help"};
    for (const CommandHelp::Flag& flag : command.flags) {
      if (flag.byPosition()) continue;
      flags.insert(flags.end(), flag.names.begin(), flag.names.end());
      if (!flag.choices.empty())
        valueCases +=
            fmt::format("      {}{}) words=\"{}\" ;;\n", command.name, flag.names.back(), fmt::join(flag.choices, " "));
    }
    flagCases += fmt::format("      {}) words=\"{}\" ;;\n", command.name, fmt::join(flags, " "));
  }
  return fmt::format(kCompletion, fmt::join(names, " "), flagCases, valueCases);
}

}  // namespace tecs::cli
