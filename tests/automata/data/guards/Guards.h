/* $********** Written in the style of KCG 6.6, not generated ***********$ */
#include "kcg_types.h"
typedef struct { kcg_bool a; kcg_bool b; kcg_bool c; } inC_Guards;
typedef struct {
  /* ---------------------------  outputs  --------------------------- */
  kcg_bool inB;
  /* ----------------------- local memories  ------------------------- */
  kcg_bool init;
  SSM_ST_M M_state_nxt;
  SSM_ST_N N_state_nxt;
} outC_Guards;
extern void Guards(inC_Guards *inC, outC_Guards *outC);
extern void Guards_init(outC_Guards *outC);
