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

#ifndef kcg_lit_size
#define kcg_lit_size(kcg_C1) ((kcg_size) (kcg_C1))
#endif /* kcg_lit_size */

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

/* Lock/ */
typedef enum kcg_tag_Lock {
  UNLOCKED,
  LOCKED
} Lock;

/* MirrorState/ */
typedef enum kcg_tag_MirrorState {
  OPEN,
  CLOSED
} MirrorState;

/* CarControl::WingMirrorControl/WingMirrorFSM: */
typedef enum kcg_tag_SSM_TR_WingMirrorFSM {
  SSM_TR_no_trans_WingMirrorFSM,
  SSM_TR_CAR_IS_LOCKED_CAR_IS_UNLOCKED_1_CAR_IS_LOCKED_WingMirrorFSM,
  SSM_TR_CAR_IS_UNLOCKED_CAR_IS_LOCKED_1_CAR_IS_UNLOCKED_WingMirrorFSM
} SSM_TR_WingMirrorFSM;

/* CarControl::WingMirrorControl/WingMirrorFSM: */
typedef enum kcg_tag_SSM_ST_WingMirrorFSM {
  SSM_st_CAR_IS_LOCKED_WingMirrorFSM,
  SSM_st_CAR_IS_UNLOCKED_WingMirrorFSM
} SSM_ST_WingMirrorFSM;

/* MirrorStateArray/ */
typedef MirrorState MirrorStateArray[2];

/* MirrorData/ */
typedef struct kcg_tag_MirrorData {
  kcg_bool automaticControl;
  MirrorStateArray mirrorState;
} MirrorData;

#ifndef kcg_copy_MirrorStateArray
#define kcg_copy_MirrorStateArray(kcg_C1, kcg_C2) \
  (kcg_assign_array((kcg_C1), (kcg_C2), sizeof (MirrorStateArray)))
#endif /* kcg_copy_MirrorStateArray */

#ifndef kcg_copy_MirrorData
#define kcg_copy_MirrorData(kcg_C1, kcg_C2) \
  (kcg_assign_struct((kcg_C1), (kcg_C2), sizeof (MirrorData)))
#endif /* kcg_copy_MirrorData */

#endif /* _KCG_TYPES_H_ */
