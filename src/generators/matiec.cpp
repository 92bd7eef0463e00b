// The C that matiec makes of IEC 61131-3 programs, as Beremiz and OpenPLC use it. Its own headers come with matiec.
#include "generators/conventions.h"
#include "generators/plain_c.h"
#include "generators/registry.h"
#include "support/text.h"

namespace tecs::generators {

namespace {

class Matiec : public PlainC {
 public:
  using PlainC::PlainC;

  bool recognize() override { return folder().hasSourceWith("void config_run__(") && !folder().find("POUS.h").empty(); }
  std::string name() const override { return "matiec"; }

  std::vector<std::string> booleanTypes() const override { return {"IEC_BOOL", "BOOL"}; }
  std::vector<std::string> initsOf(Sources& sources, const std::string& root) const override {
    const std::vector<std::string> found = siblingsOf(sources, root, "_run__", {"_init__"});
    return found.empty() ? PlainC::initsOf(sources, root) : found;
  }
  /// A located variable, such as %IX0.0, is a pointer that the runtime defines. The root's one parameter brings them
  /// in.
  using PlainC::addPorts;
  void addPorts(harness::Ports& ports, const frontend::Parameter& parameter,
                const std::string& variable) const override {
    PlainC::addPorts(ports, parameter, variable);
    const Path list = folder().find("LOCATED_VARIABLES.h");
    if (list.empty() || parameter.object.name != "tick") return;
    for (const std::string& line : split(folder().text(list), '\n')) {
      // Such as __LOCATED_VAR(BOOL,__IX0_0,I,X,0,0).
      const std::vector<std::string> words = split(replaced(line, "(", ","), ',');
      if (words.size() < 4 || words[0] != "__LOCATED_VAR" || !words[2].starts_with("__")) continue;
      ports.addPointedTo(words[3] == "I" ? harness::Direction::Input : harness::Direction::Output, words[1], words[2],
                         words[2].substr(2));
    }
  }
  bool wrote(const Path& file) const override {
    return file.stem() == "POUS" || contains(folder().text(file), "#include \"POUS.h\"");
  }

  std::vector<std::string> roots(Sources& sources) const override { return functionsWith(sources, "config_run__"); }
  /// A program's variable is a struct of its value and of flags. One that the program only reads is set from outside.
  bool isInputDespiteStart(const std::vector<std::string>& fields, bool isCleared) const override {
    return isCleared && fields.size() == 2 && fields[1] == "value";
  }
};

}  // namespace

std::unique_ptr<Generator> matiec(sources::Folder& folder, const sources::Options& options) {
  return make<Matiec>(folder, options);
}

}  // namespace tecs::generators
