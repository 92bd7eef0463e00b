#include "certificate/marked_copy.h"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "support/files.h"
#include "support/text.h"

namespace tecs::certificate {

namespace fs = std::filesystem;
using frontend::Span;

namespace {

/// As Clang counts lines and columns.
size_t offsetOf(std::string_view text, const ir::Location& location) {
  size_t at = 0;
  for (uint32_t line = 1; line < location.line && at < text.size(); ++at) {
    if (text[at] == '\n' || (text[at] == '\r' && text.substr(at + 1, 1) != "\n")) ++line;
  }
  return std::min(at + location.column - 1, text.size());
}

/// The offset of the last character of a comment or a literal that starts at `at`, else `at`.
size_t endOfToken(std::string_view text, size_t at) {
  if (text.substr(at, 2) == "/*") return std::min(text.find("*/", at + 2), text.size()) + 1;
  if (text.substr(at, 2) == "//") return std::min(text.find('\n', at), text.size());
  if (text[at] != '"' && text[at] != '\'') return at;
  size_t end = at + 1;
  while (end < text.size() && text[end] != text[at]) end += text[end] == '\\' ? 2 : 1;
  return end;
}

/// Just past the semicolon of the declaration whose name is at `at`. Nothing if a macro or a directive may hide it.
std::optional<size_t> endOfDeclaration(std::string_view text, size_t at) {
  for (int braces = 0, parentheses = 0; at < text.size() && braces >= 0 && parentheses >= 0; ++at) {
    at = endOfToken(text, at);
    const char c = at < text.size() ? text[at] : '#';
    if (c == ';' && braces == 0 && parentheses == 0) return at + 1;
    if (c == '#' && braces == 0) break;
    if (c == '{' || c == '}') braces += c == '{' ? 1 : -1;
    if (c == '(' || c == ')') parentheses += c == '(' ? 1 : -1;
  }
  return std::nullopt;
}

}  // namespace

MarkedCopy::MarkedCopy(const project::Operator& op, const ir::Program& program, const std::vector<ir::ExprId>& values)
    : op_(op), program_(program) {
  for (const fs::path& file : op.build.filesRead) texts_[file] = readFile(file);
  expandMacros(values);
  for (const ir::ExprId value : values) {
    const Span span = spanOf(value);
    if (span.file != ir::kNone && tokenAt(span, span.begin) && tokenAt(span, span.end)) marks_[span] = 0;
  }
  insertMarks();
  // A later value with the same text is a conversion of an earlier one.
  for (ir::ExprId value = 0; value < op.program.exprs.size(); ++value) {
    if (isWritten(value) && markOf(value) != 0) types_[markOf(value)] = program.exprs[value].scalar;
  }
}

Span MarkedCopy::spanOf(ir::ExprId value) const {
  while (!isWritten(value)) {
    const ir::Expr& expr = program_.exprs[value];
    const bool isTest = expr.op == ir::Op::NotEqual && !isWritten(expr.b) && program_.exprs[expr.b].value == 0 &&
                        program_.exprs[expr.b].op == ir::Op::Constant;
    if (expr.op != ir::Op::Convert && !isTest) return {};
    value = expr.a;
  }
  const Span span = op_.spans.of(value);
  return texts_.contains(op_.spans.file(span)) ? span : Span();
}

int MarkedCopy::markOf(ir::ExprId value) const {
  const auto found = marks_.find(spanOf(value));
  return found != marks_.end() ? found->second : 0;
}

void MarkedCopy::expandMacros(const std::vector<ir::ExprId>& values) {
  std::set<fs::path> files;
  for (const ir::ExprId value : values) {
    const Span span = spanOf(value);
    for (const frontend::Edge& edge : {span.begin, span.end}) {
      if (edge.token != 0) expansions_.try_emplace({*files.insert(op_.spans.file(span)).first, edge.offset});
    }
  }
  if (files.empty()) return;
  const frontend::BuildPlan& plan = op_.build;
  const ScratchFolder scratch;
  std::vector<std::string> common = plan.machineFlags;
  common.push_back("-isystem" + frontend::writeHeaders(plan.libraryHeaders, scratch.path() / "library").string());
  common.insert(common.end(), plan.dialect.begin(), plan.dialect.end());
  const std::string supplied = "-I" + frontend::writeHeaders(plan.suppliedHeaders, scratch.path()).string();
  std::vector<frontend::BuildPlan::Unit> units{{.reads = plan.filesRead, .preamble = plan.harness.text}};
  units.insert(units.end(), plan.units.begin(), plan.units.end());
  for (const frontend::BuildPlan::Unit& unit : units) {
    if (std::ranges::none_of(unit.reads, [&](const fs::path& file) { return files.contains(file); })) continue;
    std::vector<std::string> flags = common;
    flags.insert(flags.end(), unit.flags.begin(), unit.flags.end());
    flags.insert(flags.end(), plan.flags.begin(), plan.flags.end());
    flags.push_back(supplied);
    frontend::expandMacros(unit.text(), flags, expansions_);
  }
}

std::optional<size_t> MarkedCopy::tokenAt(const Span& span, const frontend::Edge& edge) const {
  if (edge.token == 0) return 0;
  const frontend::Expansion& expansion = expansions_.at({op_.spans.file(span), edge.offset});
  if (!expansion.isFaithful || std::ranges::count(expansion.keys, edge.token) != 1) return std::nullopt;
  return std::ranges::find(expansion.keys, edge.token) - expansion.keys.begin();
}

void MarkedCopy::insertMarks() {
  std::vector<Span> spans;
  for (const auto& [span, mark] : marks_) spans.push_back(span);
  // In the order of the text, and of two that start together, the longer first.
  const auto order = [&](const Span& span) {
    const auto place = [&](const frontend::Edge& edge) {
      return int64_t{edge.offset} << 31 | (edge.token == 0 ? 0 : static_cast<int64_t>(*tokenAt(span, edge)) + 1);
    };
    return std::tuple(span.file, place(span.begin), -place(span.end));
  };
  std::ranges::sort(spans, {}, order);
  int mark = 0;
  for (const Span& span : spans) {
    File& file = files_[op_.spans.file(span)];
    const auto at = [&](const frontend::Edge& edge, size_t past) -> Insertions& {
      return edge.token == 0 ? file.plain[edge.offset] : file.inMacros[edge.offset][*tokenAt(span, edge) + past];
    };
    marks_[span] = ++mark;
    at(span.begin, 0).opening += fmt::format(" TECS_MARK({}) ", mark);
    at(span.end, 1).closing += " TECS_END ";
  }
}

bool MarkedCopy::addAfter(const ir::Variable& variable, const std::string& text) {
  if (variable.location.file == ir::kNone) return false;
  const auto file = texts_.find(program_.files[variable.location.file].path);
  if (file == texts_.end()) return false;
  const size_t name = offsetOf(file->second, variable.location);
  const std::optional<size_t> end = endOfDeclaration(file->second, name);
  if (!end || !std::string_view(file->second).substr(name).starts_with(variable.name)) return false;
  files_[file->first].plain[*end].between += text;
  return true;
}

std::string MarkedCopy::textOf(const fs::path& file) const {
  const std::string& original = texts_.at(file);
  if (!files_.contains(file)) return original;
  std::map<uint32_t, Insertions> all = files_.at(file).plain;
  // Nothing can be inserted into one use of a macro, so what it stands for is written out, and the use is dropped.
  for (auto [offset, insertions] : files_.at(file).inMacros) {
    const frontend::Expansion& expansion = expansions_.at({file, offset});
    std::string& text = all[offset].opening += " TECS_EXPANDED ";
    for (size_t i = 0; i < expansion.tokens.size(); ++i)
      text += insertions[i].opening + expansion.tokens[i] + insertions[i + 1].closing + " ";
    text += "TECS_FROM(";
    all[expansion.end].closing.insert(0, " /*TECS_FROM*/) ");
  }
  std::string text;
  size_t copied = 0;
  for (const auto& [offset, insertions] : all) {
    text += original.substr(copied, offset - copied) + insertions.closing + insertions.between + insertions.opening;
    copied = offset;
  }
  return text + original.substr(copied);
}

}  // namespace tecs::certificate
