#include "support/check.h"

#include <rapidity/divergence.h>

#include <string.h>

static void counts_follow_the_flags(void **state) {
    (void)state;
    enum { NX = 70, NY = 2 };
    uint8_t cells[NY][NX] = {{0}};
    memset(cells[0], RAP_FACE_X_LOW, 33); /* a whole warp, and one face of the next */
    cells[1][NX - 1] = RAP_FACE_X_HIGH | RAP_FACE_Y_HIGH;

    const rap_warp_counts x = rap_count_warps(cells[0], NX, NY, 0);
    assert_int_equal(x.faces, 142);
    assert_int_equal(x.troubled_faces, 34);
    assert_int_equal(x.troubled_warps, 1);
    assert_int_equal(x.mixed_warps, 2);
    assert_int_equal(x.smooth_warps, 3);
    assert_near(x.branch_efficiency, 34.0 / 96, 1e-15);
    assert_near(x.compact_efficiency, 34.0 / 64, 1e-15);

    const rap_warp_counts y = rap_count_warps(cells[0], NX, NY, 1);
    assert_int_equal(y.faces, 210);
    assert_int_equal(y.troubled_faces, 1);
    assert_int_equal(y.smooth_warps, 8);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(counts_follow_the_flags)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
