#include "generators/simulink/headers.h"

#include <fmt/format.h>

#include <map>

#include "generators/simulink/reading.h"
#include "generators/simulink/storage.h"
#include "support/text.h"

namespace tecs::generators::simulink {

namespace {

/// No stand-in includes another, so a part that several have in common has a guard of its own.
std::string guarded(std::string_view guard, std::string_view text) {
  return fmt::format("#ifndef {0}\n#define {0}\n{1}#endif\n", guard, text);
}

std::string doingNothing(std::string_view functions) {
  std::string text;
  for (const std::string& name : split(functions, ' ')) text += fmt::format("#define {}(...) ((void) 0)\n", name);
  return text;
}

std::string basicTypes() {
  std::string text = R"(#include <float.h>
#include <limits.h>
#include <stddef.h>
#include <stdint.h>
typedef float real32_T;
typedef double real64_T, real_T, time_T;
typedef unsigned char boolean_T, uchar_T;
typedef char char_T, byte_T;
typedef int int_T;
typedef unsigned int uint_T;
typedef unsigned long ulong_T;
#ifndef true
#define false (0U)
#define true (1U)
#endif
#ifndef TRUE
#define FALSE (0U)
#define TRUE (1U)
#endif
#define CREAL_T
)";
  constexpr std::string_view kInteger = R"(typedef int{0}_t int{0}_T;
typedef uint{0}_t uint{0}_T;
#define MAX_int{0}_T ((int{0}_T) INT{0}_MAX)
#define MIN_int{0}_T ((int{0}_T) INT{0}_MIN)
#define MAX_uint{0}_T ((uint{0}_T) UINT{0}_MAX)
#define MIN_uint{0}_T ((uint{0}_T) 0)
)";
  for (const int bits : {8, 16, 32, 64}) text += fmt::format(kInteger, bits);
  for (const std::string& part : split("real real32 real64 int8 uint8 int16 uint16 int32 uint32 int64 uint64", ' '))
    text += fmt::format("typedef struct {{ {0}_T re, im; }} c{0}_T;\n", part);
  return guarded("TECS_SIMULINK_TYPES", text);
}

std::string nonFinites() {
  return guarded("TECS_SIMULINK_NON_FINITES", R"(#include <math.h>
#define rtInf ((double) INFINITY)
#define rtMinusInf (-(double) INFINITY)
#define rtNaN ((double) NAN)
#define rtInfF ((float) INFINITY)
#define rtMinusInfF (-(float) INFINITY)
#define rtNaNF ((float) NAN)
#define rtIsInf(x) ((boolean_T) !!isinf(x))
#define rtIsInfF(x) ((boolean_T) !!isinf(x))
#define rtIsNaN(x) ((boolean_T) !!isnan(x))
#define rtIsNaNF(x) ((boolean_T) !!isnan(x))
#define rt_InitInfAndNaN(size) ((void) 0)
)");
}

constexpr std::string_view kConstants = R"(#define RT_PI 3.14159265358979323846
#define RT_PIF 3.1415927F
#define RT_LN_10 2.30258509299404568402
#define RT_LN_10F 2.3025851F
#define RT_LOG10E 0.43429448190325182765
#define RT_LOG10EF 0.43429449F
#define RT_E 2.7182818284590452354
#define RT_EF 2.7182817F
#ifndef UNUSED_PARAMETER
#define UNUSED_PARAMETER(x) (void) (x)
#endif
)";

constexpr std::string_view kZeroCrossings = R"(typedef unsigned char ZCSigState;
#define ZERO_ZCSIG 0x00U
#define POS_ZCSIG 0x01U
#define NEG_ZCSIG 0x02U
#define UNINITIALIZED_ZCSIG 0x03U
)";

constexpr std::string_view kTimeSteps = R"(typedef enum { MINOR_TIME_STEP, MAJOR_TIME_STEP } SimTimeStep;
typedef enum { SOLVER_MODE_AUTO, SOLVER_MODE_SINGLETASKING, SOLVER_MODE_MULTITASKING } SolverMode;
)";

