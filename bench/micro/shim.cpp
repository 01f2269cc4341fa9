#include "micro/shim.h"

#include <benchmark/benchmark.h>

struct gb_state {
    benchmark::State &inner;
};

void gb_initialize(int *argc, char **argv) { benchmark::Initialize(argc, argv); }

void gb_add_context(const char *key, const char *value) { benchmark::AddCustomContext(key, value); }

void gb_register(const char *name, gb_function *function, const void *argument) {
    const auto call = [function, argument](benchmark::State &inner) {
        gb_state state{inner};
        function(&state, argument);
    };
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library's registry owns it
    benchmark::RegisterBenchmark(name, call)->UseRealTime()->Unit(benchmark::kMillisecond);
}

size_t gb_run(void) {
    const size_t count = benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
    return count;
}

bool gb_keep_running(gb_state *state) { return state->inner.KeepRunning(); }

void gb_set_counter(gb_state *state, const char *name, double value) {
    state->inner.counters[name] = value;
}

void gb_fail(gb_state *state, const char *message) { state->inner.SkipWithError(message); }
