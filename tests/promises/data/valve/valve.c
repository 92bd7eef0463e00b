#include "valve.h"

#define TOO_HIGH(pressure) ((pressure) > 900)

static float duty(int16_t pressure) { return pressure < 100 ? 0.25f : 0.75f; }

void valve_init(valve *self) {
  self->mode = CLOSED;
  self->waited = 0;
}

float valve_step(valve *self, bool request, bool at_end, int16_t pressure) {
  switch (self->mode) {
    case CLOSED:
      self->waited = 0;
      if (request && !TOO_HIGH(pressure)) self->mode = OPENING;
      break;
    case OPENING:
      if (at_end) {
        self->mode = OPEN;
      } else if (++self->waited >= 5) {
        self->mode = JAMMED;
      }
      break;
    case OPEN:
      if (!request || TOO_HIGH(pressure)) self->mode = CLOSED;
      break;
    case JAMMED:
      break;
  }
  return self->mode == OPENING ? duty(pressure) : 0.0f;
}
