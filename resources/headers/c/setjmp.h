// WebAssembly cannot jump out of a call. A program that uses longjmp only for its errors still runs, until it has one.
#ifndef SCORIA_SETJMP_H
#define SCORIA_SETJMP_H

typedef int jmp_buf[1];

#define setjmp(place) ((void)(place), 0)

// Not inlined, so that the trap can name it.
__attribute__((noreturn, noinline, unused)) static void longjmp(jmp_buf place, int value) { __builtin_trap(); }

#endif
