#ifndef PLAIN_H
#define PLAIN_H
typedef enum { REVERSE = -1, LOW = 4, HIGH = 9 } Gear;
typedef struct { short levels[2]; double time; } Reading;
int sign(int x);
int accumulate(int x);
int share(int x);
int mixed(_Bool on, Gear gear, float gain, const Reading *reading);
#endif
