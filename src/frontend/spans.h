#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "ir/program.h"

namespace clang {
class ASTContext;
class Expr;
}  // namespace clang

namespace tecs::frontend {

/// One end of an expression in a file.
struct Edge {
  /// In bytes. Inside a macro, where the use of that macro starts.
  uint32_t offset = 0;
  /// Inside a macro, the key of the expression's first or last token; else zero.
  uint64_t token = 0;

  auto operator<=>(const Edge&) const = default;
};

struct Span {
  /// Index into Spans::files, or kNone if the user did not write the value.
  uint32_t file = ir::kNone;
  Edge begin;
  Edge end;

  auto operator<=>(const Span&) const = default;
};

/// What a program no longer shows of its source: where the user wrote each value, and the members of each union.
class Spans {
 public:
  /// A later expression for the same value replaces an earlier one, which it encloses.
  void note(ir::ExprId value, const clang::Expr& expr, const clang::ASTContext& context);
  void noteCopy(ir::ExprId copy, ir::ExprId value) { at(copy) = of(value); }

  Span of(ir::ExprId value) const { return value < spans_.size() ? spans_[value] : Span(); }
  const std::filesystem::path& file(const Span& span) const { return files_[span.file]; }

  void noteMembers(ir::TypeId type, std::set<std::string> members) { members_[type] = std::move(members); }
  /// Each scalar inside a union, with its type and its place. Empty for other types.
  std::set<std::string> membersOf(ir::TypeId type) const {
    return members_.contains(type) ? members_.at(type) : std::set<std::string>();
  }

 private:
  Span& at(ir::ExprId value);

  std::vector<Span> spans_;
  std::vector<std::filesystem::path> files_;
  /// By the address of Clang's buffer, which spares a look at the name.
  std::unordered_map<const void*, uint32_t> buffers_;
  std::map<ir::TypeId, std::set<std::string>> members_;
};

/// What one use of a macro stands for.
struct Expansion {
  /// The offset just past the use.
  uint32_t end = 0;
  std::vector<std::string> tokens;
  std::vector<uint64_t> keys;
  /// False if the tokens would not mean the same when written out, or differ between two inclusions of the file.
  bool isFaithful = true;
};
/// By file and offset.
using Expansions = std::map<std::pair<std::filesystem::path, uint32_t>, Expansion>;

/// Preprocesses a translation unit, and fills in those of `wanted` that it holds.
void expandMacros(const std::string& text, const std::vector<std::string>& flags, Expansions& wanted);

}  // namespace tecs::frontend
