#pragma once

#include "automata/state_machine.h"
#include "generators/guarantee.h"
#include "generators/vocabularies.h"
#include "harness/ports.h"

namespace tecs::generators {

using sources::Sources;

/// All that tecs knows of one code generator, for one folder. A method that bears on a proof has no default, so a
/// new generator has to answer it. The other defaults suit code with one step function for each operator.
class Generator : public sources::Layout {
 public:
  using Layout::Layout;

  /// Whether it wrote the folder. No other method is called unless it did. May throw InputError.
  virtual bool recognize() = 0;
  /// Such as `KCG 6.6`.
  virtual std::string name() const = 0;

  // What bears on proofs, beside Layout::wordSizes.

  /// The typedefs of integers that it gives no values but 0 and 1.
  virtual std::vector<std::string> booleanTypes() const = 0;
  /// The functions that have to run before the first cycle, in order.
  virtual std::vector<std::string> initsOf(Sources& sources, const std::string& root) const = 0;
  /// Adds the ports that lie in a parameter of the root, for which `variable` is passed.
  virtual void addPorts(harness::Ports& ports, const frontend::Parameter& parameter,
                        const std::string& variable) const = 0;
  /// Adds the ports that lie in a global.
  virtual void addPorts(harness::Ports& ports, const frontend::GlobalInfo& global) const = 0;
  /// Adds the ports that the code reaches by calling functions.
  virtual void addCalledPorts(harness::Ports& /*ports*/) const {}
  /// What it promises about who writes a variable. Whatever it leaves out is worked out from the code.
  virtual Guarantee guaranteeFor(const Subject& subject) const = 0;
  /// Whether a file is its own work, so that a function is not exported there for a person to call.
  virtual bool wrote(const Path& file) const = 0;
  /// Whether it lets no cycle follow a call of a function, such as one that shuts the model down.
  virtual bool endsTheRun(const std::string& function) const = 0;
  /// Whether a function without a body may write through a parameter, or keep it.
  virtual bool stubMayWrite(const std::string& stub, const std::string& parameter) const = 0;
  /// Whether the ports and the start-up are only guessed from how the code uses and names them.
  virtual bool guessesPorts() const = 0;
  /// The functions that compute its constants. They run before all inits, also before those of --init.
  virtual std::vector<std::string> elaboration(Sources& sources) const = 0;

  // Operators.

  virtual std::string_view stepSuffix() const { return "_step"; }
  /// The C names of all that can be tested as a root.
  virtual std::vector<std::string> operators(Sources& sources) const;
  /// Those of them that the user is likely to mean.
  virtual std::vector<std::string> roots(Sources& sources) const;
  /// The function of an operator, or the first of them if it has several.
  virtual std::string functionOf(Sources& /*sources*/, const std::string& name) const { return name; }
  /// How to call an operator, but for its inits.
  virtual harness::Root describe(Sources& sources, const std::string& root) const;
  /// Whether a function starts or resets an operator, or is a helper of the generator, and so has no objectives.
  virtual bool isHousekeeping(const std::string& function, const Path& file) const;
  /// Whether the constants that the code imports without a definition can be left open by --stub.
  virtual bool importsConstants() const { return false; }
  /// Whether this body of an imported operator is still the generator's empty template, although its outputs are read.
  virtual bool isHollow(Sources& /*sources*/, const sources::Reach& /*reach*/,
                        const frontend::FunctionInfo& /*function*/) const {
    return false;
  }

  /// Whether a function without a body is one that the generator leaves to the platform, and so a stub without a flag.
  virtual bool isService(const std::string& /*function*/) const { return false; }
  /// Whether a function without a body belongs to a library that cannot name the program's variables.
  virtual bool isOfALibrary(const std::string& /*function*/) const { return false; }
  /// For a function of the generator's own library that has no body here: the C of its result, over its parameters.
  virtual std::optional<std::string> resultOf(const frontend::FunctionInfo& /*function*/) const { return std::nullopt; }
  /// Where ports are guessed: whether a field that the cycle only reads is an input, although the start-up writes it.
  virtual bool isInputDespiteStart(const std::vector<std::string>& /*fields*/, bool /*isCleared*/) const {
    return false;
  }

  // The model behind the code.

  virtual ir::Naming naming() const { return {}; }
  virtual ir::Vocabulary vocabulary() const { return ir::verbatim; }
  /// See ir::Storage::Scratch.
  virtual bool staticsAreScratch() const { return false; }
  /// Whether the field at that offset in a header is only kept to be looked at: its operator assigns it before reading
  /// it in each call, and nothing else reads it.
  virtual bool isDebugWire(const std::filesystem::path& /*header*/, unsigned /*offset*/) const { return false; }
  virtual std::string modelNameOf(const std::string& function) const { return function; }
  /// Gives the program what the C does not show: the model's names and types, its assumptions and its guarantees.
  virtual void addModel(ir::Program& /*program*/, const std::string& /*root*/) const {}
  virtual std::vector<automata::StateMachine> machinesOf(const ir::Program& program) const;

  /// The operators that `name` stands for, as a C name or a model name.
  std::vector<std::string> namedBy(const std::vector<std::string>& operators, const std::string& name) const;
};

}  // namespace tecs::generators
