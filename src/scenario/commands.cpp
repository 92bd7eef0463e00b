#include "scenario/commands.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "scenario/scalars.h"
#include "scenario/writer.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::scenario {
namespace {

constexpr std::string_view kPrefix = "SSM::";

std::string_view takeUpTo(std::string_view& text, size_t end) {
  const std::string_view start = text.substr(0, end);
  text.remove_prefix(start.size());
  return start;
}

/// Takes a brace or a quote, and gives the character that closes it. Zero if there is neither.
char takeOpening(std::string_view& text) {
  if (take(text, '{')) return '}';
  return take(text, '"') ? '"' : '\0';
}

/// Without the braces or quotes around it.
std::string_view takeWord(std::string_view& text, const char* what) {
  const char closing = takeOpening(text);
  const std::string_view word =
      trimmed(takeUpTo(text, closing != 0 ? text.find(closing) : text.find_first_of(" \t\\")));
  if (closing != 0 && !take(text, closing)) throw InputError(fmt::format("a '{}' is missing; add it", closing));
  if (word.empty()) throw InputError(fmt::format("{} is missing; add it", what));
  return word;
}

/// A command may end in `;` or `;# comment`.
bool isAtEnd(std::string_view text) {
  take(text, ';');
  return take(text, '#') || text.empty();
}

/// Up to a `;` or a comment. Inside a character or a string, those end nothing.
std::string_view takeRestOfCommand(std::string_view& text) {
  size_t end = 0;
  for (bool isInString = false; end < text.size(); ++end) {
    const char c = text[end];
    if (c == '\\') {
      ++end;
    } else if (!isInString && c == '\'' && end + 2 < text.size() && text[end + 2] == '\'') {
      end += 2;
    } else if (c == '"') {
      isInString = !isInString;
    } else if (!isInString && (c == ';' || c == '#')) {
      break;
    }
  }
  return takeUpTo(text, end);
}

/// Takes the rest of a command: options such as `sustain=3`, of those in `known`.
std::map<std::string_view, std::string_view> takeOptions(std::string_view& text,
                                                         std::initializer_list<std::string_view> known) {
  std::map<std::string_view, std::string_view> options;
  while (!isAtEnd(text)) {
    skipBlanks(text);
    const std::string_view rest = text;
    const std::string_view key = trimmed(takeUpTo(text, text.find('=')));
    if (!take(text, '=') || std::ranges::find(known, key) == known.end()) {
      std::string wayOut = "remove it";
      if (known.size() != 0) wayOut = fmt::format("the options are {}=", fmt::join(known, "= and "));
      if (rest.starts_with(',')) wayOut = "write reals with a point, and tuples in parentheses";
      throw InputError(fmt::format("{} has no meaning here; {}", inQuotes(rest), wayOut));
    }
    options[key] = takeWord(text, "the option's value");
  }
  return options;
}

/// Whether the value is a file name in quotes, as in `SSM::check image {"screen.png"}`.
bool isFileName(std::string_view value) {
  take(value, '{');
  return take(value, '"') && contains(value, ".");
}

void check(std::string_view text, Session& session) {
  const std::string_view name = takeWord(text, "the name of an output");
  if (name == "image" && isFileName(text)) {
    session.note("checks of images are skipped.");
    return;
  }
  const PortPart part = session.find(name, Side::Output);
  const std::vector<Leaf> leaves = session.takeValue(text, part);
  auto options = takeOptions(text, {"sustain", "real"});
  uint64_t cycles = 1;
  if (options.contains("sustain"))
    cycles = lowered(options["sustain"]) == "forever" ? Session::kForever : cyclesFrom(options["sustain"]);
  if (cycles == 0) throw InputError("sustain=0 checks nothing; give 1 or more, or forever");
  std::optional<Tolerance> tolerance;
  if (options.contains("real")) tolerance = toleranceFrom(options["real"], session);
  session.check(part, leaves, cycles, tolerance);
}

void setTolerance(std::string_view text, Session& session) {
  auto options = takeOptions(text, {"path", "real"});
  const Tolerance tolerance = toleranceFrom(options["real"], session);
  if (options.contains("path")) {
    session.setTolerance(session.find(options["path"], Side::Output), tolerance, false);
  } else {
    session.setTolerance(tolerance);
  }
}

void calibrate(std::string_view text, Session& session) {
  std::string_view rest = text;
  const std::string_view name = takeWord(rest, "the name of a calibration");
  const auto isThatCalibration = [&](const ir::Port& port) { return port.calibration && scenarioName(port) == name; };
  if (std::ranges::none_of(session.ports().program().inputs, isThatCalibration)) {
    throw InputError(
        fmt::format("this test changes the calibration {}, which this run does not allow; give "
                    "--calibrate with that name, as when the test was generated",
                    inQuotes(name)));
  }
  runCommand("set", text, session);
}

/// Calls `visit(line, number)`, with lines that end in a backslash joined to the next.
template <class Visit>
void forEachLine(std::string_view text, Visit visit) {
  for (unsigned number = 1; !text.empty();) {
    size_t end = text.find('\n');
    // A comment that ends in a Windows folder must not swallow the command after it.
    const bool isComment = trimmed(text.substr(0, end)).starts_with('#');
    while (!isComment && end != std::string_view::npos && end != 0 && text[end - 1] == '\\')
      end = text.find('\n', end + 1);
    const std::string_view line = takeUpTo(text, end == std::string_view::npos ? end : end + 1);
    std::string_view content = line;
    skipBlanks(content);
    visit(content.ends_with("\\\n") ? content : trimmed(content), number);
    number += std::ranges::count(line, '\n');
  }
}

/// Whether Tcl would substitute something in a command, or see a second command. A bare index is no substitution.
bool needsTcl(std::string_view command) {
  int braces = 0;
  for (; !command.empty(); command.remove_prefix(1)) {
    if (command.size() > 2 && command[0] == '\'' && command[2] == '\'') command.remove_prefix(2);
    const char c = command[0];
    if (c == '{') ++braces;
    if (c == '}') --braces;
    if (braces > 0) continue;
    if (c == ';' || (c == '#' && isAtEnd(command))) return !isAtEnd(command);
    if (c == '$' || (c == '[' && command.find_first_of("0123456789") != 1)) return true;
  }
  return false;
}

std::string_view withoutEnding(std::string_view word) { return word.substr(0, word.find(';')); }

}  // namespace

