#include "scenario/update.h"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "results/text_file.h"
#include "scenario/commands.h"
#include "scenario/procedure.h"
#include "scenario/suite_paths.h"
#include "scenario/writer.h"
#include "support/files.h"
#include "support/text.h"

namespace tecs::scenario {

namespace fs = std::filesystem;

namespace {

fs::path fullPath(const fs::path& path) { return fs::absolute(path).lexically_normal(); }

std::string withLineEndsOf(std::string_view original, std::string text) {
  if (!contains(original, "\r")) return text;
  return replaced(std::move(text), "\n", "\r\n");
}

/// `corrections` are by offset. The file keeps its line ends.
std::string corrected(const fs::path& file, const std::map<size_t, const Correction*>& corrections) {
  std::string bytes = readFile(file);
  if (corrections.empty()) return bytes;
  const std::string text = results::readText(file);
  std::string result;
  size_t done = 0;
  for (const auto& [offset, correction] : corrections) {
    result.append(text, done, offset - done).append(correction->text);
    done = offset + correction->length;
  }
  result.append(text, done);
  return withLineEndsOf(bytes, std::move(result));
}

class Updater {
 public:
  Updater(const Suite& suite, std::span<const Replayed> tests) : tree_(fullPath(suite.tree / "")), base_(tree_) {
    for (const Replayed& test : tests) {
      for (const fs::path& file : test.filesRead) corrections_[fullPath(file)];
      for (const fs::path& file : test.record.files) corrections_[fullPath(file)];
      for (const fs::path& file : test.record.files) ++uses_[fullPath(file)];
      if (!test.record.procedure.empty()) corrections_[fullPath(test.record.procedure)];
      for (const Correction& each : test.corrections) corrections_[fullPath(each.file)].emplace(each.offset, &each);
    }
    for (const auto& [file, corrections] : corrections_) {
      while (*file.lexically_relative(base_).begin() == "..") base_ = base_.parent_path();
    }
    for (const auto& [file, corrections] : corrections_) {
      update_.files[nameOf(file)] = corrected(file, corrections);
      writeFile(trial_.path() / nameOf(file), update_.files[nameOf(file)]);
    }
  }

  /// A sustained check, or a file that two tests share, may now need two values in one place.
  bool isMended(const Replayed& test, concrete::Runner& runner, const Deadline& deadline) const {
    Suite copy{trial_.path() / nameOf(tree_), {test.record}};
    for (fs::path& file : copy.records[0].files) file = trial_.path() / nameOf(file);
    const std::vector<Replayed> again = replaySuite(copy, runner, {}, deadline);
    requireReadable(again);
    return again[0].whole == test.whole &&
           std::ranges::all_of(again[0].verdict.failures, &std::string::empty, &results::Failure::name);
  }

  /// A test that tecs wrote checks every output anyway, so only its checks need to be written anew.
  bool recheck(const Replayed& test, concrete::Runner& runner) {
    const fs::path file = fullPath(test.record.files[0]);
    if (test.record.files.size() != 1 || uses_[file] != 1 || extensionOf(file) != ".sss") return false;
    const std::string text = results::readText(file);
    if (operatorInTitle(file, text).empty() || !isPlainScenario(text) || contains(text, "\\\n")) return false;
    std::ostringstream out;
    writeRechecked(out, text, test.whole, runner);
    update_.files[nameOf(file)] = withLineEndsOf(readFile(file), std::move(out).str());
    update_.rewritten.push_back(test.record.name);
    return true;
  }

  void rewrite(const Replayed& test, concrete::Runner& runner) {
    const Record& record = test.record;
    fs::path file = fullPath(record.files.back());
    if (!record.procedure.empty() && (record.files.size() > 1 || uses_[file] > 1)) {
      const fs::path procedure = fullPath(record.procedure);
      file = procedure.parent_path() / fmt::format("{}_record_{}.sss", procedure.stem().string(), record.index + 1);
      while (update_.files.contains(nameOf(file))) file.replace_filename("new_" + file.filename().string());
      redirected_[procedure][record.index] = file.filename();
    }
    const ScenarioStyle style{.heading = {record.name + ", written anew with the same inputs",
                                          "Expected outputs are what the code does today, not what it should do."}};
    std::ostringstream out;
    (extensionOf(file) == ".csv" ? writeCsv : writeSss)(out, test.whole, runner, style);
    update_.files[nameOf(file)] = std::move(out).str();
    update_.rewritten.push_back(record.name);
  }

  Update finish() {
    for (const auto& [procedure, scenarios] : redirected_)
      update_.files[nameOf(procedure)] = procedureWith(procedure, scenarios);
    return std::move(update_);
  }

 private:
  fs::path nameOf(const fs::path& file) const { return fullPath(file).lexically_relative(base_); }

  fs::path tree_;
  /// The folder that holds every file; a procedure may reach outside its own.
  fs::path base_;
  ScratchFolder trial_;
  std::map<fs::path, std::map<size_t, const Correction*>> corrections_;
  std::map<fs::path, unsigned> uses_;
  std::map<fs::path, std::map<size_t, std::string>> redirected_;
  Update update_;
};

}  // namespace

Update updated(const Suite& suite, std::span<const Replayed> tests, concrete::Runner& runner,
               const Deadline& deadline) {
  Updater updater(suite, tests);
  for (const Replayed& test : tests) {
    // Writing a test anew would drop what follows a cycle that does not complete.
    if (test.record.files.empty() || !test.ending.completed() || updater.isMended(test, runner, deadline)) continue;
    if (!updater.recheck(test, runner)) updater.rewrite(test, runner);
  }
  return updater.finish();
}

}  // namespace tecs::scenario
