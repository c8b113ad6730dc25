// Points a kernel's calls of these functions at scoria-float-maths.h, which runtime.c holds under other names. The C
// library's own callers, such as erff, keep its versions and so their accuracy.
#if !defined(SCORIA_DEVICE_MATHS_H) && !defined(SCORIA_FLOAT_MATHS_H)
#define SCORIA_DEVICE_MATHS_H

#ifdef __cplusplus
extern "C" {
#endif

float sinf(float) __asm__("scoria_sinf");
float cosf(float) __asm__("scoria_cosf");
float tanf(float) __asm__("scoria_tanf");
float asinf(float) __asm__("scoria_asinf");
float acosf(float) __asm__("scoria_acosf");
float atanf(float) __asm__("scoria_atanf");
float atan2f(float, float) __asm__("scoria_atan2f");
float expf(float) __asm__("scoria_expf");
float exp2f(float) __asm__("scoria_exp2f");
float sinhf(float) __asm__("scoria_sinhf");
float coshf(float) __asm__("scoria_coshf");
float tanhf(float) __asm__("scoria_tanhf");
float logf(float) __asm__("scoria_logf");
float log2f(float) __asm__("scoria_log2f");
float log10f(float) __asm__("scoria_log10f");
float powf(float, float) __asm__("scoria_powf");
float fmaf(float, float, float) __asm__("scoria_fmaf");

#ifdef __cplusplus
}

// <cmath> calls clang's builtins, which would reach the C library.
#define __builtin_sinf ::sinf
#define __builtin_cosf ::cosf
#define __builtin_tanf ::tanf
#define __builtin_asinf ::asinf
#define __builtin_acosf ::acosf
#define __builtin_atanf ::atanf
#define __builtin_atan2f ::atan2f
#define __builtin_expf ::expf
#define __builtin_exp2f ::exp2f
#define __builtin_sinhf ::sinhf
#define __builtin_coshf ::coshf
#define __builtin_tanhf ::tanhf
#define __builtin_logf ::logf
#define __builtin_log2f ::log2f
#define __builtin_log10f ::log10f
#define __builtin_powf ::powf
#define __builtin_fmaf ::fmaf
#endif

#endif
