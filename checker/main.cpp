// tecs-check confirms the verdicts of a run of tecs from its certificate. It shares no code with tecs.

#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/thread.h>

#include <thread>

#include "proofs.h"
#include "replay.h"
#include "source.h"
#include "versions.h"

namespace checker {
namespace {

enum ExitStatus : uint8_t { kHolds, kRefuted, kDamaged, kOwnFault };

constexpr size_t kMostListed = 10;
// For deeply nested code and types.
constexpr unsigned kStackBytes = 1U << 30;

/// This machine's compiler cannot build for another target. If the tests do the same here, that is evidence too; if
/// they do not, it shows nothing.
void checkTestsOnHost(const fs::path& code, const fs::path& out, const fs::path& scratch, Certificate here,
                      Certificate& certificate, const Effort& effort) {
  Glue glue;
  here.clangFlags.clear();
  try {
    const Shapes shapes = readMarkedCopy(code, here, glue);
    checkTests(glue, Scalars(here, shapes), out, scratch, here, effort);
  } catch (const std::runtime_error& error) {
    throw Beyond(std::string("the code does not build for this machine: ") + error.what());
  }
  certificate.review["The target"].insert("the tests ran on this machine instead");
  for (size_t i = 0; i < here.events.size(); ++i) {
    if (!here.events[i].test.empty() && here.events[i].result == "confirmed") certificate.events[i].settle("confirmed");
  }
  throw Beyond("this machine is not the target, and here its test does not do what the report says");
}

void check(const fs::path& code, const fs::path& out, Certificate& certificate, const Effort& effort) {
  const Certificate unread = certificate;
  Glue glue;
  const Shapes shapes = readMarkedCopy(code, certificate, glue);
  const Scalars ports(certificate, shapes);
  const Scratch folder;
  const fs::path& scratch = folder.path;
  const auto isTested = [](const Event& event) { return !event.test.empty(); };
  attempt(certificate, isTested, [&] {
    if (!certificate.clangFlags.empty()) return checkTestsOnHost(code, out, scratch, unread, certificate, effort);
    checkTests(glue, ports, out, scratch, certificate, effort);
  });
  if (llvm::none_of(certificate.events, std::mem_fn(&Event::isOpenProof))) return;
  showProgress("Compiling the marked copy to LLVM");
  llvm::LLVMContext context;
  const auto module = compileProgram(certificate, unitsToBuild(certificate, glue, ports, true, scratch), context);
  certificate.review["The target"].insert(module->getTargetTriple());
  checkProofs(*module, shapes, ports, certificate, effort);
}

void print(const Certificate& certificate, const std::string& problem) {
  for (const auto& [topic, items] : certificate.review) {
    if (!problem.empty()) break;
    fmt::print("{}{}:\n",
               topic == certificate.review.begin()->first ? "To review, since the check takes them as given\n  " : "  ",
               topic);
    size_t listed = 0;
    for (auto item = items.begin(); item != items.end() && listed < kMostListed; ++item, ++listed)
      fmt::print("    {}\n", *item);
    if (items.size() > listed) fmt::print("    and {} more, which check.json lists\n", items.size() - listed);
  }
  for (const std::string result : {"unconfirmed", "refuted"}) {
    size_t listed = 0;
    for (const Event& event : certificate.events) {
      if (!problem.empty() || event.result != result || event.verdict.empty() || ++listed > kMostListed) continue;
      const std::string place = event.file.empty() ? "" : fmt::format("{}:{}: ", event.file, event.line);
      fmt::print("{} {}{} ({}): {}\n", result, place, event.text, event.verdict, event.reason);
    }
  }
  if (!problem.empty()) fmt::print("The certificate does not hold: {}.\n", problem);
  fmt::print("{} confirmed, {} unconfirmed, {} refuted\n", certificate.count("confirmed"),
             certificate.count("unconfirmed"), certificate.count("refuted"));
}

int checkFolder(const std::vector<std::string>& words) {
  Effort effort{std::max(1U, std::thread::hardware_concurrency()), Effort::Clock::time_point::max()};
  double seconds = 600;
  const size_t named = 2 + words.size() % 2;
  bool isValid = words.size() >= named && !words[named - 1].starts_with("--");
  for (size_t i = named; isValid && i < words.size(); i += 2)
    isValid = words[i] == "--jobs" ? llvm::to_integer(words[i + 1], effort.jobs)
                                   : words[i] == "--time-limit" && llvm::to_float(words[i + 1], seconds);
  if (!isValid || effort.jobs == 0 || !(seconds > 0))
    throw Damaged(
        "usage: tecs-check CODE OUT [--jobs N] [--time-limit SECONDS], with OLD NEW for CODE after a comparison");
  std::vector<fs::path> code;
  for (size_t i = 0; i + 1 < named; ++i) {
    code.push_back(fs::weakly_canonical(fs::absolute(words[i])));
    if (!fs::is_directory(code[i])) throw Damaged(words[i] + ": there is no such folder; name the folder of the code");
  }
  const fs::path out = fs::absolute(words[named - 1]);
  fs::remove(out / "check.json");
  const bool isComparison = Comparison::isIn(out);
  if (code.size() > 1 && !isComparison)
    throw Damaged(out.string() + ": it holds no results of tecs compare; name one folder of code, then the results");
  Comparison comparison;
  Certificate& certificate = comparison.results;
  std::string problem;
  try {
    isComparison ? comparison.read(code, out) : certificate.read(code[0], out);
    effort = effort.within(std::min(seconds, 1e7));
    attempt(
        certificate, [](const Event&) { return true; },
        [&] { isComparison ? checkComparison(comparison, out, effort) : check(code[0], out, certificate, effort); });
  } catch (const Refuted& wrong) {
    problem = wrong.what();
    for (Event& event : certificate.events) event.settle("refuted", problem);
  }
  showProgress("");
  certificate.writeResults(out, problem);
  print(certificate, problem);
  return problem.empty() && certificate.count("refuted") == 0 ? kHolds : kRefuted;
}

}  // namespace
}  // namespace checker

int main(int argc, char** argv) {
  using namespace checker;
  int status = kOwnFault;
  llvm::thread(std::optional(kStackBytes), [&] {
    try {
      status = checkFolder({argv + 1, argv + argc});
    } catch (const std::exception& error) {
      showProgress("");
      const bool isUsers = dynamic_cast<const Damaged*>(&error) != nullptr ||
                           dynamic_cast<const fs::filesystem_error*>(&error) != nullptr;
      fmt::print(stderr, "tecs check: {}{}\n", isUsers ? "" : "internal error: ", error.what());
      if (isUsers) status = kDamaged;
    }
  }).join();
  return status;
}
