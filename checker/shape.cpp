#include "shape.h"

#include <algorithm>

namespace checker {

const Shape& Shape::at(uint64_t bit) const {
  if (kind == Kind::Array && parts[0].shape->bits != 0) return parts[0].shape->at(bit % parts[0].shape->bits);
  const auto after = std::ranges::upper_bound(parts, bit, {}, &Part::bit);
  if (after == parts.begin() || bit - after[-1].bit >= after[-1].shape->bits) return *this;
  return after[-1].shape->at(bit - after[-1].bit);
}

Scalars::Scalars(Certificate& certificate, const Shapes& shapes) {
  for (const Port& port : certificate.ports) {
    if (!shapes.contains(port.variable)) throw Refuted("the harness has no variable for the port " + port.name);
    const auto known = std::ranges::find(variables, port.variable);
    Scalar whole{static_cast<size_t>(known - variables.begin()), 0, shapes.at(port.variable).get(),
                 &certificate.spellings[port.spelling]};
    if (known == variables.end()) variables.push_back(port.variable);
    if (port.isInput) inputVariables = variables.size();
    for (const std::string& field : port.fields) {
      const auto part = std::ranges::find(whole.shape->parts, field, &Shape::Part::name);
      if (part == whole.shape->parts.end()) throw Refuted("there is no field for the port " + port.name);
      whole.bit += part->bit;
      whole.shape = part->shape.get();
    }
    add(certificate, port.isInput, port.name, whole);
    if (port.isInput) inputScalars = all.size();
  }
}

void Scalars::add(Certificate& certificate, bool isInput, const std::string& name, Scalar whole) {
  const Shape& shape = *whole.shape;
  const size_t first = all.size();
  const bool isArray = shape.kind == Shape::Kind::Array;
  if (shape.parts.size() != whole.spelling->parts.size())
    throw Beyond("the certificate and Clang differ on the type of " + name);
  if (isInput && whole.spelling->isBoolean && shape.typedefName != "_Bool")
    certificate.review["Inputs, or types of inputs, that are 0 or 1"].insert(
        shape.typedefName.empty() ? name : shape.typedefName);
  if (!isArray && shape.kind != Shape::Kind::Struct) {
    all.push_back(whole);
    names.push_back(name);
  }
  for (size_t i = 0; i < (isArray ? shape.bits / shape.parts[0].shape->bits : shape.parts.size()); ++i) {
    const Shape::Part& part = shape.parts[isArray ? 0 : i];
    const auto& [field, spelling] = whole.spelling->parts[isArray ? 0 : i];
    add(certificate, isInput, isArray ? name + "[" + std::to_string(i) + "]" : name + "." + field,
        {whole.variable, whole.bit + (isArray ? i * part.shape->bits : part.bit), part.shape.get(),
         &certificate.spellings[spelling]});
  }
  named[{isInput, name}] = {first, all.size()};
}

}  // namespace checker
