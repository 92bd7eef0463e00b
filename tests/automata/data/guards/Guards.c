/* $********** Written in the style of KCG 6.6, not generated ***********$ */
#include "Guards.h"

void Guards(inC_Guards *inC, outC_Guards *outC)
{
  SSM_ST_M M_state_sel, M_state_act;
  SSM_ST_N N_state_act;
  SSM_TR_M M_fired_strong;
  kcg_bool weakb_clock;

  if (outC->init) M_state_sel = SSM_st_A_M;
  else M_state_sel = outC->M_state_nxt;
  outC->init = 0;
  switch (M_state_sel) {
    case SSM_st_A_M :
      if (inC->a) { M_state_act = SSM_st_B_M; M_fired_strong = SSM_TR_A_B_1_A_M; }
      else if (inC->b) {
        if (inC->c) { M_state_act = SSM_st_C_M; M_fired_strong = SSM_TR_A_C_3_A_M; }
        else { M_state_act = SSM_st_A_M; M_fired_strong = SSM_TR_no_trans_M; }
      }
      else { M_state_act = SSM_st_B_M; M_fired_strong = SSM_TR_A_B_2_A_M; }
      break;
    case SSM_st_B_M :
      M_state_act = SSM_st_B_M;
      M_fired_strong = SSM_TR_no_trans_M;
      break;
    case SSM_st_C_M :
      if (inC->a) { M_state_act = SSM_st_A_M; M_fired_strong = SSM_TR_C_A_1_C_M; }
      else { M_state_act = SSM_st_C_M; M_fired_strong = SSM_TR_no_trans_M; }
      break;
  }
  outC->inB = M_state_act == SSM_st_B_M;
  switch (M_state_act) {
    case SSM_st_A_M :
      outC->M_state_nxt = SSM_st_A_M;
      break;
    case SSM_st_B_M :
      weakb_clock = M_fired_strong != SSM_TR_no_trans_M;
      if (weakb_clock) outC->M_state_nxt = SSM_st_B_M;
      else if (inC->a) outC->M_state_nxt = SSM_st_B_M;
      else if (inC->b) outC->M_state_nxt = SSM_st_C_M;
      else outC->M_state_nxt = SSM_st_B_M;
      break;
    case SSM_st_C_M :
      weakb_clock = M_fired_strong != SSM_TR_no_trans_M;
      if (weakb_clock) outC->M_state_nxt = SSM_st_C_M;
      else if (inC->b | inC->c) outC->M_state_nxt = SSM_st_A_M;
      else outC->M_state_nxt = SSM_st_C_M;
      break;
  }
  switch (outC->N_state_nxt) {
    case SSM_st_P_N :
      if (inC->a) {
        if (inC->b) N_state_act = SSM_st_Q_N;
        else N_state_act = SSM_st_R_N;
      }
      else if (inC->c) N_state_act = SSM_st_P_N;
      else N_state_act = SSM_st_Q_N;
      break;
    case SSM_st_Q_N :
      if (inC->a) N_state_act = SSM_st_P_N;
      else if (inC->b) N_state_act = SSM_st_Q_N;
      else N_state_act = SSM_st_Q_N;
      break;
    case SSM_st_R_N :
      if (inC->c) N_state_act = SSM_st_P_N;
      else N_state_act = SSM_st_R_N;
      break;
  }
  switch (N_state_act) {
    case SSM_st_P_N : outC->N_state_nxt = SSM_st_P_N; break;
    case SSM_st_Q_N : outC->N_state_nxt = SSM_st_Q_N; break;
    case SSM_st_R_N : outC->N_state_nxt = SSM_st_R_N; break;
  }
}

void Guards_init(outC_Guards *outC)
{
  outC->inB = 1;
  outC->init = 1;
  outC->M_state_nxt = SSM_st_B_M;
  outC->N_state_nxt = SSM_st_P_N;
}
