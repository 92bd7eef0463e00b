/* $********** Written in the style of KCG 6.6, not generated ***********
** An example that comes with tecs: see examples/README.md.
*************************************************************$ */
#ifndef _KCG_CONSTS_H_
#define _KCG_CONSTS_H_

#include "kcg_types.h"

/* Shunting::SESSION_KEY/ */
#define SESSION_KEY_Shunting (kcg_lit_int32(1592653589))

/* Shunting::PACKET_SHUNTING_AREA/ */
#define PACKET_SHUNTING_AREA_Shunting (kcg_lit_uint8(49))

/* Shunting::ANSWER_TIMEOUT/ */
#define ANSWER_TIMEOUT_Shunting (kcg_lit_int32(600))

/* Shunting::WARNING_TIME/ */
#define WARNING_TIME_Shunting (kcg_lit_int32(25))

/* Shunting::DEFAULT_LIMIT/ */
#define DEFAULT_LIMIT_Shunting (kcg_lit_int16(30))

/* Shunting::HIGHEST_LIMIT/ */
#define HIGHEST_LIMIT_Shunting (kcg_lit_int16(40))

#endif /* _KCG_CONSTS_H_ */
