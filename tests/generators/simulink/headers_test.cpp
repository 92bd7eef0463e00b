// Code that needs the headers of MATLAB or of a processor, or that is spelled for one.
#include "folders.h"
#include "support/process.h"

namespace tecs::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

TEST(SimulinkHeaders, GrtCodeRunsWithoutMatlabAndLogsNothing) {
  Files files = model(R"(
    static RT_MODEL_vent_T vent_M_;
    RT_MODEL_vent_T *const vent_M = &vent_M_;
    static struct { void *LoggedData; int32_T rest; } vent_DW;
    void vent_step(void) {
      vent_Y.flap = vent_U.co2 == MIN_int32_T || rtIsNaN(vent_U.co2 * rtInf) ? MAX_int16_T : vent_DW.rest;
      rt_UpdateLogVar((LogVar *) vent_DW.LoggedData, &vent_Y.flap, 0);
      rt_UpdateTXYLogVars(vent_M->rtwLogInfo, 0);
    }
    void vent_initialize(void) {
      static RTWLogInfo log;
      static int_T widths[] = { 1 };
      RTWLogSignalInfo scope;
      rt_InitInfAndNaN(sizeof(real_T));
      vent_M->rtwLogInfo = &log;
      rtliSetLogT(vent_M->rtwLogInfo, "tout");
      scope.numCols = widths;
      vent_DW.LoggedData = rt_CreateStructLogVar(vent_M->rtwLogInfo, 0.0, &scope);
      if (vent_DW.LoggedData == (NULL)) return;
      vent_DW.rest = 4;
    })",
                      "#include \"rt_logging.h\"\n#include \"rt_nonfinite.h\"\n#include \"vent_types.h\"\n"
                      "struct tag_RTM_vent_T { RTWLogInfo *rtwLogInfo; };\nextern RT_MODEL_vent_T *const vent_M;\n");
  files["rtwtypes.h"] = "#include \"tmwtypes.h\"\n#include \"simstruc_types.h\"\n";
  const project::Operator op = loadFiles(files);
  EXPECT_THAT(resultsOf(op, {{1}, {0}}), ElementsAre(4, 32767));
  expectAgreesWithCompiler(op);
}

/// Two continuous states, under Euler's method. The output is the second, which integrates the first.
Files integrator(const std::string& input) {
  return model(R"(
    X_vent_T vent_X;
    static RT_MODEL_vent_T vent_M_;
    RT_MODEL_vent_T *const vent_M = &vent_M_;
    static void vent_derivatives(void) {
      X_vent_T *rates = (X_vent_T *) vent_M->derivs;
      rates->speed = 1.0;
      rates->angle = vent_X.speed + )" +
                   input + R"(;
    }
    static void integrate(RTWSolverInfo *si) {
      real_T *x = rtsiGetContStates(si);
      real_T *f = ((ODE1_IntgData *) rtsiGetSolverData(si))->f[0];
      rtsiSetdX(si, f);
      vent_derivatives();
      for (int_T i = 0; i < 2; i++) x[i] += rtsiGetStepSize(si) * f[i];
    }
    void vent_step(void) {
      vent_Y.flap = vent_X.angle < 1e9 && vent_X.angle > -1e9 ? (int32_T) (vent_X.angle * *(real_T *) vent_M->table) : 0;
      integrate(&vent_M->solverInfo);
    }
    void vent_initialize(void) {
      static real_T table[] = { 1.0 };
      rtsiSetStepSizePtr(&vent_M->solverInfo, &vent_M->stepSize0);
      rtsiSetdXPtr(&vent_M->solverInfo, &vent_M->derivs);
      rtsiSetContStatesPtr(&vent_M->solverInfo, (real_T **)
                           &vent_M->contStates);
      vent_M->contStates = ((X_vent_T *) &vent_X);
      vent_M->intgData.f[0] = vent_M->odeF[0];
      rtsiSetSolverData(&vent_M->solverInfo, (void *) &vent_M->intgData);
      vent_M->table = (void *) table;
      vent_M->stepSize0 = 2.0;
    })",
               R"(#include "rtw_continuous.h"
    #include "rtw_solver.h"
    typedef struct { real_T speed, angle; } X_vent_T;
    typedef struct { real_T *f[1]; } ODE1_IntgData;
    typedef struct tag_RTM_vent_T {
      RTWSolverInfo solverInfo; X_vent_T *contStates; real_T *derivs, odeF[1][2]; ODE1_IntgData intgData; time_T stepSize0; void *table;
    } RT_MODEL_vent_T;
    uint8_T wind(void);
    )");
}

TEST(SimulinkHeaders, TheSolverIntegratesContinuousStates) {
  const project::Operator op = loadFiles(integrator("vent_U.co2 % 1000"));
  EXPECT_THAT(resultsOf(op, {{1}, {1}, {0}}), ElementsAre(0, 2, 8));
  expectAgreesWithCompiler(op);
}

TEST(SimulinkHeaders, AStubsInfluenceIsFollowedThroughTheSolver) {
  EXPECT_TRUE(loadFiles(integrator("wind()"), "", {.stubs = {"wind"}}).program.outputs.at(0).stubbed);
}

TEST(SimulinkHeaders, AVoidPointerThatComesBackAsAnotherTypeIsStillRefused) {
  for (const char* mistake :
       {"s.a = &n;", "s.a = n ? s.a : &n;", "s.a = s.b;", "void **p = &s.a; *p = &n;", "s = (struct S) { &n, &n };"}) {
    const Files files = model(std::string("static struct S { void *a, *b; } s;\nstatic real_T r;\nstatic int32_T n;\n"
                                          "void vent_step(void) { s.a = vent_U.co2 ? (void *) &r : 0; s.b = &n; ") +
                              mistake + " vent_Y.flap = *(real_T *) s.a > 0; }");
    EXPECT_THAT(refusalOf([&] { loadFiles(files); }), HasSubstr("`void *` may point")) << mistake;
  }
}

