/* The library's version. */
#include <rapidity/status.h>

const char *rap_version(void) {
    return RAPIDITY_VERSION;
}
