#include "generators/simulink/rte.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "frontend/inventory.h"
#include "generators/conventions.h"
#include "generators/simulink/reading.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::generators::simulink {

namespace {

using frontend::FunctionInfo;
using frontend::Object;
using harness::Direction;

enum class Access : uint8_t {
  Implicit,  ///< It reads a value that stays the same while the runnable runs.
  Explicit,  ///< It reads the latest value, which may be another at each call.
  Write,
  Memory,  ///< It gives a pointer to memory of the component's own.
};

/// The word after `Rte_`, and what follows it.
std::pair<std::string, std::string> verbAndRestOf(const std::string& function) {
  if (!function.starts_with("Rte_")) return {};
  const std::string_view rest = after("Rte_", function);
  return {std::string(rest.substr(0, rest.find('_'))), std::string(after("_", rest))};
}

std::optional<Access> accessOf(const std::string& function) {
  static const std::map<std::string, Access> kVerbs{
      {"IRead", Access::Implicit}, {"IrvIRead", Access::Implicit},  {"IStatus", Access::Implicit},
      {"CData", Access::Implicit}, {"Prm", Access::Implicit},       {"Calprm", Access::Implicit},
      {"Read", Access::Explicit},  {"DRead", Access::Explicit},     {"IrvRead", Access::Explicit},
      {"Mode", Access::Explicit},  {"IsUpdated", Access::Explicit}, {"Receive", Access::Explicit},
      {"Write", Access::Write},    {"IWrite", Access::Write},       {"IWriteRef", Access::Write},
      {"IrvWrite", Access::Write}, {"IrvIWrite", Access::Write},    {"IrvIWriteRef", Access::Write},
      {"Send", Access::Write},     {"Switch", Access::Write},       {"Pim", Access::Memory}};
  const auto found = kVerbs.find(verbAndRestOf(function).first);
  return found != kVerbs.end() ? std::optional(found->second) : std::nullopt;
}

/// A call, as it is written.
struct Call {
  /// All the code before it.
  std::string_view before;
  std::string_view lastArgument;

  bool isStatement() const {
    return before.ends_with(';') || before.ends_with('{') || before.ends_with('}') || before.ends_with("(void)");
  }
};

/// The lengths with which `code` declares arrays of this name, in order.
std::vector<double> lengthsOf(const std::string& array, std::string_view code) {
  std::vector<double> lengths;
  for (const size_t at : placesOf(array, code)) {
    const std::string type = lastWordOf(code.substr(0, at));
    const std::string_view rest = code.substr(at + array.size());
    if (!type.empty() && type != "return" && type != "else" && rest.starts_with('['))
      lengths.push_back(numberAfter("[", rest).value_or(0));
  }
  return lengths;
}

class RtePorts {
 public:
  explicit RtePorts(harness::Ports& ports)
      : ports_(ports), sources_(ports.sources()), atStart_(reachOfAll(sources_, ports.root().inits).calls) {}

  void add() {
    std::map<std::string, unsigned> calls = ports_.reach().calls;
    calls.insert(atStart_.begin(), atStart_.end());
    std::vector<FunctionInfo> functions;
    std::set<std::filesystem::path> files;
    for (const auto& [name, count] : calls) {
      const FunctionInfo* function = sources_.code().function(name);
      if (function == nullptr && accessOf(name)) throw undeclared(name);
      if (function == nullptr) continue;
      if (function->hasBody) files.insert(function->file);
      if (!function->hasBody && accessOf(name) && !sources_.isStub(name) && function->file.extension() == ".h")
        functions.push_back(*function);
    }
    if (functions.empty()) return;
    for (const std::filesystem::path& file : files) code_ += withoutComments(sources_.folder.text(file));
    for (const std::filesystem::path& file :
         sources::headersAmong(sources_.folder.closure({files.begin(), files.end()})))
      headers_ += withoutComments(sources_.folder.text(file));
    // The inputs come first, and keep their names.
    std::ranges::stable_sort(functions, {}, [](const FunctionInfo& f) { return accessOf(f.name) == Access::Write; });
    for (const FunctionInfo& function : functions) {
      const std::optional<Access> access = accessOf(function.name);
      if (access) ports_.addFunction(function, bodyOf(function, *access));
    }
  }

 private:
  InputError undeclared(const std::string& function) const {
    const FunctionInfo& root = ports_.function();
    return {root.file.string(), root.line,
            "no header declares " + function + "; give -I the generated folder 'stub', or that of your RTE's headers" +
                sources_.emptyHeadersOf(root.file)};
  }

  /// The header renames each function to one that has the component's name in it.
  std::string spellingOf(const FunctionInfo& function) const {
    for (const size_t at : placesOf(function.name, headers_)) {
      const std::string_view before = trimmed(std::string_view(headers_).substr(0, at));
      std::string macro = lastWordOf(before);
      if (lastWordOf(before.substr(0, before.size() - macro.size())) == "define") return macro;
    }
    return function.name;
  }

  /// The port and its element, which all runnables share.
  std::string nameOf(const FunctionInfo& function) const {
    const auto [verb, rest] = verbAndRestOf(spellingOf(function));
    std::string name = rest;
    for (const std::vector<std::string>& runnables : {ports_.root().cycleFunctions(), ports_.root().inits}) {
      for (const std::string& runnable : runnables) {
        if (rest.starts_with(runnable + "_") && rest.size() - runnable.size() <= name.size())
          name = rest.substr(runnable.size() + 1);
      }
    }
    if (verb == "IStatus") return name + "_status";
    return verb == "IsUpdated" ? name + "_updated" : name;
  }

