#include "fastdiag/fastdiag.h"

#include "support/team.h"
#include "tensor/dense.h"

#include <omp.h>

enum {
    BATCH = 1 << 15,    /* doubles of small slabs that are transformed together */
    EXCHANGE = 1 << 19, /* doubles that a rank receives in one round of the all-to-all */
    MAX_ORDER = 46340   /* its square still fits LAPACK's int */
};

struct kh_fastdiag {
    kh_pool pool; /* only if made by kh_fastdiag_create */
    kh_space_basis space;
    kh_time_basis time;
    const double *const *scale;
    double *time_transposed; /* U_t^T */
    size_t size, slabs, batch;
    int threads;
    double **work; /* [threads] */

    const kh_team *team;
    size_t width;     /* columns of `gathered` */
    double *gathered; /* [n_t][width] */
    kh_message *messages;
};

kh_status kh_factor_space(kh_pool *pool, const kh_pencil *pencils, int dimension,
                          kh_space_basis *out, kh_error *error) {
    double *values[3];
    out->forward = out->backward = kh_transform_empty();
    for (int a = 0; a < dimension; a++) {
        double *vectors, *transposed;
        KH_TRY(kh_factor_symmetric(pool, &pencils[a], &values[a], &vectors, error));
        KH_TRY(kh_transpose(pool, pencils[a].n, vectors, &transposed, error));
        kh_transform_append(&out->forward, pencils[a].n, transposed);
        kh_transform_append(&out->backward, pencils[a].n, vectors);
    }
    KH_NEW(pool, out->lambda, out->forward.size);
    size_t filled = 1;
    for (int a = 0; a < dimension; filled *= pencils[a++].n)
        for (size_t j = pencils[a].n; j-- > 0;)
            for (size_t i = 0; i < filled; i++)
                out->lambda[j * filled + i] = out->lambda[i] + values[a][j];
    return KH_OK;
}

kh_status kh_fastdiag_compose(kh_pool *pool, const kh_space_basis *space, const kh_time_basis *time,
                              const double *const *scale, const kh_team *team, kh_fastdiag **out,
                              kh_error *error) {
    const size_t n = time->delta.n, size = space->forward.size, ranks = kh_team_size(team);
    kh_fastdiag *fd;
    KH_NEW(pool, fd, 1);
    *fd = (kh_fastdiag){.space = *space,
                        .time = *time,
                        .scale = scale,
                        .size = size,
                        .slabs = kh_team_share(team, n).count,
                        .threads = omp_get_max_threads(),
                        .team = team};
    fd->batch = kh_min(kh_max(BATCH / size, 1), kh_ceil_div(fd->slabs, (size_t)fd->threads));
    if (time->vectors) KH_TRY(kh_transpose(pool, n, time->vectors, &fd->time_transposed, error));
    KH_NEW(pool, fd->work, (size_t)fd->threads);
    for (int t = 0; t < fd->threads; t++)
        KH_NEW(pool, fd->work[t], kh_max(fd->batch * size, n * KH_ARROWHEAD_WIDTH));
    if (ranks > 1) {
        fd->width = kh_min(kh_ceil_div(size, ranks), kh_max(EXCHANGE / n, KH_ARROWHEAD_WIDTH));
        KH_NEW(pool, fd->gathered, n * fd->width);
        KH_NEW(pool, fd->messages, n + ranks * fd->slabs);
    }
    *out = fd;
    return KH_OK;
}

static void transform_slabs(const kh_fastdiag *fd, bool forward, const double *in, double *out) {
#pragma omp parallel for num_threads(fd->threads) schedule(dynamic)
    for (size_t first = 0; first < fd->slabs; first += fd->batch) {
        const double *const *scale = fd->scale ? fd->scale + first : NULL;
        kh_transform_apply(forward ? &fd->space.forward : &fd->space.backward,
                           (kh_scaling){forward ? scale : NULL, forward ? NULL : scale},
                           kh_min(fd->batch, fd->slabs - first), in + first * fd->size,
                           out + first * fd->size, fd->work[omp_get_thread_num()]);
    }
}

/* Step 3, between the time products unless `vectors` is NULL. x: [n_t][stride], holding `columns`.
 */
static void solve_in_time(const kh_fastdiag *fd, const double *vectors, kh_range columns, double *x,
                          size_t stride) {
    const kh_arrowhead *delta = &fd->time.delta;
    const int n = (int)delta->n;
#pragma omp parallel for num_threads(fd->threads) schedule(static)
    for (size_t first = 0; first < columns.count; first += KH_ARROWHEAD_WIDTH) {
        const size_t width = kh_min(KH_ARROWHEAD_WIDTH, columns.count - first);
        const double *lambda = fd->space.lambda + columns.begin + first;
        if (!vectors) {
            kh_kernels()->arrowhead(delta, lambda, width, x + first, stride);
            continue;
        }
        double *block = fd->work[omp_get_thread_num()];
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, (int)width, n, n, 1, x + first,
                    (int)stride, fd->time_transposed, n, 0, block, (int)width);
        kh_kernels()->arrowhead(delta, lambda, width, block, width);
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, (int)width, n, n, 1, block, (int)width,
                    vectors, n, 0, x + first, (int)stride);
    }
}

