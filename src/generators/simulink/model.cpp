#include "generators/simulink/model.h"

#include <algorithm>
#include <map>

#include "generators/conventions.h"
#include "generators/simulink/reading.h"
#include "generators/simulink/schedule.h"
#include "support/text.h"

namespace tecs::generators::simulink {

namespace {

using Path = std::filesystem::path;
using frontend::FunctionInfo;

/// A step is one function, or else an output function and then an update function.
enum class Phase : uint8_t { Step, Output, Update };
constexpr std::array<std::pair<Phase, const char*>, 3> kPhases{
    {{Phase::Step, "step"}, {Phase::Output, "output"}, {Phase::Update, "update"}}};

struct Entry {
  std::string function;
  Phase phase = Phase::Step;
  std::optional<double> taskId;
};

/// A function-call input of the model, or a runnable.
bool isExported(sources::Folder& folder, const FunctionInfo& function) {
  if (isInit(function.name) || function.name.ends_with("_terminate") || function.name.starts_with("Rte_")) return false;
  const Path header = folder.find(function.file.stem().string() + ".h", function.file.parent_path());
  if (header.empty()) return false;
  const std::string_view text = folder.text(header);
  for (const size_t at : placesOf(function.name, text)) {
    const size_t previous = text.rfind(';', at);
    const size_t start = previous == std::string_view::npos ? 0 : previous;
    if (contains(text.substr(start, at - start), "Exported entry point function")) return true;
  }
  return std::ranges::any_of(folder.closure({header}), [&](const Path& file) {
    return file.filename().string().starts_with("Rte_") &&
           !placesOf(function.name, after("Entry point functions", folder.text(file))).empty();
  });
}

std::optional<Entry> entryByComment(Sources& sources, const FunctionInfo& function) {
  const std::string_view heading = headingOf(sources, function);
  for (const auto& [phase, word] : kPhases) {
    if (contains(heading, std::string("Model ") + word + " function"))
      return Entry{function.name, phase, numberAfter("function for TID", heading)};
  }
  if (contains(heading, "Model initialize function") || contains(heading, "Model terminate function") ||
      !isExported(sources.folder, function))
    return std::nullopt;
  return Entry{function.name};
}

/// For code that was generated without comments.
std::optional<Entry> entryByName(const FunctionInfo& function) {
  for (const auto& [phase, word] : kPhases) {
    const std::string start = function.file.stem().string() + "_" + word;
    if (function.name.starts_with(start) &&
        function.name.find_first_not_of("0123456789", start.size()) == std::string::npos)
      return Entry{function.name, phase, numberAfter(start, function.name)};
  }
  return std::nullopt;
}

std::vector<Entry> entriesAmong(Sources& sources, const std::vector<FunctionInfo>& functions) {
  std::vector<Entry> commented;
  std::vector<Entry> named;
  for (const FunctionInfo& function : functions) {
    if (const std::optional<Entry> entry = entryByComment(sources, function)) commented.push_back(*entry);
    if (const std::optional<Entry> entry = entryByName(function)) named.push_back(*entry);
  }
  // Beside functions with numbers, one without only hands its call on to them.
  if (std::ranges::any_of(named, [](const Entry& entry) { return entry.taskId.has_value(); }))
    std::erase_if(named, [](const Entry& entry) { return !entry.taskId; });
  const auto lacksComment = [&](const Entry& entry) {
    return std::ranges::count(commented, entry.function, &Entry::function) == 0;
  };
  std::vector<Entry> entries = commented;
  if (commented.empty() || std::ranges::all_of(named, [](const Entry& entry) { return entry.taskId.has_value(); }))
    std::ranges::copy_if(named, std::back_inserter(entries), lacksComment);
  std::ranges::stable_sort(
      entries, {}, [](const Entry& entry) { return std::tuple(!entry.taskId, entry.taskId.value_or(0), entry.phase); });
  return entries;
}

/// Where neither comments nor the RTE's header name the runnables: the outermost functions that use the RTE.
std::vector<Entry> runnablesAmong(Sources& sources, const std::vector<FunctionInfo>& functions) {
  std::vector<std::string> names;
  for (const FunctionInfo& function : functions) {
    const auto isOfRte = [](const auto& call) { return call.first.starts_with("Rte_"); };
    if (!isInit(function.name) && !function.name.starts_with("Rte_") && function.name != "main" &&
        std::ranges::any_of(reachOf(sources, function.name).calls, isOfRte))
      names.push_back(function.name);
  }
  std::vector<Entry> entries;
  for (const std::string& name : outermost(sources, names)) entries.push_back({name});
  return entries;
}

Model modelOf(Sources& sources, const Path& file, const std::vector<Entry>& entries) {
  Model model{entries.size() == 1 ? entries[0].function : file.stem().string(), file};
  std::vector<Rate> rates;
  for (const Entry& entry : entries) {
    if (entry.phase != Phase::Update || rates.empty() || rates.back().taskId != entry.taskId) {
      rates.push_back({entry.taskId, headingOf(sources, *sources.code().function(entry.function))});
      model.tasks.emplace_back();
    }
    model.tasks.back().functions.push_back(entry.function);
  }
  std::string counting = sources.folder.text(file);
  for (const Path& main : sources.folder.findAll("ert_main.c")) {
    if (contains(sources.folder.text(main), entries[0].function)) counting += sources.folder.text(main);
  }
  const std::vector<Timing> timings = scheduleOf(rates, counting);
  for (size_t i = 0; i < timings.size(); ++i) {
    model.tasks[i].period = timings[i].period;
    model.tasks[i].offset = timings[i].offset;
  }
  return model;
}

}  // namespace

std::vector<std::string> Model::functions() const {
  std::vector<std::string> all;
  for (const harness::Root::Task& task : tasks) all.insert(all.end(), task.functions.begin(), task.functions.end());
  return all;
}

std::string_view headingOf(Sources& sources, const FunctionInfo& function) {
  const std::string_view text = sources.folder.text(function.file);
  size_t line = 0;
  for (unsigned i = 1; i < function.line && line < text.size(); ++i)
    line = std::min(text.find('\n', line), text.size() - 1) + 1;
  size_t start = 0;
  for (const char* ending : {"\n}", "}\n", ";\n"}) {
    if (const size_t at = text.substr(0, line).rfind(ending); at != std::string_view::npos) start = std::max(start, at);
  }
  return text.substr(start, text.find('{', line) - start);
}

std::vector<Model> modelsIn(Sources& sources) {
  sources.prepare({});
  std::map<Path, std::vector<FunctionInfo>> byFile;
  for (const std::string& name : sources.code().functions()) {
    const FunctionInfo& function = *sources.code().function(name);
    if (!function.isStatic && !sources.isImported(function.file)) byFile[function.file].push_back(function);
  }
  std::vector<Model> models;
  for (const auto& [file, functions] : byFile) {
    const std::vector<Entry> entries = entriesAmong(sources, functions);
    const bool hasFirstPhase = std::ranges::any_of(entries, [](const Entry& e) { return e.phase != Phase::Update; });
    if (hasFirstPhase) models.push_back(modelOf(sources, file, entries));
  }
  if (!models.empty() || !sources.folder.hasHeaderWith("Rte_")) return models;
  for (const auto& [file, functions] : byFile) {
    if (const std::vector<Entry> entries = runnablesAmong(sources, functions); !entries.empty())
      models.push_back(modelOf(sources, file, entries));
  }
  return models;
}

}  // namespace tecs::generators::simulink
