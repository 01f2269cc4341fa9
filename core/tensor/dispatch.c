#include "tensor/kernels.h"

#include "kronheat.h"

extern const kh_kernel_set kh_kernels_generic, kh_kernels_avx2, kh_kernels_avx512;

const kh_kernel_set *kh_kernel_set_at(size_t index) {
#ifdef __x86_64__
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (avx2 && __builtin_cpu_supports("avx512f") && index-- == 0) return &kh_kernels_avx512;
    if (avx2 && index-- == 0) return &kh_kernels_avx2;
#endif
    return index == 0 ? &kh_kernels_generic : NULL;
}

const char *kh_instruction_set(void) { return kh_kernels()->name; }
