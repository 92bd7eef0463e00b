#include "plain.h"

static int total;

int sign(int x) { return x < 0 ? -1 : 1; }

int accumulate(int x)
{
  if (x == 7) total++;
  return total;
}

int share(int x) { return x < 5 ? 100 / x : 0; }

int mixed(_Bool on, Gear gear, float gain, const Reading *reading)
{
  return on + gear + (gain > 1) + reading->levels[1];
}
