/* Gives each input the next digit of $VALUES, and prints each symbol's name. It follows KLEE in two ways:
   - A false assumption on an input ends the path, here with status 9.
   - A fresh symbol can be assumed equal to any integer. But a real operation first fixes the symbol at one value,
     and the assumption is then false for every other. So an output's symbol is a signalling NaN here, which any
     real operation gives away, and that ends the path with status 8. */
#include <fenv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int used, is_input;

void klee_make_symbolic(void *address, size_t size, const char *name)
{
  static const uint32_t float_nan = 0x7fa00000;
  static const uint64_t double_nan = 0x7ff4000000000000;
  const char *values = getenv("VALUES");
  is_input = strstr(name, "inC.") != NULL;
  memset(address, 0, size);
  if (is_input && values[used] != 0) *(char *) address = (char) (values[used++] - '0');
  if (!is_input && size == sizeof float_nan) memcpy(address, &float_nan, size);
  if (!is_input && size == sizeof double_nan) memcpy(address, &double_nan, size);
  puts(name);
  feclearexcept(FE_INVALID);
}

void klee_assume(uintptr_t condition)
{
  if (is_input && !condition) exit(9);
  if (!is_input && fetestexcept(FE_INVALID)) exit(8);
}
