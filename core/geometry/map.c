#include "geometry/map.h"

#include <math.h>
#include <string.h>

enum { FIRST_ORDER = 3, SECOND_ORDER = 6 }; /* entries of a kh_curve_point in use */

static size_t active(const kh_curve *curve, int slot) {
    return (size_t)curve->geometry->spline[curve->direction[slot]].degree + 1;
}

static inline void add_scaled(kh_homogeneous sum, double factor, const kh_homogeneous term) {
    for (int c = 0; c < 4; c++) sum[c] += factor * term[c];
}

void kh_curve_place(kh_curve *curve, kh_map_basis slot1, kh_map_basis slot2) {
    static const size_t order[SECOND_ORDER][2] = {{0, 0}, {1, 0}, {0, 1}, {2, 0}, {1, 1}, {0, 2}};
    const size_t *stride = curve->geometry->stride, n1 = active(curve, 1), n2 = active(curve, 2);
    const int *direction = curve->direction;
    for (size_t i = 0; i < curve->range.count; i++)
        for (int d = 0; d < (curve->curvature ? SECOND_ORDER : FIRST_ORDER); d++) {
            const double *b1 = slot1.values + order[d][0] * n1;
            const double *b2 = slot2.values + order[d][1] * n2;
            kh_homogeneous sum = {0};
            for (size_t k = 0; k < n2; k++)
                for (size_t j = 0; j < n1; j++)
                    add_scaled(
                        sum, b1[j] * b2[k],
                        curve->geometry->net[(curve->range.begin + i) * stride[direction[0]] +
                                             (slot1.first + j) * stride[direction[1]] +
                                             (slot2.first + k) * stride[direction[2]]]);
            memcpy(curve->net[i].derivative[d], sum, sizeof sum);
        }
}

/* Laplace(eta_a) = -grad(eta_a) . sum over b, c of G_bc d2x/(d eta_b d eta_c), G = J^-1 J^-T. */
static void find_drift(const kh_curve *curve, kh_map_basis basis, double weight,
                       kh_homogeneous first[3], kh_point *point) {
    static const int across[3][3] = {{0, 1, 2}, {1, 3, 4}, {2, 4, 5}};
    const size_t n = active(curve, 0);
    const kh_curve_point *net = curve->net + (basis.first - curve->range.begin);
    double bend[3] = {0};
    for (int b = 0; b < 3; b++)
        for (int c = 0; c < 3; c++) {
            if (curve->direction[b] >= curve->geometry->dimension) continue;
            const double *along = basis.values + (size_t)((b == 0) + (c == 0)) * n;
            kh_homogeneous second = {0};
            for (size_t i = 0; i < n; i++)
                add_scaled(second, along[i], net[i].derivative[across[b][c]]);
            const double metric = kh_dot3(point->gradient[b], point->gradient[c]) / weight;
            for (int i = 0; i < 3; i++)
                bend[i] += metric * (second[i] - point->x[i] * second[3] -
                                     point->tangent[b][i] * first[c][3] -
                                     point->tangent[c][i] * first[b][3]);
        }
    for (int a = 0; a < 3; a++) point->drift[a] = -kh_dot3(point->gradient[a], bend);
}

void kh_curve_evaluate(const kh_curve *curve, kh_map_basis slot0, kh_point *point) {
    const int *direction = curve->direction;
    const size_t n = active(curve, 0);
    const kh_curve_point *net = curve->net + (slot0.first - curve->range.begin);
    kh_homogeneous value = {0}, first[3] = {{0}};
    for (size_t i = 0; i < n; i++) {
        add_scaled(value, slot0.values[i], net[i].derivative[0]);
        add_scaled(first[0], slot0.values[n + i], net[i].derivative[0]);
        add_scaled(first[1], slot0.values[i], net[i].derivative[1]);
        add_scaled(first[2], slot0.values[i], net[i].derivative[2]);
    }

    const double unweight = 1 / value[3];
    double x[3], tangent[3][3], normal[3][3];
    for (int i = 0; i < 3; i++) point->x[i] = x[i] = value[i] * unweight;
    for (int a = 0; a < 3; a++)
        for (int i = 0; i < 3; i++)
            point->tangent[a][i] = tangent[a][i] =
                direction[a] < curve->geometry->dimension
                    ? (first[a][i] - x[i] * first[a][3]) * unweight
                    : direction[a] == i;
    for (int a = 0; a < 3; a++) kh_cross3(tangent[(a + 1) % 3], tangent[(a + 2) % 3], normal[a]);
    const double det = kh_dot3(tangent[0], normal[0]), inverse = 1 / det;
    for (int a = 0; a < 3; a++)
        for (int i = 0; i < 3; i++) point->gradient[a][i] = normal[a][i] * inverse;
    const bool even_order = (direction[0] + 1) % 3 == direction[1];
    point->det = (even_order ? det : -det) * curve->geometry->handedness;
    if (curve->curvature) find_drift(curve, slot0, value[3], first, point);
}

kh_point kh_map_point(const kh_geometry *geometry, const double parameter[3]) {
    static const int own_order[3] = {0, 1, 2};
    double values[3][KH_ORDERS * (KH_MAX_DEGREE + 1)];
    kh_map_basis basis[3];
    for (int a = 0; a < 3; a++) {
        const double at = a < geometry->dimension ? parameter[a] : 0;
        basis[a] =
            (kh_map_basis){kh_spline_evaluate(&geometry->spline[a], at, values[a]), values[a]};
    }
    kh_curve_point net[KH_MAX_DEGREE + 1];
    const kh_range range = {basis[0].first, (size_t)geometry->spline[0].degree + 1};
    kh_curve curve = {geometry, own_order, false, range, net};
    kh_point point = {0};
    kh_curve_place(&curve, basis[1], basis[2]);
    kh_curve_evaluate(&curve, basis[0], &point);
    return point;
}

void kh_geometry_map(const kh_geometry *geometry, const double parameter[3], double x[3]) {
    const kh_point point = kh_map_point(geometry, parameter);
    for (int i = 0; i < 3; i++) x[i] = point.x[i];
}

static bool jumps_at(const kh_geometry *geometry, int a, double knot) {
    const double allowed = 1e-5; /* files round their knots to seven decimals */
    for (int k = 1; k <= 32; k++) {
        double parameter[3] = {0}, jump[3];
        parameter[(a + 1) % 3] = fmod(k * M_SQRT2, 1);
        parameter[(a + 2) % 3] = fmod(k * M_E, 1);
        parameter[a] = knot;
        const kh_point right = kh_map_point(geometry, parameter);
        parameter[a] = nextafter(knot, 0);
        const kh_point left = kh_map_point(geometry, parameter);
        for (int i = 0; i < 3; i++) jump[i] = right.tangent[a][i] - left.tangent[a][i];
        if (kh_dot3(jump, jump) > allowed * allowed * kh_dot3(left.tangent[a], left.tangent[a]))
            return true;
    }
    return false;
}

bool kh_map_has_kink(const kh_geometry *geometry) {
    for (int a = 0; a < geometry->dimension; a++) {
        const kh_spline *spline = &geometry->spline[a];
        for (size_t i = (size_t)spline->degree + 1; i < spline->count; i++)
            if (jumps_at(geometry, a, spline->knots[i])) return true;
    }
    return false;
}
