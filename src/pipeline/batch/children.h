#pragma once

#include <sys/types.h>

#include <functional>
#include <list>
#include <string>

#include "pipeline/exit_status.h"
#include "support/deadline.h"
#include "support/files.h"

namespace tecs::pipeline {

/// Pieces of work, each in a copy of this process. They share all that was parsed before, give their
/// memory back when they end, and cannot crash each other. The caller must have no other thread.
class Children {
 public:
  struct Ending {
    size_t id = 0;
    ExitStatus status = ExitStatus::Done;
    /// What its work gave, or else why it failed.
    std::string message;
    /// It was killed because the whole run was overdue, which is no fault of its own.
    bool wasCalledOff = false;
  };

  Children() = default;
  Children(const Children&) = delete;
  Children& operator=(const Children&) = delete;
  ~Children();

  /// The child is killed if it outlasts `killAt` seconds, or is the largest when memory runs short.
  void start(size_t id, double killAt, const std::function<std::string()>& work);
  /// Until one of them ends. Passes Ctrl-C on. Once `isOverdue` says so, it kills them all.
  Ending wait(const std::function<bool()>& isOverdue = {});

 private:
  struct Child {
    Ending ending;
    pid_t pid = 0;
    /// Carries its message, and closes when it ends.
    int pipe = -1;
    double killAt = 0;
    Stopwatch age;
    /// Its TMPDIR, so that even a killed child leaves nothing behind.
    ScratchFolder scratch;
  };

  void supervise();
  Ending reap(std::list<Child>::iterator child);

  std::list<Child> children_;
};

}  // namespace tecs::pipeline
