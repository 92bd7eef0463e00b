#include "scenario/values.h"

#include <fmt/format.h>

#include <algorithm>

#include "scenario/scalars.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::scenario {
namespace {

/// Of braces and of named values inside each other. Tuples go no deeper than their type.
constexpr unsigned kDeepest = 16;

/// A word, or a character in quotes.
std::string_view takeToken(std::string_view& text) {
  size_t end = text.find_first_of(" \t,;(){}\\");
  if (text.starts_with('\'')) {
    end = text.find('\'', text.starts_with("'\\") && text.size() > 3 && !text.starts_with("'\\',") ? 3 : 2);
    if (end != std::string_view::npos) ++end;
  }
  const std::string_view token = text.substr(0, end);
  text.remove_prefix(token.size());
  return token;
}

/// Of `name :` at the front of `text`; 0 if there is none.
size_t labelLength(std::string_view text) {
  const size_t end = std::ranges::find_if_not(text, isWordCharacter) - text.begin();
  text.remove_prefix(end);
  return take(text, ':') && !text.starts_with(':') ? end : 0;
}

class ValueReader {
 public:
  ValueReader(const Ports& ports, const Aliases& named) : ports_(ports), types_(ports.program().types), named_(named) {}

  void read(std::string_view& text, const PortPart& part, unsigned depth) {
    if (depth > kDeepest) throw InputError("this value nests too deeply; look for an alias_value that names itself");
    const ir::Type& type = types_[part.type];
    if (take(text, '?')) {
      ir::forEachScalar(types_, part.type,
                        [&](uint32_t offset, ir::TypeId scalar) { leaves.push_back({part.address + offset, scalar}); });
    } else if (take(text, '{')) {
      readBraced(text, part, depth);
    } else if (!type.isScalar() && take(text, '(')) {
      readTuple(text, part, depth);
    } else if (type.kind == ir::TypeKind::Array && types_[type.element].isScalar() &&
               ir::bitsOf(types_[type.element].scalar) == 8 && take(text, '"')) {
      readString(text, part);
    } else if (take(text, '"')) {
      readQuoted(text, part, depth);
    } else if (depth == 0 && type.kind == ir::TypeKind::Struct && labelLength(text) != 0) {
      // Tcl takes the braces off `{low : 1, high : 2}`.
      readFields(text, part, depth + 1);
    } else {
      readWord(text, part, depth);
    }
  }

  std::vector<Leaf> leaves;

 private:
  static void close(std::string_view& text, char mark, const PortPart& part) {
    if (take(text, mark)) return;
    throw InputError(fmt::format("the value of {} needs a '{}' {}; add it", part.name, mark,
                                 text.empty() ? "at its end" : "before " + inQuotes(text)));
  }

  void readBraced(std::string_view& text, const PortPart& part, unsigned depth) {
    skipBlanks(text);
    const bool isCondition = text.starts_with("in ") || text.starts_with("in[") || text.starts_with("in]") ||
                             text.starts_with("not ") || contains(text.substr(0, text.find_first_of("}'\"")), "->");
    if (isCondition) throw InputError("tecs does not read range or lambda checks; check a value, with real=TOLERANCE");
    if (types_[part.type].kind == ir::TypeKind::Struct && labelLength(text) != 0) {
      readFields(text, part, depth);
    } else {
      read(text, part, depth + 1);
    }
    close(text, '}', part);
  }

  /// To Tcl, quotes only hold a word together.
  void readQuoted(std::string_view& text, const PortPart& part, unsigned depth) {
    std::string_view inside = text.substr(0, text.find('"'));
    const size_t length = inside.size();
    read(inside, part, depth + 1);
    text.remove_prefix(length - inside.size());
    close(text, '"', part);
  }

  void readFields(std::string_view& text, const PortPart& part, unsigned depth) {
    do {
      skipBlanks(text);
      const size_t length = labelLength(text);
      const uint32_t field = fieldNamed(types_[part.type], text.substr(0, length));
      text.remove_prefix(length);
      take(text, ':');
      read(text, childOf(types_, part, field), depth);
    } while (take(text, ','));
  }

  void readTuple(std::string_view& text, const PortPart& part, unsigned depth) {
    const uint32_t count = childCount(types_[part.type]);
    const auto wrongCount = [&](const char* how) {
      return InputError(fmt::format("too {} values for {}; write {}", how, part.name, spellingsOf(types_[part.type])));
    };
    for (uint32_t i = 0; i < count; ++i) {
      if (i != 0 && take(text, ')')) throw wrongCount("few");
      if (i != 0) close(text, ',', part);
      skipBlanks(text);
      if (!text.starts_with(',') && !text.starts_with(')')) read(text, childOf(types_, part, i), depth);
    }
    if (take(text, ',')) throw wrongCount("many");
    close(text, ')', part);
  }

  void readString(std::string_view& text, const PortPart& part) {
    const ir::Type& type = types_[part.type];
    std::vector<unsigned char> characters;
    while (!text.empty() && text.front() != '"') characters.push_back(takeCharacter(text));
    close(text, '"', part);
    characters.resize(type.count);
    for (uint32_t i = 0; i < type.count; ++i)
      leaves.push_back({part.address + i, type.element, ir::normalize(types_[type.element].scalar, characters[i])});
  }

  void readWord(std::string_view& text, const PortPart& part, unsigned depth) {
    const ir::Type& type = types_[part.type];
    const std::string_view word = takeToken(text);
    if (const auto alias = named_.find(word); alias != named_.end()) {
      readNamed(alias->second, part, depth);
    } else if (const auto value = type.isScalar() ? scalarFrom(word, type, ports_.program().naming) : std::nullopt) {
      leaves.push_back({part.address, part.type, value, word});
    } else if (const ir::Variable* constant = ports_.constant(word)) {
      const auto cells = std::span(ports_.program().initialMemory).subspan(constant->address);
      readNamed(valueText(types_, constant->type, cells), part, depth);
    } else {
      throw InputError(fmt::format("{} is no value for {}; write {}", inQuotes(word.empty() ? text : word), part.name,
                                   spellingsOf(type)));
    }
  }

  void readNamed(std::string_view text, const PortPart& part, unsigned depth) {
    const size_t first = leaves.size();
    read(text, part, depth + 1);
    if (!trimmed(text).empty()) throw InputError(inQuotes(text) + " follows a named value; remove it");
    for (Leaf& leaf : std::span(leaves).subspan(first)) leaf.text = {};
  }

  const Ports& ports_;
  const ir::Types& types_;
  const Aliases& named_;
};

}  // namespace

std::vector<Leaf> takeValue(std::string_view& text, const PortPart& part, const Ports& ports, const Aliases& named) {
  ValueReader reader(ports, named);
  reader.read(text, part, 0);
  return std::move(reader.leaves);
}

void skipBlanks(std::string_view& text) {
  while (!text.empty() && (text.starts_with("\\\n") || contains(" \t\n\f", text.substr(0, 1)))) text.remove_prefix(1);
}

bool take(std::string_view& text, char mark) {
  skipBlanks(text);
  if (!text.starts_with(mark)) return false;
  text.remove_prefix(1);
  return true;
}

}  // namespace tecs::scenario
