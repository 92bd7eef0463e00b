/* $********** Written in the style of KCG 6.6, not generated ***********
** An example that comes with tecs: see examples/README.md.
*************************************************************$ */

#include "kcg_types.h"
