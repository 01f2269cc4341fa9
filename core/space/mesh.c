#include "space/mesh.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* A loose joint makes way for a new one within this share of its element, and leaves no sliver. */
static const double making_way = 0.3;

/* Two joints within this share of their distance from 0 are one. A geometry's knot and a jump that
 * was found along it differ by the rounding of the file; all others by that of arithmetic. */
static const double file_rounding = 2e-6, rounding = 1e-12;

size_t kh_division_functions(const kh_division *division) {
    size_t count = 0;
    for (size_t e = 0; e < division->elements; e++)
        count += kh_multiplicity(division->degree, division->joints[e]);
    return count;
}

double kh_slab_functions(const kh_mesh *mesh) {
    double functions = 1;
    for (int axis = 0; axis < KH_MAX_DIMENSION; axis++)
        functions *= (double)kh_division_functions(&mesh->axis[axis]);
    return functions;
}

size_t kh_element_at(const kh_division *division, double place) {
    size_t low = 0, high = division->elements - 1;
    while (low < high) {
        const size_t middle = (low + high + 1) / 2;
        if (division->joints[middle].place * (1 + rounding) < place)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

kh_range kh_stretch_from(const kh_division *division, size_t first, int continuity) {
    size_t end = first + 1;
    while (division->joints[end].continuity > continuity) end++;
    return (kh_range){first, end - first};
}

kh_status kh_division_whole(kh_pool *pool, double length, int degree, kh_division *out,
                            kh_error *error) {
    kh_joint ends[] = {{0, KH_CUT}, {length, KH_CUT}};
    return kh_division_copy(pool, &(kh_division){.degree = degree, .elements = 1, .joints = ends},
                            out, error);
}

kh_status kh_division_of_spans(kh_pool *pool, const kh_spline *spans, kh_smoothness smoothness,
                               int degree, kh_division *out, kh_error *error) {
    *out = (kh_division){.degree = degree};
    KH_NEW(pool, out->joints, kh_spline_elements(spans) + 1);
    const size_t knots = spans->count + (size_t)spans->degree + 1;
    for (size_t first = 0, end = 0, joint = 0; first < knots; first = end, joint++) {
        while (end < knots && spans->knots[end] == spans->knots[first]) end++;
        const int continuity = spans->degree - (int)(end - first);
        const bool smoothed = smoothness == KH_SMOOTHNESS_MAXIMAL && continuity != KH_CUT;
        out->joints[joint] = (kh_joint){spans->knots[first], smoothed ? KH_PINNED : continuity};
        out->elements = joint;
    }
    return KH_OK;
}

kh_status kh_division_copy(kh_pool *pool, const kh_division *division, kh_division *out,
                           kh_error *error) {
    const kh_division from = *division; /* `out` may be `division` */
    *out = from;
    KH_NEW(pool, out->joints, from.elements + 1);
    memcpy(out->joints, from.joints, (from.elements + 1) * sizeof *from.joints);
    return KH_OK;
}

kh_status kh_division_split(kh_pool *pool, size_t elements, kh_division *division,
                            kh_error *error) {
    const kh_division old = *division;
    const size_t parts = kh_ceil_div(elements, old.elements);
    division->elements = old.elements * parts;
    KH_NEW(pool, division->joints, division->elements + 1);
    for (size_t e = 0; e <= old.elements; e++) {
        division->joints[e * parts] = old.joints[e];
        for (size_t k = 1; e < old.elements && k < parts; k++) {
            const double offset = kh_element_size(&old, e) * (double)k / (double)parts;
            division->joints[e * parts + k] = (kh_joint){old.joints[e].place + offset, KH_LOOSE};
        }
    }
    return KH_OK;
}

kh_status kh_division_grade(kh_pool *pool, size_t elements, const double grading[2],
                            kh_division *division, kh_error *error) {
    const kh_division old = *division;
    const double growth = pow(grading[0] * grading[1], 1 / fmax((double)elements - 1, 1));
    kh_joint *joints;
    KH_NEW(pool, joints, elements + 1);
    for (size_t e = 0; e < elements; e++) {
        const double size = fmin(pow(growth, (double)e) / grading[0],
                                 pow(growth, (double)(elements - 1 - e)) / grading[1]);
        joints[e + 1] = (kh_joint){joints[e].place + size, KH_LOOSE};
    }
    const double scale = kh_division_length(&old) / joints[elements].place;
    for (size_t e = 1; e < elements; e++) joints[e].place *= scale;
    joints[0] = old.joints[0];
    joints[elements] = old.joints[old.elements];
    *division = (kh_division){.degree = old.degree, .elements = elements, .joints = joints};
    return kh_division_insert(pool, old.elements - 1, old.joints + 1, division, error);
}

/* Whether an old joint of an element of this size, and a new one, become one joint. */
static bool merge(kh_joint *old, bool from_file, double size, kh_joint added) {
    const double gap = fabs(old->place - added.place);
    if (old->continuity == KH_LOOSE && gap <= making_way * size) {
        *old = added;
        return true;
    }
    if (gap > (from_file ? file_rounding : rounding) * old->place) return false;
    if (added.continuity < old->continuity) old->continuity = added.continuity;
    return true;
}

kh_status kh_division_insert(kh_pool *pool, size_t count, const kh_joint *joints,
                             kh_division *division, kh_error *error) {
    const kh_division old = *division;
    kh_joint *all;
    KH_NEW(pool, all, old.elements + count + 1);
    all[0] = old.joints[0];
    size_t last = 0, next = 0;
    for (size_t e = 0; e < old.elements; e++) {
        kh_joint right = old.joints[e + 1];
        const double size = kh_element_size(&old, e), end = right.place;
        const bool left_in_file = old.joints[e].continuity != KH_CUT;
        const bool right_in_file = right.continuity != KH_CUT;
        for (const size_t left = last; next < count && joints[next].place <= end; next++) {
            const bool is_last = next + 1 == count || joints[next + 1].place > end;
            if (merge(&all[last], last == left && left_in_file, size, joints[next])) continue;
            if (is_last && merge(&right, right_in_file, size, joints[next])) continue;
            all[++last] = joints[next];
        }
        all[++last] = right;
    }
    assert(next == count);
    *division = (kh_division){.degree = old.degree, .elements = last, .joints = all};
    return KH_OK;
}

kh_status kh_division_spline(kh_pool *pool, const kh_division *division, kh_range elements,
                             kh_spline *out, kh_error *error) {
    const size_t order = (size_t)division->degree + 1;
    const kh_joint *joints = division->joints + elements.begin;
    double *knots;
    size_t count = 0;
    KH_NEW(pool, knots, (elements.count + 1) * order);
    for (size_t j = 0; j <= elements.count; j++) {
        const bool is_end = j == 0 || j == elements.count;
        assert(is_end || joints[j].continuity != KH_CUT);
        for (size_t m = is_end ? order : kh_multiplicity(division->degree, joints[j]); m > 0; m--)
            knots[count++] = joints[j].place - joints[0].place;
    }
    *out = (kh_spline){.degree = division->degree, .count = count - order, .knots = knots};
    return KH_OK;
}