std::span<const std::string> commandNames() {
  static const std::string kNames[] = {"set",           "check", "uncheck",     "cycle",
                                       "set_tolerance", "alias", "alias_value", "get"};
  return kNames;
}

std::string runCommand(std::string_view command, std::string_view arguments, Session& session) {
  std::string result;
  if (command == "check") {
    check(std::exchange(arguments, {}), session);
  } else if (command == "set_tolerance") {
    setTolerance(std::exchange(arguments, {}), session);
  } else if (command == "set") {
    const PortPart part = session.find(takeWord(arguments, "the name of an input"), Side::Input);
    session.set(part, session.takeValue(arguments, part));
  } else if (command == "cycle") {
    session.cycle(isAtEnd(arguments) ? 1 : cyclesFrom(withoutEnding(takeWord(arguments, "the number of cycles"))));
  } else if (command == "uncheck" || command == "get") {
    const PortPart part = session.find(withoutEnding(takeWord(arguments, "the name of an output")), Side::Output);
    if (command == "get") result = session.get(part);
    if (command == "uncheck") session.uncheck(part);
  } else if (command == "alias") {
    const std::string_view name = takeWord(arguments, "the alias");
    session.alias(name, withoutEnding(takeWord(arguments, "the name that it stands for")));
  } else if (command == "alias_value") {
    const std::string_view name = takeWord(arguments, "the alias");
    session.aliasValue(name, takeRestOfCommand(arguments));
  } else {
    throw InputError(
        fmt::format("there is no command {}; the commands are {}", inQuotes(command), fmt::join(commandNames(), ", ")));
  }
  takeOptions(arguments, {});
  return result;
}

void readComment(std::string_view line, Session& session) {
  if (line.starts_with(kStubDirective)) runCommand("set", line.substr(kStubDirective.size()), session);
  if (line.starts_with(kCalibrateDirective)) calibrate(line.substr(kCalibrateDirective.size()), session);
}

Tolerance toleranceFrom(std::string_view text, Session& session) {
  const bool isPercent = text.ends_with('%');
  const bool relative = isPercent || text.ends_with('r');
  const std::optional<double> amount = realFrom(text.substr(0, text.size() - (relative ? 1 : 0)));
  if (!amount || !std::isfinite(*amount) || *amount < 0)
    throw InputError(inQuotes(text) +
                     " is no tolerance; write it with a point, as in real=0.001, or 0.001r for a ratio");
  if (isPercent) session.note("a tolerance with % is taken as hundredths of the expected value.");
  return {isPercent ? *amount / 100 : *amount, relative};
}

uint64_t cyclesFrom(std::string_view text) {
  uint64_t count = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), count);
  if (error != std::errc() || end != text.end())
    throw InputError(inQuotes(text) + " is no number of cycles; write a whole number, such as 10");
  return count;
}

bool isPlainScenario(std::string_view text) {
  bool plain = true;
  forEachLine(text, [&](std::string_view line, unsigned) {
    plain = plain && (line.empty() || line.starts_with('#') || (line.starts_with(kPrefix) && !needsTcl(line)));
  });
  return plain;
}

void readPlainScenario(std::string_view text, Session& session) {
  forEachLine(text, [&](std::string_view line, unsigned number) {
    session.place().line = number;
    if (!line.starts_with(kPrefix)) return readComment(line, session);
    line.remove_prefix(kPrefix.size());
    const std::string_view command = takeUpTo(line, line.find_first_of(" \t\\;"));
    runCommand(command, line, session);
  });
}

}  // namespace tecs::scenario
