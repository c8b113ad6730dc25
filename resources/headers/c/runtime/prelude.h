// Comes before every C++ kernel.
#include <__config>

// A trap names an exception by the function that would have thrown it, so older versions of libc++ must not inline those.
#ifdef _LIBCPP_NORETURN
#undef _LIBCPP_NORETURN
#define _LIBCPP_NORETURN [[noreturn]] __attribute__((noinline))
#endif

// Some headers of <cmath> are included without <math.h>.
#include "device-maths.h"