/* The spatial indices that a rank works on in the round that starts `done` into its share. */
static kh_range columns_of(const kh_fastdiag *fd, size_t rank, size_t done) {
    const kh_range share = kh_share(fd->size, rank, kh_team_size(fd->team));
    return kh_overlap(share, (kh_range){share.begin + done, fd->width});
}

/* The all-to-all between this rank's slabs of all columns and all slabs of its columns. */
static void exchange(const kh_fastdiag *fd, size_t done, bool gather, double *x) {
    const size_t ranks = kh_team_size(fd->team);
    const kh_range mine = columns_of(fd, kh_team_rank(fd->team), done);
    size_t count = 0;
    for (size_t peer = 0; peer < ranks; peer++) {
        const kh_range theirs = columns_of(fd, peer, done);
        const kh_range their_slabs = kh_share(fd->time.delta.n, peer, ranks);
        for (size_t s = 0; theirs.count > 0 && s < fd->slabs; s++)
            fd->messages[count++] =
                (kh_message){(int)peer, gather, x + s * fd->size + theirs.begin, theirs.count};
        for (size_t s = their_slabs.begin; mine.count > 0 && s < kh_end(their_slabs); s++)
            fd->messages[count++] =
                (kh_message){(int)peer, !gather, fd->gathered + s * fd->width, mine.count};
    }
    fd->team->exchange(fd->team->context, fd->messages, count);
}

static void solve_across_ranks(const kh_fastdiag *fd, double *x) {
    for (size_t done = 0; done < kh_ceil_div(fd->size, kh_team_size(fd->team)); done += fd->width) {
        exchange(fd, done, true, x);
        solve_in_time(fd, fd->time.vectors, columns_of(fd, kh_team_rank(fd->team), done),
                      fd->gathered, fd->width);
        exchange(fd, done, false, x);
    }
}

void kh_fastdiag_to_space_basis(kh_fastdiag *fd, const double *b, double *x) {
    transform_slabs(fd, true, b, x);
}

void kh_fastdiag_solve_arrowhead(kh_fastdiag *fd, double *x) {
    solve_in_time(fd, NULL, (kh_range){0, fd->size}, x, fd->size);
}

void kh_fastdiag_apply(kh_fastdiag *fd, const double *b, double *x) {
    transform_slabs(fd, true, b, x);
    if (fd->gathered)
        solve_across_ranks(fd, x);
    else
        solve_in_time(fd, fd->time.vectors, (kh_range){0, fd->size}, x, fd->size);
    transform_slabs(fd, false, x, x);
}

static kh_status check_pencil(const kh_pencil *pencil, kh_error *error) {
    if (pencil->n >= 1 && pencil->n <= MAX_ORDER && pencil->matrix && pencil->mass) return KH_OK;
    return kh_fail(error, KH_BAD_INPUT, "a pencil needs two matrices of order 1 to %d, not %zu",
                   MAX_ORDER, pencil->n);
}

kh_status kh_fastdiag_create(const kh_pencil *space, int dimension, const kh_pencil *time,
                             kh_fastdiag **out, kh_error *error) {
    KH_SCRATCH(pool);
    *out = NULL;
    KH_TRY(kh_check_dimension(NULL, dimension, error));
    double size = 1;
    for (int a = 0; a < dimension; size *= (double)space[a++].n)
        KH_TRY(check_pencil(&space[a], error));
    KH_TRY(check_pencil(time, error));
    if (size > KH_MAX_SLAB)
        return kh_fail(error, KH_BAD_INPUT, "%.3g spatial unknowns are more than BLAS can index",
                       size);
    kh_space_basis space_basis;
    kh_time_basis time_basis;
    KH_TRY(kh_factor_space(&pool, space, dimension, &space_basis, error));
    KH_TRY(kh_factor_time(&pool, time, &time_basis, error));
    KH_TRY(kh_fastdiag_compose(&pool, &space_basis, &time_basis, NULL, NULL, out, error));
    (*out)->pool = kh_pool_take(&pool);
    return KH_OK;
}

void kh_fastdiag_destroy(kh_fastdiag *fd) {
    if (!fd) return;
    kh_pool pool = fd->pool; /* which holds `fd` itself */
    kh_pool_release(&pool);
}
