/* $********** Written in the style of KCG 6.6, not generated ***********$ */
#ifndef _KCG_TYPES_H_
#define _KCG_TYPES_H_
typedef unsigned char kcg_bool;
typedef enum { SSM_TR_no_trans_M, SSM_TR_A_B_1_A_M, SSM_TR_A_B_2_A_M, SSM_TR_A_C_3_A_M, SSM_TR_C_A_1_C_M } SSM_TR_M;
typedef enum { SSM_st_B_M, SSM_st_A_M, SSM_st_C_M } SSM_ST_M;
typedef enum { SSM_st_P_N, SSM_st_Q_N, SSM_st_R_N } SSM_ST_N;
#endif
