// A failed assertion is a trap, which is reported with its line.
#undef assert
#ifdef NDEBUG
#define assert(...) ((void)0)
#else
#define assert(...) ((__VA_ARGS__) ? (void)0 : __builtin_trap())
#endif

#ifndef __cplusplus
#define static_assert _Static_assert
#endif
