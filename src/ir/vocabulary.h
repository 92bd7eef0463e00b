#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace tecs::ir {

/// A name of a variable, a field or an enumerator, as it stands in the C.
struct Declared {
  std::string_view name;
  /// The comment just before its declaration, in which some generators say where in the model it comes from.
  std::string_view comment;
  /// It is a variable of a function, and no parameter.
  bool isLocal = false;
};

/// What a name in the C stands for in the model.
struct Meaning {
  enum class Kind : uint8_t {
    Verbatim,    ///< There is no model, so it is shown as C has it.
    Named,       ///< The model calls it `text`.
    FirstCycle,  ///< It is true until an operator or a state has run once.
    Wire,        ///< It is shown as what was assigned to it. `text` is for when that takes too many words.
    Delay,       ///< It keeps what was assigned to it for several cycles.
    Bundle,      ///< It only holds other things together, and is left out.
  };

  Kind kind = Kind::Verbatim;
  std::string text;
};

/// Each generator has its own. It decides labels, and nothing else.
using Vocabulary = Meaning (*)(const Declared& declared);

inline Meaning verbatim(const Declared& declared) { return {Meaning::Kind::Verbatim, std::string(declared.name)}; }

}  // namespace tecs::ir
