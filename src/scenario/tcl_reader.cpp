#include "scenario/tcl_reader.h"

#include <fmt/format.h>
#include <tcl.h>

#include <functional>
#include <mutex>

#include "results/text_file.h"
#include "scenario/commands.h"
#include "scenario/suite_paths.h"
#include "scenario/writer.h"
#include "support/error.h"
#include "support/files.h"
#include "support/text.h"

namespace tecs::scenario {

namespace fs = std::filesystem;

namespace {

/// Tcl stops this often, so that Ctrl-C and the time limit are noticed.
constexpr long kSliceMicroseconds = 50'000;
constexpr size_t kDeepestSource = 32;

/// Tcl keeps `min` and `max` in a start-up file, which is not read. `unknown` lets an index stand bare, as in `a[0]`.
/// `tecs::frames` lists the file and line of each caller.
constexpr const char* kPrelude = R"(
namespace eval tecs {}
proc puts args {}
proc tcl::mathfunc::min args { lindex [lsort -real $args] 0 }
proc tcl::mathfunc::max args { lindex [lsort -real $args] end }
proc unknown {name args} {
  if {[string is digit -strict $name] && $args eq {}} { return "\[$name\]" }
  return -code error "there is no command '$name' in a scenario"
}
proc tecs::frames {} {
  set places {}
  for {set level 1} {$level < [info frame]} {incr level} {
    set frame [info frame $level]
    if {[dict exists $frame file]} { lappend places [dict get $frame file] [dict get $frame line] }
  }
  return $places
}
)";

using Words = std::vector<std::string>;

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

}  // namespace

class TclReader::Interpreter {
 public:
  Interpreter(Session& session, fs::path tree) : session_(session), tree_(std::move(tree)) {
    static std::once_flag started;
    std::call_once(started, Tcl_FindExecutable, nullptr);
    tcl_ = Tcl_CreateInterp();
    Tcl_MakeSafe(tcl_);
    // A child interpreter could be freed of the time limit.
    Tcl_HideCommand(tcl_, "interp", "interp");
    for (const std::string& name : commandNames()) {
      define("SSM::" + name, [this, name](const Words& words) { return scenarioCommand(name, words); });
    }
    define("source", [this](const Words& words) { return source(words.back()); });
    define("file", fileCommand);
    Tcl_EvalEx(tcl_, kPrelude, -1, TCL_EVAL_GLOBAL);
    Tcl_LimitAddHandler(tcl_, TCL_LIMIT_TIME, grantTime, this, nullptr);
    Tcl_LimitTypeSet(tcl_, TCL_LIMIT_TIME);
  }
  Interpreter(const Interpreter&) = delete;
  Interpreter& operator=(const Interpreter&) = delete;
  ~Interpreter() { Tcl_DeleteInterp(tcl_); }

  /// Tcl knows lines only of what it reads from a file, so it is given a decoded copy.
  void run(const fs::path& file, const std::string& text) {
    const fs::path copy = fs::weakly_canonical(scratch_.path()) / std::to_string(originals_.size());
    originals_[copy] = file;
    Tcl_SetVar(tcl_, "::tecs::script", fs::absolute(file).c_str(), TCL_GLOBAL_ONLY);
    std::string script = "\n" + text;
    for (const std::string_view directive : {kStubDirective, kCalibrateDirective})
      script = replaced(script, "\n" + std::string(directive), "\nSSM::set ");
    writeFile(copy, "info script $::tecs::script; " + script.substr(1));
    open_.push_back(file);
    grantTime(this, tcl_);
    Tcl_Obj* path = Tcl_NewStringObj(copy.c_str(), -1);
    Tcl_IncrRefCount(path);
    const int status = Tcl_FSEvalFileEx(tcl_, path, "utf-8");
    Tcl_DecrRefCount(path);
    open_.pop_back();
    if (thrown_) std::rethrow_exception(thrown_);
    if (status == TCL_OK) return;
    session_.place() = {file, static_cast<unsigned>(Tcl_GetErrorLine(tcl_))};
    session_.requireTime();
    throw InputError(commentText(Tcl_GetStringResult(tcl_)) + "; correct the script");
  }

 private:
  struct Command {
    Interpreter* owner;
    std::function<std::string(const Words&)> run;
  };

  void define(const std::string& name, std::function<std::string(const Words&)> run) {
    commands_.push_back(std::make_unique<Command>(Command{this, std::move(run)}));
    Tcl_CreateObjCommand(tcl_, name.c_str(), call, commands_.back().get(), nullptr);
  }

  /// An exception must not pass through Tcl, and `catch` must not hide a check that was never made.
  static int call(ClientData data, Tcl_Interp* tcl, int count, Tcl_Obj* const* objects) {
    const Command& command = *static_cast<Command*>(data);
    try {
      Words words;
      for (Tcl_Obj* object : std::span(objects, count)) words.emplace_back(Tcl_GetString(object));
      if (command.owner->thrown_) return TCL_ERROR;
      command.owner->locate();
      Tcl_SetObjResult(tcl, Tcl_NewStringObj(command.run(words).c_str(), -1));
      return TCL_OK;
    } catch (...) {
      command.owner->thrown_ = std::current_exception();
      return TCL_ERROR;
    }
  }

  static void grantTime(ClientData data, Tcl_Interp* tcl) {
    const auto* self = static_cast<Interpreter*>(data);
    Tcl_Time end;
    Tcl_GetTime(&end);
    if (self->thrown_ || self->session_.deadline().expired()) return;
    end.usec += kSliceMicroseconds;
    end.sec += end.usec / 1'000'000;
    end.usec %= 1'000'000;
    Tcl_LimitSetTime(tcl, &end);
  }

  /// The innermost line of the file that is being read, which says more than a line of a library.
  void locate() {
    session_.place() = {open_.back()};
    int count = 0;
    Tcl_Obj** places = nullptr;
    if (Tcl_EvalEx(tcl_, "::tecs::frames", -1, 0) != TCL_OK) return;
    Tcl_ListObjGetElements(nullptr, Tcl_GetObjResult(tcl_), &count, &places);
    for (int i = 0, line = 0; i + 1 < count; i += 2) {
      const auto original = originals_.find(Tcl_GetString(places[i]));
      if (original != originals_.end() && original->second == open_.back() &&
          Tcl_GetIntFromObj(nullptr, places[i + 1], &line) == TCL_OK)
        session_.place().line = line;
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
  Tcl_Interp* tcl_ = nullptr;
  std::vector<std::unique_ptr<Command>> commands_;
  /// By the path of the copy.
  std::map<std::string, fs::path> originals_;
  /// The files being read, the innermost last.
  std::vector<fs::path> open_;
  std::exception_ptr thrown_;
};

TclReader::TclReader(Session& session, const fs::path& tree)
    : interpreter_(std::make_unique<Interpreter>(session, tree)) {}
TclReader::~TclReader() = default;

void TclReader::run(const fs::path& file, const std::string& text) { interpreter_->run(file, text); }

}  // namespace tecs::scenario
