#pragma once

#include "search/goals.h"
#include "search/searcher.h"

namespace tecs::search {

/// Tests that meet `goals`, all of them reached, in few cycles: each cycle is solved for as many
/// goals as fit. Where the solver finds no way on, a new test starts along a known witness.
/// It is greedy, and only shortens the suite: no verdict depends on it.
/// Once the budget is gone the witnesses serve as they are.
std::vector<ir::Test> packGoals(Searcher& searcher, Explorer& explorer, std::vector<const Goal*> goals,
                                const Budget& budget);

}  // namespace tecs::search
