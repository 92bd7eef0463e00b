/* $********** Written in the style of KCG 6.6, not generated ***********
** An example that comes with tecs: see examples/README.md.
*************************************************************$ */
#ifndef _Countdown_Shunting_H_
#define _Countdown_Shunting_H_

#include "kcg_types.h"

/* =====================  no input structure  ====================== */

/* =====================  no output structure  ====================== */

/* ========================  context type  ========================= */
typedef struct {
  /* ---------------------------  outputs  --------------------------- */
  kcg_bool /* expired/ */ expired;
  /* -----------------------  no local probes  ----------------------- */
  /* ----------------------- local memories  ------------------------- */
  kcg_bool init;
  kcg_int32 /* remaining/ */ remaining;
  /* -------------------- no sub nodes' contexts  -------------------- */
  /* ----------------- no clocks of observable data ------------------ */
} outC_Countdown_Shunting;

/* ===========  node initialization and cycle functions  =========== */
/* Shunting::Countdown/ */
extern void Countdown_Shunting(
  /* duration/ */
  kcg_int32 duration,
  outC_Countdown_Shunting *outC);

extern void Countdown_reset_Shunting(outC_Countdown_Shunting *outC);

#ifndef KCG_USER_DEFINED_INIT
extern void Countdown_init_Shunting(outC_Countdown_Shunting *outC);
#endif /* KCG_USER_DEFINED_INIT */

#endif /* _Countdown_Shunting_H_ */
