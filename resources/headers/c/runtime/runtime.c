// Linked ahead of the C library, to replace the parts that do not suit a GPU. All are weak, so that a kernel's own
// definitions come first. `npm run generate:examples` compiles it.
#define SPV_LIBRARY __attribute__((weak, visibility("hidden")))

#include "device-maths.h"
#include "half.h"

#include "bytes.h"
#include "heap.h"

// libc++ would format a message here. The trap's own message names the exception, at no cost in code.
SPV_LIBRARY void verbose_abort(const char *format, ...) __asm__("_ZNSt3__222__libcpp_verbose_abortEPKcz");
SPV_LIBRARY void verbose_abort(const char *format, ...) { __builtin_trap(); }
SPV_LIBRARY void abort_message(const char *format, ...) { __builtin_trap(); }
SPV_LIBRARY void __abort_message(const char *format, ...) { __builtin_trap(); }
SPV_LIBRARY void __cxa_pure_virtual(void) { __builtin_trap(); }

// A kernel cannot unwind its stack. A `throw` calls the first of these before it builds its exception, so that adds no code.
SPV_LIBRARY void *__cxa_allocate_exception(size_t bytes) { __builtin_trap(); }
SPV_LIBRARY void __cxa_throw(void *exception, void *type, void *destructor) { __builtin_trap(); }
SPV_LIBRARY void __cxa_rethrow(void) { __builtin_trap(); }

// `operator new`, plain and aligned. Without exceptions, older versions of libc++ return a null pointer that nothing tests.
SCORIA_HELPER void *or_trap(void *pointer) { return pointer ? pointer : (__builtin_trap(), NULL); }
SPV_LIBRARY void *_Znwm(size_t bytes) { return or_trap(malloc(bytes)); }
SPV_LIBRARY void *_ZnwmSt11align_val_t(size_t bytes, size_t alignment) { return or_trap(aligned_alloc(alignment, bytes)); }

// The entry of a program whose main takes arguments.
int __main_argc_argv(int count, char **arguments);
SPV_LIBRARY int __start_main(void) { return __main_argc_argv(1, (char *[]){(char[]){"kernel"}, NULL}); }

// The library asks the system these questions unbidden, some before the kernel starts. There are no files and no
// environment variables, so fopen and getenv give NULL.
#define WASI(name) __imported_wasi_snapshot_preview1_##name
#define WASI_BAD_DESCRIPTOR 8

SPV_LIBRARY int32_t WASI(fd_prestat_get)(int32_t descriptor, void *status) { return WASI_BAD_DESCRIPTOR; }
SPV_LIBRARY int32_t WASI(fd_fdstat_get)(int32_t descriptor, void *status) { return WASI_BAD_DESCRIPTOR; }
SPV_LIBRARY int32_t WASI(environ_sizes_get)(size_t *count, size_t *bytes) { return *count = *bytes = 0; }

// Standard output is then written at each line's end, so that a later trap loses none of it.
SPV_LIBRARY int __isatty(int descriptor) { return descriptor <= 2; }
