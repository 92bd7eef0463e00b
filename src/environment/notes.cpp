#include "environment/notes.h"

#include <fmt/format.h>

#include <algorithm>

#include "support/text.h"

namespace tecs::environment {

namespace {

// The report lists every memory, so a note can stop here.
constexpr size_t kMostNamesShown = 8;
constexpr size_t kMostNotesOnWriters = 8;

template <class Names>
std::string listed(const Names& all) {
  const std::vector<std::string> names(all.begin(), all.end());
  const size_t shown = std::min(names.size(), kMostNamesShown);
  const std::string text = fmt::format("{}", fmt::join(names.begin(), names.begin() + shown, ", "));
  return shown == names.size() ? text : fmt::format("{} and {} more", text, names.size() - shown);
}

bool looksLikeAStartUp(const std::string& function) {
  const std::string name = lowered(function);
  const auto isIn = [&](const char* word) { return contains(name, word); };
  return std::ranges::any_of(std::array{"init", "setup", "set_up", "start", "boot", "begin", "config", "elaborat",
                                        "enter", "power", "create", "prepare", "open", "default"},
                             isIn);
}

/// Whether the harness has an argument for each parameter of a function.
bool canBeCalled(const frontend::FunctionInfo& function, const frontend::FunctionInfo& root) {
  const auto isPassedToRoot = [&](const frontend::Parameter& parameter) {
    return parameter.byPointer && std::ranges::any_of(root.parameters, [&](const frontend::Parameter& other) {
             return other.object.declaration == parameter.object.declaration;
           });
  };
  return std::ranges::all_of(function.parameters, isPassedToRoot);
}

}  // namespace

std::vector<std::string> notesOn(sources::Sources& sources, const harness::Root& root, const Environment& environment,
                                 const WrittenBy& writtenBy) {
  std::vector<std::string> notes;
  if (!environment.unreadFiles.empty()) {
    notes.push_back(
        fmt::format("These files could not be read, so proofs let them write every memory that they can reach: {}. "
                    "Give the headers "
                    "that they lack with -I or --source.",
                    listed(environment.unreadFiles)));
  }
  frontend::Code& code = sources.code();
  // A start-up may leave the writing to its helpers.
  std::set<std::string> explained;
  const std::map<std::string, unsigned> started = reachOfAll(sources, root.inits).calls;
  for (const std::string& name : code.functions()) {
    if (writtenBy.empty() || !looksLikeAStartUp(name) || code.function(name)->isStatic) continue;
    const std::map<std::string, unsigned> calls = reachOf(sources, name).calls;
    if (calls.contains(root.name) || started.contains(name)) continue;
    std::set<std::string> written;
    for (const auto& [writer, names] : writtenBy) {
      if (!calls.contains(writer)) continue;
      written.insert(names.begin(), names.end());
      explained.insert(writer);
    }
    if (written.empty()) continue;
    std::vector<std::string> inits = root.inits;
    std::erase_if(inits, [&](const std::string& init) { return calls.contains(init); });
    inits.push_back(name);
    const std::string advice = canBeCalled(*code.function(name), *code.function(root.name))
                                   ? fmt::format("give --init {}", fmt::join(inits, ","))
                                   : "write a function without parameters that calls it, and name that with --init";
    notes.push_back(
        fmt::format("{} looks like a start-up, but no test runs it, so proofs let {} hold anything. If it runs once "
                    "before the first "
                    "cycle, {}.",
                    name, listed(written), advice));
  }
  for (const auto& [writer, names] : writtenBy) {
    if (explained.contains(writer)) continue;
    notes.push_back(fmt::format(
        "{0} also writes {1}, and may run outside the cycle, so proofs let {1} hold anything. If the root's file can "
        "name it, --input lets tests set it.",
        writer, listed(names)));
  }
  if (notes.size() > kMostNotesOnWriters) {
    notes.resize(kMostNotesOnWriters);
    notes.emplace_back(
        "More functions write the cycle's memory. tecs inspect and the report list each memory with its role.");
  }
  std::vector<std::string> calibrations;
  for (const Memory* memory : environment.guesses()) {
    if (memory->role == Role::Calibration && !memory->isOnlyAnOutput) calibrations.push_back(memory->name);
  }
  if (!calibrations.empty() && sources.options.calibrated.empty()) {
    notes.push_back(
        fmt::format("Tests keep these calibrations at their first values, and proofs let them have any: {}. Name them "
                    "with --fixed, "
                    "or let tests change the global ones with --calibrate.",
                    listed(calibrations)));
  }
  return notes;
}

std::string noteOnOtherCallers(const ir::Program& program, const std::map<std::string, std::string>& alsoCalledBy) {
  std::set<std::string> calls;
  for (const ir::Function& function : program.functions) {
    if (function.measured && alsoCalledBy.contains(function.name))
      calls.insert(fmt::format("{} (by {})", function.name, alsoCalledBy.at(function.name)));
  }
  if (calls.empty()) return "";
  return fmt::format(
      "These functions are also called from outside the cycle: {}. What is unreachable from the root may run there.",
      listed(calls));
}

}  // namespace tecs::environment
