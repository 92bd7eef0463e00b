#pragma once

#include "scenario/session.h"

namespace tecs::scenario {

/// Runs the scenarios of one record that are Tcl programs. They can reach no file but those that they `source` from
/// `tree`, no other program and no network.
class TclReader {
 public:
  TclReader(Session& session, const std::filesystem::path& tree);
  ~TclReader();

  void run(const std::filesystem::path& file, const std::string& text);

 private:
  class Interpreter;
  std::unique_ptr<Interpreter> interpreter_;
};

}  // namespace tecs::scenario
