#include "scenario/value_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstdlib>

namespace tecs::scenario {
namespace {

std::string realText(ir::Scalar scalar, ir::Word word) {
  const double value = ir::toReal(scalar, word);
  if (std::isnan(value)) return "NaN";
  if (std::isinf(value)) return value > 0 ? "+Inf" : "-Inf";
  std::string text =
      scalar == ir::Scalar::F32 ? fmt::format("{}", static_cast<float>(value)) : fmt::format("{}", value);
  // A reader that goes through double rounds twice, which the shortest digits of a float may not survive.
  if (ir::fromReal(scalar, std::strtod(text.c_str(), nullptr)) != word) text = fmt::format("{:.9g}", value);
  if (text.find('.') == std::string::npos) text.insert(std::min(text.find('e'), text.size()), ".0");
  return text;
}

void append(std::string& text, const ir::Types& types, ir::TypeId id, const ir::Word* cells) {
  const ir::Type& type = types[id];
  if (type.isScalar()) {
    text += scalarText(type, *cells);
    return;
  }
  text += '(';
  for (uint32_t i = 0; i < childCount(type); ++i) {
    if (i > 0) text += ',';
    if (type.kind == ir::TypeKind::Array) {
      append(text, types, type.element, cells + size_t{i} * types[type.element].cells);
    } else {
      append(text, types, type.fields[i].type, cells + type.fields[i].offset);
    }
  }
  text += ')';
}

}  // namespace

std::string scenarioName(std::string_view modelName, std::string_view cName) {
  std::string name(modelName.empty() ? cName : modelName);
  constexpr std::string_view kPunctuation = "_:/.[]";
  std::ranges::replace_if(
      name, [&](unsigned char c) { return std::isalnum(c) == 0 && kPunctuation.find(c) == std::string_view::npos; },
      '_');
  return name;
}

std::string scalarText(const ir::Type& type, ir::Word value) {
  switch (type.kind) {
    case ir::TypeKind::Pointer: return "?";
    case ir::TypeKind::Real: return realText(type.scalar, value);
    case ir::TypeKind::Bool: return value != 0 ? "true" : "false";
    case ir::TypeKind::Char: {
      const auto byte = static_cast<unsigned char>(value);
      return std::isalnum(byte) != 0 ? fmt::format("'{}'", static_cast<char>(byte)) : fmt::format("'\\x{:02x}'", byte);
    }
    default: break;
  }
  for (const ir::Enumerator& enumerator : type.enumerators) {
    if (ir::normalize(type.scalar, static_cast<ir::Word>(enumerator.value)) == value) return scenarioName(enumerator);
  }
  return ir::isSigned(type.scalar) ? std::to_string(static_cast<int64_t>(value)) : std::to_string(value);
}

std::string valueText(const ir::Types& types, ir::TypeId type, std::span<const ir::Word> cells) {
  std::string text;
  append(text, types, type, cells.data());
  return text;
}

bool hasReals(const ir::Types& types, ir::TypeId type) {
  const ir::Type& whole = types[type];
  if (whole.kind == ir::TypeKind::Array) return hasReals(types, whole.element);
  return whole.kind == ir::TypeKind::Real ||
         std::ranges::any_of(whole.fields, [&](const ir::Field& field) { return hasReals(types, field.type); });
}

std::string commentText(std::string_view text) {
  std::string line(text);
  for (char& c : line) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte < ' ') c = ' ';
    if (byte > '~') c = '?';
  }
  if (line.ends_with('\\')) line += '.';
  return line;
}

PortPart partOf(const ir::Port& port) { return {scenarioName(port), port.type, port.address}; }

uint32_t childCount(const ir::Type& type) {
  return type.kind == ir::TypeKind::Array ? type.count : static_cast<uint32_t>(type.fields.size());
}

PortPart childOf(const ir::Types& types, const PortPart& whole, uint32_t index) {
  const ir::Type& type = types[whole.type];
  if (type.kind == ir::TypeKind::Array) {
    return {fmt::format("{}[{}]", whole.name, index), type.element, whole.address + index * types[type.element].cells};
  }
  const ir::Field& field = type.fields[index];
  return {whole.name + "." + scenarioName(field), field.type, whole.address + field.offset};
}

}  // namespace tecs::scenario