/// The solvers with a fixed step are part of the generated code. This is only where they keep their data.
std::string solver() {
  std::string text = R"(typedef struct {
  SimTimeStep *step;
  time_T **time, *stepSize, stopTime;
  real_T **states, **derivatives;
  void *data;
  int_T order, iterations;
  boolean_T changesMode;
} RTWSolverInfo;
#define rtsiSetSimTimeStepPtr(s, to) ((s)->step = (to))
#define rtsiSetTPtr(s, to) ((s)->time = (to))
#define rtsiSetStepSizePtr(s, to) ((s)->stepSize = (to))
#define rtsiSetContStatesPtr(s, to) ((s)->states = (to))
#define rtsiSetdXPtr(s, to) ((s)->derivatives = (to))
#define rtsiIsModeUpdateTimeStep(s) ((*(s)->step == MAJOR_TIME_STEP) | (s)->changesMode)
#define rtsiGetIsOkayToUpdateMode(s) rtsiIsModeUpdateTimeStep(s)
)";
  static const std::map<std::string_view, std::string_view> kPlaces{
      {"SimTimeStep", "*(s)->step"},
      {"T", "(*(s)->time)[0]"},
      {"StepSize", "*(s)->stepSize"},
      {"SolverStopTime", "(s)->stopTime"},
      {"ContStates", "*(s)->states"},
      {"dX", "*(s)->derivatives"},
      {"SolverData", "(s)->data"},
      {"SolverExtrapolationOrder", "(s)->order"},
      {"SolverNumberNewtonIterations", "(s)->iterations"},
      {"IsMinorTimeStepWithModeChange", "(s)->changesMode"}};
  for (const auto& [name, place] : kPlaces)
    text += fmt::format("#define rtsiGet{0}(s) ({1})\n#define rtsiSet{0}(s, to) ({1} = (to))\n", name, place);
  // Code that reads one of these back is refused, since there is no macro to get it.
  return text +
         doingNothing(
             "rtsiSetNumContStatesPtr rtsiSetNumPeriodicContStatesPtr rtsiSetPeriodicContStateIndicesPtr "
             "rtsiSetPeriodicContStateRangesPtr rtsiSetContStateDisabledPtr rtsiSetErrorStatusPtr "
             "rtsiSetRTModelPtr rtsiSetSolverName rtsiSetSolverMode rtsiSetFixedStepSize rtsiSetIsContModeFrozen "
             "rtsiSetBlockStateForSolverChangedAtMajorStep rtsiSetSolverNeedsReset "
             "rtsiSetContTimeOutputInconsistentWithStateAtMajorStep");
}

/// Logging to a MAT-file changes no output, so its calls do nothing. The start-up only describes its signals.
std::string logging() {
  constexpr std::string_view kTypeIds = R"(typedef enum {
  SS_DOUBLE, SS_SINGLE, SS_INT8, SS_UINT8, SS_INT16, SS_UINT16, SS_INT32, SS_UINT32, SS_BOOLEAN
} BuiltInDTypeId;
typedef int DTypeId;
)";
  constexpr std::string_view kTypes = R"(typedef struct { void *loggingInterval; } RTWLogInfo;
typedef RTWLogInfo LogVar, StructLogVar;
typedef const void *RTWPreprocessingFcnPtr;
typedef struct { double described[12]; } RTWLogDataTypeConvert;
typedef struct { const void *cptr, *ptr; } RTWLogNames;
typedef struct {
  int numSignals;
  const void *numCols, *numDims, *dims, *isVarDims, *currSigDims, *currSigDimsSize, *dataTypes, *complexSignals;
  const void *frameData, *preprocessingPtrs;
  RTWLogNames labels;
  const void *titles, *titleLengths, *plotStyles;
  RTWLogNames blockNames, stateNames;
  const void *crossMdlRef, *dataTypeConvert;
} RTWLogSignalInfo;
#define rt_CreateLogVar(log, ...) ((void *) (log))
#define rt_CreateLogVarWithConvert(log, ...) ((void *) (log))
#define rt_CreateStructLogVar(log, ...) ((void *) (log))
)";
  const std::string calls = doingNothing(
      "rtliSetLogXSignalInfo rtliSetLogXSignalPtrs rtliSetLogYSignalInfo rtliSetLogYSignalPtrs rtliSetLogT rtliSetLogX "
      "rtliSetLogXFinal rtliSetLogY rtliSetLogVarNameModifier rtliSetLogFormat rtliSetLogMaxRows rtliSetLogDecimation "
      "rtliSetSigLog rtliSetMMI rt_StartDataLogging rt_StartDataLoggingWithStartTime rt_StopDataLogging "
      "rt_UpdateTXYLogVars rt_UpdateLogVar rt_UpdateStructLogVar");
  // The generated builtin_typeid_types.h gives way under one of these guards.
  return guarded("BUILTIN_TYPEID_TYPES", guarded("__BUILTIN_TYPEID_TYPES__", kTypeIds)) +
         guarded("TECS_SIMULINK_LOGGING", std::string(kTypes) + calls);
}

