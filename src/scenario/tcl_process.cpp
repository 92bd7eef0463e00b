#include "scenario/tcl_process.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <tcl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <span>
#include <utility>

#include "support/error.h"

namespace tecs::scenario {
namespace {

using Words = TclProcess::Words;

constexpr int kWaitMilliseconds = 50;
/// The exit status of a process in which Tcl has given up. It does so when it gets no more memory.
constexpr int kPanicked = 77;
/// The child's end of the channel, after its standard streams.
constexpr int kChildsChannel = 3;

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

// A message is a list of words, of which the first is one of these.
constexpr const char* kEvaluate = "evaluate";  // To the child, with the file and the name to show.
constexpr const char* kResult = "result";      // To the child, with what a call gives.
constexpr const char* kCall = "call";          // From it, with the number of frames, the frames and the words.
constexpr const char* kDone = "done";          // From it. After an error, with the line and the message.

void send(int channel, const Words& message) {
  std::string bytes;
  const auto addSize = [&](uint64_t size) { bytes.append(reinterpret_cast<const char*>(&size), sizeof size); };
  addSize(message.size());
  for (const std::string& word : message) {
    addSize(word.size());
    bytes += word;
  }
  // If the other side has gone, the next receive() shows it.
  for (std::string_view rest = bytes; !rest.empty();) {
    const ssize_t sent = ::send(channel, rest.data(), rest.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) return;
    if (sent > 0) rest.remove_prefix(sent);
  }
}

bool receiveBytes(int channel, void* start, size_t size) {
  for (size_t done = 0; done < size;) {
    const ssize_t got = read(channel, static_cast<char*>(start) + done, size - done);
    if (got == 0 || (got < 0 && errno != EINTR)) return false;
    if (got > 0) done += got;
  }
  return true;
}

/// Empty if the other side has gone.
Words receive(int channel) {
  uint64_t size = 0;
  if (!receiveBytes(channel, &size, sizeof size)) return {};
  Words message(size);
  for (std::string& word : message) {
    if (!receiveBytes(channel, &size, sizeof size)) return {};
    word.resize(size);
    if (!receiveBytes(channel, word.data(), size)) return {};
  }
  return message;
}

// The child's side.

Words evaluateFile(Tcl_Interp* tcl, const std::string& file, const std::string& shownAs) {
  Tcl_SetVar(tcl, "::tecs::script", shownAs.c_str(), TCL_GLOBAL_ONLY);
  Tcl_Obj* path = Tcl_NewStringObj(file.c_str(), -1);
  Tcl_IncrRefCount(path);
  const int status = Tcl_FSEvalFileEx(tcl, path, "utf-8");
  Tcl_DecrRefCount(path);
  if (status == TCL_OK) return {kDone};
  return {kDone, std::to_string(Tcl_GetErrorLine(tcl)), Tcl_GetStringResult(tcl)};
}

/// Evaluates the files that the parent names, until it gives the result of a call.
std::string serve(Tcl_Interp* tcl) {
  for (;;) {
    const Words message = receive(kChildsChannel);
    if (message.empty()) _exit(0);
    if (message[0] == kResult) return message[1];
    send(kChildsChannel, evaluateFile(tcl, message[1], message[2]));
  }
}

/// Its data is the command's name, which a script cannot change by renaming the command.
int callParent(ClientData name, Tcl_Interp* tcl, int count, Tcl_Obj* const* objects) {
  int frameWords = 0;
  Tcl_Obj** frames = nullptr;
  if (Tcl_EvalEx(tcl, "::tecs::frames", -1, 0) == TCL_OK)
    Tcl_ListObjGetElements(nullptr, Tcl_GetObjResult(tcl), &frameWords, &frames);
  Words message{kCall, std::to_string(frameWords / 2)};
  for (Tcl_Obj* word : std::span(frames, frameWords / 2 * 2)) message.emplace_back(Tcl_GetString(word));
  message.push_back(*static_cast<const std::string*>(name));
  for (Tcl_Obj* word : std::span(objects, count).subspan(1)) message.emplace_back(Tcl_GetString(word));
  send(kChildsChannel, message);
  Tcl_SetObjResult(tcl, Tcl_NewStringObj(serve(tcl).c_str(), -1));
  return TCL_OK;
}

[[noreturn]] void onPanic(const char* /*format*/, ...) { _exit(kPanicked); }

/// The child must not hold the parent's files, such as the pipe of a compiler that runs in the background.
void keepOnlyChannel(int channel) {
  dup2(channel, kChildsChannel);
  closefrom(kChildsChannel + 1);
  const int nowhere = open("/dev/null", O_RDWR);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) dup2(nowhere, stream);
}

[[noreturn]] void runAsChild(int channel, Words& commands, rlim_t mostBytes) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  keepOnlyChannel(channel);
  const rlimit memory{mostBytes, mostBytes};
  const rlimit noCore{0, 0};
  // This fails only if the user's own limit is lower still.
  setrlimit(RLIMIT_AS, &memory);
  setrlimit(RLIMIT_CORE, &noCore);
  std::set_new_handler([] { _exit(kPanicked); });
  Tcl_SetPanicProc(onPanic);
  Tcl_FindExecutable(nullptr);
  Tcl_Interp* tcl = Tcl_CreateInterp();
  Tcl_MakeSafe(tcl);
  Tcl_HideCommand(tcl, "interp", "interp");
  for (std::string& name : commands) Tcl_CreateObjCommand(tcl, name.c_str(), callParent, &name, nullptr);
  Tcl_EvalEx(tcl, kPrelude, -1, TCL_EVAL_GLOBAL);
  serve(tcl);
  _exit(0);
}

