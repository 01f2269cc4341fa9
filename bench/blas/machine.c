#include "blas/machine.h"

#include <limits.h>
#include <omp.h>
#include <sched.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The rest of the first line that contains `key`, without the colon and blanks before it. */
static int read_field(const char *folder, const char *file, const char *key, char *value,
                      size_t size) {
    char path[2 * PATH_MAX], line[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/%s", folder, file);
    FILE *stream = fopen(path, "re");
    if (!stream) return 0;
    const char *rest = NULL;
    while (!rest && fgets(line, sizeof line, stream)) rest = strstr(line, key);
    (void)fclose(stream);
    if (!rest) return 0;
    rest += strlen(key);
    rest += strspn(rest, ": \t");
    (void)snprintf(value, size, "%.*s", (int)strcspn(rest, "\n"), rest);
    return 1;
}

/* `absent` also stands for cgroup's "max". */
static size_t read_bytes(const char *folder, const char *file, const char *key, size_t absent) {
    char text[64], *end = NULL;
    if (!read_field(folder, file, key, text, sizeof text)) return absent;
    const size_t number = strtoull(text, &end, 10);
    if (end == text) return absent;
    return strstr(end, "kB") ? number * 1024 : number;
}

/* The lowest limit from this process's group up. A container may see only the top of that path. */
static size_t cgroup_limit(const char *root, const char *key, const char *mount, const char *file) {
    char group[PATH_MAX / 2], folder[PATH_MAX];
    size_t lowest = SIZE_MAX;
    if (!read_field(root, "proc/self/cgroup", key, group, sizeof group)) return lowest;
    for (;;) {
        (void)snprintf(folder, sizeof folder, "%s/%s%s", root, mount, group);
        const size_t limit = read_bytes(folder, file, "", SIZE_MAX);
        if (limit < lowest) lowest = limit;
        char *slash = strrchr(group, '/');
        if (!slash) return lowest;
        *slash = '\0';
    }
}

size_t machine_memory_below(const char *root) {
    const size_t installed = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    const size_t available = read_bytes(root, "proc/meminfo", "MemAvailable", installed);
    const size_t v1 =
        cgroup_limit(root, ":memory:", "sys/fs/cgroup/memory", "memory.limit_in_bytes");
    const size_t v2 = cgroup_limit(root, "0::", "sys/fs/cgroup", "memory.max");
    const size_t limit = v1 < v2 ? v1 : v2;
    return limit < available ? limit : available;
}

size_t machine_memory(void) { return machine_memory_below(""); }

/* Not getrusage, whose figure survives exec and so can be the parent's. */
size_t machine_peak_memory(void) { return read_bytes("/proc/self", "status", "VmHWM", 0); }

int machine_cores(void) { return omp_get_num_procs(); }

void machine_cpu_model(char *model, size_t size) {
    if (!read_field("/proc", "cpuinfo", "model name", model, size)) {
        (void)snprintf(model, size, "unknown");
        return;
    }
    /* Virtual machines give several generations one name. */
    char family[16], number[16];
    const size_t used = strlen(model);
    if (read_field("/proc", "cpuinfo", "cpu family", family, sizeof family) &&
        read_field("/proc", "cpuinfo", "model\t", number, sizeof number))
        (void)snprintf(model + used, size - used, " (family %s, model %s)", family, number);
}

static void list_cores(const cpu_set_t *set, char *list, size_t size) {
    for (size_t first = 0, used = 0; first < CPU_SETSIZE && used < size; first++) {
        if (!CPU_ISSET(first, set)) continue;
        size_t last = first;
        while (CPU_ISSET(last + 1, set)) last++;
        used += (size_t)snprintf(list + used, size - used, "%s%zu", used ? "," : "", first);
        if (last > first && used < size)
            used += (size_t)snprintf(list + used, size - used, "-%zu", last);
        first = last;
    }
}

machine_affinity machine_thread_affinity(void) {
    machine_affinity affinity = {0};
    cpu_set_t all;
    CPU_ZERO(&all);
#pragma omp parallel
#pragma omp critical
    {
        cpu_set_t own;
        if (sched_getaffinity(0, sizeof own, &own) == 0) CPU_OR(&all, &all, &own);
        affinity.threads++;
    }
    affinity.cores = CPU_COUNT(&all);
    list_cores(&all, affinity.list, sizeof affinity.list);
    return affinity;
}

void machine_unpin(void) {
    cpu_set_t all;
    CPU_ZERO(&all);
    for (int place = 0; place < omp_get_num_places(); place++) {
        int cores[CPU_SETSIZE];
        const int count = omp_get_place_num_procs(place);
        if (count > CPU_SETSIZE) return;
        omp_get_place_proc_ids(place, cores);
        for (int i = 0; i < count; i++) CPU_SET((size_t)cores[i], &all);
    }
    if (CPU_COUNT(&all) > 0) sched_setaffinity(0, sizeof all, &all);
}
