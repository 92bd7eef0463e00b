#pragma once

#include "model/sources.h"

namespace tecs::model {

/// The functions that a root reaches, and the globals that they use.
struct Reach {
  /// How often each can be called in one call of the root, at a guess.
  std::map<std::string, unsigned> calls;
  std::set<std::string> globalsUsed;
  std::set<std::string> globalsWritten;
};
Reach reachOf(Sources& sources, const std::string& root);
/// The functions that neither the cycle nor the start-up calls.
std::vector<std::string> functionsOutside(Sources& sources, const std::string& root);

/// Takes the pieces of a harness, in any order.
struct HarnessParts {
  /// Before any of the user's headers.
  std::string macros;
  std::string declarations;
  std::string init;
  std::string beforeCycle;
  std::string cycle;
  std::vector<frontend::Harness::Port> inputs;
  std::vector<frontend::Harness::Port> outputs;

  frontend::Harness assemble() const {
    return {macros + declarations + "\nvoid tecs_init(void) {\n" + init + "}\n\nvoid tecs_cycle(void) {\n" +
                beforeCycle + cycle + "}\n",
            inputs, outputs};
  }
};

/// Tells a root's inputs, outputs and memory, by its generator's conventions or by the options.
/// `readOnlyFields` are lvalues of an earlier harness, such as `tecs_p_state.speed`, that are inputs too.
HarnessParts interfaceOf(Sources& sources, const std::string& root, const std::string& modelName,
                         const std::set<std::string>& readOnlyFields);
/// What starts the name of the variable that is passed for a parameter of the root.
constexpr std::string_view kArgumentPrefix = "tecs_p_";
/// The functions that start a root, in order.
std::vector<std::string> initsOf(Sources& sources, const std::string& root);

/// Gives each stub a body that takes its results from extra inputs. Throws InputError for a
/// function that has neither a body nor a stub.
void addStubs(Sources& sources, const std::string& root, HarnessParts& parts);

/// Without the number that KCG puts before a name to make it unique.
std::string withoutClashPrefix(const std::string& name);

}  // namespace tecs::model
