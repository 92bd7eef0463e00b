#pragma once

#include <filesystem>
#include <map>
#include <set>

#include "automata/state_machine.h"

namespace tecs::generators {

/// What a generator's side files say about the model, by C name. Empty if there are none.
struct Mapping {
  struct PortName {
    std::string name;
    bool isOutput = false;
  };

  struct Node {
    /// Such as `Pkg::Op`.
    std::string modelName;
    std::string init;
    std::string reset;
    bool isRoot = false;
    bool isImported = false;
    std::map<std::string, PortName> ports;
    /// In the model's order. An output that is the function's result has no name in C.
    std::vector<std::string> outputs;
    /// Not yet located in the code.
    std::vector<automata::StateMachine> machines;
    /// Context fields that hold the model's assumptions and guarantees, with their names.
    std::map<std::string, std::string> assumes;
    std::map<std::string, std::string> guarantees;
    /// Those of `assumes` that belong to an operator which has been expanded into this one.
    std::set<std::string> innerAssumes;
  };

  /// By cycle function.
  std::map<std::string, Node> nodes;
  /// Of enumerators and sensors.
  std::map<std::string, std::string> paths;
};

Mapping readKcgTrace(const std::filesystem::path& file, const std::string& text);
Mapping readKcgMapping(const std::filesystem::path& file, const std::string& text);
Mapping readSwanMap(const std::filesystem::path& file, const std::string& text);

}  // namespace tecs::generators
