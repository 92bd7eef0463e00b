/* $********** Written in the style of KCG 6.6, not generated ***********
** An example that comes with tecs: see examples/README.md.
*************************************************************$ */

#include "kcg_consts.h"
#include "kcg_sensors.h"
#include "Procedure_Shunting.h"

/* Shunting::Procedure/ */
void Procedure_Shunting(
  inC_Procedure_Shunting *inC,
  outC_Procedure_Shunting *outC)
{
  /* Mode:Active:Speed: */
  SSM_ST_Speed_Active_Mode Speed_state_sel_Active_Mode;
  /* Mode:Active:Speed: */
  SSM_ST_Speed_Active_Mode Speed_state_act_Active_Mode;
  /* Mode:Active:Speed: */
  kcg_bool Speed_reset_act_Active_Mode;
  /* Mode:Active:Speed: */
  SSM_TR_Speed_Active_Mode Speed_fired_strong_Active_Mode;
  /* Mode:Active:Speed:Warning: */
  kcg_bool Warning_weakb_clock_Speed_Active_Mode;
  /* Mode:Requesting: */
  kcg_bool Requesting_weakb_clock_Mode;
  /* Mode:Requesting:granted/ */
  kcg_bool granted_Requesting_Mode;
  /* Mode:Requesting:denied/ */
  kcg_bool denied_Requesting_Mode;
  /* Mode:Requesting:offered/ */
  kcg_int16 offered_Requesting_Mode;
  /* Mode:Idle:<1> */
  kcg_bool tr_1_guard_Idle_Mode;
  /* Mode:Active:<1> */
  kcg_bool tr_1_guard_Active_Mode;
  /* Mode: */
  SSM_ST_Mode Mode_state_act;
  /* Mode: */
  kcg_bool Mode_reset_act;
  /* Mode: */
  SSM_TR_Mode Mode_fired_strong;
  /* _L3/, standstill/ */
  kcg_bool standstill;

  standstill = inC->speed == kcg_lit_int16(0);
  /* Mode: */
  switch (outC->Mode_state_nxt) {
    case SSM_st_Active_Mode :
      tr_1_guard_Active_Mode = inC->driverExit & standstill;
      Mode_reset_act = tr_1_guard_Active_Mode | outC->Mode_reset_nxt;
      if (tr_1_guard_Active_Mode) {
        Mode_state_act = SSM_st_Idle_Mode;
        Mode_fired_strong = SSM_TR_Active_Idle_1_Active_Mode;
      }
      else {
        Mode_state_act = SSM_st_Active_Mode;
        Mode_fired_strong = SSM_TR_no_trans_Mode;
      }
      break;
    case SSM_st_Refused_Mode :
      Mode_reset_act = inC->acknowledge;
      if (inC->acknowledge) {
        Mode_state_act = SSM_st_Idle_Mode;
        Mode_fired_strong = SSM_TR_Refused_Idle_1_Refused_Mode;
      }
      else {
        Mode_state_act = SSM_st_Refused_Mode;
        Mode_fired_strong = SSM_TR_no_trans_Mode;
      }
      break;
    case SSM_st_Requesting_Mode :
      Mode_reset_act = inC->driverExit;
      if (inC->driverExit) {
        Mode_state_act = SSM_st_Idle_Mode;
        Mode_fired_strong = SSM_TR_Requesting_Idle_1_Requesting_Mode;
      }
      else {
        Mode_state_act = SSM_st_Requesting_Mode;
        Mode_fired_strong = SSM_TR_no_trans_Mode;
      }
      break;
    case SSM_st_Idle_Mode :
      tr_1_guard_Idle_Mode = inC->driverRequest & standstill;
      Mode_reset_act = tr_1_guard_Idle_Mode;
      if (tr_1_guard_Idle_Mode) {
        if (inC->level == Level2_Shunting) {
          Mode_state_act = SSM_st_Requesting_Mode;
          Mode_fired_strong = SSM_TR_Idle_Requesting_1_1_Idle_Mode;
        }
        else {
          Mode_state_act = SSM_st_Active_Mode;
          Mode_fired_strong = SSM_TR_Idle_Active_2_1_Idle_Mode;
        }
      }
      else {
        Mode_state_act = SSM_st_Idle_Mode;
        Mode_fired_strong = SSM_TR_no_trans_Mode;
      }
      break;
    default :
      /* this default branch is unreachable */
      break;
  }
  /* Mode: */
  switch (Mode_state_act) {
    case SSM_st_Active_Mode :
      if (Mode_reset_act) {
        outC->init = kcg_true;
      }
      /* Mode:Active:Speed: */
      if (outC->init) {
        Speed_state_sel_Active_Mode = SSM_st_Normal_Speed_Active_Mode;
      }
      else {
        Speed_state_sel_Active_Mode = outC->Speed_state_nxt_Active_Mode;
      }
      outC->init = kcg_false;
      /* Mode:Active:Speed: */
      switch (Speed_state_sel_Active_Mode) {
        case SSM_st_Braking_Speed_Active_Mode :
          Speed_reset_act_Active_Mode = standstill & inC->acknowledge;
          if (Speed_reset_act_Active_Mode) {
            Speed_state_act_Active_Mode = SSM_st_Normal_Speed_Active_Mode;
            Speed_fired_strong_Active_Mode = SSM_TR_Braking_Normal_1_Braking_Speed_Active_Mode;
          }
          else {
            Speed_state_act_Active_Mode = SSM_st_Braking_Speed_Active_Mode;
            Speed_fired_strong_Active_Mode = SSM_TR_no_trans_Speed_Active_Mode;
          }
          break;
        case SSM_st_Warning_Speed_Active_Mode :
          Speed_reset_act_Active_Mode = inC->speed <= outC->limit;
          if (Speed_reset_act_Active_Mode) {
            Speed_state_act_Active_Mode = SSM_st_Normal_Speed_Active_Mode;
            Speed_fired_strong_Active_Mode = SSM_TR_Warning_Normal_1_Warning_Speed_Active_Mode;
          }
          else {
            Speed_state_act_Active_Mode = SSM_st_Warning_Speed_Active_Mode;
            Speed_fired_strong_Active_Mode = SSM_TR_no_trans_Speed_Active_Mode;
          }
          break;
        case SSM_st_Normal_Speed_Active_Mode :
          Speed_reset_act_Active_Mode = inC->speed > outC->limit;
          if (Speed_reset_act_Active_Mode) {
            Speed_state_act_Active_Mode = SSM_st_Warning_Speed_Active_Mode;
            Speed_fired_strong_Active_Mode = SSM_TR_Normal_Warning_1_Normal_Speed_Active_Mode;
          }
          else {
            Speed_state_act_Active_Mode = SSM_st_Normal_Speed_Active_Mode;
            Speed_fired_strong_Active_Mode = SSM_TR_no_trans_Speed_Active_Mode;
          }
          break;
        default :
          /* this default branch is unreachable */
          break;
      }
      /* Mode:Active:Speed: */
      switch (Speed_state_act_Active_Mode) {
        case SSM_st_Braking_Speed_Active_Mode :
          outC->brake = kcg_true;
          outC->display = BrakeApplied_Shunting;
          outC->Speed_state_nxt_Active_Mode = SSM_st_Braking_Speed_Active_Mode;
          break;
        case SSM_st_Warning_Speed_Active_Mode :
          if (Speed_reset_act_Active_Mode) {
            /* Mode:Active:Speed:Warning:_L1=(Shunting::Countdown#2)/ */
            Countdown_reset_Shunting(&outC->Context_Countdown_2);
          }
          /* Mode:Active:Speed:Warning:_L1=(Shunting::Countdown#2)/ */
          Countdown_Shunting(WARNING_TIME_Shunting, &outC->Context_Countdown_2);
          outC->brake = kcg_false;
          outC->display = Overspeed_Shunting;
          Warning_weakb_clock_Speed_Active_Mode =
            Speed_fired_strong_Active_Mode != SSM_TR_no_trans_Speed_Active_Mode;
          /* Mode:Active:Speed:Warning: */
          if (Warning_weakb_clock_Speed_Active_Mode) {
            outC->Speed_state_nxt_Active_Mode = SSM_st_Warning_Speed_Active_Mode;
          }
          else if (outC->Context_Countdown_2.expired) {
            outC->Speed_state_nxt_Active_Mode = SSM_st_Braking_Speed_Active_Mode;
          }
          else {
            outC->Speed_state_nxt_Active_Mode = SSM_st_Warning_Speed_Active_Mode;
          }
          break;
        case SSM_st_Normal_Speed_Active_Mode :
          outC->brake = kcg_false;
          outC->display = ShuntingMode_Shunting;
          outC->Speed_state_nxt_Active_Mode = SSM_st_Normal_Speed_Active_Mode;
          break;
        default :
          /* this default branch is unreachable */
          break;
      }
      outC->sendRequest = kcg_false;
      outC->Mode_reset_nxt = kcg_false;
      outC->Mode_state_nxt = SSM_st_Active_Mode;
      break;
    case SSM_st_Refused_Mode :
      outC->sendRequest = kcg_false;
      outC->brake = kcg_false;
      outC->display = RequestFailed_Shunting;
      outC->Mode_reset_nxt = kcg_false;
      outC->Mode_state_nxt = SSM_st_Refused_Mode;
      break;
    case SSM_st_Requesting_Mode :
      if (Mode_reset_act) {
        outC->init1 = kcg_true;
        /* Mode:Requesting:_L2=(Shunting::Countdown#1)/ */
        Countdown_reset_Shunting(&outC->Context_Countdown_1);
      }
      /* Mode:Requesting:_L2=(Shunting::Countdown#1)/ */
      Countdown_Shunting(ANSWER_TIMEOUT_Shunting, &outC->Context_Countdown_1);
      /* Mode:Requesting:granted=(Shunting::ReadAnswer#1)/ */
      ReadAnswer_Shunting(
        &inC->message,
        &granted_Requesting_Mode,
        &denied_Requesting_Mode,
        &offered_Requesting_Mode);
      outC->sendRequest = outC->init1;
      outC->init1 = kcg_false;
      outC->brake = !standstill;
      outC->display = PleaseWait_Shunting;
      Requesting_weakb_clock_Mode = Mode_fired_strong != SSM_TR_no_trans_Mode;
      /* Mode:Requesting: */
      if (Requesting_weakb_clock_Mode) {
        outC->Mode_reset_nxt = kcg_false;
        outC->Mode_state_nxt = SSM_st_Requesting_Mode;
      }
      else if (granted_Requesting_Mode) {
        outC->limit = offered_Requesting_Mode;
        outC->Mode_reset_nxt = kcg_true;
        outC->Mode_state_nxt = SSM_st_Active_Mode;
      }
      else if (denied_Requesting_Mode | outC->Context_Countdown_1.expired) {
        outC->Mode_reset_nxt = kcg_true;
        outC->Mode_state_nxt = SSM_st_Refused_Mode;
      }
      else {
        outC->Mode_reset_nxt = kcg_false;
        outC->Mode_state_nxt = SSM_st_Requesting_Mode;
      }
      break;
    case SSM_st_Idle_Mode :
      outC->sendRequest = kcg_false;
      outC->brake = kcg_false;
      outC->limit = DEFAULT_LIMIT_Shunting;
      outC->display = Blank_Shunting;
      outC->Mode_reset_nxt = kcg_false;
      outC->Mode_state_nxt = SSM_st_Idle_Mode;
      break;
    default :
      /* this default branch is unreachable */
      break;
  }
}