/// As the AUTOSAR Classic Platform specifies its standard types and its compiler abstraction.
std::string autosarTypes() {
  std::string text = "#include <stdint.h>\n";
  for (const int bits : {8, 16, 32, 64})
    text += fmt::format("typedef int{0}_t sint{0};\ntypedef uint{0}_t uint{0};\n", bits);
  for (const int bits : {8, 16, 32})
    text += fmt::format("typedef int_fast{0}_t sint{0}_least;\ntypedef uint_fast{0}_t uint{0}_least;\n", bits);
  text += R"(typedef float float32;
typedef double float64;
typedef unsigned char boolean;
typedef uint8 Std_ReturnType;
#ifndef TRUE
#define FALSE 0U
#define TRUE 1U
#endif
#define E_OK 0U
#define E_NOT_OK 1U
#define STD_OFF 0U
#define STD_ON 1U
#define STD_LOW 0U
#define STD_HIGH 1U
#define STD_IDLE 0U
#define STD_ACTIVE 1U
#define NULL_PTR ((void *) 0)
#define AUTOMATIC
#define TYPEDEF
#define STATIC static
#define INLINE inline
#define LOCAL_INLINE static inline
#define FUNC(type, memory) type
#define FUNC_P2VAR(type, target, memory) type *
#define FUNC_P2CONST(type, target, memory) const type *
#define VAR(type, memory) type
#define CONST(type, memory) const type
#define P2VAR(type, memory, target) type *
#define P2CONST(type, memory, target) const type *
#define CONSTP2VAR(type, memory, target) type *const
#define CONSTP2CONST(type, memory, target) const type *const
#define P2FUNC(type, target, name) type (*name)
)";
  return guarded("TECS_AUTOSAR_TYPES", text);
}

}  // namespace

std::optional<std::string> runTimeHeader(const std::string& name) {
  if (name == "tmwtypes.h") return basicTypes();
  if (name == "rtwtypes.h") return basicTypes() + "typedef void *pointer_T;\n";
  if (name == "rt_nonfinite.h") return nonFinites();
  if (name == "rt_defines.h") return guarded("TECS_SIMULINK_CONSTANTS", kConstants);
  if (name == "zero_crossing_types.h") return guarded("TECS_SIMULINK_ZERO_CROSSINGS", kZeroCrossings);
  if (name == "rtw_continuous.h") return guarded("TECS_SIMULINK_TIME_STEPS", kTimeSteps);
  if (name == "rtw_solver.h") return guarded("TECS_SIMULINK_SOLVER", solver());
  if (name == "rt_logging.h" || name == "simstruc_types.h") return logging();
  if (name == "Std_Types.h" || name == "Platform_Types.h" || name == "Compiler.h") return autosarTypes();
  return std::nullopt;
}

std::string forwardDeclarationsFor(std::string_view modelHeader) {
  std::string text;
  for (const size_t at : placesOf("struct", modelHeader)) {
    const std::string tag = firstWordOf(after("struct", modelHeader.substr(at)));
    // Simulink cuts a long name short, so the model's type cannot be told from its tag.
    if (storageOf(tag) == Storage::Model && contains(modelHeader, "RT_MODEL"))
      text +=
          fmt::format("typedef struct {} {};\n", tag, firstWordOf(modelHeader.substr(modelHeader.find("RT_MODEL"))));
    if (storageOf(tag) == Storage::Parameters && tag.ends_with('_'))
      text += fmt::format("typedef struct {} {};\n", tag, tag.substr(0, tag.size() - 1));
  }
  return text;
}

}  // namespace tecs::generators::simulink
