/* $********** Written in the style of KCG 6.6, not generated ***********
** An example that comes with tecs: see examples/README.md.
*************************************************************$ */
#ifndef _Procedure_Shunting_H_
#define _Procedure_Shunting_H_

#include "kcg_types.h"
#include "ReadAnswer_Shunting.h"
#include "Countdown_Shunting.h"

/* ========================  input structure  ====================== */
typedef struct {
  Level_Shunting /* level/ */ level;
  kcg_int16 /* speed/ */ speed;
  kcg_bool /* driverRequest/ */ driverRequest;
  kcg_bool /* driverExit/ */ driverExit;
  kcg_bool /* acknowledge/ */ acknowledge;
  Message_Shunting /* message/ */ message;
} inC_Procedure_Shunting;

/* =====================  no output structure  ====================== */

/* ========================  context type  ========================= */
typedef struct {
  /* ---------------------------  outputs  --------------------------- */
  kcg_bool /* sendRequest/ */ sendRequest;
  kcg_bool /* brake/ */ brake;
  kcg_int16 /* limit/ */ limit;
  Display_Shunting /* display/ */ display;
  /* -----------------------  no local probes  ----------------------- */
  /* ----------------------- local memories  ------------------------- */
  kcg_bool init;
  kcg_bool init1;
  SSM_ST_Speed_Active_Mode /* Mode:Active:Speed: */ Speed_state_nxt_Active_Mode;
  SSM_ST_Mode /* Mode: */ Mode_state_nxt;
  kcg_bool /* Mode: */ Mode_reset_nxt;
  /* ---------------------  sub nodes' contexts  --------------------- */
  outC_Countdown_Shunting /* Mode:Requesting:_L2=(Shunting::Countdown#1)/ */ Context_Countdown_1;
  outC_Countdown_Shunting /* Mode:Active:Speed:Warning:_L1=(Shunting::Countdown#2)/ */ Context_Countdown_2;
  /* ----------------- no clocks of observable data ------------------ */
} outC_Procedure_Shunting;

/* ===========  node initialization and cycle functions  =========== */
/* Shunting::Procedure/ */
extern void Procedure_Shunting(
  inC_Procedure_Shunting *inC,
  outC_Procedure_Shunting *outC);

#ifndef KCG_NO_EXTERN_CALL_TO_RESET
extern void Procedure_reset_Shunting(outC_Procedure_Shunting *outC);
#endif /* KCG_NO_EXTERN_CALL_TO_RESET */

#ifndef KCG_USER_DEFINED_INIT
extern void Procedure_init_Shunting(outC_Procedure_Shunting *outC);
#endif /* KCG_USER_DEFINED_INIT */

#endif /* _Procedure_Shunting_H_ */
