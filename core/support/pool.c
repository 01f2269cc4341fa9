#include "support/pool.h"

#include "support/range.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

/* Faulting fresh memory in by small pages costs more than several passes over it, above all in a
 * virtual machine. So large arrays are carved from mappings of whole huge pages. */
enum { CACHE_LINE = 64, LARGE = 64 << 10, HUGE_PAGE = 2 << 20, MAX_SPARE = 64 << 20 };

struct kh_block {
    struct kh_block *next;
    void *mapping; /* NULL if the data follow the block on the heap */
    size_t bytes;
};

static char *align_up(char *address, size_t alignment) {
    return address + (alignment - (uintptr_t)address % alignment) % alignment;
}

static struct kh_block *add_block(kh_pool *pool, size_t bytes) {
    struct kh_block *block = calloc(1, sizeof *block + bytes);
    if (!block) return NULL;
    block->next = pool->blocks;
    return pool->blocks = block;
}

/* With some to spare for the arrays that follow, which costs nothing until it is touched. */
static bool map_more(kh_pool *pool, size_t bytes) {
    struct kh_block *block = add_block(pool, 0);
    const size_t size = kh_ceil_div(bytes + kh_min(8 * bytes, MAX_SPARE), HUGE_PAGE) * HUGE_PAGE;
    if (!block) return false;
    void *mapping =
        mmap(NULL, size + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED) return false;
    block->mapping = mapping;
    block->bytes = size;
    pool->spare = align_up(mapping, HUGE_PAGE);
    pool->spare_bytes = size;
#ifdef MADV_HUGEPAGE
    (void)madvise(pool->spare, size, MADV_HUGEPAGE);
#endif
    return true;
}

void *kh_allocate(kh_pool *pool, size_t count, size_t size) {
    const size_t margin = KH_MARGIN * sizeof(double);
    if (count > SIZE_MAX / 16 / size) return NULL;
    const size_t bytes = count * size + 2 * margin + CACHE_LINE;
    if (bytes < LARGE) {
        struct kh_block *block = add_block(pool, bytes);
        return block ? align_up((char *)(block + 1) + margin, CACHE_LINE) : NULL;
    }
    if (bytes > pool->spare_bytes && !map_more(pool, bytes)) return NULL;
    char *data = align_up(pool->spare + margin, CACHE_LINE);
    pool->spare += bytes;
    pool->spare_bytes -= bytes;
    return data;
}

static void release_blocks(struct kh_block *block, const struct kh_block *kept) {
    for (struct kh_block *next; block; block = next) {
        next = block->next;
        if (block == kept) continue;
        if (block->mapping) (void)munmap(block->mapping, block->bytes + HUGE_PAGE);
        free(block);
    }
}

void kh_pool_release(kh_pool *pool) {
    release_blocks(pool->blocks, NULL);
    *pool = (kh_pool){0};
}

kh_status kh_pool_recycle(kh_pool *pool, size_t bytes, kh_error *error) {
    struct kh_block *room = pool->blocks;
    while (room && !(room->mapping && room->bytes >= bytes)) room = room->next;
    release_blocks(pool->blocks, room);
    *pool = (kh_pool){0};
    if (room) {
        room->next = NULL;
        *pool = (kh_pool){room, align_up(room->mapping, HUGE_PAGE), room->bytes};
    } else if (bytes >= LARGE && !map_more(pool, bytes)) {
        return kh_out_of_memory(error, (double)bytes);
    }
    return KH_OK;
}

kh_status kh_out_of_memory(kh_error *error, double bytes) {
    return kh_fail(error, KH_NO_MEMORY, "the system refused %.3g GiB of memory", bytes / KH_GIB);
}
