#pragma once

#include "generators/generator.h"

namespace tecs::generators {

/// C that was written by hand, or by a generator that tecs does not know. It guarantees nothing, so it is also the safe
/// base for a generator of which only the entry points are known.
class PlainC : public Generator {
 public:
  using Generator::Generator;

  bool recognize() override { return true; }
  std::string name() const override { return "plain C"; }

  std::optional<sources::WordSizes> wordSizes() const override { return std::nullopt; }
  std::vector<std::string> booleanTypes() const override { return {}; }
  std::vector<std::string> initsOf(Sources& sources, const std::string& root) const override;
  std::vector<std::string> elaboration(Sources& /*sources*/) const override { return {}; }
  void addPorts(harness::Ports& ports, const frontend::Parameter& parameter,
                const std::string& variable) const override;
  /// What the step writes is an output, and what only something else can set is an input.
  void addPorts(harness::Ports& ports, const frontend::GlobalInfo& global) const override;
  Guarantee guaranteeFor(const Subject& /*subject*/) const override { return {}; }
  bool wrote(const Path& /*file*/) const override { return false; }
  bool endsTheRun(const std::string& /*function*/) const override { return false; }
  bool stubMayWrite(const std::string& /*stub*/, const std::string& /*parameter*/) const override { return true; }
  bool guessesPorts() const override { return true; }

  std::string_view stepSuffix() const override { return ""; }
  std::vector<std::string> roots(Sources& sources) const override;
  bool isHousekeeping(const std::string& /*function*/, const Path& /*file*/) const override { return false; }
  ir::Naming naming() const override;
};

}  // namespace tecs::generators
