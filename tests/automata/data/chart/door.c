#define IN_NO_ACTIVE_CHILD 0
#define door_IN_Closed 1
#define door_IN_Open 2

typedef struct { unsigned char is_active_c1_door, is_c1_door; } DW;
typedef enum { IDLE, BUSY, BROKEN, MODE_COUNT } Mode;

DW door_DW;
static Mode mode;

static void start(void) { mode = BUSY; }

int door_step(int push)
{
  if (door_DW.is_active_c1_door == 0) {
    door_DW.is_active_c1_door = 1;
    door_DW.is_c1_door = door_IN_Closed;
  } else if (door_DW.is_c1_door == door_IN_Closed) {
    if (push) {
      door_DW.is_c1_door = IN_NO_ACTIVE_CHILD;
      door_DW.is_c1_door =
        door_IN_Open;
    }
  } else if (!push) {
    door_DW.is_c1_door = door_IN_Closed;
  }
  switch (mode) {
    case IDLE: if (push == 1) start(); break;
    case BROKEN: if (push == 2) start(); break;
    default: if (push == 3) mode = BROKEN; break;
  }
  return door_DW.is_c1_door;
}
