/* $********** Written in the style of KCG 6.6, not generated ***********$ */
#include "Lamp.h"

/* Each press toggles the lamp, by a weak transition. */
void Lamp(inC_Lamp *inC, outC_Lamp *outC)
{
  SSM_ST_Power Power_state_sel;

  if (outC->init) Power_state_sel = SSM_st_Off_Power;
  else Power_state_sel = outC->Power_state_nxt;
  outC->init = 0;
  switch (Power_state_sel) {
    case SSM_st_Off_Power :
      outC->lit = 0;
      if (inC->press) outC->Power_state_nxt = SSM_st_On_Power;
      else outC->Power_state_nxt = SSM_st_Off_Power;
      break;
    case SSM_st_On_Power :
      outC->lit = 1;
      if (inC->press) outC->Power_state_nxt = SSM_st_Off_Power;
      else outC->Power_state_nxt = SSM_st_On_Power;
      break;
  }
}

void Lamp_init(outC_Lamp *outC)
{
  outC->lit = 1;
  outC->init = 1;
  outC->Power_state_nxt = SSM_st_On_Power;
}
