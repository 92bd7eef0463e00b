// The rules of docs/environment.md. Each function takes the cases in which other code may write a memory first, and
// trusts it only when none of them is left.
#include "environment/roles.h"

#include "support/error.h"

namespace tecs::environment {

using Cause = frontend::OutsideWrite::Cause;
using Level = generators::Guarantee::Level;

namespace {

Memory memory(Role role, std::string evidence, Freedom freedom = Freedom::None) {
  return {.role = role, .evidence = std::move(evidence), .freedom = freedom};
}

std::string evidenceOf(const frontend::OutsideWrite& write) {
  switch (write.cause) {
    case Cause::Function: return write.by + " writes it, and may run at any time";
    case Cause::Caller: return write.by + " writes it outside the cycle";
    case Cause::Stub: return write.by + " has no body, and is given its address";
    case Cause::Escape: return write.by;
  }
  throw InternalError("a write has no known cause");
}

Memory judgeInputInCycle(const Facts& facts) {
  if (facts.isVolatile) return memory(Role::Input, "it is volatile", Freedom::EachRead);
  // A generator's own setters and raisers are for use between cycles.
  const bool isSetter = facts.isWriterGenerated && facts.guarantee.level != Level::None;
  if (facts.writer != nullptr && facts.writer->cause != Cause::Caller && !isSetter)
    return memory(Role::Input, evidenceOf(*facts.writer), Freedom::EachRead);
  if (facts.isNamedAsInput) return memory(Role::Input, "--input names it");
  if (facts.guarantee.level != Level::None) return memory(Role::Input, "it is a port of the generated code");
  if (!facts.unseenWriter.empty()) return memory(Role::Input, facts.unseenWriter, Freedom::EachRead);
  if (facts.writer != nullptr) return memory(Role::Input, evidenceOf(*facts.writer));
  return memory(Role::Input, facts.isArgument ? "the root's caller passes it" : "nothing in the program writes it");
}

/// Tests set their inputs after the start-up. The plant does not wait for that.
Memory judgeInput(const Facts& facts) {
  Memory input = judgeInputInCycle(facts);
  const bool isSetForTheStart = facts.startsInFirstCycle && facts.storage == ir::Storage::Input;
  if (input.isGuessed() || !facts.atStart.isExposed || isSetForTheStart) return input;
  return memory(Role::Input, input.evidence + ", and the start-up reads it", Freedom::AtStart);
}

/// Of a memory that neither the cycle nor any other code in the folder writes.
Memory judgeUnwritten(const Facts& facts) {
  const bool isGuaranteed = facts.guarantee.level != Level::None;
  if (isGuaranteed || (!facts.isExported && !facts.isArgument)) {
    if (facts.atStart.isWritten) return memory(Role::State, "only the start-up writes it");
    return memory(Role::Constant,
                  isGuaranteed ? facts.guarantee.text : "nothing writes it, and its address goes nowhere");
  }
  // An input that is cleared at the start looks the same as a setting, so these two may change in each cycle.
  if (facts.atStart.isWritten)
    return memory(Role::Calibration, "only the start-up writes it, but the root's caller can", Freedom::EachCycle);
  if (!facts.hasInitializer)
    return memory(Role::Shared, "nothing in the program writes it, and no test sets it", Freedom::EachCycle);
  const bool isTuned = facts.startsNonZero || facts.guarantee.isParameter;
  return memory(Role::Calibration, "it has a first value, and the cycle never writes it",
                isTuned ? Freedom::AtStart : Freedom::EachCycle);
}

/// Of a memory that the cycle writes, and no other code in the folder.
Memory judgeWritten(const Facts& facts) {
  if (facts.guarantee.level != Level::None) return memory(Role::State, facts.guarantee.text);
  if (facts.isArgument && !facts.isSetAtStart) {
    const std::string evidence = "the root's caller owns it, and the start-up does not set it";
    return facts.hasCaller ? memory(Role::State, evidence, Freedom::AtStart)
                           : memory(Role::Shared, evidence, Freedom::EachCycle);
  }
  if (facts.isArgument && (facts.atStart.isExposed || facts.startsInFirstCycle))
    return memory(Role::State, "the root's caller owns it, and the start-up may keep what it holds", Freedom::AtStart);
  const bool hasFirstValue = facts.startsNonZero || facts.atStart.isSet;
  const bool isLeftToTheCaller =
      !facts.inCycle.isSet || (!facts.dependsOnInputs && !facts.atStart.isWritten && !facts.hasInitializer);
  if ((facts.isExported || facts.isArgument) && !facts.hasCaller && !hasFirstValue && isLeftToTheCaller) {
    return memory(Role::Shared, "the root's caller can write it, and nothing else gives it a value from outside",
                  Freedom::EachCycle);
  }
  return memory(Role::State, "only the start-up and the cycle write it");
}

Memory roleOf(const Facts& facts) {
  if (facts.storage == ir::Storage::Input || facts.inCycle.isWrittenByHarness) return judgeInput(facts);
  if (facts.storage == ir::Storage::Constant || facts.isCalibratedConstant) {
    return facts.isVolatile ? memory(Role::Calibration, "it is const volatile", Freedom::AtStart)
                            : memory(Role::Constant, "it is const");
  }
  if (facts.writer != nullptr) return memory(Role::Shared, evidenceOf(*facts.writer), Freedom::EachRead);
  if (facts.isVolatile) return memory(Role::Shared, "it is volatile", Freedom::EachRead);
  if (!facts.unseenWriter.empty()) return memory(Role::Shared, facts.unseenWriter, Freedom::EachRead);
  const bool isChangedAtStart = facts.atStart.isSet || (facts.atStart.isWritten && facts.startsNonZero);
  if (!facts.doubtfulInit.empty() && isChangedAtStart) {
    Memory started =
        memory(Role::Shared, facts.doubtfulInit + " sets it, and nothing shows that it runs first", Freedom::EachCycle);
    // Where there are other doubts too, --init would not be enough.
    const Memory otherwise = facts.inCycle.isWritten ? judgeWritten(facts) : judgeUnwritten(facts);
    if (otherwise.isGuessed()) return started;
    started.guess = facts.doubtfulInit + " runs once, before the first cycle";
    started.flag = "--init " + facts.doubtfulInit;
    return started;
  }
  return facts.inCycle.isWritten ? judgeWritten(facts) : judgeUnwritten(facts);
}

}  // namespace

std::optional<Memory> judge(const Facts& facts) {
  const bool isRead = facts.inCycle.isRead || facts.atStart.isRead;
  if (!isRead && !facts.isOutput) return std::nullopt;
  const bool isLocal = facts.storage == ir::Storage::Automatic || facts.storage == ir::Storage::Scratch;
  if (isLocal && facts.writer == nullptr) return std::nullopt;
  Memory judged = roleOf(facts);
  judged.isOnlyAnOutput = !isRead;
  const bool isHeld = facts.isOutput && !facts.inCycle.isAlwaysWritten;
  const bool isExposed = facts.inCycle.isExposed || facts.atStart.isExposed || isHeld;
  if (!isExposed && judged.freedom != Freedom::EachRead) return std::nullopt;
  return judged;
}

}  // namespace tecs::environment
