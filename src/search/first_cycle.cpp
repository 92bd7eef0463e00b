#include "search/first_cycle.h"

#include <fmt/format.h>

#include "ir/fault_text.h"
#include "search/fuzzer.h"
#include "support/error.h"

namespace tecs::search {
namespace {

// If the solver needs more, the search goes on, and the program is refused only when that has ended in vain.
constexpr Ticks kQuestionTicks = 2'000'000;
// The solver takes havoc to be zero, which a run need not, so random inputs get a chance to prove it wrong.
constexpr Ticks kFuzzTicks = 30'000;

}  // namespace

void checkFirstCycle(Searcher& searcher, Explorer& explorer, const Deadline& deadline) {
  const Pool& pool = explorer.pool();
  if (pool.hasCompletedACycle() || concrete::Runner(pool.executable()).cycle().completed()) return;
  BoundedQuery query(searcher.workspace(), explorer, pool.root());
  const BoundedQuery::Result result =
      query.reach(logic::kTrue, 1, BoundedQuery::Method::Solver, Budget(kQuestionTicks, deadline));
  if (result != BoundedQuery::Result::Impossible) return;
  Fuzzer(explorer, 1).run(Budget(kFuzzTicks, deadline));
  refuseIfEveryCycleFaults(pool, explorer.runner().program());
}

void refuseIfEveryCycleFaults(const Pool& pool, const ir::Program& program) {
  const std::set<ir::Fault> faults = pool.committedFaults();
  if (pool.hasCompletedACycle() || faults.empty()) return;
  std::vector<std::string> names;
  for (const ir::Fault& fault : faults) names.push_back(describe(program, fault));
  const ir::Fault& first = *faults.begin();
  throw InputError(
      first.file != ir::kNone ? program.files[first.file].name : "the program", first.line,
      fmt::format("no first cycle is free of run-time errors, so there is nothing to test or to prove: "
                  "each commits {}; correct the code, or name with --init the function that must run first",
                  fmt::join(names, " or ")));
}

}  // namespace tecs::search
