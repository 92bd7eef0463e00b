#include "scenario/scalars.h"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "scenario/ports.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::scenario {
namespace {

std::string_view withoutSuffix(std::string_view text) {
  static constexpr std::string_view kSuffixes[] = {"_i8",   "_i16",  "_i32",  "_i64", "_ui8",
                                                   "_ui16", "_ui32", "_ui64", "_f32", "_f64"};
  for (const std::string_view suffix : kSuffixes) {
    if (text.ends_with(suffix)) return text.substr(0, text.size() - suffix.size());
  }
  return text;
}

/// Whether the sign is a minus.
bool takeSign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

[[noreturn]] void doesNotFit(std::string_view text, const ir::Type& type) {
  throw InputError(fmt::format("{} does not fit; write {}", inQuotes(text), spellingsOf(type)));
}

int baseOf(std::string_view digits) {
  const std::string prefix = lowered(digits.substr(0, 2));
  if (prefix == "0x") return 16;
  if (prefix == "0o") return 8;
  return prefix == "0b" ? 2 : 10;
}

std::optional<ir::Word> integerFrom(std::string_view text, const ir::Type& type) {
  std::string_view digits = withoutSuffix(text);
  const bool negative = takeSign(digits);
  const int base = baseOf(digits);
  if (base != 10) digits.remove_prefix(2);
  uint64_t size = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), size, base);
  if (error == std::errc::invalid_argument || end != digits.end()) return std::nullopt;
  const ir::Word word = negative ? 0 - size : size;
  const bool readsAsNegative = ir::isSigned(type.scalar) && static_cast<int64_t>(word) < 0;
  const ir::Type range{.scalar = type.scalar, .bitField = type.bitField};
  if (error != std::errc() || readsAsNegative != (negative && size != 0) || !ir::isLegalInput(range, word))
    doesNotFit(text, type);
  return word;
}

std::optional<ir::Word> truthFrom(std::string_view text) {
  const std::string word = lowered(text);
  if (word == "true" || word == "t" || word == "1") return 1;
  if (word == "false" || word == "f" || word == "0") return 0;
  return std::nullopt;
}

std::optional<ir::Word> characterFrom(std::string_view text, const ir::Type& type) {
  if (text.size() < 3 || text.front() != '\'' || text.back() != '\'') return std::nullopt;
  text = text.substr(1, text.size() - 2);
  const unsigned char character = takeCharacter(text);
  return text.empty() ? std::optional(ir::normalize(type.scalar, character)) : std::nullopt;
}

std::optional<ir::Word> enumeratorFrom(std::string_view text, const ir::Type& type, const ir::Naming& naming) {
  // Where the code shows no model names, `Pkg::Value` is known only as the generator spells it in C.
  const std::string mangled = naming.enumeratorFor != nullptr ? naming.enumeratorFor(text) : "";
  std::optional<ir::Word> value;
  for (const ir::Enumerator& enumerator : type.enumerators) {
    const ir::Word word = ir::normalize(type.scalar, static_cast<ir::Word>(enumerator.value));
    if (scenarioName(enumerator) == text) return word;
    if (!value && (isNameOf(text, enumerator.modelName, enumerator.name) || enumerator.name == mangled)) value = word;
  }
  return value;
}

std::optional<ir::Word> realWordFrom(std::string_view text, const ir::Type& type) {
  const std::optional<double> real = realFrom(text);
  if (!real) return std::nullopt;
  const ir::Word word = ir::fromReal(type.scalar, *real);
  if (std::isfinite(*real) && !std::isfinite(ir::toReal(type.scalar, word))) doesNotFit(text, type);
  return word;
}

}  // namespace

std::optional<double> realFrom(std::string_view text) {
  text = withoutSuffix(text);
  const bool negative = takeSign(text);
  if (const std::string word = lowered(text); word == "qnan" || word == "snan") text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end() || text.starts_with('-')) return std::nullopt;
  return negative ? -value : value;
}

unsigned char takeCharacter(std::string_view& text) {
  const auto take = [&] {
    const auto first = static_cast<unsigned char>(text.front());
    text.remove_prefix(1);
    return first;
  };
  const unsigned char first = take();
  // Files are decoded to UTF-8, but a char is a byte of Latin-1.
  if ((first == 0xc2 || first == 0xc3) && !text.empty()) return (first << 6 | (take() & 0x3f)) & 0xff;
  if (first != '\\' || text.empty()) return first;
  switch (const unsigned char escaped = take()) {
    case '0': return 0;
    case 'n': return '\n';
    case 'r': return '\r';
    case 't': return '\t';
    case 'x': {
      unsigned char code = 0;
      const std::string_view digits = text.substr(0, 2);
      const auto [end, error] = std::from_chars(digits.begin(), digits.end(), code, 16);
      if (error != std::errc()) throw InputError("\\x has no digits; write it as in '\\x41'");
      text.remove_prefix(end - digits.begin());
      return code;
    }
    default: return escaped;
  }
}

std::optional<ir::Word> scalarFrom(std::string_view text, const ir::Type& type, const ir::Naming& naming) {
  if (type.kind == ir::TypeKind::Pointer) return std::nullopt;
  if (type.kind == ir::TypeKind::Real) return realWordFrom(text, type);
  if (type.kind == ir::TypeKind::Bool) return truthFrom(text);
  if (const auto value = enumeratorFrom(text, type, naming)) return value;
  if (const auto value = characterFrom(text, type)) return value;
  if (const auto value = integerFrom(text, type)) return value;
  if (type.kind == ir::TypeKind::Char && text.size() == 1 && isWordCharacter(text[0])) return text[0];
  // Hand-written code often keeps its Booleans in a plain integer type.
  if (type.kind == ir::TypeKind::Integer || type.kind == ir::TypeKind::Char) return truthFrom(text);
  return std::nullopt;
}

std::string spellingsOf(const ir::Type& type) {
  const unsigned bits = type.bitField != 0 ? type.bitField : ir::bitsOf(type.scalar);
  switch (type.kind) {
    case ir::TypeKind::Bool: return "true or false";
    case ir::TypeKind::Char: return "a character such as 'a' or '\\x3b'";
    case ir::TypeKind::Real: return fmt::format("a real of {} bits, such as 1.5", bits);
    case ir::TypeKind::Pointer: return "? for a pointer";
    case ir::TypeKind::Array:
    case ir::TypeKind::Struct: return counted(childCount(type), "value") + " in parentheses";
    case ir::TypeKind::Integer:
      return fmt::format("{} integer of {} bits", ir::isSigned(type.scalar) ? "a signed" : "an unsigned", bits);
    case ir::TypeKind::Enum: break;
  }
  std::vector<std::string> names;
  for (const ir::Enumerator& enumerator : type.enumerators) names.push_back(scenarioName(enumerator));
  return fmt::format("one of {}", fmt::join(names, ", "));
}

}  // namespace tecs::scenario