// The parent's side.

rlim_t addressSpaceInUse() {
  rlim_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  return pages * sysconf(_SC_PAGESIZE);
}

unsigned numberIn(const std::string& word) { return std::strtoul(word.c_str(), nullptr, 10); }

TclProcess::Call callIn(const Words& message) {
  TclProcess::Call call;
  auto next = message.begin() + 2;
  for (unsigned left = numberIn(message[1]); left > 0; --left, next += 2)
    call.frames.emplace_back(next[0], numberIn(next[1]));
  call.words.assign(next, message.end());
  return call;
}

int waitFor(pid_t pid) {
  int status = 0;
  while (waitpid(pid, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

}  // namespace

TclProcess::TclProcess(Host host) : host_(std::move(host)) {
  const rlim_t mostBytes = addressSpaceInUse() + (rlim_t{kMostMebibytes} << 20);
  std::array<int, 2> ends{-1, -1};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0) pid_ = fork();
  if (pid_ == 0) runAsChild(ends[1], host_.commands, mostBytes);
  const std::string why = std::strerror(errno);
  close(ends[1]);
  channel_ = ends[0];
  if (pid_ > 0) return;
  close(channel_);
  throw InputError("cannot start a process for Tcl (" + why + "); try again when the machine is less busy");
}

TclProcess::~TclProcess() {
  close(channel_);
  if (pid_ <= 0) return;
  kill(pid_, SIGKILL);
  waitFor(pid_);
}

std::optional<TclProcess::Error> TclProcess::evaluate(const std::filesystem::path& file,
                                                      const std::filesystem::path& shownAs) {
  send(channel_, {kEvaluate, file, shownAs});
  for (;;) {
    const Words message = awaitMessage();
    if (message[0] == kCall) {
      send(channel_, {kResult, host_.run(callIn(message))});
    } else if (message.size() == 1) {
      return std::nullopt;
    } else {
      return Error{numberIn(message[1]), message[2]};
    }
  }
}

TclProcess::Words TclProcess::awaitMessage() {
  pollfd waiting{channel_, POLLIN, 0};
  do {
    host_.whileWaiting();
  } while (poll(&waiting, 1, kWaitMilliseconds) <= 0);
  Words message = receive(channel_);
  if (message.empty()) explainDeath();
  return message;
}

void TclProcess::explainDeath() {
  const int status = waitFor(std::exchange(pid_, -1));
  if (WIFEXITED(status) && WEXITSTATUS(status) == kPanicked) {
    throw InputError(fmt::format("the script ran out of memory, of which it may have {} MiB; make its data smaller",
                                 kMostMebibytes));
  }
  throw InputError("the script made Tcl crash; look for data or an expression that nests very deeply");
}

}  // namespace tecs::scenario
