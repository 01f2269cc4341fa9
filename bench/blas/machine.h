/* Facts about the machine and this process. */
#ifndef BENCH_BLAS_MACHINE_H
#define BENCH_BLAS_MACHINE_H

#include <stddef.h>

/* Bytes that a new process may use: what the machine has available, or less if a cgroup says so. */
size_t machine_memory(void);

/* The same from a copy of /proc and /sys below `root`. */
size_t machine_memory_below(const char *root);

/* The most bytes that this process has held in memory since it started. */
size_t machine_peak_memory(void);

/* The processors that this process may use. */
int machine_cores(void);

void machine_cpu_model(char *model, size_t size);

typedef struct {
    int threads;    /* that a parallel region really gets */
    int cores;      /* on which they may run */
    char list[256]; /* those cores, as "0-3,8" */
} machine_affinity;

machine_affinity machine_thread_affinity(void);

/* Lets the calling thread run on all of OpenMP's places again. */
void machine_unpin(void);

#endif
