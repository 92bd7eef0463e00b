#include "native/toolchain.h"

#include <fmt/format.h>

#include <algorithm>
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
constexpr size_t kMostErrorText = 2000;

fs::path cacheFolder() {
  const char* named = std::getenv("XDG_CACHE_HOME");
  const char* home = std::getenv("HOME");
  return named != nullptr && *named == '/' ? fs::path(named) / "tecs"
         : home != nullptr                 ? fs::path(home) / ".cache/tecs"
                                           : fs::path();
}

/// Drops what was used longest ago.
void trimCache() {
  std::error_code ignored;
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
  static std::once_flag trimmed;
  std::call_once(trimmed, trimCache);
  try {
    if (!cacheFolder().empty()) writeFile(kept, readFile(product));
  } catch (const InputError&) {
    return;
  }
}

std::string versionOf(const std::string& compiler) {
  static std::mutex mutex;
  static std::map<std::string, std::string> versions;
  const std::lock_guard lock(mutex);
  if (!versions.contains(compiler)) {
    const ProcessResult result = runProcess({compiler, "--version"}, 60);
    if (result.status != 0)
      throw InputError("cannot run the C compiler '" + compiler +
                       "', which checks every test; install gcc, or name a compiler in $CC");
    versions[compiler] = result.output;
  }
  return versions[compiler];
}

void run(std::vector<std::string> command, const std::vector<std::string>& more) {
  command.insert(command.end(), more.begin(), more.end());
  const ProcessResult result = runProcess(command, kCompileSeconds);
  if (result.status != 0)
    throw InputError(
        fmt::format("{} cannot build the code, so no test can be checked; correct what it says, or name another "
                    "compiler in $CC:\n{}",
                    command[0], result.output.substr(0, kMostErrorText)));
}

}  // namespace

std::string systemCompiler() {
  const char* named = std::getenv("CC");
  return named != nullptr && *named != 0 ? named : "cc";
}

fs::path buildProgram(const frontend::BuildPlan& plan, const std::string& driver, const Toolchain& toolchain,
                      const fs::path& scratch) {
  std::vector<std::string> command{toolchain.compiler, "-O0", "-w", "-pipe"};
  command.insert(command.end(), kCodeFlags.begin(), kCodeFlags.end());
  command.insert(command.end(), toolchain.flags.begin(), toolchain.flags.end());
  std::vector<std::string> compile = command;
  compile.insert(compile.end(), plan.flags.begin(), plan.flags.end());
  const std::string common = versionOf(toolchain.compiler) + fmt::format("{}", fmt::join(compile, "\n"));
  compile.push_back("-I" + frontend::writeHeaders(plan.suppliedHeaders, scratch / "include").string());
  std::vector<std::pair<std::string, const std::vector<fs::path>*>> units{{driver, &plan.filesRead}};
  for (const frontend::BuildPlan::Unit& unit : plan.units) {
    units.emplace_back("", &unit.reads);
    for (const fs::path& source : unit.sources) units.back().first += frontend::includeLine(source);
  }
  std::map<fs::path, std::string> hashes;
  for (const fs::path& file : plan.filesRead) hashes[file] = sha256(readFile(file));
  std::vector<std::string> keys;
  for (const auto& [text, reads] : units) {
    std::string content = common + text + std::string(kVersion);
    for (const fs::path& file : *reads) content += file.string() + hashes.at(file);
    keys.push_back(sha256(content));
  }
  fs::path program = scratch / "program";
  cached(sha256(fmt::format("{}", fmt::join(keys, ""))), program, [&] {
    std::vector<std::string> link;
    std::vector<std::future<void>> jobs;
    for (size_t i = 0; i < units.size(); ++i) {
      const std::string stem = (scratch / std::to_string(i)).string();
      link.push_back(stem + ".o");
      if (const unsigned cores = std::max(1U, std::thread::hardware_concurrency()); i >= cores) jobs[i - cores].wait();
      jobs.push_back(std::async(std::launch::async, [&, i, stem] {
        cached(keys[i], stem + ".o", [&] {
          writeFile(stem + ".c", units[i].first);
          run(compile, {"-c", stem + ".c", "-o", stem + ".o"});
        });
      }));
    }
    for (std::future<void>& job : jobs) job.get();
    link.insert(link.end(), kLinkFlags.begin(), kLinkFlags.end());
    link.insert(link.end(), {"-o", program.string()});
    run(command, link);
  });
  fs::permissions(program, fs::perms::owner_all);
  return program;
}

}  // namespace tecs::native
