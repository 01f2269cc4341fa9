/* The measure `geometry`: `elements` + 1 parameter lines along each direction of each face. A domain
 * of one or two dimensions is itself the only face, with the number 0. */
#include "measure/setup.h"

enum { SEGMENTS = 48, MOST_ELEMENTS = 64 };

typedef struct {
    const kh_geometry *geometry;
    int elements, line;
    json_t *rows;
} drawing;

static void draw_line(drawing *figure, int face, double parameter[3], int along) {
    for (int i = 0; i <= SEGMENTS; i++) {
        double x[3];
        parameter[along] = (double)i / SEGMENTS;
        kh_geometry_map(figure->geometry, parameter, x);
        json_array_append_new(figure->rows,
                              json_pack("[iifff]", face, figure->line, x[0], x[1], x[2]));
    }
    figure->line++;
}

/* `parameter` holds the face's fixed value. */
static void draw_face(drawing *figure, int face, double parameter[3], int first, int second) {
    for (int turn = 0; turn < 2; turn++)
        for (int i = 0; i <= figure->elements; i++) {
            parameter[turn ? first : second] = (double)i / figure->elements;
            draw_line(figure, face, parameter, turn ? second : first);
        }
}

static json_t *draw(const kh_problem *problem) {
    const int dimension = kh_geometry_dimension(problem->geometry);
    const int elements = problem->elements < MOST_ELEMENTS ? problem->elements : MOST_ELEMENTS;
    drawing figure = {problem->geometry, elements, 0, json_array()};
    double parameter[3] = {0};
    if (dimension == 1) draw_line(&figure, 0, parameter, 0);
    if (dimension == 2) draw_face(&figure, 0, parameter, 0, 1);
    for (int face = 0; dimension == 3 && face < KH_MAX_FACES; face++) {
        parameter[face / 2] = face % 2;
        draw_face(&figure, face + 1, parameter, (face / 2 + 1) % 3, (face / 2 + 2) % 3);
    }
    return figure.rows;
}

kh_status measure_geometry(const measure_case *task, json_t *metrics, kh_error *error) {
    case_setup setup;
    const kh_status status = setup_open(task, &setup, error);
    if (status == KH_OK) json_object_set_new(metrics, "lines", draw(&setup.file->problem));
    setup_close(&setup);
    return status;
}
