#ifndef VALVE_H
#define VALVE_H

#include <stdbool.h>
#include <stdint.h>

typedef enum { CLOSED, OPENING, OPEN, JAMMED } valve_mode;

typedef struct {
  valve_mode mode;
  uint8_t waited;
} valve;

void valve_init(valve *self);
float valve_step(valve *self, bool request, bool at_end, int16_t pressure);

#endif
