// Production code after the eFMI standard. A block is one struct, with the methods Startup, DoStep and Recalibrate.
#include <algorithm>

#include "generators/conventions.h"
#include "generators/plain_c.h"
#include "generators/registry.h"
#include "support/text.h"

namespace tecs::generators {

namespace {

class Efmi : public PlainC {
 public:
  using PlainC::PlainC;

  bool recognize() override { return folder().hasSourceWith("DoStep") && folder().hasSourceWith("Startup"); }
  std::string name() const override { return "eFMI"; }

  /// A tool may put any text around the standard's names, but the same around each.
  std::vector<std::string> initsOf(Sources& sources, const std::string& root) const override {
    const std::string startup = replaced(root, "DoStep", "Startup");
    if (startup != root && sources.hasBody(startup)) return {startup};
    return PlainC::initsOf(sources, root);
  }
  /// The block's own method, and not those of the interfaces around it.
  std::vector<std::string> roots(Sources& sources) const override {
    const std::vector<std::string> all = functionsWith(sources, "DoStep");
    std::vector<std::string> innermost = all;
    std::erase_if(innermost, [&](const std::string& name) {
      const std::map<std::string, unsigned> calls = reachOf(sources, name).calls;
      return std::ranges::any_of(all, [&](const std::string& other) { return other != name && calls.contains(other); });
    });
    return innermost.empty() ? PlainC::roots(sources) : innermost;
  }
  /// Startup gives the inputs their start values. A comment in the block's struct sets them apart from the parameters.
  bool isInputDespiteStart(const std::vector<std::string>& fields, bool /*isCleared*/) const override {
    for (const Path& header : sources::headersAmong(folder().files())) {
      const std::string text = lowered(folder().text(header));
      for (const std::string_view heading : {"/* ports */", "/* inputs */"}) {
        const size_t at = text.find(heading);
        if (at == std::string::npos) continue;
        const size_t end = std::min(text.find("/*", at + heading.size()), text.find('}', at));
        if (declaredIn(std::string_view(folder().text(header)).substr(at, end - at)).contains(fields[0])) return true;
      }
    }
    return false;
  }
};

}  // namespace

std::unique_ptr<Generator> efmi(sources::Folder& folder, const sources::Options& options) {
  return make<Efmi>(folder, options);
}

}  // namespace tecs::generators
