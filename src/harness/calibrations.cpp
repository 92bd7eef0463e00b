// The part of Ports that lets a test change a calibration.
#include <fmt/format.h>

#include <algorithm>

#include "harness/ports.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::harness {

namespace {

/// A compiler may put a const variable into memory that cannot be written.
constexpr std::string_view kUnprotect = R"(#if defined(__linux__) && !defined({0})
#include <sys/mman.h>
#include <unistd.h>
__attribute__((constructor)) static void tecs_unprotect_{1}(void) {{
  const unsigned long into = (unsigned long) &{1} % (unsigned long) sysconf(_SC_PAGESIZE);
  mprotect((char *) &{1} - into, into + sizeof {1}, PROT_READ | PROT_WRITE | PROT_EXEC);
}}
#endif
)";

}  // namespace

/// A struct stands for its fields, so that a test can change one and keep the others.
std::vector<std::string> Ports::pathsMatching(const std::string& pattern) {
  const std::string name = replaced(pattern, "->", ".");
  const bool isPrefix = name.ends_with('*');
  const std::string stem = name.substr(0, name.size() - (isPrefix ? 1 : 0));
  const sources::Reach start = reachOfAll(sources_, root_.inits);
  const auto isUsed = [&](const std::string& global) {
    return reach_.globalsUsed.contains(global) || start.globalsUsed.contains(global);
  };
  std::vector<std::string> wholes;
  if (!isPrefix || contains(stem, ".")) {
    wholes.push_back(isPrefix ? stem.substr(0, stem.rfind('.')) : stem);
    // With --all, every operator is given the same names.
    const std::string variable = stem.substr(0, stem.find('.'));
    if (!objects_.contains(variable) && sources_.code().global(variable) != nullptr && !isUsed(variable)) return {};
  } else {
    std::set<std::string> used = reach_.globalsUsed;
    used.insert(start.globalsUsed.begin(), start.globalsUsed.end());
    std::ranges::copy_if(used, std::back_inserter(wholes), [&](const std::string& global) {
      const frontend::Object& object = sources_.code().global(global)->object;
      const auto isIt = [&](const Port& port) { return port.variable == global; };
      return global.starts_with(stem) && !reach_.globalsWritten.contains(global) &&
             (!object.isConst || object.isVolatile) && std::ranges::none_of(parts_.inputs, isIt);
    });
  }
  std::vector<std::string> paths;
  for (const std::string& whole : wholes) {
    const frontend::Object object = lookUp(whole).second;
    if (object.fields.empty() && (!isPrefix || !object.holdsPointers)) paths.push_back(whole);
    for (const frontend::Object& field : object.fields) {
      if (!field.holdsPointers && (whole + "." + field.name).starts_with(stem))
        paths.push_back(whole + "." + field.name);
    }
  }
  return paths;
}

void Ports::addCalibration(const std::string& path) {
  const auto [named, object] = lookUp(path);
  const auto isIt = [&, &named = named](const Port& port) {
    return port.name == path || port.variable == named.variable;
  };
  if (const auto input = std::ranges::find_if(parts_.inputs, isIt); input != parts_.inputs.end()) {
    if (input->calibration) return;
    throw InputError("--calibrate: '" + path + "' is an input, which tests set already; leave it out");
  }
  if (const frontend::GlobalInfo* global = sources_.code().global(named.variable)) {
    const auto refuse = [&](const std::string& why) {
      return InputError(global->file.string(), 0, "--calibrate: '" + path + "' " + why);
    };
    if (global->object.isConst && !global->object.isVolatile)
      throw refuse("is const, so the compiler may build its value into the code; declare it const volatile");
    if (global->object.isConst && parts_.writableConstants.insert(named.variable).second)
      parts_.declarations += fmt::format(kUnprotect, kLoweringMacro, named.variable);
  }
  const std::string variable = fmt::format("tecs_calibration_{}", parts_.inputs.size());
  parts_.declarations += fmt::format("static struct {{ _Bool changed; {}; }} {};\n",
                                     replaced(object.declare("value"), "volatile ", ""), variable);
  // A bit-field has no address, and a const object cannot be assigned.
  const bool isAssigned = object.isScalar && !object.isConst && !parts_.writableConstants.contains(named.variable);
  const char* change = isAssigned ? "{1} = {0}.value" : "memcpy((void *) &{1}, &{0}.value, sizeof {0}.value)";
  parts_.init +=
      fmt::format("  if ({}.changed) {};\n", variable, fmt::format(fmt::runtime(change), variable, named.lvalue()));
  parts_.inputs.push_back({.name = path, .modelName = path, .variable = variable, .calibration = true});
  parts_.startsLate = true;
}

}  // namespace tecs::harness
