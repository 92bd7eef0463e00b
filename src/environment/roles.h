#pragma once

#include <optional>

#include "environment/environment.h"
#include "environment/usage.h"
#include "frontend/writers.h"
#include "generators/guarantee.h"

namespace tecs::environment {

/// All that is known of one scalar, or of one part of each element of an array.
struct Facts {
  ir::Storage storage = ir::Storage::Persistent;
  bool isVolatile = false;
  /// It is const, though the harness writes it.
  bool isCalibratedConstant = false;
  /// It lies in what a parameter of the root points to, or in a variable that other files can name.
  bool isArgument = false;
  bool isExported = false;
  /// Its variable has an initializer, and one that is not all zeros.
  bool hasInitializer = false;
  bool startsNonZero = false;
  generators::Guarantee guarantee;
  Use inCycle;
  Use atStart;
  /// It lies in an output, which is read when the cycle has ended.
  bool isOutput = false;
  /// The start-up gives it a value in all its cells.
  bool isSetAtStart = false;
  /// The start-up needs inputs, so what it sets depends on them.
  bool startsInFirstCycle = false;
  /// An init that tecs runs although the program may not. Empty if there is no such doubt.
  std::string doubtfulInit;
  bool dependsOnInputs = false;
  bool isNamedAsInput = false;
  /// Whether the code that calls the root was read.
  bool hasCaller = false;
  /// The gravest way in which other code writes it.
  const frontend::OutsideWrite* writer = nullptr;
  bool isWriterGenerated = false;
  /// Why code that was not read may write it. Empty if none may.
  std::string unseenWriter;
};

/// Fills in the role, the evidence and the freedom. Nothing if neither the cycle nor an output depends on what it held
/// before.
std::optional<Memory> judge(const Facts& facts);

}  // namespace tecs::environment
