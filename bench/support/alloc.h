/* Allocation that ends the program with exit status 3 when it fails. Release with free(). */
#ifndef BENCH_SUPPORT_ALLOC_H
#define BENCH_SUPPORT_ALLOC_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Zeroed. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));
void *reallocate(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));

/* Passes on the result of another library's allocation, unless it is NULL. */
void *allocated(void *memory) __attribute__((returns_nonnull));

#endif
