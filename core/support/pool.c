#include "support/pool.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, PAGE = 4096, HUGE_PAGE = 2 << 20 };

struct kh_block {
    struct kh_block *next;
};

static char *align_up(char *address, size_t alignment) {
    return address + (alignment - (uintptr_t)address % alignment) % alignment;
}

/* Faulting a fresh vector in by small pages costs more than a pass over it. */
static void prefer_huge_pages(char *data, size_t bytes) {
#ifdef MADV_HUGEPAGE
    if (bytes >= HUGE_PAGE) (void)madvise(align_up(data, PAGE), bytes - PAGE, MADV_HUGEPAGE);
#endif
}

void *kh_allocate(kh_pool *pool, size_t count, size_t size) {
    const size_t margin = KH_MARGIN * sizeof(double);
    if (count > SIZE_MAX / 4 / size) return NULL;
    struct kh_block *block = calloc(1, sizeof *block + CACHE_LINE + count * size + 2 * margin);
    if (!block) return NULL;
    block->next = pool->blocks;
    pool->blocks = block;
    char *data = align_up((char *)(block + 1) + margin, CACHE_LINE);
    prefer_huge_pages(data, count * size);
    return data;
}

void kh_pool_release(kh_pool *pool) {
    while (pool->blocks) {
        struct kh_block *next = pool->blocks->next;
        free(pool->blocks);
        pool->blocks = next;
    }
}

kh_status kh_out_of_memory(kh_error *error, double bytes) {
    return kh_fail(error, KH_NO_MEMORY, "the system refused %.3g GB of memory", bytes / 1e9);
}
