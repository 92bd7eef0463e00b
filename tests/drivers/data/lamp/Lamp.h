/* $********** Written in the style of KCG 6.6, not generated ***********$ */
#include "kcg_types.h"
typedef struct { kcg_bool press; } inC_Lamp;
typedef struct {
  /* ---------------------------  outputs  --------------------------- */
  kcg_bool lit;
  /* ----------------------- local memories  ------------------------- */
  kcg_bool init;
  SSM_ST_Power Power_state_nxt;
} outC_Lamp;
extern void Lamp(inC_Lamp *inC, outC_Lamp *outC);
extern void Lamp_init(outC_Lamp *outC);
