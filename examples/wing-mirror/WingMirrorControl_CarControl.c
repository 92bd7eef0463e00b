/* $********** Written in the style of KCG 6.6, not generated ***********
** An example that comes with tecs: see examples/README.md.
*************************************************************$ */

#include "kcg_consts.h"
#include "kcg_sensors.h"
#include "WingMirrorControl_CarControl.h"

/* CarControl::WingMirrorControl/ */
void WingMirrorControl_CarControl(
  inC_WingMirrorControl_CarControl *inC,
  outC_WingMirrorControl_CarControl *outC)
{
  /* WingMirrorFSM: */
  SSM_ST_WingMirrorFSM WingMirrorFSM_state_act;
  kcg_size idx;

  /* WingMirrorFSM: */
  switch (outC->WingMirrorFSM_state_nxt) {
    case SSM_st_CAR_IS_UNLOCKED_WingMirrorFSM :
      if (inC->ctrl == LOCKED) {
        WingMirrorFSM_state_act = SSM_st_CAR_IS_LOCKED_WingMirrorFSM;
      }
      else {
        WingMirrorFSM_state_act = SSM_st_CAR_IS_UNLOCKED_WingMirrorFSM;
      }
      break;
    case SSM_st_CAR_IS_LOCKED_WingMirrorFSM :
      if (inC->ctrl == UNLOCKED) {
        WingMirrorFSM_state_act = SSM_st_CAR_IS_UNLOCKED_WingMirrorFSM;
      }
      else {
        WingMirrorFSM_state_act = SSM_st_CAR_IS_LOCKED_WingMirrorFSM;
      }
      break;
    default :
      /* this default branch is unreachable */
      break;
  }
  /* WingMirrorFSM: */
  switch (WingMirrorFSM_state_act) {
    case SSM_st_CAR_IS_UNLOCKED_WingMirrorFSM :
      kcg_copy_MirrorStateArray(&outC->mirrorCommand, &inC->wingMirrorData.mirrorState);
      outC->carState = UNLOCKED;
      outC->WingMirrorFSM_state_nxt = SSM_st_CAR_IS_UNLOCKED_WingMirrorFSM;
      break;
    case SSM_st_CAR_IS_LOCKED_WingMirrorFSM :
      /* WingMirrorFSM:CAR_IS_LOCKED:_L4= */
      if (inC->wingMirrorData.automaticControl) {
        for (idx = 0; idx < 2; idx++) {
          outC->mirrorCommand[idx] = CLOSED;
        }
      }
      else {
        kcg_copy_MirrorStateArray(&outC->mirrorCommand, &inC->wingMirrorData.mirrorState);
      }
      outC->carState = LOCKED;
      outC->WingMirrorFSM_state_nxt = SSM_st_CAR_IS_LOCKED_WingMirrorFSM;
      break;
    default :
      /* this default branch is unreachable */
      break;
  }
}

#ifndef KCG_USER_DEFINED_INIT
void WingMirrorControl_init_CarControl(outC_WingMirrorControl_CarControl *outC)
{
  kcg_size idx;

  outC->carState = UNLOCKED;
  for (idx = 0; idx < 2; idx++) {
    outC->mirrorCommand[idx] = OPEN;
  }
  outC->WingMirrorFSM_state_nxt = SSM_st_CAR_IS_LOCKED_WingMirrorFSM;
}
#endif /* KCG_USER_DEFINED_INIT */

#ifndef KCG_NO_EXTERN_CALL_TO_RESET
void WingMirrorControl_reset_CarControl(outC_WingMirrorControl_CarControl *outC)
{
  outC->WingMirrorFSM_state_nxt = SSM_st_CAR_IS_LOCKED_WingMirrorFSM;
}
#endif /* KCG_NO_EXTERN_CALL_TO_RESET */
