/* A table of reference values is either refused with a line, or attached to the cases. */
#include "fuzz/fuzz.h"
#include "run/reference.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = NULL;
    kh_error error;
    if (kh_text_decode("input", data, size, &text, NULL) != KH_OK) return 0;
    json_t *cases = json_pack("[{s:{s:i,s:i}}]", "options", "elements", 32, "degree", 2);
    if (reference_attach("input", text, cases, &error) != KH_OK)
        require(strncmp(error.message, "input:", 6) == 0);
    json_decref(cases);
    free(text);
    return 0;
}
