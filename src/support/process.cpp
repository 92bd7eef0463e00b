#include "support/process.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>

#include "support/deadline.h"

namespace tecs {
namespace {

constexpr size_t kMostOutputBytes = 64 << 20;

std::vector<char*> pointersTo(const std::vector<std::string>& words) {
  std::vector<char*> pointers;
  for (const std::string& word : words) pointers.push_back(const_cast<char*>(word.c_str()));
  pointers.push_back(nullptr);
  return pointers;
}

/// Programs differ on which of two settings of one name counts, so an overridden one is left out.
std::vector<std::string> withInherited(const std::vector<std::string>& settings) {
  std::vector<std::string> all = settings;
  for (char** inherited = environ; *inherited != nullptr; ++inherited) {
    const std::string_view name(*inherited, std::strcspn(*inherited, "="));
    const auto overrides = [&](std::string_view setting) { return setting.substr(0, setting.find('=')) == name; };
    if (std::ranges::none_of(settings, overrides)) all.emplace_back(*inherited);
  }
  return all;
}

int spawn(const std::vector<std::string>& command, const std::vector<std::string>& environment, int output,
          pid_t& child) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&files, output, STDERR_FILENO);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  const int error = posix_spawnp(&child, command[0].c_str(), &files, &attributes, pointersTo(command).data(),
                                 pointersTo(withInherited(environment)).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  return error;
}

}  // namespace

ProcessResult runProcess(const std::vector<std::string>& command, double secondsAllowed,
                         const std::vector<std::string>& extraEnvironment, const std::function<bool()>& isCalledOff) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return {127, false, std::strerror(errno)};
  pid_t child = 0;
  const int error = spawn(command, extraEnvironment, ends[1], child);
  close(ends[1]);
  ProcessResult result;
  std::array<char, 16384> buffer{};
  for (const Stopwatch watch; error == 0;) {
    if (watch.seconds() > secondsAllowed || (isCalledOff && isCalledOff())) {
      result.timedOut = true;
      kill(-child, SIGKILL);
      break;
    }
    pollfd waiting{ends[0], POLLIN, 0};
    if (poll(&waiting, 1, 50) <= 0) continue;
    const ssize_t size = read(ends[0], buffer.data(), buffer.size());
    if (size == 0 || (size < 0 && errno != EINTR)) break;
    if (size > 0 && result.output.size() < kMostOutputBytes) result.output.append(buffer.data(), size);
  }
  close(ends[0]);
  if (error != 0) return {127, false, command[0] + ": " + std::strerror(error)};
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  result.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  return result;
}

}  // namespace tecs
