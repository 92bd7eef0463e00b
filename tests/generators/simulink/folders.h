#pragma once

#include <gmock/gmock.h>

#include "testing/drive.h"
#include "testing/verdicts.h"

namespace tecs::testing {

constexpr const char* kPortTypes =
    "typedef struct { int32_T co2; } ExtU_vent_T;\ntypedef struct { int32_T flap; } ExtY_vent_T;\n";

/// The model `vent`, with this code and these declarations, and no ports but theirs.
inline Files bareModel(const std::string& code, const std::string& declarations = "") {
  return {{"rtwtypes.h",
           "#pragma once\ntypedef int int32_T, int_T;\ntypedef unsigned char boolean_T, uint8_T;\n"
           "typedef double real_T, time_T;\n"},
          {"vent.h", "#pragma once\n#include \"rtwtypes.h\"\n" + declarations},
          {"vent.c", "#include \"vent.h\"\n" + code}};
}

/// The same, with the global ports `vent_U.co2` and `vent_Y.flap`.
inline Files model(const std::string& code, const std::string& declarations = "") {
  return bareModel("ExtU_vent_T vent_U;\nExtY_vent_T vent_Y;\n" + code, kPortTypes + declarations);
}

}  // namespace tecs::testing
