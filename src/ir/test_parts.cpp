#include "ir/test_parts.h"

#include <algorithm>

namespace tecs::ir {

Test firstCycles(const Test& test, uint64_t count) {
  Test start;
  for (size_t i = 0; i < test.steps.size() && count != 0; ++i) {
    start.steps.push_back(
        {test.steps[i].changes, static_cast<uint32_t>(std::min<uint64_t>(count, test.steps[i].cycles))});
    count -= start.steps.back().cycles;
  }
  return start;
}

}  // namespace tecs::ir
