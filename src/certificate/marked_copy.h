#pragma once

#include <optional>

#include "project/operator.h"

namespace tecs::certificate {

/// The user's files, with text inserted and nothing else changed.
class MarkedCopy {
 public:
  /// Marks those of `values` that can be marked. `op` must outlive it.
  MarkedCopy(const project::Operator& op, const ir::Program& program, const std::vector<ir::ExprId>& values);

  /// The number of a value's mark, from 1, or 0 if it has none. Values with the same text share one.
  int markOf(ir::ExprId value) const;
  /// Whether the user wrote this very value, rather than something that tecs has converted or compared with zero.
  bool isWritten(ir::ExprId value) const { return op_.spans.of(value).file != ir::kNone; }
  /// By mark: the type of the value that passes through it.
  const std::map<int, ir::Scalar>& types() const { return types_; }

  /// Inserts text after the declaration of a variable. False if the end of that cannot be told.
  bool addAfter(const ir::Variable& variable, const std::string& text);
  std::string textOf(const std::filesystem::path& file) const;

 private:
  /// At one offset, what closes an expression goes first, then what follows a declaration, then what opens one.
  struct Insertions {
    std::string closing;
    std::string between;
    std::string opening;
  };
  struct File {
    std::map<uint32_t, Insertions> plain;
    /// By the offset of a macro's use, then by the number of a token in its expansion.
    std::map<uint32_t, std::map<size_t, Insertions>> inMacros;
  };

  frontend::Span spanOf(ir::ExprId value) const;
  void expandMacros(const std::vector<ir::ExprId>& values);
  /// The number of the edge's token in its expansion; 0 outside macros; nothing if that cannot be written out.
  std::optional<size_t> tokenAt(const frontend::Span& span, const frontend::Edge& edge) const;
  void insertMarks();

  const project::Operator& op_;
  const ir::Program& program_;
  frontend::Expansions expansions_;
  std::map<frontend::Span, int> marks_;
  std::map<int, ir::Scalar> types_;
  std::map<std::filesystem::path, File> files_;
  std::map<std::filesystem::path, std::string> texts_;
};

}  // namespace tecs::certificate
