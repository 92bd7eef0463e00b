#include "frontend/data_model.h"

#include <clang/Basic/TargetInfo.h>
#include <clang/Frontend/CompilerInvocation.h>
#include <clang/Frontend/Utils.h>

namespace tecs::frontend {

using namespace clang;

std::optional<DataModel> dataModelOf(const std::vector<std::string>& flags) {
  std::vector<const char*> words{"tecs", "-fsyntax-only", "-w", "-xc", "-"};
  for (const std::string& flag : flags) words.push_back(flag.c_str());
  const IntrusiveRefCntPtr<DiagnosticsEngine> errors =
      new DiagnosticsEngine(new DiagnosticIDs, new DiagnosticOptions, new IgnoringDiagConsumer);
  const std::unique_ptr<CompilerInvocation> invocation = createInvocation(words, {.Diags = errors});
  if (!invocation || errors->hasErrorOccurred()) return std::nullopt;
  const IntrusiveRefCntPtr<TargetInfo> target = TargetInfo::CreateTargetInfo(*errors, invocation->TargetOpts);
  if (!target) return std::nullopt;
  LangOptions& language = invocation->getLangOpts();
  target->adjust(*errors, language);
  return DataModel{.intBits = target->getIntWidth(),
                   .longBits = target->getLongWidth(),
                   .pointerBits = static_cast<unsigned>(target->getPointerWidth(LangAS::Default)),
                   .doubleBits = target->getDoubleWidth(),
                   .alignment = target->getLongLongAlign() / 8,
                   .charIsSigned = language.CharIsSigned != 0,
                   .hasShortEnums = language.ShortEnums != 0,
                   .isBigEndian = target->isBigEndian(),
                   .hasMicrosoftBitFields = language.MSBitfields != 0 || target->getCXXABI().isMicrosoft()};
}

}  // namespace tecs::frontend
