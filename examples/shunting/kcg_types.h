/* $********** Written in the style of KCG 6.6, not generated ***********
** An example that comes with tecs: see examples/README.md.
*************************************************************$ */
#ifndef _KCG_TYPES_H_
#define _KCG_TYPES_H_

#include "stddef.h"

#include "./user_macros.h"

#ifndef kcg_bool
#define kcg_bool kcg_bool
typedef unsigned char kcg_bool;
#endif /* kcg_bool */

#ifndef kcg_size
#define kcg_size kcg_size
typedef ptrdiff_t kcg_size;
#endif /* kcg_size */

#ifndef kcg_uint8
#define kcg_uint8 kcg_uint8
typedef unsigned char kcg_uint8;
#endif /* kcg_uint8 */

#ifndef kcg_int16
#define kcg_int16 kcg_int16
typedef signed short kcg_int16;
#endif /* kcg_int16 */

#ifndef kcg_int32
#define kcg_int32 kcg_int32
typedef signed long kcg_int32;
#endif /* kcg_int32 */

#ifndef kcg_lit_size
#define kcg_lit_size(kcg_C1) ((kcg_size) (kcg_C1))
#endif /* kcg_lit_size */

#ifndef kcg_lit_uint8
#define kcg_lit_uint8(kcg_C1) ((kcg_uint8) (kcg_C1))
#endif /* kcg_lit_uint8 */

#ifndef kcg_lit_int16
#define kcg_lit_int16(kcg_C1) ((kcg_int16) (kcg_C1))
#endif /* kcg_lit_int16 */

#ifndef kcg_lit_int32
#define kcg_lit_int32(kcg_C1) ((kcg_int32) (kcg_C1))
#endif /* kcg_lit_int32 */

#ifndef kcg_false
#define kcg_false ((kcg_bool) 0)
#endif /* kcg_false */

#ifndef kcg_true
#define kcg_true ((kcg_bool) 1)
#endif /* kcg_true */

#ifndef kcg_assign
#include "kcg_assign.h"
#endif /* kcg_assign */

#ifndef kcg_assign_struct
#define kcg_assign_struct kcg_assign
#endif /* kcg_assign_struct */

#ifndef kcg_assign_array
#define kcg_assign_array kcg_assign
#endif /* kcg_assign_array */

/* Shunting::Level/ */
typedef enum kcg_tag_Level_Shunting {
  Level0_Shunting,
  Level1_Shunting,
  Level2_Shunting
} Level_Shunting;

/* Shunting::MessageKind/ */
typedef enum kcg_tag_MessageKind_Shunting {
  Other_Shunting,
  Granted_Shunting,
  Denied_Shunting
} MessageKind_Shunting;

/* Shunting::Display/ */
typedef enum kcg_tag_Display_Shunting {
  Blank_Shunting,
  PleaseWait_Shunting,
  RequestFailed_Shunting,
  ShuntingMode_Shunting,
  Overspeed_Shunting,
  BrakeApplied_Shunting
} Display_Shunting;

/* Shunting::Procedure/Mode: */
typedef enum kcg_tag_SSM_TR_Mode {
  SSM_TR_no_trans_Mode,
  SSM_TR_Idle_Requesting_1_1_Idle_Mode,
  SSM_TR_Idle_Active_2_1_Idle_Mode,
  SSM_TR_Requesting_Idle_1_Requesting_Mode,
  SSM_TR_Requesting_Active_2_Requesting_Mode,
  SSM_TR_Requesting_Refused_3_Requesting_Mode,
  SSM_TR_Refused_Idle_1_Refused_Mode,
  SSM_TR_Active_Idle_1_Active_Mode
} SSM_TR_Mode;

/* Shunting::Procedure/Mode: */
typedef enum kcg_tag_SSM_ST_Mode {
  SSM_st_Idle_Mode,
  SSM_st_Requesting_Mode,
  SSM_st_Refused_Mode,
  SSM_st_Active_Mode
} SSM_ST_Mode;

/* Shunting::Procedure/Mode:Active:Speed: */
typedef enum kcg_tag_SSM_TR_Speed_Active_Mode {
  SSM_TR_no_trans_Speed_Active_Mode,
  SSM_TR_Normal_Warning_1_Normal_Speed_Active_Mode,
  SSM_TR_Warning_Normal_1_Warning_Speed_Active_Mode,
  SSM_TR_Warning_Braking_2_Warning_Speed_Active_Mode,
  SSM_TR_Braking_Normal_1_Braking_Speed_Active_Mode
} SSM_TR_Speed_Active_Mode;

/* Shunting::Procedure/Mode:Active:Speed: */
typedef enum kcg_tag_SSM_ST_Speed_Active_Mode {
  SSM_st_Normal_Speed_Active_Mode,
  SSM_st_Warning_Speed_Active_Mode,
  SSM_st_Braking_Speed_Active_Mode
} SSM_ST_Speed_Active_Mode;

typedef kcg_int32 array_int32_8[8];

/* Shunting::Packet/ */
typedef struct kcg_tag_Packet_Shunting {
  kcg_bool valid;
  kcg_uint8 id;
  kcg_int16 speed;
  array_int32_8 data;
} Packet_Shunting;

/* Shunting::Packets/ */
typedef Packet_Shunting Packets_Shunting[30];

/* Shunting::Message/ */
typedef struct kcg_tag_Message_Shunting {
  kcg_bool valid;
  MessageKind_Shunting kind;
  kcg_int32 key;
  Packets_Shunting packets;
} Message_Shunting;

#ifndef kcg_copy_Packet_Shunting
#define kcg_copy_Packet_Shunting(kcg_C1, kcg_C2) \
  (kcg_assign_struct((kcg_C1), (kcg_C2), sizeof (Packet_Shunting)))
#endif /* kcg_copy_Packet_Shunting */

#ifndef kcg_copy_Message_Shunting
#define kcg_copy_Message_Shunting(kcg_C1, kcg_C2) \
  (kcg_assign_struct((kcg_C1), (kcg_C2), sizeof (Message_Shunting)))
#endif /* kcg_copy_Message_Shunting */

#endif /* _KCG_TYPES_H_ */
