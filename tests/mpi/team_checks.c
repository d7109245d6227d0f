/* Checks what ranks do together. Every rank runs every test; with the argument "large", the one past 2 GiB.
 */
#include "support/check.h"

#include "support/error.h"
#include "support/machine.h"
#include "team/team.h"

#include <stdlib.h>
#include <string.h>

static rap_team *team;
static int rank, size;

static void ranks_share_this_node(void **state) {
    (void)state;
    assert_true(size > 1);
    assert_int_equal(team_node_rank(team), rank);
    assert_int_equal(team_node_size(team), size);
}

static void reductions_reach_every_rank(void **state) {
    (void)state;
    double largest[2] = {rank, -rank};
    double sum = rank + 1;
    team_max(team, largest, 2);
    team_sum(team, &sum, 1);
    assert_true(largest[0] == size - 1 && largest[1] == 0);
    assert_true(2 * sum == size * (size + 1));
}

static void device_halos_are_opt_in(void **state) {
    (void)state;
    unsetenv("RAPIDITY_MPI_DEVICE");
    assert_false(team_reaches_device(team));
    setenv("RAPIDITY_MPI_DEVICE", "1", 1);
    assert_true(team_reaches_device(team));
}

static void the_lowest_failure_reaches_every_rank(void **state) {
    (void)state;
    rap_error error;
    assert_int_equal(rap_team_agree(team, RAP_OK, &error), RAP_OK);

    error_write(&error, "message of rank %d", rank);
    const rap_status own = rank == 0 ? RAP_OK : rank == 1 ? RAP_IO_ERROR : RAP_NO_MEMORY;
    assert_int_equal(rap_team_agree(team, own, &error), RAP_IO_ERROR);
    assert_string_equal(error.message, "message of rank 1");

    assert_int_equal(rap_team_agree(team, own, rank == 1 ? NULL : &error), RAP_IO_ERROR);
    if (rank != 1)
        assert_string_equal(error.message, "rank 1 failed");
}

/* With two ranks in a ring, both borders lead to the same rank. */
static void exchange_with_neighbours(bool ring) {
    const int low = ring ? (rank + size - 1) % size : rank - 1;
    const int high = rank + 1 < size ? rank + 1 : ring ? 0 : -1;
    const int send[2] = {2 * rank, 2 * rank + 1};
    int received[2] = {-7, -7};
    const Exchange exchange = {{low, high}, {&send[0], &send[1]}, {&received[0], &received[1]}, sizeof(int)};
    team_exchange_begin(team, &exchange);
    team_exchange_poll(team);
    team_exchange_end(team);
    assert_int_equal(received[0], low < 0 ? -7 : 2 * low + 1);
    assert_int_equal(received[1], high < 0 ? -7 : 2 * high);
}

static void halos_arrive_at_the_facing_border(void **state) {
    (void)state;
    exchange_with_neighbours(true);
    exchange_with_neighbours(false);
}

static void messages_pass_two_gibibytes(void **state) {
    (void)state;
    const size_t gibibyte = (size_t)1 << 30;
    const size_t bytes = 2 * gibibyte + 12345;
    const size_t marks[] = {0, gibibyte - 1, gibibyte, 2 * gibibyte - 1, 2 * gibibyte, bytes - 1};
    const size_t count = sizeof marks / sizeof *marks;
    /* The pages of `send` that stay zero take no memory. One byte more shows a message that is too long. */
    unsigned char *send = calloc(bytes + 1, 1);
    unsigned char *received = machine_allocate(bytes + 1);
    if (!send || !received)
        abort();
    for (size_t k = 0; k < count; k++)
        send[marks[k]] = (unsigned char)(10 * (size_t)rank + k + 1);
    send[bytes] = 1;
    received[bytes] = 0;

    const int other = 1 - rank;
    const Exchange exchange = {{rank ? 0 : -1, rank ? -1 : 1}, {send, send}, {received, received}, bytes};
    team_exchange_begin(team, &exchange);
    team_exchange_end(team);
    for (size_t k = 0; k < count; k++)
        assert_int_equal(received[marks[k]], 10 * (size_t)other + k + 1);

    team_broadcast(team, received, bytes, 0);
    for (size_t k = 0; k < count; k++)
        assert_int_equal(received[marks[k]], 10 + k + 1);
    assert_int_equal(received[bytes], 0);
    free(send);
    free(received);
}

int main(int count, char **words) {
    if (rap_team_join(&team, NULL) != RAP_OK)
        return 1;
    rank = rap_team_rank(team);
    size = rap_team_size(team);
    const struct CMUnitTest small[] = {
        cmocka_unit_test(ranks_share_this_node), cmocka_unit_test(reductions_reach_every_rank),
        cmocka_unit_test(device_halos_are_opt_in), cmocka_unit_test(the_lowest_failure_reaches_every_rank),
        cmocka_unit_test(halos_arrive_at_the_facing_border)};
    const struct CMUnitTest large[] = {cmocka_unit_test(messages_pass_two_gibibytes)};
    const int failures = count > 1 && strcmp(words[1], "large") == 0
                             ? cmocka_run_group_tests(large, NULL, NULL)
                             : cmocka_run_group_tests(small, NULL, NULL);
    /* A rank that leaves without finalising ends the others, which may be waiting for it. */
    if (failures)
        return 1;
    rap_team_leave(team);
    return rap_team_join(&team, NULL) == RAP_BAD_INPUT ? 0 : 1;
}
