#include "basics.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Program.h>
#include <llvm/Support/SHA256.h>
#include <unistd.h>

#include <atomic>
#include <cstdio>
#include <fstream>
#include <future>

namespace checker {

Effort Effort::within(double seconds) const {
  const auto span = std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(seconds));
  return {jobs, std::min(end, Clock::now() + span)};
}

void Effort::forEach(size_t count, const std::function<void(size_t)>& work) const {
  std::atomic<size_t> next = 0;
  std::vector<std::future<void>> threads;
  while (threads.size() < std::min<size_t>(jobs, count)) {
    threads.push_back(std::async(std::launch::async, [&] {
      for (size_t i = next++; i < count; i = next++) work(i);
    }));
  }
  for (std::future<void>& thread : threads) thread.get();
}

Scratch::Scratch() {
  llvm::SmallString<128> made;
  if (llvm::sys::fs::createUniqueDirectory("tecs-check", made)) throw Damaged("cannot make a folder; check $TMPDIR");
  path = made.str().str();
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(path, ignored);
}

std::string readFile(const fs::path& path) {
  std::ifstream in(path, std::ios::binary);
  if (!in || !fs::is_regular_file(path)) throw Refuted(path.string() + " is missing");
  return {std::istreambuf_iterator<char>(in), {}};
}

void writeFile(const fs::path& path, const std::string& bytes) {
  std::ofstream out(path, std::ios::binary);
  if (!(out << bytes << std::flush)) throw Damaged(path.string() + ": cannot write it; check space and permissions");
}

std::string sha256(const std::string& bytes) {
  return llvm::toHex(llvm::SHA256::hash(llvm::arrayRefFromStringRef(bytes)), true);
}

bool run(const std::vector<std::string>& command, const fs::path& log) {
  const llvm::ErrorOr<std::string> program = llvm::sys::findProgramByName(command[0]);
  if (!program) throw Beyond("there is no " + command[0] + " here; install gcc, or name a compiler in $CC");
  const std::vector<llvm::StringRef> words(command.begin(), command.end());
  const std::string output = log.string();
  return llvm::sys::ExecuteAndWait(*program, words, std::nullopt, {llvm::StringRef(), output, output}) == 0;
}

void showProgress(const std::string& text) {
  if (isatty(STDERR_FILENO) != 0) std::fprintf(stderr, "\r\033[K%s", text.c_str());
}

}  // namespace checker
