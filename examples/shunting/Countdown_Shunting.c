/* $********** Written in the style of KCG 6.6, not generated ***********
** An example that comes with tecs: see examples/README.md.
*************************************************************$ */

#include "kcg_consts.h"
#include "kcg_sensors.h"
#include "Countdown_Shunting.h"

/* Shunting::Countdown/ */
void Countdown_Shunting(
  /* duration/ */
  kcg_int32 duration,
  outC_Countdown_Shunting *outC)
{
  /* _L2= */
  if (outC->init) {
    outC->remaining = duration;
  }
  outC->init = kcg_false;
  /* _L5= */
  if (outC->remaining > kcg_lit_int32(0)) {
    outC->remaining = outC->remaining - kcg_lit_int32(1);
  }
  outC->expired = outC->remaining == kcg_lit_int32(0);
}

#ifndef KCG_USER_DEFINED_INIT
void Countdown_init_Shunting(outC_Countdown_Shunting *outC)
{
  outC->expired = kcg_true;
  outC->init = kcg_true;
  outC->remaining = kcg_lit_int32(0);
}
#endif /* KCG_USER_DEFINED_INIT */

void Countdown_reset_Shunting(outC_Countdown_Shunting *outC)
{
  outC->init = kcg_true;
}