TEST(SimulinkHeaders, CodeMayAskForTheOrderOfBytes) {
  const Files files =
      model("void vent_step(void) { unsigned short word = 0x0102; vent_Y.flap = *((uint8_T *) &word); }");
  EXPECT_THAT(resultsOf(loadFiles(files, "", {.target = "arm-none-eabi"}), {{0}}), ElementsAre(2));
  EXPECT_THAT(resultsOf(loadFiles(files, "", {.target = "powerpc-none-eabi"}), {{0}}), ElementsAre(1));
}

TEST(SimulinkWordSizes, TheChecksInTheCodeNameTheTarget) {
  const auto checking = [](const std::string& characters) {
    return model("#include <limits.h>\n#ifndef PORTABLE_WORDSIZES\n#if ( UCHAR_MAX != (" + characters + R"() )
      #error char
      #endif
      #if ( UINT_MAX != (0xFFFFFFFFU) )
      #error int
      #endif
      #if ( ULONG_MAX != (0xFFFFFFFFU) ) || ( LONG_MAX != (0x7FFFFFFF) )
      #error long
      #endif
      #endif
      void vent_step(void) { vent_Y.flap = sizeof(long); })");
  };
  EXPECT_THAT(resultsOf(loadFiles(checking("0xFFU")), {{0}}), ElementsAre(4));
  EXPECT_THAT(refusalOf([&] { loadFiles(checking("0xFFFFU")); }), HasSubstr("char has more than 8 bits"));
  EXPECT_EQ(refusalOf([&] { loadFiles(checking("0xFFFFU"), "", {.defines = {"PORTABLE_WORDSIZES"}}); }), "");
}

constexpr const char* kVectorCode = R"(#include <emmintrin.h>
  #include <math.h>
  void vent_step(void) {
    real_T in[3] = { vent_U.co2 % 9, 0.0 / (vent_U.co2 % 2 * 1.0), -0.0 }, out[2];
    int32_T counts[5] = { 1, 2, vent_U.co2, 4, vent_U.co2 };
    __m128d pair = _mm_loadu_pd(&in[0]);
    pair = _mm_div_pd(_mm_sub_pd(_mm_max_pd(pair, _mm_set_pd(3.0, 1.0)), _mm_set1_pd(0.5)), _mm_min_pd(pair, _mm_set1_pd(2.0)));
    _mm_storeu_pd(out, _mm_add_pd(_mm_mul_pd(pair, pair), _mm_sqrt_pd(_mm_set_pd(4.0, 9.0))));
    __m128i four = _mm_loadu_si128((const __m128i *) &counts[1]);
    _mm_storeu_si128((__m128i *) &counts[0], _mm_add_epi32(four, _mm_set1_epi32(2147483647)));
    vent_Y.flap = (int32_T) (fmin(out[0], 900.0) * 100) ^ (int32_T) (fmin(out[1], 90.0) * 1e6) ^ counts[3];
  })";

TEST(SimulinkReplacements, VectorInstructionsGiveWhatTheProcessorGives) {
  const project::Operator op = loadFiles(model(kVectorCode));
  expectAgreesWithCompiler(op);
  EXPECT_EQ(std::ranges::count_if(op.program.functions, &ir::Function::measured), 1);
#ifdef __SSE2__
  const std::filesystem::path folder = folderWith(model(std::string(kVectorCode) + R"(int printf(const char *, ...);
        int main(void) { for (vent_U.co2 = -2; vent_U.co2 < 3; vent_U.co2++) { vent_step(); printf("%d ", vent_Y.flap); } })"));
  std::string expected;
  for (const int64_t result : resultsOf(op, {{-2}, {-1}, {0}, {1}, {2}})) expected += std::to_string(result) + " ";
  EXPECT_EQ(runProcess({"sh", "-c", "cd \"$0\" && cc vent.c -lm && ./a.out", folder}, 100).output, expected);
#endif
}

TEST(SimulinkReplacements, ExactCmsisFunctionsAreComputed) {
  const project::Operator op = loadFiles(model(R"(#include "mw_cmsis.h"
    void vent_step(void) {
      float32_t a[2] = { vent_U.co2 % 100, 16.0F }, b[2], root;
      mw_arm_sqrt_f32(&a[0], &b[0], 2U);
      mw_arm_sqrt_f32(4.0F, &root);
      mw_arm_scale_f32(b, root, a, 2U);
      vent_Y.flap = (int32_T) (a[0] + a[1]);
    })"));
  EXPECT_THAT(resultsOf(op, {{9}, {-9}}), ElementsAre(14, 8));
  EXPECT_FALSE(op.program.outputs.at(0).stubbed);
  expectAgreesWithCompiler(op);
}

TEST(SimulinkReplacements, AnApproximationSupportsNoProofAndNoExpectedValue) {
  const Files files = model(
      "#include \"arm_math.h\"\nvoid vent_step(void) { int low = arm_cos_f32(0.0F) < 1.0F; if (low) vent_Y.flap = 1; "
      "}");
  EXPECT_TRUE(loadFiles(files).program.outputs.at(0).stubbed);
  EXPECT_FALSE(Verdicts(files).proves("low is true"));
}

}  // namespace
}  // namespace tecs::testing
