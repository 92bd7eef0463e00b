#include "native/toolchain.h"

#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/BLAKE3.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/StringSaver.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <future>
#include <mutex>

#include "support/error.h"
#include "support/files.h"
#include "support/process.h"
#include "support/text.h"
#include "support/version.h"

namespace tecs::native {

namespace fs = std::filesystem;

namespace {

constexpr double kCompileSeconds = 900;
constexpr uintmax_t kCacheBytes = uintmax_t{1} << 30;
// A full cache has tens of thousands of files, and looking at each takes longer than a build.
constexpr std::chrono::minutes kTimeBetweenTrims{10};
constexpr size_t kMostErrorText = 2000;

fs::path cacheFolder() {
  const char* named = std::getenv("XDG_CACHE_HOME");
  const char* home = std::getenv("HOME");
  return named != nullptr && *named == '/' ? fs::path(named) / "tecs"
         : home != nullptr                 ? fs::path(home) / ".cache/tecs"
                                           : fs::path();
}

/// Several times as quick as SHA-256, which counts where each build reads megabytes.
std::string keyOf(std::string_view bytes) {
  return llvm::toHex(llvm::BLAKE3::hash(llvm::arrayRefFromStringRef(bytes)), true);
}

/// Drops what was used longest ago.
void trimCache() {
  std::error_code ignored;
  const fs::path stamp = cacheFolder() / "trimmed";
  if (fs::last_write_time(stamp, ignored) > fs::file_time_type::clock::now() - kTimeBetweenTrims) return;
  std::ofstream(stamp) << "The cache is trimmed when this file is old.\n";

  std::multimap<fs::file_time_type, fs::directory_entry, std::greater<>> entries;
  for (const fs::directory_entry& entry : fs::directory_iterator(cacheFolder(), ignored))
    entries.emplace(entry.last_write_time(ignored), entry);
  uintmax_t bytes = 0;
  for (const auto& [time, entry] : entries) {
    if (entry.path().extension() != ".built") continue;
    bytes += entry.file_size(ignored);
    if (bytes > kCacheBytes) fs::remove(entry.path(), ignored);
  }
}

/// Makes `product`, from the cache if it has `key`. A cache that cannot be used is done without.
template <class Make>
void cached(const std::string& key, const fs::path& product, Make make) {
  const fs::path kept = cacheFolder() / (key + ".built");
  std::error_code error;
  if (!cacheFolder().empty() && fs::copy_file(kept, product, fs::copy_options::overwrite_existing, error)) {
    fs::last_write_time(kept, fs::file_time_type::clock::now(), error);
    return;
  }
  make();
  if (cacheFolder().empty()) return;
  static std::once_flag trimmed;
  std::call_once(trimmed, trimCache);
  try {
    writeFile(kept, readFile(product));
  } catch (const InputError&) {
    return;
  }
}

std::vector<std::string> with(std::vector<std::string> words, const std::vector<std::string>& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

std::string versionOf(const std::string& compiler) {
  static std::mutex mutex;
  static std::map<std::string, std::string> versions;
  const std::lock_guard lock(mutex);
  if (!versions.contains(compiler)) {
    const ProcessResult result = runProcess(with(wordsOf(compiler), {"--version"}), 60);
    if (result.status != 0)
      throw InputError("cannot run the C compiler '" + compiler +
                       "', which checks every test; install gcc, or name a compiler in $CC");
    versions[compiler] = result.output;
  }
  return versions[compiler];
}

void run(const std::vector<std::string>& command, const Toolchain& toolchain, const fs::path& scratch) {
  // A compiler that is killed leaves its temporary files behind.
  const ProcessResult result =
      runProcess(command, kCompileSeconds, {"TMPDIR=" + scratch.string()}, toolchain.isCalledOff);
  if (result.status != 0)
    throw InputError(
        fmt::format("{} cannot build the code, so no test can be checked; correct what it says, or name another "
                    "compiler in $CC:\n{}",
                    command[0], result.output.substr(0, kMostErrorText)));
}

}  // namespace

std::vector<std::string> wordsOf(const std::string& command) {
  // A program's own path may hold a space.
  if (std::error_code ignored; fs::is_regular_file(command, ignored)) return {command};
  llvm::BumpPtrAllocator memory;
  llvm::StringSaver saver(memory);
  llvm::SmallVector<const char*> words;
  llvm::cl::TokenizeGNUCommandLine(command, saver, words);
  return {words.begin(), words.end()};
}

std::string systemCompiler() {
  const char* named = std::getenv("CC");
  return named != nullptr && !trimmed(named).empty() ? named : "cc";
}

fs::path buildProgram(const frontend::BuildPlan& plan, const std::string& driver, const Toolchain& toolchain,
                      const fs::path& scratch) {
  std::vector<std::string> command = with(wordsOf(toolchain.compiler), {"-O0", "-w", "-pipe"});
  command.insert(command.end(), kCodeFlags.begin(), kCodeFlags.end());
  command.insert(command.end(), toolchain.flags.begin(), toolchain.flags.end());
  const std::string version = versionOf(toolchain.compiler);
  const std::string supplied = "-I" + frontend::writeHeaders(plan.suppliedHeaders, scratch / "include").string();
  std::vector<frontend::BuildPlan::Unit> units{{.reads = plan.filesRead, .preamble = driver}};
  units.insert(units.end(), plan.units.begin(), plan.units.end());
  const auto compilerOf = [&](const frontend::BuildPlan::Unit& unit) {
    return with(with(with(command, plan.dialect), unit.flags), plan.flags);
  };
  std::map<fs::path, std::string> hashes;
  for (const fs::path& file : plan.filesRead) hashes[file] = keyOf(readFile(file));
  std::vector<std::string> keys;
  for (const frontend::BuildPlan::Unit& unit : units) {
    std::string content = fmt::format("{}{}{}{}", version, fmt::join(compilerOf(unit), "\n"), unit.text(), kVersion);
    for (const fs::path& file : unit.reads) content += file.string() + hashes.at(file);
    keys.push_back(keyOf(content));
  }
  fs::path program = scratch / "program";
  cached(keyOf(fmt::format("{}", fmt::join(keys, ""))), program, [&] {
    std::vector<std::string> link;
    std::vector<std::future<void>> jobs;
    for (size_t i = 0; i < units.size(); ++i) {
      const std::string stem = (scratch / std::to_string(i)).string();
      link.push_back(stem + ".o");
      if (const unsigned cores = std::max(1U, std::thread::hardware_concurrency()); i >= cores) jobs[i - cores].wait();
      jobs.push_back(std::async(std::launch::async, [&, i, stem] {
        cached(keys[i], stem + ".o", [&] {
          writeFile(stem + ".c", units[i].text());
          run(with(compilerOf(units[i]), {supplied, "-c", stem + ".c", "-o", stem + ".o"}), toolchain, scratch);
        });
      }));
    }
    for (std::future<void>& job : jobs) job.get();
    link.insert(link.end(), kLinkFlags.begin(), kLinkFlags.end());
    link.insert(link.end(), {"-o", program.string()});
    run(with(command, link), toolchain, scratch);
  });
  fs::permissions(program, fs::perms::owner_all);
  return program;
}

}  // namespace tecs::native
