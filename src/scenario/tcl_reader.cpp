#include "scenario/tcl_reader.h"

#include <fmt/format.h>

#include "results/text_file.h"
#include "scenario/commands.h"
#include "scenario/suite_paths.h"
#include "scenario/tcl_process.h"
#include "scenario/writer.h"
#include "support/error.h"
#include "support/files.h"
#include "support/text.h"

namespace tecs::scenario {
namespace {

namespace fs = std::filesystem;
using Words = TclProcess::Words;

constexpr size_t kDeepestSource = 32;
constexpr std::string_view kPrefix = "SSM::";

/// The part of Tcl's `file` that only works on names.
std::string fileCommand(const Words& words) {
  const std::string what = words.size() > 2 ? words[1] : "";
  fs::path path = words.back();
  if (what == "dirname") return path.has_parent_path() ? path.parent_path() : ".";
  if (what == "tail") return path.filename();
  if (what == "extension") return path.extension();
  if (what == "rootname") return path.replace_extension();
  if (what == "normalize" || what == "nativename") return path.lexically_normal();
  if (what != "join")
    throw InputError("a scenario may use 'file' only on names: dirname, join, normalize, tail, rootname");
  path.clear();
  for (const std::string& part : std::span(words).subspan(2)) path /= part;
  return path;
}

Words suppliedCommands() {
  Words commands{"source", "file"};
  for (const std::string& name : commandNames()) commands.push_back(std::string(kPrefix) + name);
  return commands;
}

}  // namespace

class TclReader::Interpreter {
 public:
  Interpreter(Session& session, fs::path tree) : session_(session), tree_(std::move(tree)) {}

  /// Tcl knows lines only of what it reads from a file, so it is given a decoded copy.
  void run(const fs::path& file, const std::string& text) {
    const fs::path copy = fs::weakly_canonical(scratch_.path()) / std::to_string(originals_.size());
    originals_[copy] = file;
    std::string script = "\n" + text;
    for (const std::string_view directive : {kStubDirective, kCalibrateDirective})
      script = replaced(script, "\n" + std::string(directive), "\nSSM::set ");
    writeFile(copy, "info script $::tecs::script; " + script.substr(1));
    open_.push_back(file);
    const std::optional<TclProcess::Error> error = process_.evaluate(copy, fs::absolute(file));
    open_.pop_back();
    if (!error) return;
    session_.place() = {file, error->line};
    throw InputError(commentText(error->message) + "; correct the script");
  }

 private:
  /// What this throws ends the script, so `catch` cannot hide a check that was never made.
  std::string answer(const TclProcess::Call& call) {
    locate(call);
    const std::string& name = call.words[0];
    if (name == "file") return fileCommand(call.words);
    if (name == "source") return source(call.words.back());
    return scenarioCommand(name.substr(kPrefix.size()), call.words);
  }

  /// The innermost line of the file that is being read, which says more than a line of a library.
  void locate(const TclProcess::Call& call) {
    session_.place() = {open_.back()};
    for (const auto& [copy, line] : call.frames) {
      const auto original = originals_.find(copy);
      if (original != originals_.end() && original->second == open_.back()) session_.place().line = line;
    }
  }

  /// Tcl has split an unbraced tuple into words, so they are joined again.
  std::string scenarioCommand(const std::string& name, Words words) {
    if (words.size() > 1 && name != "set_tolerance") words[1] = "{" + words[1] + "}";
    return runCommand(name, fmt::format("{}", fmt::join(std::span(words).subspan(1), " ")), session_);
  }

  std::string source(const std::string& written) {
    fs::path file = fileMeantBy(open_.back().parent_path(), written);
    if (std::error_code ignored; !fs::exists(file, ignored) && fs::exists(fileMeantBy(tree_, written), ignored))
      file = fileMeantBy(tree_, written);
    if (!liesIn(file, tree_)) {
      throw InputError(fmt::format("{} lies outside {}; move it there, or replay a folder that holds both",
                                   inQuotes(written), tree_.string()));
    }
    if (open_.size() > kDeepestSource) throw InputError("scripts source each other without end; break the circle");
    const std::string text = results::readText(file);
    session_.enter(file, {});
    run(file, text);
    return "";
  }

  Session& session_;
  fs::path tree_;
  ScratchFolder scratch_;
  /// By the path of the copy.
  std::map<std::string, fs::path> originals_;
  /// The files being read, the innermost last.
  std::vector<fs::path> open_;
  TclProcess process_{{.commands = suppliedCommands(),
                       .run = [this](const TclProcess::Call& call) { return answer(call); },
                       .whileWaiting = [this] { session_.requireTime(); }}};
};

TclReader::TclReader(Session& session, const fs::path& tree)
    : interpreter_(std::make_unique<Interpreter>(session, tree)) {}
TclReader::~TclReader() = default;

void TclReader::run(const fs::path& file, const std::string& text) { interpreter_->run(file, text); }

}  // namespace tecs::scenario
