#pragma once

#include <memory>

namespace tecs::concrete {

struct Executable;
struct Interpreter;

/// The instructions of an Executable as the processor's own code. It does only the ordinary case of each, and hands
/// all else to the interpreter, which thus alone says what a run-time error or an undefined value is.
class JitCode {
 public:
  virtual ~JitCode() = default;
  /// Runs until Interpreter::interpretOne says that the run has ended.
  virtual void run(Interpreter& machine, uint32_t entry) const = 0;
};

/// Null unless the processor is an x86-64 and the system lets a program make code.
std::unique_ptr<const JitCode> translate(const Executable& executable);

}  // namespace tecs::concrete
