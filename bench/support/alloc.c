#include "support/alloc.h"

#include "support/fail.h"

#include <stdio.h>
#include <stdlib.h>

void *allocated(void *memory) {
    if (memory) return memory;
    fputs("kronheat: out of memory\n", stderr);
    exit(EXIT_NO_RESOURCE);
}

void *allocate(size_t count, size_t size) { return allocated(calloc(count ? count : 1, size)); }

void *reallocate(void *memory, size_t count, size_t size) {
    return allocated(reallocarray(memory, count ? count : 1, size));
}
