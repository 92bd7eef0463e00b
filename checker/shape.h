#pragma once

#include <memory>

#include "certificate.h"

namespace checker {

/// A C type as Clang lays it out. A union is the array of its bytes.
struct Shape {
  enum class Kind : uint8_t { Integer, Boolean, Enum, Real, Pointer, Array, Struct };
  struct Part {
    std::string name;
    uint64_t bit = 0;
    std::shared_ptr<const Shape> shape;
  };

  Kind kind = Kind::Integer;
  uint64_t bits = 0;
  bool isBitField = false, isSigned = false;
  /// Of a type that looks Boolean, the name that says so.
  std::string typedefName;
  std::map<std::string, int64_t> enumerators;
  /// The fields, or the one element.
  std::vector<Part> parts;

  /// The scalar that holds a bit.
  const Shape& at(uint64_t bit) const;
};
/// By the name of the variable in the compiled program.
using Shapes = std::map<std::string, std::shared_ptr<const Shape>>;

/// The scalars of all ports, in the order in which scenarios list them.
struct Scalars {
  struct Scalar {
    /// An index into `variables`.
    size_t variable = 0;
    uint64_t bit = 0;
    const Shape* shape = nullptr;
    const Spelling* spelling = nullptr;
  };

  Scalars(Certificate& certificate, const Shapes& shapes);

  std::vector<Scalar> all;
  std::vector<std::string> names;
  /// Those of the inputs come first.
  std::vector<std::string> variables;
  size_t inputVariables = 0, inputScalars = 0;
  /// For inputs and for outputs: the first scalar of each port and of each part of one, and the end.
  std::map<std::pair<bool, std::string>, std::pair<size_t, size_t>> named;

 private:
  void add(Certificate& certificate, bool isInput, const std::string& name, Scalar whole);
};

}  // namespace checker
