/* Google Benchmark, as much of it as C needs. */
#ifndef BENCH_MICRO_SHIM_H
#define BENCH_MICRO_SHIM_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct gb_state gb_state;
typedef void gb_function(gb_state *state, const void *argument);

/* Takes the library's own flags out of the arguments. On --help it prints them and exits. */
void gb_initialize(int *argc, char **argv);
void gb_add_context(const char *key, const char *value);

/* Timed by the wall clock, as the library's CPU time leaves out OpenMP's threads. */
void gb_register(const char *name, gb_function *function, const void *argument);

/* Returns how many benchmarks the filter selected. */
size_t gb_run(void);

bool gb_keep_running(gb_state *state);
void gb_set_counter(gb_state *state, const char *name, double value);
void gb_fail(gb_state *state, const char *message);

#ifdef __cplusplus
}
#endif

#endif
