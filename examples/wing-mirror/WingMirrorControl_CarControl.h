/* $********** Written in the style of KCG 6.6, not generated ***********
** An example that comes with tecs: see examples/README.md.
*************************************************************$ */
#ifndef _WingMirrorControl_CarControl_H_
#define _WingMirrorControl_CarControl_H_

#include "kcg_types.h"

/* ========================  input structure  ====================== */
typedef struct {
  Lock /* ctrl/ */ ctrl;
  MirrorData /* wingMirrorData/ */ wingMirrorData;
} inC_WingMirrorControl_CarControl;

/* =====================  no output structure  ====================== */

/* ========================  context type  ========================= */
typedef struct {
  /* ---------------------------  outputs  --------------------------- */
  MirrorStateArray /* mirrorCommand/ */ mirrorCommand;
  Lock /* carState/ */ carState;
  /* -----------------------  no local probes  ----------------------- */
  /* ----------------------- local memories  ------------------------- */
  SSM_ST_WingMirrorFSM /* WingMirrorFSM: */ WingMirrorFSM_state_nxt;
  /* -------------------- no sub nodes' contexts  -------------------- */
  /* ----------------- no clocks of observable data ------------------ */
} outC_WingMirrorControl_CarControl;

/* ===========  node initialization and cycle functions  =========== */
/* CarControl::WingMirrorControl/ */
extern void WingMirrorControl_CarControl(
  inC_WingMirrorControl_CarControl *inC,
  outC_WingMirrorControl_CarControl *outC);

#ifndef KCG_NO_EXTERN_CALL_TO_RESET
extern void WingMirrorControl_reset_CarControl(outC_WingMirrorControl_CarControl *outC);
#endif /* KCG_NO_EXTERN_CALL_TO_RESET */

#ifndef KCG_USER_DEFINED_INIT
extern void WingMirrorControl_init_CarControl(outC_WingMirrorControl_CarControl *outC);
#endif /* KCG_USER_DEFINED_INIT */

#endif /* _WingMirrorControl_CarControl_H_ */
