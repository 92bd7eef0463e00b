/* Gives each input the next digit of $VALUES, prints each symbol's name, and ends at an input outside its type. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int used, is_input;

void klee_make_symbolic(void *address, size_t size, const char *name)
{
  const char *values = getenv("VALUES");
  is_input = strstr(name, "inC.") != NULL;
  memset(address, 0, size);
  if (is_input && values[used] != 0) *(char *) address = (char) (values[used++] - '0');
  puts(name);
}

void klee_assume(uintptr_t condition)
{
  if (is_input && !condition) exit(9);
}
