#pragma once

#include <functional>

#include "certificate/marked_copy.h"

namespace tecs::certificate {

/// The plain type of C for a scalar.
std::string_view typeInC(ir::Scalar scalar);
/// A literal with exactly this value.
std::string literalInC(ir::Scalar scalar, ir::Word value);
/// A comment that holds any text.
std::string commentInC(const std::string& text);

/// A variable or a part of one.
struct Place {
  ir::Address address = 0;
  ir::TypeId type = ir::kNone;
};

/// How the certificate's own C reaches memory. It follows the harness, so it has that one's variables by their names.
/// The user's may be static in another file or in a function, and each gets a TECS_NAME where it is defined.
class Places {
 public:
  Places(const project::Operator& op, const ir::Program& program, MarkedCopy& copy);

  /// The number of a place's TECS_NAME. Nothing if C cannot take its address there.
  std::optional<int> nameOf(const Place& place);
  /// An lvalue for one cell. Nothing if there is none.
  std::optional<std::string> cell(ir::Address address);
  /// The arguments that give the address and the size of a place.
  std::optional<std::string> bytesOf(const Place& place);
  /// The largest parts of a variable whose cells are all picked. A bit-field has no address, and comes alone.
  std::vector<Place> partsOf(const ir::Variable& variable, const std::function<bool(ir::Address)>& isPicked) const;
  /// Whether the formulas keep it, in a variable of their own for each cell.
  bool isOfFormulas(ir::Address address) const { return address >= op_.program.initialMemory.size(); }
  Place placeOf(ir::Address address) const { return {address, cellTypes_[address]}; }
  const ir::Type& typeOf(ir::Address address) const { return program_.types[cellTypes_[address]]; }

  /// What goes at the end of the harness, and before any use of a TECS_NAME.
  const std::string& namesInHarness() const { return namesInHarness_; }
  const std::string& declarations() const { return declarations_; }

 private:
  /// As it is spelled where its variable is defined.
  std::optional<std::string> spellingOf(const Place& place) const;
  bool isInHarness(const ir::Variable& variable) const;
  void addParts(const Place& place, const std::function<bool(ir::Address)>& isPicked, std::vector<Place>& parts) const;

  const project::Operator& op_;
  const ir::Program& program_;
  MarkedCopy& copy_;
  const std::vector<ir::TypeId> cellTypes_ = program_.cellTypes();
  std::set<ir::Address> portVariables_;
  /// How many variables are defined at each place, which is more than one for a static in a header.
  std::map<ir::Location, unsigned> definitions_;
  std::map<std::pair<ir::Address, ir::TypeId>, std::optional<int>> names_;
  std::string namesInHarness_;
  std::string declarations_;
};

}  // namespace tecs::certificate
