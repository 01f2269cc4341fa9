#include "blas/loaded.h"
#include "blas/machine.h"
#include "support/files.h"
#include "testing.h"

#include <ftw.h>

static void put(const char *root, const char *name, const char *text) {
    atomic_file file;
    assert_int_equal(atomic_open(&file, NULL, "%s/%s", root, name), KH_OK);
    assert_true(fputs(text, file.stream) >= 0);
    assert_int_equal(atomic_commit(&file, NULL), KH_OK);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void memory_is_the_lowest_limit(void **state) {
    (void)state;
    char root[] = "/tmp/kronheat-machine-XXXXXX";
    assert_non_null(mkdtemp(root));
    put(root, "proc/meminfo", "MemTotal:  9000 kB\nMemAvailable:    8000 kB\n");
    put(root, "proc/self/cgroup", "4:memory:/old\n0::/job/step\n");
    put(root, "sys/fs/cgroup/job/step/memory.max", "max\n");
    put(root, "sys/fs/cgroup/memory/old/memory.limit_in_bytes", "9223372036854771712\n");
    assert_int_equal(machine_memory_below(root), 8000 * 1024);
    put(root, "sys/fs/cgroup/job/memory.max", "5000000\n");
    assert_int_equal(machine_memory_below(root), 5000000);
    put(root, "sys/fs/cgroup/memory/memory.limit_in_bytes", "4000000\n");
    assert_int_equal(machine_memory_below(root), 4000000);
    assert_int_equal(nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS), 0);
}

static void peak_memory_outlasts_its_block(void **state) {
    (void)state;
    const size_t size = machine_peak_memory() + (32 << 20);
    volatile char *block = malloc(size);
    for (size_t i = 0; block && i < size; i += 4096) block[i] = 1;
    free((void *)block);
    assert_in_range(machine_peak_memory(), size, 3 * size);
}

static void knows_old_kernels(void **state) {
    (void)state;
    assert_true(blas_kernel_is_old("Prescott") && blas_kernel_is_old("generic"));
    assert_false(blas_kernel_is_old("Haswell") || blas_kernel_is_old("zen3"));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(memory_is_the_lowest_limit),
                                       cmocka_unit_test(peak_memory_outlasts_its_block),
                                       cmocka_unit_test(knows_old_kernels)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
