/* $********** Written in the style of KCG 6.6, not generated ***********
** An example that comes with tecs: see examples/README.md.
*************************************************************$ */

#include "kcg_consts.h"
#include "kcg_sensors.h"
#include "ReadAnswer_Shunting.h"

/* Shunting::ReadAnswer/ */
void ReadAnswer_Shunting(
  /* message/ */
  Message_Shunting *message,
  /* granted/ */
  kcg_bool *granted,
  /* denied/ */
  kcg_bool *denied,
  /* limit/ */
  kcg_int16 *limit)
{
  kcg_bool cond_iterw;
  kcg_size idx;
  /* _L3/, ours/ */
  kcg_bool ours;
  /* _L7/, position/ */
  kcg_int32 position;
  /* _L9/, offered/ */
  kcg_int16 offered;

  ours = (*message).valid & ((*message).key == SESSION_KEY_Shunting);
  *denied = ours & ((*message).kind == Denied_Shunting);
  position = kcg_lit_int32(30);
  /* _L7= */
  if (ours) {
    /* _L7= */
    for (idx = 0; idx < 30; idx++) {
      cond_iterw = !((*message).packets[idx].valid &
          ((*message).packets[idx].id == PACKET_SHUNTING_AREA_Shunting));
      /* _L7= */
      if (!cond_iterw) {
        position = (kcg_int32) idx;
        break;
      }
    }
  }
  if ((kcg_lit_int32(0) <= position) & (position < kcg_lit_int32(30))) {
    offered = (*message).packets[position].speed;
  }
  else {
    offered = kcg_lit_int16(0);
  }
  *granted = ours & ((*message).kind == Granted_Shunting) & (offered > kcg_lit_int16(0));
  /* _L14= */
  if (offered > HIGHEST_LIMIT_Shunting) {
    *limit = HIGHEST_LIMIT_Shunting;
  }
  else {
    *limit = offered;
  }
}
