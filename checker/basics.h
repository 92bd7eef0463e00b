#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

namespace checker {

namespace fs = std::filesystem;

/// A file cannot be read or built. There is no result, and the exit status is 2.
struct Damaged : std::runtime_error {
  using std::runtime_error::runtime_error;
};
/// The evidence is missing or wrong, so what rests on it is refuted.
struct Refuted : std::runtime_error {
  using std::runtime_error::runtime_error;
};
/// The checker cannot tell, so what rests on it is unconfirmed.
struct Beyond : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Effort {
  using Clock = std::chrono::steady_clock;

  unsigned jobs = 1;
  Clock::time_point end;

  double secondsLeft() const { return std::chrono::duration<double>(end - Clock::now()).count(); }
  Effort within(double seconds) const;
  /// Calls `work` for each number below `count`, on all jobs. Throws the first exception again.
  void forEach(size_t count, const std::function<void(size_t)>& work) const;
};

/// A new folder, which is removed at the end.
struct Scratch {
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  fs::path path;
};

/// Throws Refuted if the file is missing.
std::string readFile(const fs::path& path);
void writeFile(const fs::path& path, const std::string& bytes);
std::string sha256(const std::string& bytes);
/// Runs a program without a shell, with all its output in `log`. Whether it ended with status 0.
bool run(const std::vector<std::string>& command, const fs::path& log);
/// Shows what is being done, if a person is watching.
void showProgress(const std::string& text);

}  // namespace checker
