#pragma once

#include <functional>

namespace tecs::frontend {

/// Runs `work` with room for Clang's recursion over deeply nested code, and throws what it throws.
void onDeepStack(const std::function<void()>& work);

}  // namespace tecs::frontend
