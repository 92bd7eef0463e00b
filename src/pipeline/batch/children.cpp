#include "pipeline/batch/children.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <fstream>

#include "support/error.h"

namespace tecs::pipeline {
namespace {

constexpr int kSuperviseMilliseconds = 200;
constexpr double kMostOfMemory = 0.8;

/// Unlike a second Ctrl-C, this can be sent again and again.
extern "C" void onRequestToStop(int) { Deadline::interrupt(); }

/// Pages in memory, but for those of files.
long pagesOf(pid_t pid) {
  long size = 0;
  long resident = 0;
  long ofFiles = 0;
  std::ifstream("/proc/" + std::to_string(pid) + "/statm") >> size >> resident >> ofFiles;
  return resident - ofFiles;
}

/// Only the child gets a handler for the request to stop. The signal is held back until it has one.
pid_t forkWithHandler() {
  sigset_t request;
  sigset_t before;
  sigemptyset(&request);
  sigaddset(&request, SIGUSR1);
  pthread_sigmask(SIG_BLOCK, &request, &before);
  const pid_t pid = fork();
  const int error = errno;
  if (pid == 0) static_cast<void>(std::signal(SIGUSR1, onRequestToStop));
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  errno = error;
  return pid;
}

/// Runs no destructors, since what they would clean up is the parent's.
[[noreturn]] void endChild(int pipe, ExitStatus status, std::string_view message) {
  if (write(pipe, message.data(), message.size()) < 0) status = ExitStatus::OwnFault;
  _exit(static_cast<int>(status));
}

[[noreturn]] void runAsChild(const std::function<std::string()>& work, int pipe) {
  try {
    endChild(pipe, ExitStatus::Done, work());
  } catch (const InputError& error) {
    endChild(pipe, ExitStatus::BadInput, error.what());
  } catch (const std::bad_alloc&) {
    endChild(pipe, ExitStatus::BadInput, "out of memory; use fewer --jobs");
  } catch (const std::exception& error) {
    endChild(pipe, ExitStatus::OwnFault, error.what());
  }
}

}  // namespace

Children::~Children() {
  while (!children_.empty()) {
    kill(children_.front().pid, SIGKILL);
    reap(children_.begin());
  }
}

void Children::start(size_t id, double killAt, const std::function<std::string()>& work) {
  Child& child = children_.emplace_back();
  std::array<int, 2> ends{};
  child.pid = pipe2(ends.data(), O_CLOEXEC) == 0 ? forkWithHandler() : -1;
  if (child.pid < 0) {
    const std::string why = std::strerror(errno);
    children_.pop_back();
    throw InputError("cannot start a process (" + why + "); use fewer --jobs");
  }
  if (child.pid == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setenv("TMPDIR", child.scratch.path().c_str(), 1);
    runAsChild(work, ends[1]);
  }
  close(ends[1]);
  child.ending.id = id;
  child.pipe = ends[0];
  child.killAt = killAt;
}

void Children::supervise() {
  const auto stop = [](Child& child, const char* why) {
    child.ending = {child.ending.id, ExitStatus::BadInput, why};
    kill(child.pid, SIGKILL);
  };
  const long shared = pagesOf(getpid());
  long inAll = shared;
  std::pair<long, Child*> largest{0, nullptr};
  for (Child& child : children_) {
    if (Deadline::interrupted()) kill(child.pid, SIGUSR1);
    if (child.age.seconds() > child.killAt) stop(child, "it ran far past its share of the time; raise --time-limit");
    const long own = pagesOf(child.pid) - shared;
    inAll += std::max(own, 0L);
    if (own > largest.first) largest = {own, &child};
  }
  if (largest.second != nullptr &&
      static_cast<double>(inAll) > kMostOfMemory * static_cast<double>(sysconf(_SC_PHYS_PAGES)))
    stop(*largest.second, "out of memory; use fewer --jobs");
}

Children::Ending Children::reap(std::list<Child>::iterator child) {
  int status = 0;
  while (waitpid(child->pid, &status, 0) < 0 && errno == EINTR) {
  }
  close(child->pipe);
  Ending ending = std::move(child->ending);
  children_.erase(child);
  if (ending.status != ExitStatus::Done) return ending;
  if (WIFSIGNALED(status)) return {ending.id, ExitStatus::OwnFault, strsignal(WTERMSIG(status))};
  ending.status = static_cast<ExitStatus>(WEXITSTATUS(status));
  return ending;
}

Children::Ending Children::wait(const std::function<bool()>& isOverdue) {
  for (;;) {
    if (isOverdue && isOverdue()) {
      kill(children_.front().pid, SIGKILL);
      Ending ending = reap(children_.begin());
      // It may have ended by itself just before.
      ending.wasCalledOff = ending.message == strsignal(SIGKILL);
      return ending;
    }
    supervise();
    std::vector<pollfd> pipes;
    for (const Child& child : children_) pipes.push_back({child.pipe, POLLIN, 0});
    if (poll(pipes.data(), pipes.size(), kSuperviseMilliseconds) <= 0) continue;
    auto child = children_.begin();
    for (const pollfd& pipe : pipes) {
      std::array<char, 4096> buffer{};
      const ssize_t size = pipe.revents != 0 ? read(pipe.fd, buffer.data(), buffer.size()) : -1;
      if (size == 0) return reap(child);
      if (size > 0) child->ending.message.append(buffer.data(), size);
      ++child;
    }
  }
}

}  // namespace tecs::pipeline
