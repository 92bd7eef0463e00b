#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace tecs::generators::mtc {

/// One call of an observer in the instrumented model.
struct Observer {
  struct Call {
    /// Such as `math::Abs`.
    std::string callee;
    std::string instance;
  };

  /// The operator whose C function holds it, and the calls that KCG has expanded on the way from there.
  std::string root;
  std::vector<Call> expanded;
  /// The states, transitions and branches around it in the innermost of those, such as `SM1:Idle:<1>:`.
  std::string scope;
  /// Without its package.
  std::string name;
  std::string instance;
};

/// From KCG's mapping.xml. The key is where the observer's latch has its context, as `STRUCT.FIELD` in C.
std::map<std::string, Observer> readObservers(const std::filesystem::path& mappingFile);

}  // namespace tecs::generators::mtc
