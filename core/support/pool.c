#include "support/pool.h"

#include "support/range.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#ifdef __has_feature
#if __has_feature(address_sanitizer)
#define WITH_ADDRESS_SANITIZER
#endif
#endif

#if defined(__SANITIZE_ADDRESS__) || defined(WITH_ADDRESS_SANITIZER)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(address, bytes) ((void)(address), (void)(bytes))
#define ASAN_UNPOISON_MEMORY_REGION(address, bytes) ((void)(address), (void)(bytes))
#endif

/* Faulting fresh memory in by small pages costs more than several passes over it, above all in a
 * virtual machine. So large arrays are carved from mappings of whole huge pages, once a pool has
 * taken about as much from the heap as one such page costs to clear. */
enum { CACHE_LINE = 64, LARGE = 64 << 10, HEAP_ALLOWANCE = 2 << 20, MAX_SPARE = 64 << 20 };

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
    const size_t size =
        kh_ceil_div(bytes + kh_min(8 * bytes, MAX_SPARE), KH_HUGE_PAGE) * KH_HUGE_PAGE;
    if (!block) return false;
    void *mapping =
        mmap(NULL, size + KH_HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED) return false;
    block->mapping = mapping;
    block->bytes = size;
    pool->spare = align_up(mapping, KH_HUGE_PAGE);
    pool->spare_bytes = size;
#ifdef MADV_HUGEPAGE
    (void)madvise(pool->spare, size, MADV_HUGEPAGE);
#endif
    return true;
}

static char *take_room(kh_pool *pool, size_t bytes) {
    const bool mapped = bytes <= pool->spare_bytes;
    if (bytes < LARGE || (!mapped && pool->heap_bytes + bytes <= HEAP_ALLOWANCE)) {
        struct kh_block *block = add_block(pool, bytes);
        pool->heap_bytes += bytes;
        return block ? (char *)(block + 1) : NULL;
    }
    if (!mapped && !map_more(pool, bytes)) return NULL;
    pool->spare += bytes;
    pool->spare_bytes -= bytes;
    return pool->spare - bytes;
}

void *kh_allocate(kh_pool *pool, size_t count, size_t size) {
    const size_t margin = KH_MARGIN * sizeof(double);
    if (count > SIZE_MAX / 16 / size) return NULL;
    const size_t bytes =
        kh_ceil_div(count * size + 2 * margin + CACHE_LINE, CACHE_LINE) * CACHE_LINE;
    char *room = take_room(pool, bytes);
    if (!room) return NULL;
    char *data = align_up(room + margin, CACHE_LINE);
    ASAN_POISON_MEMORY_REGION(room, bytes);
    ASAN_UNPOISON_MEMORY_REGION(data, count * size);
    return data;
}

void *kh_grow(kh_pool *pool, const void *array, size_t count, size_t size) {
    if (count & (count - 1)) return (void *)array;
    void *longer = kh_allocate(pool, kh_max(2 * count, 1), size);
    if (longer && count > 0) memcpy(longer, array, count * size);
    return longer;
}

static void release_blocks(struct kh_block *block, const struct kh_block *kept) {
    for (struct kh_block *next; block; block = next) {
        next = block->next;
        if (block == kept) continue;
        if (block->mapping) {
            ASAN_UNPOISON_MEMORY_REGION(block->mapping, block->bytes + KH_HUGE_PAGE);
            (void)munmap(block->mapping, block->bytes + KH_HUGE_PAGE);
        }
        free(block);
    }
}

void kh_pool_release(kh_pool *pool) {
    release_blocks(pool->blocks, NULL);
    *pool = (kh_pool){0};
}

void kh_pool_adopt(kh_pool *pool, kh_pool *from) {
    struct kh_block **end = &from->blocks;
    while (*end) end = &(*end)->next;
    *end = pool->blocks;
    pool->blocks = kh_pool_take(from).blocks;
}

kh_status kh_pool_recycle(kh_pool *pool, size_t bytes, kh_error *error) {
    struct kh_block *room = pool->blocks;
    while (room && !(room->mapping && room->bytes >= bytes)) room = room->next;
    release_blocks(pool->blocks, room);
    *pool = (kh_pool){0};
    if (room) {
        room->next = NULL;
        *pool = (kh_pool){.blocks = room,
                          .spare = align_up(room->mapping, KH_HUGE_PAGE),
                          .spare_bytes = room->bytes};
    } else if (bytes >= LARGE && !map_more(pool, bytes)) {
        return kh_out_of_memory(error, (double)bytes);
    }
    return KH_OK;
}

kh_status kh_out_of_memory(kh_error *error, double bytes) {
    return kh_fail(error, KH_NO_MEMORY, "the system refused %.3g GiB of memory", bytes / KH_GIB);
}
