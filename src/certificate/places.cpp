#include "certificate/places.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "scenario/value_text.h"
#include "support/text.h"

namespace tecs::certificate {

std::string_view typeInC(ir::Scalar scalar) {
  // The compiler's own names, since the widths of int and long depend on the target.
  static constexpr std::array<std::string_view, 11> kNames{
      "signed char", "unsigned char",      "short", "unsigned short", "__INT32_TYPE__", "__UINT32_TYPE__",
      "long long",   "unsigned long long", "float", "double",         "void *"};
  return kNames[static_cast<size_t>(scalar)];
}

std::string literalInC(ir::Scalar scalar, ir::Word value) {
  if (ir::isReal(scalar)) {
    const double real = ir::toReal(scalar, value);
    if (std::isnan(real)) return "(0.0 / 0.0)";
    if (std::isinf(real)) return real > 0 ? "(1.0 / 0.0)" : "(-1.0 / 0.0)";
    return fmt::format("({:a}{})", real, scalar == ir::Scalar::F32 ? "f" : "");
  }
  if (!ir::isSigned(scalar)) return fmt::format("{}ULL", value);
  const auto number = static_cast<int64_t>(value);
  return number < 0 ? fmt::format("({}LL - 1)", number + 1) : fmt::format("{}LL", number);
}

std::string commentInC(const std::string& text) {
  return "/* " + replaced(replaced(scenario::commentText(text), "*/", "* /"), "/*", "/ *") + " */";
}

Places::Places(const project::Operator& op, const ir::Program& program, MarkedCopy& copy)
    : op_(op), program_(program), copy_(copy) {
  for (const std::vector<ir::Port>* ports : {&program.inputs, &program.outputs}) {
    for (const ir::Port& port : *ports) portVariables_.insert(program.variableAt(port.address).address);
  }
  for (const ir::Variable& variable : program.variables) {
    if (variable.storage != ir::Storage::Automatic) ++definitions_[variable.location];
  }
}

bool Places::isInHarness(const ir::Variable& variable) const {
  return variable.function == ir::kNone && (variable.madeUp || portVariables_.contains(variable.address));
}

std::optional<std::string> Places::spellingOf(const Place& place) const {
  const ir::Variable& variable = program_.variableAt(place.address);
  std::string text = variable.name;
  bool isAnonymous = text.empty();
  Place at{variable.address, variable.type};
  while (at.type != place.type || at.address != place.address) {
    const ir::Type& type = program_.types[at.type];
    if (type.isScalar() || (type.isUnion && isAnonymous)) return std::nullopt;
    if (type.kind == ir::TypeKind::Array) {
      const uint32_t stride = program_.types[type.element].cells;
      const uint32_t index = (place.address - at.address) / stride;
      text = fmt::format("{}[{}]", type.isUnion ? "((unsigned char*)&" + text + ")" : text, index);
      at = {at.address + index * stride, type.element};
      continue;
    }
    const ir::Field& field =
        *std::prev(std::ranges::upper_bound(type.fields, place.address - at.address, {}, &ir::Field::offset));
    isAnonymous = field.name.empty();
    if (!isAnonymous) text += "." + field.name;
    at = {at.address + field.offset, field.type};
  }
  return isAnonymous ? std::nullopt : std::optional(text);
}

std::optional<int> Places::nameOf(const Place& place) {
  const auto [entry, isNew] = names_.try_emplace({place.address, place.type});
  const std::optional<std::string> spelling = isNew ? spellingOf(place) : std::nullopt;
  if (!spelling || program_.types[place.type].bitField != 0) return entry->second;
  const ir::Variable& variable = program_.variableAt(place.address);
  const int number = static_cast<int>(names_.size());
  const std::string mark = fmt::format(" TECS_NAME({}, {}) ", number, *spelling);
  if (isInHarness(variable)) {
    namesInHarness_ += mark + "\n";
  } else if (definitions_[variable.location] != 1 || !copy_.addAfter(variable, mark)) {
    return std::nullopt;
  }
  declarations_ += fmt::format("extern void *const __start_tecs_name_{}[]; {}\n", number, commentInC(*spelling));
  return entry->second = number;
}

std::optional<std::string> Places::cell(ir::Address address) {
  if (isOfFormulas(address)) return fmt::format("tecs_memory_{}", address);
  const Place place = placeOf(address);
  if (isInHarness(program_.variableAt(address))) return spellingOf(place);
  const std::optional<int> name = nameOf(place);
  if (!name) return std::nullopt;
  return fmt::format("(*({} *) __start_tecs_name_{}[0])", typeInC(typeOf(address).scalar), *name);
}

std::optional<std::string> Places::bytesOf(const Place& place) {
  if (isInHarness(program_.variableAt(place.address)) && program_.types[place.type].bitField == 0) {
    const std::optional<std::string> spelling = spellingOf(place);
    return spelling ? std::optional(fmt::format("(void *) &{0}, sizeof {0}", *spelling)) : std::nullopt;
  }
  const std::optional<int> name = nameOf(place);
  if (!name) return std::nullopt;
  return fmt::format("{0}[0], (char *) {0}[1] - (char *) {0}[0]", fmt::format("__start_tecs_name_{}", *name));
}

void Places::addParts(const Place& place, const std::function<bool(ir::Address)>& isPicked,
                      std::vector<Place>& parts) const {
  const ir::Type& type = program_.types[place.type];
  uint32_t picked = 0;
  for (uint32_t i = 0; i < type.cells; ++i) picked += isPicked(place.address + i) ? 1 : 0;
  if (picked == type.cells && picked != 0) parts.push_back(place);
  if (picked == type.cells || picked == 0) return;
  for (uint32_t i = 0; i < type.count; ++i)
    addParts({place.address + i * program_.types[type.element].cells, type.element}, isPicked, parts);
  for (const ir::Field& field : type.fields) addParts({place.address + field.offset, field.type}, isPicked, parts);
}

std::vector<Place> Places::partsOf(const ir::Variable& variable,
                                   const std::function<bool(ir::Address)>& isPicked) const {
  std::vector<Place> parts;
  addParts({variable.address, variable.type}, isPicked, parts);
  return parts;
}

}  // namespace tecs::certificate
