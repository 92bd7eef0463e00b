#include "pipeline/settings.h"

#include "support/error.h"

namespace tecs {

void validate(const Settings& settings) {
  if (settings.style == Style::Focused && !settings.minimize)
    throw InputError("--style focused shortens each test, which --no-minimize forbids; leave out one of the two");
  if (settings.proveErrors && settings.engine != Engine::Goal)
    throw InputError("only the default engine can prove errors impossible; leave out --engine, or --prove-errors");
  if (settings.jobs == 0) throw InputError("Settings::jobs is 0; give it 1 or more");
  if (settings.maxCycles == 0) throw InputError("Settings::maxCycles is 0; give it 1 or more");
  if (!(settings.timeLimit > 0)) throw InputError("Settings::timeLimit leaves no time; give it more than 0 seconds");
  if (!(settings.tolerance >= 0 && settings.tolerance < 1))
    throw InputError("the tolerance is a part of the expected value; give one from 0 to less than 1, such as 1e-6");
  if (settings.code.intBits != 16 && settings.code.intBits != 32)
    throw InputError("Settings::code.intBits is no width that tecs knows; give it 16 or 32");
}

}  // namespace tecs
