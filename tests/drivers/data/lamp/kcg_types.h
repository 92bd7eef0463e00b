/* $********** Written in the style of KCG 6.6, not generated ***********$ */
#ifndef _KCG_TYPES_H_
#define _KCG_TYPES_H_
typedef unsigned char kcg_bool;
typedef enum { SSM_st_On_Power, SSM_st_Off_Power } SSM_ST_Power;
#endif
