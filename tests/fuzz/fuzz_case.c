/* Any bytes as a case file. */
#include "exercise.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    exercise_case((rap_case_input){.text = size ? (const char *)data : "", .length = size});
    return 0;
}
