#pragma once

#include "harness/parts.h"
#include "sources/reach.h"

namespace tecs::harness {

enum class Direction : uint8_t { Input, Output };

/// The operator to drive, and what its generator says of it.
struct Root {
  std::string name;
  std::string modelName;
  /// The functions that start it, in order.
  std::vector<std::string> inits;
  /// What to pass for their parameters of these names.
  std::map<std::string, std::string> initArguments;
  /// The files that the harness includes to see it.
  std::vector<std::filesystem::path> includes;
  /// The model's name for a port, from its name in C.
  std::function<std::string(const std::string&)> portName;
  /// The name in C under which its result is a port.
  std::string resultName = "result";
  /// Of an event-driven machine: the functions that each take an event and run the root. A cycle calls one of them.
  struct Event {
    std::string function;
    std::string name;
  };
  std::vector<Event> events;
  /// Whether a cycle without an event calls the root.
  bool runsWithoutEvent = true;

  /// Of an operator with several entry points, the first of which is `name`: what a cycle calls, in order.
  struct Task {
    std::vector<std::string> functions;
    /// It runs in one cycle of so many, after waiting for `offset`. With no period, an input says when.
    uint64_t period = 0;
    uint64_t offset = 0;
  };
  std::vector<Task> tasks;
  /// The groups of its functions that may interrupt each other on the target.
  std::vector<std::vector<std::string>> concurrent;

  /// The parameter that holds the operator's memory, if its caller has to set pointers in it.
  std::string instance;
  struct Wire {
    /// The way to it from the instance, such as `.data.states`.
    std::string pointer;
    /// What it points to: a global of the code, or else a variable of the harness.
    frontend::Object object;
    bool isGlobal = false;
    std::string initializer;
    /// The real caller may point it at another object between cycles.
    bool isChosen = false;

    std::string variable() const { return (isGlobal ? "" : std::string(kArgumentPrefix)) + object.name; }
  };
  std::vector<Wire> wires;
  /// Whether an init's parameter is the root's of the same name, even where only one of the two is a pointer.
  bool passesByName = false;
  /// Statements to follow the inits.
  std::string afterStart;
  /// For the user to read.
  std::vector<std::string> notes;

  /// The name by which the user asks for it.
  const std::string& operatorName() const { return cycleFunctions().size() > events.size() + 1 ? modelName : name; }
  /// The root, then the other functions of its events and tasks.
  std::vector<std::string> cycleFunctions() const;
};

/// What to pass for a parameter, of a variable that has the type of its object.
std::string passed(const frontend::Parameter& parameter, const std::string& variable);
/// The start of a function's definition, up to its body.
std::string headOf(const frontend::FunctionInfo& function);

/// Writes the C that calls a root. A generator says which parameters and globals are ports, by calling it.
class Ports {
 public:
  /// `readOnly` are lvalues of an earlier harness, such as `tecs_p_state.speed`, that are inputs too.
  Ports(sources::Sources& sources, Root root, std::vector<std::string> readOnly);

  sources::Sources& sources() const { return sources_; }
  const Root& root() const { return root_; }
  const frontend::FunctionInfo& function() const { return function_; }
  const sources::Reach& reach() const { return reach_; }
  /// Whether the start-up writes a global, and whether a function outside it and the cycle does.
  bool initWrites(const std::string& global) const;
  bool hasSetter(const std::string& global) const;

  /// The root's, then the further ones of its tasks.
  std::vector<frontend::Parameter> parameters() const;
  /// Defines the variable that is passed for the root's next parameter, and gives its name.
  std::string addArgument(const frontend::Parameter& parameter);
  void addResult();

  /// A variable of the harness or the code, or the part of it that `fields` lead to.
  void add(Direction direction, const std::string& name, const std::string& variable,
           std::vector<std::string> fields = {});
  /// Each field of a struct, as a port of its own.
  void addFields(Direction direction, const frontend::Object& whole, const std::string& variable);
  /// An input that lies inside the program's own memory, and is copied there before each cycle.
  void addCopiedInput(const frontend::Object& object, const std::string& name, const std::string& lvalue);
  /// The same, but only in the cycles in which a condition holds.
  void addCopiedInputIf(const std::string& condition, const frontend::Object& object, const std::string& name,
                        const std::string& lvalue);
  /// Defines a global pointer that the code leaves to its user, and makes a port of what it points to.
  void addPointedTo(Direction direction, const std::string& type, const std::string& pointer, const std::string& name);
  /// A variable that the code leaves to its user to define.
  void addUndefined(Direction direction, const frontend::Object& object, const std::string& modelName);
  /// A parameter that is a port as a whole, or field by field if the code writes it only in part.
  void addParameter(Direction direction, const frontend::Object& object, const std::string& variable);
  /// Splits a struct that the code writes only in part. Whether it is one.
  bool addMixedFields(const frontend::Object& whole, const std::string& variable);
  /// Whether the root's file knows the type of a global.
  bool canSpell(const frontend::GlobalInfo& global) const;
  /// Lets the harness name a global of another file than the root's.
  void declare(const frontend::GlobalInfo& global);

  /// Defines a variable that the root's surroundings own, and gives its name.
  std::string addVariable(const frontend::Object& object, const std::string& name);
  /// Defines a function that the code leaves to its surroundings.
  void addFunction(const frontend::FunctionInfo& function, const std::string& body);
  /// For a start-up that reads inputs.
  void startInFirstCycle() { parts_.startsLate = true; }

  /// Applies --input and --output, and adds the calls.
  Parts finish();

 private:
  void define(const frontend::Object& object, const std::string& variable);
  Port port(const std::string& cName, const std::string& variable, std::vector<std::string> fields = {}) const;
  std::pair<Port, frontend::Object> lookUp(const std::string& path);
  void applyOptions();
  void separateNames();
  void addNestedInputs();
  std::string callOf(const frontend::FunctionInfo& callee,
                     const std::function<std::string(const frontend::Parameter&)>& other);
  std::string addWires();
  std::string argumentByName(const frontend::Parameter& parameter);
  std::string callInTask(const std::string& name);
  void addTasks();
  void addInit(const std::string& name);
  void addCycle();
  std::vector<std::string> pathsMatching(const std::string& pattern);
  void addCalibration(const std::string& path);

  sources::Sources& sources_;
  Root root_;
  /// Those that are not yet inputs.
  std::vector<std::string> readOnly_;
  const sources::Reach reach_;
  const frontend::FunctionInfo function_;
  std::vector<std::string> arguments_;
  /// By parameter: the variable that is passed for it.
  std::map<std::string, std::pair<std::string, frontend::Object>> objects_;
  Parts parts_;
};

}  // namespace tecs::harness