  std::vector<Call> callsOf(const FunctionInfo& function) const {
    const std::string name = spellingOf(function);
    const std::string_view code = code_;
    std::vector<Call> calls;
    for (const size_t at : placesOf(name, code)) {
      const std::string_view arguments = insideBrackets(code.substr(at + name.size())).value_or("");
      calls.push_back({trimmed(code.substr(0, at)), trimmed(arguments.substr(arguments.rfind(',') + 1))});
    }
    return calls;
  }

  /// The RTE passes an array as a pointer to its first element, so only the argument shows its length. 0 if it does
  /// not.
  double lengthPassedBy(const Call& call) const {
    std::string_view argument = call.lastArgument;
    if (argument.starts_with('&') && !argument.ends_with(']')) return 1;
    if (argument.starts_with('&') && argument.ends_with("[0]")) {
      // Several ports may each fill a part of one array.
      const std::string_view array = argument.substr(0, argument.size() - 2);
      if (countOf(code_, array) != countOf(code_, argument)) return 0;
      argument = argument.substr(1, argument.size() - 4);
    }
    const std::string name = lastWordOf(argument);
    const std::vector<double> local = lengthsOf(name, call.before);
    if (name == argument && !local.empty()) return local.back();
    const std::vector<double> fields = lengthsOf(name, headers_);
    return !fields.empty() && std::ranges::min(fields) == std::ranges::max(fields) ? fields[0] : 0;
  }

  static InputError unknownLength(const FunctionInfo& function) {
    return {function.file.string(), function.line,
            "the code does not show how many values " + function.name +
                " carries; give it a body with --source, or generate the code with the array's own type"};
  }

  Object passedTo(const FunctionInfo& function) const {
    const frontend::Parameter& parameter = function.parameters.back();
    Object object = parameter.object;
    if (!parameter.byPointer || !object.isScalar) return object;
    std::set<double> lengths;
    for (const Call& call : callsOf(function)) lengths.insert(lengthPassedBy(call));
    lengths.erase(0);
    if (lengths.size() != 1) throw unknownLength(function);
    if (*lengths.begin() > 1) object.declaration = object.declare(fmt::format("@[{}]", *lengths.begin()));
    return object;
  }

  Object pointedToBy(const FunctionInfo& function, const Object& pointer) const {
    const std::string type = lastWordOf(std::string_view(pointer.declaration).substr(0, pointer.declaration.find('*')));
    const std::optional<Object> object = frontend::objectOfType(sources_.code(), type);
    const auto takesOne = [](const Call& call) { return call.before.ends_with('*'); };
    if (!object || (object->isScalar && !std::ranges::all_of(callsOf(function), takesOne)))
      throw unknownLength(function);
    return *object;
  }

  std::string variableFor(const FunctionInfo& function, Access access, Object object, std::string name) {
    const bool isInput = access == Access::Implicit || access == Access::Explicit;
    if (isInput && atStart_.contains(function.name)) ports_.startInFirstCycle();
    if (isInput) inputs_.insert(name);
    if (!isInput && inputs_.contains(name)) name += "_out";
    // Two runnables may spell different things alike.
    while (!types_.try_emplace(name, object.declaration).second && types_.at(name) != object.declaration) name += "_";
    if (variables_.contains(name)) return variables_.at(name);
    const auto count = ports_.reach().calls.find(function.name);
    if (access == Access::Explicit && count != ports_.reach().calls.end() && count->second > 1)
      object.declaration.insert(0, "volatile ");
    const std::string variable = variables_[name] = ports_.addVariable(object, name);
    if (access != Access::Memory) ports_.add(isInput ? Direction::Input : Direction::Output, name, variable);
    return variable;
  }

  std::string bodyOf(const FunctionInfo& function, Access access) {
    const std::string name = nameOf(function);
    if (function.parameters.empty() && function.result) {
      const Object& result = *function.result;
      if (!result.holdsPointers) return fmt::format("  return {};\n", variableFor(function, access, result, name));
      return fmt::format("  return ({}) &{};\n", result.declare(""),
                         variableFor(function, access, pointedToBy(function, result), name));
    }
    if (function.parameters.size() != 1) {
      throw InputError(function.file.string(), function.line,
                       "tecs takes an RTE function for a port only if it carries one value; leave " + function.name +
                           " open with --stub, or give it a body with --source");
    }
    const frontend::Parameter& data = function.parameters[0];
    const Object object = passedTo(function);
    const std::string variable = variableFor(function, access, object, name);
    const bool isArray = object.declaration != data.object.declaration || data.isArray;
    const std::string own = fmt::format("(void *) {}{}", isArray ? "" : "&", variable);
    const std::string passed = (data.byPointer ? "" : "&") + data.object.name;
    const bool writes = access == Access::Write;
    std::string body =
        fmt::format("  memcpy({}, {}, sizeof {});\n", writes ? own : passed, writes ? passed : own, variable);
    if (!function.result) return body;
    const std::vector<Call> calls = callsOf(function);
    if (!calls.empty() && std::ranges::all_of(calls, &Call::isStatement)) return body + "  return 0;\n";
    const std::string status = name + (writes ? "_write_status" : "_status");
    return body + fmt::format("  return {};\n", variableFor(function, Access::Explicit, *function.result, status));
  }

  harness::Ports& ports_;
  Sources& sources_;
  const std::map<std::string, unsigned> atStart_;
  /// Without comments: the C that the start-up and the cycle run, and its headers.
  std::string code_;
  std::string headers_;
  /// By the name of the port.
  std::set<std::string> inputs_;
  std::map<std::string, std::string> types_;
  std::map<std::string, std::string> variables_;
};

}  // namespace

bool isRtePort(const std::string& function) { return accessOf(function).has_value(); }

void addRtePorts(harness::Ports& ports) { RtePorts(ports).add(); }

}  // namespace tecs::generators::simulink