#ifndef KCG_USER_DEFINED_INIT
void Procedure_init_Shunting(outC_Procedure_Shunting *outC)
{
  outC->sendRequest = kcg_true;
  outC->brake = kcg_true;
  outC->display = Blank_Shunting;
  outC->Speed_state_nxt_Active_Mode = SSM_st_Normal_Speed_Active_Mode;
  outC->init = kcg_true;
  outC->init1 = kcg_true;
  /* Mode:Requesting:_L2=(Shunting::Countdown#1)/ */
  Countdown_init_Shunting(&outC->Context_Countdown_1);
  /* Mode:Active:Speed:Warning:_L1=(Shunting::Countdown#2)/ */
  Countdown_init_Shunting(&outC->Context_Countdown_2);
  outC->limit = DEFAULT_LIMIT_Shunting;
  outC->Mode_reset_nxt = kcg_false;
  outC->Mode_state_nxt = SSM_st_Idle_Mode;
}
#endif /* KCG_USER_DEFINED_INIT */

#ifndef KCG_NO_EXTERN_CALL_TO_RESET
void Procedure_reset_Shunting(outC_Procedure_Shunting *outC)
{
  outC->init = kcg_true;
  outC->init1 = kcg_true;
  /* Mode:Requesting:_L2=(Shunting::Countdown#1)/ */
  Countdown_reset_Shunting(&outC->Context_Countdown_1);
  /* Mode:Active:Speed:Warning:_L1=(Shunting::Countdown#2)/ */
  Countdown_reset_Shunting(&outC->Context_Countdown_2);
  outC->limit = DEFAULT_LIMIT_Shunting;
  outC->Mode_reset_nxt = kcg_false;
  outC->Mode_state_nxt = SSM_st_Idle_Mode;
}
#endif /* KCG_NO_EXTERN_CALL_TO_RESET */
