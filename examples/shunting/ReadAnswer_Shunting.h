/* $********** Written in the style of KCG 6.6, not generated ***********
** An example that comes with tecs: see examples/README.md.
*************************************************************$ */
#ifndef _ReadAnswer_Shunting_H_
#define _ReadAnswer_Shunting_H_

#include "kcg_types.h"

/* =====================  no input structure  ====================== */

/* Shunting::ReadAnswer/ */
extern void ReadAnswer_Shunting(
  /* message/ */
  Message_Shunting *message,
  /* granted/ */
  kcg_bool *granted,
  /* denied/ */
  kcg_bool *denied,
  /* limit/ */
  kcg_int16 *limit);

#endif /* _ReadAnswer_Shunting_H_ */
