// The C library's <stdlib.h>. A build without that library gets the few functions below.
#ifdef SCORIA_LIBC
#include_next <stdlib.h>
#elif !defined(SCORIA_STDLIB_H)
#define SCORIA_STDLIB_H

#include <stddef.h>

#ifndef SPV_LIBRARY
#define SPV_LIBRARY static inline
#endif

SPV_LIBRARY int abs(int x) { return x < 0 ? -x : x; }
SPV_LIBRARY long labs(long x) { return x < 0 ? -x : x; }
SPV_LIBRARY long long llabs(long long x) { return x < 0 ? -x : x; }
SPV_LIBRARY _Noreturn void abort(void) { __builtin_trap(); }

#endif
