#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "ir/program.h"

namespace tecs::causes {

/// Why a scalar has so few values.
struct Origin {
  /// Where two meet, the later kind says more.
  enum class Kind : uint8_t {
    Branch,      ///< Nothing is known, but that `stmt` cannot take one of its arms.
    Assignment,  ///< `stmt` assigns them.
    Test,        ///< `stmt` has tested the scalar, and this is in one of its arms.
    Memory,      ///< They are all that `cell` holds between cycles.
    Constant,    ///< They are in the constant that starts at `cell`.
    Argument,    ///< `stmt` passes a constant `value` for the parameter at `cell`.
  };

  Kind kind = Kind::Branch;
  ir::Address cell = 0;
  ir::Word value = 0;
  const ir::Stmt* stmt = nullptr;
  ir::FunctionId function = ir::kNone;
};

using OriginId = uint32_t;
constexpr OriginId kNoOrigin = 0;
/// Stands in a memory for the Origin of kind Memory that names it, which is made only when the memory is read.
constexpr OriginId kOwnCell = 1;

class Origins {
 public:
  const Origin& operator[](OriginId id) const { return origins_[id]; }
  size_t size() const { return origins_.size(); }

  /// All calls that pass the same constant for the same parameter are one origin.
  OriginId add(const Origin& origin) {
    const bool goesByStatement = origin.kind != Origin::Kind::Argument;
    const auto [entry, isNew] = numbers_.try_emplace(
        {origin.kind, origin.cell, origin.value, goesByStatement ? origin.stmt : nullptr}, origins_.size());
    if (isNew) origins_.push_back(origin);
    return entry->second;
  }

  /// For one that the caller knows to be new.
  OriginId append(const Origin& origin) {
    origins_.push_back(origin);
    return static_cast<OriginId>(origins_.size() - 1);
  }

  OriginId stronger(OriginId a, OriginId b) const {
    return a == kNoOrigin || origins_[b].kind > origins_[a].kind ? b : a;
  }

 private:
  std::vector<Origin> origins_{{}, {Origin::Kind::Memory}};
  std::map<std::tuple<Origin::Kind, ir::Address, ir::Word, const ir::Stmt*>, OriginId> numbers_;
};

}  // namespace tecs::causes
