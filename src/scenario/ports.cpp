#include "scenario/ports.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "scenario/calibrations.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::scenario {
namespace {

constexpr const char* kSelectors = ".[";
constexpr size_t kLongestName = 4096;

/// Whether a path such as `config.gain` starts with a variable of the user's that is outside every function.
bool liesInAGlobal(const ir::Program& program, std::string_view path) {
  const std::string_view head = path.substr(0, path.find_first_of(kSelectors));
  return std::ranges::any_of(program.variables, [&](const ir::Variable& variable) {
    return variable.name == head && variable.function == ir::kNone && !variable.madeUp;
  });
}

}  // namespace

Ports::Ports(const ir::Program& program) : program_(program) {
  for (const Side side : {Side::Input, Side::Output}) {
    auto& names = byName_[static_cast<size_t>(side)];
    const std::vector<ir::Port>& ports = side == Side::Input ? program.inputs : program.outputs;
    for (const ir::Port& port : ports) names.emplace(scenarioName(port), &port);
    // A short name never hides a full one.
    for (const ir::Port& port : ports) {
      names.emplace(port.modelName.substr(port.modelName.rfind('/') + 1), &port);
      names.emplace(port.name, &port);
    }
  }
}

PortPart Ports::find(std::string_view name, const Aliases& aliases, Side preferred) const {
  const std::string full = withoutAlias(name, aliases);
  const std::string_view text = full;
  // The name of a port may itself have selectors, so the longest that fits wins.
  for (size_t end = text.size(); end != 0 && end != std::string::npos; end = text.find_last_of(kSelectors, end - 1)) {
    for (const size_t side : {static_cast<size_t>(preferred), 1 - static_cast<size_t>(preferred)}) {
      const auto found = byName_[side].find(text.substr(0, end));
      if (found == byName_[side].end()) continue;
      const ir::Port& port = *found->second;
      return select(port.calibration ? valuePartOf(program_.types, port) : partOf(port), text.substr(end));
    }
  }
  if (const std::string path = full.substr(full.rfind('/') + 1);
      preferred == Side::Input && liesInAGlobal(program_, path)) {
    throw InputError(
        fmt::format("{0} is a variable of the code, but no input; give --calibrate {0} if it is a "
                    "calibration, or --input {0} if it may change in any cycle",
                    path));
  }
  std::vector<std::string> known;
  for (const auto& names : byName_) {
    for (const auto& [other, port] : names) known.push_back(other);
  }
  const std::string hint = contains(full, " ") ? "; tecs sees no variable inside an operator" : suggestion(full, known);
  throw InputError(fmt::format("{} is no input, sensor or output of the operator{}", inQuotes(text),
                               hint.empty() ? "; check --root, or replay the .stp that loads its aliases" : hint));
}

PortPart Ports::select(PortPart part, std::string_view selectors) const {
  while (!selectors.empty()) {
    const ir::Type& type = program_.types[part.type];
    const std::string_view selector = selectors.substr(0, selectors.find_first_of(kSelectors, 1));
    selectors.remove_prefix(selector.size());
    uint32_t index = 0;
    if (selector[0] == '.' && type.kind == ir::TypeKind::Struct) {
      index = fieldNamed(type, selector.substr(1));
    } else if (selector[0] == '[' && type.kind == ir::TypeKind::Array) {
      const auto [end, error] = std::from_chars(selector.begin() + 1, selector.end(), index);
      if (error != std::errc() || std::string_view(end, selector.end()) != "]" || index >= type.count)
        throw InputError(
            fmt::format("{} has no element {}; use [0] to [{}]", part.name, inQuotes(selector), type.count - 1));
    } else {
      throw InputError(fmt::format("{} has no part {}; tecs inspect lists the ports", part.name, inQuotes(selector)));
    }
    part = childOf(program_.types, part, index);
  }
  return part;
}

const ir::Variable* Ports::constant(std::string_view name) const {
  for (const ir::Variable& variable : program_.variables) {
    if (variable.storage == ir::Storage::Constant && !variable.madeUp &&
        isNameOf(name, variable.modelName, variable.name))
      return &variable;
  }
  return nullptr;
}

std::string withoutAlias(std::string_view name, const Aliases& aliases) {
  // SCADE's own paths end in a slash.
  if (name.ends_with('/')) name.remove_suffix(1);
  if (name.size() > kLongestName) throw InputError("this name is too long to be a port's; look for a missing blank");
  if (const auto whole = aliases.find(name); whole != aliases.end()) return whole->second;
  const std::string_view head = name.substr(0, name.find_first_of(kSelectors));
  const auto alias = aliases.find(head);
  return alias == aliases.end() ? std::string(name) : alias->second + std::string(name.substr(head.size()));
}

bool isNameOf(std::string_view name, const std::string& modelName, const std::string& cName) {
  const std::string spelled = scenarioName(modelName, cName);
  return !name.empty() && (name == spelled || name == cName || spelled.ends_with("::" + std::string(name)));
}

uint32_t fieldNamed(const ir::Type& type, std::string_view name) {
  std::vector<std::string> names;
  for (const ir::Field& field : type.fields) {
    if (scenarioName(field) == name) return names.size();
    names.push_back(scenarioName(field));
  }
  for (uint32_t i = 0; i < type.fields.size(); ++i) {
    if (type.fields[i].name == name) return i;
  }
  throw InputError(fmt::format("there is no field {}; use one of {}", inQuotes(name), fmt::join(names, ", ")));
}

std::string inQuotes(std::string_view text) {
  constexpr size_t kLongest = 80;
  std::string start(text.substr(0, kLongest));
  std::ranges::replace_if(start, [](unsigned char c) { return c < ' '; }, ' ');
  return fmt::format("'{}{}'", start, text.size() > kLongest ? "..." : "");
}

}  // namespace tecs::scenario
