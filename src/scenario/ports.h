#pragma once

#include <map>
#include <optional>

#include "scenario/value_text.h"

namespace tecs::scenario {

using Aliases = std::map<std::string, std::string, std::less<>>;

enum class Side : uint8_t { Input, Output };

/// Finds ports and their parts by the names that scenarios use.
class Ports {
 public:
  explicit Ports(const ir::Program& program);

  const ir::Program& program() const { return program_; }
  /// Such as `Pkg::Op/band.high` or `short[1]`. Where an input and an output share a name, `preferred` decides.
  /// Throws InputError.
  PortPart find(std::string_view name, const Aliases& aliases, Side preferred) const;
  bool isInput(const PortPart& part) const { return part.address < program_.inputCells; }
  /// A constant of the model that the code holds as a variable, or null.
  const ir::Variable* constant(std::string_view name) const;

 private:
  PortPart select(PortPart part, std::string_view selectors) const;

  const ir::Program& program_;
  /// By Side.
  std::map<std::string, const ir::Port*, std::less<>> byName_[2];
};

/// `name` with the alias that it starts with, if any, written out.
std::string withoutAlias(std::string_view name, const Aliases& aliases);

/// Whether `name` is the model's name of a field or an enumerator, with or without its package, or its name in C.
bool isNameOf(std::string_view name, const std::string& modelName, const std::string& cName);

/// The index of a field, by its name. Throws InputError.
uint32_t fieldNamed(const ir::Type& type, std::string_view name);

/// In quotes, and cut short if it is long.
std::string inQuotes(std::string_view text);

}  // namespace tecs::scenario
